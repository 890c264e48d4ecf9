package format_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/myrmex-gtsp/myrmex/pkg/format"
)

func TestSimpleDialects(t *testing.T) {
	ids, sizes := input("simple-ids.txt"), input("simple-sizes.txt")
	wantSame(t, input("clean.gtsp"), map[string]string{
		"numbers":              ids,
		"numbers from zero":    edit(ids, "\n1 1 2\n", "\n0 1 2\n"),
		"sizes":                sizes,
		"sizes without flags":  edit(sizes, "Symmetric: true\nTriangle: false\n", ""),
		"sizes on one line":    edit(sizes, "\n", " "),
		"lower case, with EOF": strings.ToLower(sizes) + "\nEOF\n",
		"M first":              edit(ids, "N: 10\nM: 5", "M : 5\nN : 10"),
	})
}

func TestAnAmbiguousSimpleFileNeedsAChoice(t *testing.T) {
	const text = "N: 3\nM: 2\n1 1 2\n2 3\n0 1 2\n1 0 3\n2 3 0\n"
	_, err := read(text)
	wantError(t, err, "line 3: .*ambiguous.*--format glns.*--format karapetyan")
	for f, want := range map[string][]int{"glns": {0, 1}, "karapetyan": {0}} {
		in := must(format.Read(strings.NewReader(text), "f", format.Options{Format: f})).Instance
		if !slices.Equal(in.Cluster(0), want) {
			t.Errorf("%s: the first cluster is %v, want %v", f, in.Cluster(0), want)
		}
	}
	// Here both readings fit as well, but agree.
	mustRead(t, edit(text, "1 1 2\n2 3", "1 1\n2 2 3"))
}

func TestSimpleRefusals(t *testing.T) {
	ids, sizes := input("simple-ids.txt"), input("simple-sizes.txt")
	wantRefused(t, map[string]string{
		`line 3: node 4 is in no cluster`:          edit(ids, "2 3 4 5", "2 3 5"),
		`line 5: node 4 is in no cluster`:          edit(sizes, "3 3 4 5", "2 3 5"),
		`line 7: the clusters list more than N`:    edit(ids, "5 9 10\n", "5 9 10 11\n"),
		`line 6: cluster 2 has 3 nodes.*size is 2`: edit(sizes, "3 3 4 5", "2 3 4 5"),
		`line 1: N is 50000.*limit`:                edit(ids, "N: 10", "N: 50000"),
		`both N: and M:`:                           edit(ids, "M: 5\n", ""),
		`line 4: unknown keyword "DEPOT"`:          edit(sizes, "Triangle", "Depot"),
		`99 weights where 100 are due for N 10`:    edit(ids, "21 0\n", "21\n"),
		`"FIXED_EDGES" is not supported`:           ids + "FIXED_EDGES\n1 3\n",
	})
}
