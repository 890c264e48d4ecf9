package campaign

import (
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"testing"

	"github.com/myrmex-gtsp/myrmex/pkg/island"
)

func write(t *testing.T, path, content string) {
	t.Helper()
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
}

func TestASummaryCountsOnlyFinishedRuns(t *testing.T) {
	known := new(-10.0)
	got := Summarize([]Row{
		{Instance: "a", BestKnown: known, Cost: new(-10.0), Seconds: 1},
		{Instance: "b", Error: "unreadable"},
		{Instance: "a", BestKnown: known, Cost: new(-8.0), Seconds: 3},
		{Instance: "a", BestKnown: known, Cost: new(50.0), Seconds: 9, StopReason: island.StopCancelled},
	})
	want := []Summary{
		{
			Instance: "a", Runs: 3, Finished: 2, Best: new(-10.0), Mean: new(-9.0), Worst: new(-8.0), Deviation: new(math.Sqrt2),
			BestKnown: known, GapPct: new(10.0), Hits: 1, MeanSeconds: 2,
		},
		{Instance: "b", Runs: 1, Failed: 1},
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestThereIsNoGapToZero(t *testing.T) {
	if above, at := Gap(new(1.0), new(0.0)), Gap(new(0.0), new(0.0)); above != nil || *at != 0 {
		t.Errorf("got %v and %v", above, at)
	}
}

func TestFilesAreFoundOnceAndNamedApart(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, name := range []string{"a.gtsp", "b.csv", "sub/a.tsp.gz", "a.tour", "README", ".git/c", "best.tsv", "desktop.ini", "sub/Thumbs.db", "~$b.csv", "__MACOSX/a.gtsp"} {
		write(t, filepath.Join("set", name), "")
	}
	if _, err := (Journal{"set/rows.csv"}).Replace(nil); err != nil {
		t.Fatal(err)
	}
	files, err := FindFiles([]string{"set", "./set/b.csv", "missing"}, []string{"set/best.tsv"})
	var names []string
	for _, file := range files {
		names = append(names, filepath.ToSlash(file.Name))
	}
	if want := []string{"set/a.gtsp", "b", "set/sub/a.tsp.gz", "missing"}; err != nil || !slices.Equal(names, want) {
		t.Errorf("got %q and %v, want %q", names, err, want)
	}
}
