package format_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/myrmex-gtsp/myrmex/pkg/format"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

func seed(f *testing.F, pattern string, texts ...string) {
	for _, path := range must(filepath.Glob(filepath.Join("testdata", pattern))) {
		f.Add(string(must(os.ReadFile(path))))
	}
	for _, text := range texts {
		f.Add(text)
	}
}

// fuzzReader reads each text in the given formats and by detection. Whatever is
// not refused in one harmless line must be an instance that can be worked with.
func fuzzReader(f *testing.F, formats ...format.Format) {
	formats = append(formats, "")
	f.Fuzz(func(t *testing.T, text string) {
		for _, forced := range formats {
			file, err := format.Read(strings.NewReader(text), "f", format.Options{Format: forced})
			if err == nil {
				checkUsable(t, file)
			} else if !strings.HasPrefix(err.Error(), "f: ") || strings.ContainsAny(err.Error(), "\n\x1b") {
				t.Errorf("the message is %q", err)
			}
		}
	})
}

func checkUsable(t *testing.T, f *format.File) {
	in := f.Instance
	if !slices.Contains([]int{0, in.Nodes()}, len(f.NodeLabels)) || !slices.Contains([]int{0, in.Clusters()}, len(f.ClusterLabels)) {
		t.Errorf("%d and %d labels for %d nodes in %d clusters", len(f.NodeLabels), len(f.ClusterLabels), in.Nodes(), in.Clusters())
	}
	if text := f.Name + labels(f); !utf8.ValidString(text) {
		t.Errorf("%q is not UTF-8", text)
	}
	tour := make(gtsp.Tour, in.Clusters())
	for c := range tour {
		tour[c] = in.Cluster(c)[0]
	}
	// A tour in the clusters' own order need not keep a precedence or a route.
	if _, err := must(gtsp.Decode(must(in.MarshalBinary()))).Score(tour); err != nil && !in.Ordered() && in.Route() == (gtsp.Route{}) {
		t.Error(err)
	}
}

func FuzzTSPLIB(f *testing.F) {
	seed(f, "inputs/*.gtsp*", triangle, edit(triangle, "EUC_2D", "GEO"), edit(triangle, "30.5", "30,5"))
	fuzzReader(f, format.TSPLIB)
}

func FuzzSimple(f *testing.F) {
	seed(f, "inputs/*.txt", "N: 3\nM: 2\n1 1 2\n2 3\n0 1 2\n1 0 3\n2 3 0\n")
	fuzzReader(f, format.GLNS, format.Karapetyan)
}

func FuzzCSV(f *testing.F) {
	seed(f, "inputs/*.csv", picks, "set\tlat\tlon\n\"a\"\t1,5\t2°\n", "sku;x;y;z\na;1.234,5;1 000;−1\n")
	fuzzReader(f, format.CSV)
}

func FuzzJSON(f *testing.F) {
	seed(f, "v1/*.json", jsonPoints, jsonMatrix,
		`{"version":1,"name":"\u00e9","comment":[{}],"metric":"great-circle","points":[[1,2]],"labels":[1],"clusters":{"a":[1]}}`)
	fuzzReader(f, format.JSON)
}

func FuzzTour(f *testing.F) {
	seed(f, "v1/result.*", tourSpellings...)
	f.Fuzz(func(t *testing.T, text string) {
		tour, err := format.ReadTour(strings.NewReader(text), "f")
		if err == nil && (len(tour) == 0 || slices.Min(tour) < 0) || err != nil && !strings.HasPrefix(err.Error(), "f: ") {
			t.Errorf("got %v, %v", tour, err)
		}
	})
}
