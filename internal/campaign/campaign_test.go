package campaign

import (
	"bytes"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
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
			Instance: "a", Runs: 3, Finished: 2, Best: new(-10.0), Mean: new(-9.0), Worst: new(-8.0),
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

func TestBestKnownTablesInEveryLayout(t *testing.T) {
	for _, table := range []string{
		"a 7.5", "# costs\n\na\t7.5\nb\t\n", "a.gtsp.gz : 7.5\n", "declared 7.5\n",
		"\ufeffInstance,Cost\r\n\"a\",7.5\r\n",
		"name\tnodes\tbest_known\tfile\na\t9\t1\tother/a.gtsp\nb\t9\t7.5\tset/a.gtsp.gz\n",
	} {
		dir := t.TempDir()
		write(t, filepath.Join(dir, "best.tsv"), table)
		known, err := ReadBestKnown(filepath.Join(dir, "best.tsv"))
		if err != nil {
			t.Fatalf("%q: %v", table, err)
		}
		if got := known.Of(filepath.Join(dir, "set", "a.gtsp.gz"), "declared"); got == nil || *got != 7.5 || known.Of("c.gtsp", "c") != nil {
			t.Errorf("%q gives %v", table, got)
		}
	}
}

func FuzzBestKnown(f *testing.F) {
	f.Add("name\tbest_known\tfile\na\t1\tb\nc\t2\n")
	f.Add("a 1\nb,inf\n")
	f.Fuzz(func(t *testing.T, text string) {
		known, err := parseBestKnown("best.tsv", text)
		if err != nil && !strings.HasPrefix(err.Error(), "best.tsv:") || err == nil && len(known.byName) == 0 {
			t.Errorf("got %v and %v", known, err)
		}
	})
}

func TestFilesAreFoundOnceAndNamedApart(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, name := range []string{"a.gtsp", "b.csv", "sub/a.tsp.gz", "a.tour", "README", ".git/c", "best.tsv"} {
		write(t, filepath.Join("set", name), "")
	}
	if err := Save("set/rows.csv", nil); err != nil {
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

// Users have tables and plans of version 1, which every release must take up.
const (
	fingerprintV1 = "v1-d7559fef16cd77b9ac5c3280"
	tableV1       = "instance,seed,cost,best_known,gap_pct,seconds,stop_reason,error,iterations,file,job,fingerprint\n" +
		"pair,1,10,8,25,0.5,stall,,300,pair.csv,j1," + fingerprintV1 + "\n"
	planV1 = `{"version":1,"rows":[{"instance":"pair","seed":1,"cost":10,"best_known":8,"seconds":0.5,"stop_reason":"stall",` +
		`"error":"","iterations":300,"file":"pair.csv","job":"j1","fingerprint":"` + fingerprintV1 + `"},{"instance":"pair","seed":2}]}`
)

func TestVersion1IsStillRead(t *testing.T) {
	in, err := gtsp.New(gtsp.Problem{Clusters: [][]int{{0}, {1}}, Points: []gtsp.Point{{}, {X: 3, Y: 4}}, Metric: gtsp.Euclidean})
	if err != nil {
		t.Fatal(err)
	}
	digest, _ := DigestOf(in)
	fingerprint, _ := Fingerprint("pair", digest, island.Settings{Seed: 1, Islands: 1})
	plan := Plan{Rows: []Row{{Instance: "pair", Seed: 1, BestKnown: new(8.0), File: "pair.csv", Fingerprint: fingerprint}}}
	plan.Reuse(readFinished([]byte(tableV1)))
	var table bytes.Buffer
	if err := WriteCSV(&table, plan.Rows); err != nil || table.String() != tableV1 {
		t.Errorf("got %v and\n%s", err, &table)
	}

	stored, err := DecodePlan([]byte(planV1), make([]transport.Job, 1))
	if err != nil || !reflect.DeepEqual(stored.Rows[0], plan.Rows[0]) || !slices.Equal(stored.Pending(), []int{1}) {
		t.Errorf("got %+v and %v", stored, err)
	}
	if _, err := DecodePlan([]byte(`{"version":2}`), nil); err == nil || !strings.Contains(err.Error(), "version 2") {
		t.Errorf("a later version gives %v", err)
	}
}

func TestARowThatWasCutShortIsNotReused(t *testing.T) {
	for length := range len(tableV1) {
		_, reused := readFinished([]byte(tableV1[:length]))[fingerprintV1]
		if whole := length == len(tableV1)-1; reused != whole {
			t.Errorf("reused is %v for %q", reused, tableV1[:length])
		}
	}
}

func FuzzReadFinished(f *testing.F) {
	f.Add([]byte(tableV1))
	f.Fuzz(func(t *testing.T, table []byte) {
		for _, row := range readFinished(table) {
			if _, err := (Plan{Rows: []Row{row}}).Encode(); err != nil || !row.Finished() {
				t.Errorf("got %+v and %v", row, err)
			}
		}
	})
}
