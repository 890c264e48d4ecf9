package format_test

import (
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/myrmex-gtsp/myrmex/pkg/format"
)

// A reader goes on for a few steps after its first fault, with whatever it has.
// That must never crash it, or lose the fault.
func TestDamagedFilesAreReadOrRefused(t *testing.T) {
	texts := []string{triangle, edges, ring, jsonMatrix, routingTable, picks, bareMatrix}
	for _, path := range must(filepath.Glob(filepath.Join("testdata", "*", "*.*"))) {
		if content := must(os.ReadFile(path)); len(content) < 2000 && !strings.HasSuffix(path, ".gz") {
			texts = append(texts, string(content))
		}
	}
	pieces := regexp.MustCompile(`(?s)[\w.-]+|.`)
	strays := []string{"", "", "", "0", "-1", "1", "7", "1e99", "x", "NaN", "\n", ",", `"`, "[", "]", "{}", "null", "EOF"}
	stops := []string{"id\n1\n2\n", "id,x,y\nA,0,0\nB,1,\n"}
	random := rand.New(rand.NewPCG(1, 2))
	for round := range 6000 {
		parts := pieces.FindAllString(texts[round%len(texts)], -1)
		for edits := 1 + random.IntN(3); edits > 0 && len(parts) > 0; edits-- {
			switch at := random.IntN(len(parts)); random.IntN(5) {
			case 0:
				parts = slices.Delete(parts, at, min(len(parts), at+random.IntN(40)))
			case 1:
				parts[at] = parts[random.IntN(len(parts))]
			default:
				parts[at] = strays[random.IntN(len(strays))]
			}
		}
		damaged, o := strings.Join(parts, ""), none
		switch random.IntN(20) {
		case 0:
			damaged, o = stops[round%2], format.Options{Costs: saved(t, damaged)}
		case 1:
			damaged, o = stops[round%2], format.Options{Network: saved(t, damaged)}
		case 2:
			o = withColumns("x=2", "y=3")
		case 3:
			o = withColumns("from=1", "to=2")
		}
		if f, err := readWith(damaged, o); err == nil {
			checkUsable(t, f)
		} else if strings.Contains(err.Error(), "%!") {
			t.Errorf("%q: %v", damaged, err)
		}
	}
}
