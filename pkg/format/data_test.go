package format_test

import (
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/testkit/testenv"
	"github.com/myrmex-gtsp/myrmex/pkg/format"
)

func TestBenchmarkInstancesAndTheirTours(t *testing.T) {
	tours := map[string][]string{} // by instance; a tour is INSTANCE.COST.tour or INSTANCE.opt.tour
	published := must(filepath.Glob(filepath.Join(testenv.Data(t, "tours"), "*.tour")))
	records := must(filepath.Glob(filepath.Join(testenv.Root(t), "records", "*.tour")))
	for _, path := range append(published, records...) {
		name := strings.TrimSuffix(filepath.Base(path), ".tour")
		name = strings.TrimSuffix(name, filepath.Ext(name))
		tours[name] = append(tours[name], path)
	}
	if len(published) == 0 || len(records) == 0 {
		t.Fatalf("there are %d published tours and %d records", len(published), len(records))
	}
	for _, row := range rowsOf(testenv.Data(t, "best-known.tsv")) {
		f, err := format.ReadFile(testenv.Data(t, row["file"]), format.Options{})
		if err != nil {
			t.Error(err)
			continue
		}
		in := f.Instance
		if strconv.Itoa(in.Nodes()) != row["nodes"] || strconv.Itoa(in.Clusters()) != row["clusters"] || len(f.Warnings) > 0 {
			t.Errorf("%s: %d nodes, %d clusters, warnings %q", row["file"], in.Nodes(), in.Clusters(), f.Warnings)
		}
		for _, path := range tours[row["name"]] {
			stated := filepath.Ext(strings.TrimSuffix(path, ".tour"))[1:]
			if stated == "opt" {
				stated = row["best_known"]
			}
			if cost, err := in.Cost(must(numbersIn(path))); err != nil || cost != must(strconv.ParseFloat(stated, 64)) {
				t.Errorf("%s: the cost is %v (%v), want %s", path, cost, err, stated)
			}
		}
		delete(tours, row["name"])
	}
	if len(tours) > 0 {
		t.Errorf("tours without an instance: %v", tours)
	}
}

func TestOtherSolversFiles(t *testing.T) {
	f := must(format.ReadFile(testenv.Data(t, "other", "glns-tiny.gtsp"), format.Options{}))
	if f.Instance.Nodes() != 6 || f.Instance.Clusters() != 3 {
		t.Errorf("got %d nodes in %d clusters", f.Instance.Nodes(), f.Instance.Clusters())
	}
	if got := must(format.ReadFile(testenv.Data(t, "other", "linhp318.tsp"), format.Options{})).Instance.Nodes(); got != 318 {
		t.Errorf("linhp318 has %d nodes", got)
	}
	_, err := format.ReadFile(testenv.Data(t, "other", "binary-4gr17.gtsp"), format.Options{})
	wantError(t, err, "binary")
}
