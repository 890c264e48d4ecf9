package format_test

import (
	"cmp"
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
func fuzzReader(f *testing.F, formats ...string) {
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
	if !slices.Contains([]int{0, cmp.Or(len(in.Layout().Strokes), in.Nodes())}, len(f.NodeLabels)) || !slices.Contains([]int{0, in.Clusters()}, len(f.ClusterLabels)) {
		t.Errorf("%d and %d labels for %d nodes in %d clusters", len(f.NodeLabels), len(f.ClusterLabels), in.Nodes(), in.Clusters())
	}
	if text := f.Name + labels(f); !utf8.ValidString(text) {
		t.Errorf("%q is not UTF-8", text)
	}
	tour := make(gtsp.Tour, in.Clusters())
	for c := range tour {
		tour[c] = in.Cluster(c)[0]
	}
	// A tour in the clusters' own order need not keep a precedence or a route, and may repeat a shared node.
	if _, err := must(gtsp.Decode(must(in.MarshalBinary()))).Score(tour); err != nil && !in.Summary().Ordered && !in.Summary().Overlaps && in.Summary().FixedChains == nil && in.Route() == (gtsp.Route{}) && in.Routing() == nil {
		t.Error(err)
	}
}

func FuzzTSPLIB(f *testing.F) {
	seed(f, "inputs/*.gtsp*", triangle, edges, edit(triangle, "EUC_2D", "GEO"), edit(triangle, "30.5", "30,5"))
	fuzzReader(f, "tsplib")
}

func FuzzSimple(f *testing.F) {
	seed(f, "inputs/*.txt", "N: 3\nM: 2\n1 1 2\n2 3\n0 1 2\n1 0 3\n2 3 0\n")
	fuzzReader(f, "glns", "karapetyan")
}

func FuzzCSV(f *testing.F) {
	seed(f, "inputs/*.csv", picks, "set\tlat\tlon\n\"a\"\t1,5\t2°\n", "sku;x;y;z\na;1.234,5;1 000;−1\n")
	seed(f, "more/*.csv", namedMatrix, bareMatrix, pairList, strokeList, poseList, orderedList, "0 1\n2 0\n")
	seed(f, "reports/*.csv", "a\nb 1\nc 7 2\n", "id,at\na,POINT (0 0)\n", "lat,lon,alt\n0°30'S,7 W,3ft\n")
	fuzzReader(f, "csv")
}

// FuzzJoin reads a second file as --costs and as --network.
func FuzzJoin(f *testing.F) {
	for _, second := range []string{namedMatrix, pairList, links, routingTable, edges, "from,to,km,x1,y1,x2,y2\ndock,B,6.5,0,0,7,8\n"} {
		f.Add(stops, second)
		f.Add(`{"labels": [1, 2], "points": [[0, 0], [1, 1]]}`, second)
	}
	path := saved(f, "")
	f.Fuzz(func(t *testing.T, first, second string) {
		must(0, os.WriteFile(path, []byte(second), 0o600))
		for _, o := range []format.Options{{Costs: path}, {Network: path}} {
			if file, err := readWith(first, o); err == nil {
				checkUsable(t, file)
			} else {
				wantError(t, err, `^[^\n\x1b]*$`)
			}
		}
	})
}

func FuzzJSON(f *testing.F) {
	seed(f, "v1/*.json", jsonPoints, jsonMatrix,
		`{"version":1,"name":"\u00e9","comment":[{}],"metric":"great-circle","points":[[1,2]],"labels":[1],"clusters":{"a":[1]}}`)
	seed(f, "more/*json", jsonRecords, geoJSON, routingTable)
	seed(f, "reports/*json", `{"sources_to_targets": [[{"time": 0}]], "sources": [[{"lat": 1}]]}`, `{"type": "MultiPoint", "coordinates": [[1, 2, 3]]}`)
	fuzzReader(f, "json")
}

func FuzzTour(f *testing.F) {
	seed(f, "v1/result.*", tourSpellings...)
	f.Fuzz(func(t *testing.T, text string) {
		tour, err := numbersOf(text)
		if err == nil && (len(tour) == 0 || slices.Min(tour) < 0) || err != nil && !strings.HasPrefix(err.Error(), "f: ") {
			t.Errorf("got %v, %v", tour, err)
		}
	})
}

// FuzzCheck lays any result on an instance with names, and on one with strokes.
func FuzzCheck(f *testing.F) {
	labelled, strokes := must(read(line)), must(read(strokeList))
	seed(f, "v1/result.*", spellings(must(labelled.Result(gtsp.Tour{0, 2, 1, 3})))...)
	seed(f, "v1/result.*", spellings(must(strokes.Result(gtsp.Tour{2, 1})))...)
	f.Fuzz(func(t *testing.T, text string) {
		w, err := writtenTour(text)
		if err != nil {
			return
		}
		for file, least := range map[*format.File]float64{labelled: 9, strokes: 2} {
			if _, cost, err := named(file).Check(w); err == nil && cost < least {
				t.Errorf("the cost %v is below that of any path", cost)
			}
		}
	})
}
