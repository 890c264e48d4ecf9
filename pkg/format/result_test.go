package format_test

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/files/table"
	"github.com/myrmex-gtsp/myrmex/pkg/format"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// storedTour is the tour of the files in testdata/v1, which every later
// release must read.
var storedTour = gtsp.Tour{0, 2, 8, 6, 5}

func storedResult() format.Result {
	f := must(format.ReadFile("testdata/inputs/points.csv", format.Options{}))
	r := must(f.Result(storedTour))
	r.Job, r.StopReason, r.Algorithm = "0193e4a0-0000-7000-8000-000000000001", "stall", "focused"
	r.Iterations, r.Seconds, r.Seed, r.Islands = 412, 0.31, 1, 2
	return r
}

func TestResultFiles(t *testing.T) {
	dir := t.TempDir()
	for _, name := range []string{"result.tour", "result.json", "result.csv"} {
		path, stored := filepath.Join(dir, name), filepath.Join("testdata", "v1", name)
		must(0, storedResult().WriteFile(path))
		got, want := string(must(os.ReadFile(path))), string(must(os.ReadFile(stored)))
		if name == "result.csv" { // whose later columns follow the stored ones
			got = regexp.MustCompile(`(,[^,\n]*){3}\n`).ReplaceAllString(got, "\n")
		}
		if got != want {
			t.Errorf("%s is\n%s\nwant\n%s", name, got, want)
		}
		if got := must(numbersIn(stored)); !slices.Equal(got, storedTour) {
			t.Errorf("%s holds the tour %v", name, got)
		}
	}
	if entries := must(os.ReadDir(dir)); len(entries) != 3 {
		t.Errorf("the folder holds %v", entries)
	}
	var r format.Result
	must(0, json.Unmarshal(must(os.ReadFile("testdata/v1/result.json")), &r))
	if !bytes.Equal(must(json.Marshal(r)), must(json.Marshal(storedResult()))) {
		t.Errorf("the stored result is %+v", r)
	}
}

func TestResultVerifiesTheTour(t *testing.T) {
	if _, err := mustRead(t, triangle).Result(gtsp.Tour{1, 2}); err == nil {
		t.Error("a tour that visits a cluster twice was described")
	}
}

func TestUsersTextStaysText(t *testing.T) {
	r := format.Result{
		Instance: "a\nTOUR_SECTION\r9\u2028\x1b[2J", Cost: 1e21, Tour: []int{2, 1},
		Labels: []string{"=1+1", "a,\"b\"\nc"}, Clusters: []string{"-5", " @SUM(A1)"},
	}
	var tour, rows strings.Builder
	must(0, r.Write(&tour, ".tour"))
	must(0, r.Write(&rows, ".csv"))
	lines := strings.Split(tour.String(), "\n")
	if lines[0] != "NAME : a TOUR_SECTION 9  [2J" || lines[1] != "COMMENT : Length = 1000000000000000000000" || lines[5] != "TOUR_SECTION" {
		t.Errorf("the tour file is %q", lines)
	}
	if want := "order,node,id,cluster\n1,2,'=1+1,-5\n2,1,\"a,\"\"b\"\"\nc\",' @SUM(A1)\n"; rows.String() != want {
		t.Errorf("the table is %q, want %q", rows.String(), want)
	}
	for _, text := range []string{tour.String(), rows.String()} {
		if got := must(numbersOf(text)); !slices.Equal(got, gtsp.Tour{1, 0}) {
			t.Errorf("%q reads back as %v", text, got)
		}
	}
	for text, want := range map[string]string{"": "", "a-b": "a-b", "-2+3": "'-2+3", "+1": "'+1", "\tx": "'\tx", "＝1": "'＝1"} {
		if got := table.Cell(text); got != want {
			t.Errorf("Cell(%q) = %q, want %q", text, got, want)
		}
	}
}

func TestWritingKeepsLinksAndPermissions(t *testing.T) {
	dir := t.TempDir()
	path, link := filepath.Join(dir, "private.tour"), filepath.Join(dir, "link.tour")
	must(0, os.WriteFile(path, nil, 0o600))
	if err := os.Symlink(path, link); err != nil {
		t.Skip("no symbolic links here:", err)
	}
	before := must(os.Stat(path))
	must(0, storedResult().WriteFile(link))
	if after := must(os.Stat(path)); after.Size() == 0 || after.Mode() != before.Mode() {
		t.Errorf("the link's target has %d bytes and the mode %v", after.Size(), after.Mode())
	}
}

func TestBadOutputsAreNamed(t *testing.T) {
	dir := t.TempDir()
	must(0, os.Mkdir(filepath.Join(dir, "folder.csv"), 0o700))
	for name, pattern := range map[string]string{"a.txt": `\.tour, \.json, \.csv, \.geojson or \.sol`, "none/a.tour": `a\.tour: `, "folder.csv": "not a regular file"} {
		wantError(t, storedResult().WriteFile(filepath.Join(dir, name)), pattern)
	}
}
