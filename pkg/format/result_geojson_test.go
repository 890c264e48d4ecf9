package format_test

import (
	"encoding/json"
	"fmt"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/myrmex-gtsp/myrmex/pkg/format"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

func TestGeoJSONHasTheRouteAndItsStops(t *testing.T) {
	const geo = "DIMENSION: 2\nEDGE_WEIGHT_TYPE: GEO\nNODE_COORD_SECTION\n1 52.00 13.00\n2 0.30 1.00\n"
	for text, want := range map[string]string{
		"lat,lon\n52.5,13.25\n48,11\n":      "[[13.25 52.5] [11 48] [13.25 52.5]]",
		"x,y,z\n1,2,3\n4,5,6\n":             "[[1 2 3] [4 5 6] [1 2 3]]",
		"x,y\n1,2\n1,2\n":                   "[[1 2] [1 2]]",
		"x1,y1,x2,y2\n0,0,1,0\n1,1,0,1\n":   "[[0 0] [1 0] [1 1] [0 1] [0 0]]",
		"lat,lon,z\n52,13,100\n48,11,5.5\n": "[[13 52 100] [11 48 5.5] [13 52 100]]",
		geo:                                 "[[13 52] [1 0.5] [13 52]]",
	} {
		var written strings.Builder
		must(0, must(mustRead(t, text).Result(gtsp.Tour{0, 1})).Write(&written, ".geojson"))
		var got struct {
			Features []struct{ Geometry struct{ Coordinates any } }
		}
		must(0, json.Unmarshal([]byte(written.String()), &got))
		if len(got.Features) != 3 || fmt.Sprint(got.Features[0].Geometry.Coordinates) != want {
			t.Errorf("%q gives %s, want the line %s", text, &written, want)
		}
	}
}

// The files in testdata/results have all that later releases must read of these forms.
func TestResultsWithColumnsAndWaysAreStillRead(t *testing.T) {
	f := must(format.ReadFile("testdata/results/stops.csv", format.Options{Network: "testdata/results/links.csv"}))
	restored := &format.File{Name: f.Name, Instance: f.Instance}
	must(0, restored.UnmarshalLabels(must(os.ReadFile("testdata/results/labels.json"))))
	tour := gtsp.Tour{0, 1}
	for _, ending := range []string{".json", ".csv", ".geojson"} {
		path := "testdata/results/result" + ending
		if got := must(numbersIn(path)); !slices.Equal(got, tour) {
			t.Errorf("%s holds the tour %v", path, got)
		}
		for _, file := range []*format.File{f, restored} {
			r := must(file.Result(tour))
			r.Settings, r.Release = map[string]any{"network": "links.csv"}, "v1.2.0"
			var written strings.Builder
			must(0, r.Write(&written, ending))
			if want := string(must(os.ReadFile(path))); written.String() != want {
				t.Errorf("got\n%s\nwant\n%s", &written, want)
			}
		}
	}
}

func TestLabelsThatDoNotFitAreLeftOut(t *testing.T) {
	f := must(format.ReadFile("testdata/results/stops.csv", format.Options{Network: "testdata/results/links.csv"}))
	want := must((&format.File{Instance: f.Instance}).Result(gtsp.Tour{0, 1}))
	for _, stored := range []string{
		"", "another program's", `{"nodes": ["one"], "others": [["note"]]}`,
		`{"places": 2, "stops": [0, 7], "links": [[0, 1, 1, 0]]}`, `{"places": 2, "stops": [0, 1], "links": [[0, 9, 1, 0]]}`,
	} {
		bare := &format.File{Instance: f.Instance}
		must(0, bare.UnmarshalLabels([]byte(stored)))
		if got := must(bare.Result(gtsp.Tour{0, 1})); got.Labels != nil || !reflect.DeepEqual(got.Ways, want.Ways) {
			t.Errorf("%s gives %+v", stored, got)
		}
	}
}
