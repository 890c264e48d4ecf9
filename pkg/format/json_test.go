package format_test

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

const (
	jsonPoints = `{"points": [
  {"id": "A1", "cluster": "café", "x": 0, "y": 0},
  {"id": "A2", "cluster": "glue", "x": 1234.5, "y": -2},
  {"id": "A3", "cluster": "café", "x": 7.25, "y": 3}
]}`
	jsonMatrix = `{
  "clusters": [[1], [2, 3]],
  "matrix": [[0, 1.5, null],
             [2, 0, 0],
             [-3, 0, 0]]
}`
)

func TestJSONPointsEqualCSV(t *testing.T) {
	wantSame(t, picks, map[string]string{
		"objects": jsonPoints,
		"escapes": edit(jsonPoints, "é", `\u00e9`, "7.25", `"7.25"`),
		"arrays": `{"version": 1, "comment": {"a": [true, "]\"\\"]}, "metric": "euclidean", "labels": ["A1", "A2", "A3"],
			"points": [[0,0],[1.2345e3,-2],[7.25,3]], "clusters": {"café": [1, 3], "glue": [2]}}`,
	})
	wantSame(t, "id,set,lat,lon\n1,7,50,8\n2,8,51,9", map[string]string{
		"lat and lon": `{"points": [{"id": 1, "set": 7, "lon": 8, "lat": 50}, {"id": 2, "set": 8, "lat": 51, "lon": 9}]}`,
		"by metric":   `{"points": [[50, 8], [51, 9]], "metric": "great-circle", "labels": [1, 2], "clusters": {"7": [1], "8": [2]}}`,
	})
}

func TestJSONMatrixEqualsTSPLIB(t *testing.T) {
	wantSame(t, "DIMENSION: 3\nEDGE_WEIGHT_SECTION 0 1.5 inf 2 0 0 -3 0 0\nGTSP_SET_SECTION 1 1 -1 2 2 3 -1", map[string]string{
		"null":     jsonMatrix,
		"Infinity": edit(jsonMatrix, "null", "Infinity"),
		"quoted":   edit(jsonMatrix, "null", `"inf"`),
	})
}

func TestJSONNameAndMetric(t *testing.T) {
	f := mustRead(t, `{"name": "a\nb", "metric": "manhattan", "points": [[0, 0, 0], [0.25, 1, 2]]}`)
	if cost := must(f.Instance.Cost(gtsp.Tour{0, 1})); f.Name != "a\nb" || cost != 6.5 {
		t.Errorf("got the name %q and the cost %v", f.Name, cost)
	}
}

func TestJSONRefusals(t *testing.T) {
	with := func(member string) string { return edit(jsonPoints, `{"points"`, "{"+member+`, "points"`) }
	wantRefused(t, map[string]string{
		`line 1: unknown key "depots"`:         with(`"depots": []`),
		`line 1: unknown version "2"`:          with(`"version": 2`),
		`line 1: unknown metric "cosine"`:      with(`"metric": "cosine"`),
		`3 points for a matrix of 1`:           with(`"matrix": [[0]]`),
		`either "clusters" or a "cluster"`:     with(`"clusters": [[1, 2, 3]]`),
		`"points" appears twice`:               with(`"points": []`),
		`belongs to a result`:                  with(`"tour": [1]`),
		`max depth`:                            with(`"comment": ` + strings.Repeat("[", 20_000)),
		`line 3: unknown key "colour"`:         edit(jsonPoints, `"y": -2`, `"y": -2, "colour": 1`),
		`line 3: .*no value in column "y"`:     edit(jsonPoints, `, "y": -2`, ""),
		`line 3: .*no value in column "x"`:     edit(jsonPoints, "1234.5", "null"),
		`line 4: the file ends`:                strings.Split(jsonPoints, "A3")[0],
		`line 5: expected the end of the file`: jsonPoints + "{}",
		`line 4: .*not square: row 2 has 2`:    edit(jsonMatrix, "[2, 0, 0]", "[2, 0]"),
		`has 1 rows for its 2 columns`:         `{"matrix": [[0, 1]]}`,
		`not square: row 1 has 0`:              `{"matrix": [[]]}`,
		`line 4: .*expecting ',' or ']'`:       edit(jsonMatrix, "[2, 0, 0]", "[2 0, 0]"),
		`line 4: expected a number.*"true"`:    edit(jsonMatrix, "[2, 0, 0]", "[true, 0, 0]"),
		`line 4: .*node 2 to node 1 is not a`:  edit(jsonMatrix, "[2, 0, 0]", "[NaN, 0, 0]"),
		`line 2: no node .*"0"`:                edit(jsonMatrix, "[[1],", "[[0],"),
		`1 labels for 3 nodes`:                 edit(jsonMatrix, `"clusters"`, `"labels": ["a"], "clusters"`),
		`no nodes`:                             `{"points": []}`,
	})
}

const (
	jsonRecords = `[{"id": "A1", "cluster": "café", "x": 0, "y": 0, "stock": {"a": [1]}},
		{"Y": "-2", "X": 1234.5, "Cluster": " glue", "id": "A2"},
		{"id": "A3", "cluster": "café", "x": 7.25, "y": 3, "open": true}]`
	geoJSON = `{"type": "FeatureCollection", "bbox": [8, 50, 9, 51], "features": [
		{"type": "Feature", "id": 1, "properties": {"set": "a", "lat": 0}, "geometry": {"type": "Point", "coordinates": [8, 50]}},
		{"geometry": {"coordinates": [9, 51], "type": "Point"}, "id": "2", "properties": {"set": "b"}}]}`
	routingTable = `{"code": "Ok", "durations": [[0, 1], [2, 0]], "distances": [[0, 10], [20, 0]],
		"sources": [{"hint": "x", "name": "a", "location": [8, 50]}, {"name": "b", "location": [9, 51]}],
		"destinations": [{"name": "a", "location": [8, 50]}, {"name": "b", "location": [9, 51]}]}`
)

func TestOtherProgramsJSON(t *testing.T) {
	wantSame(t, picks, map[string]string{"records": jsonRecords})
	wantWarnings(t, mustRead(t, jsonRecords).Warnings, `not depend on "stock.a", "open"`)
	wantSame(t, "id,set,lat,lon\n1,a,50,8\n2,b,51,9", map[string]string{"GeoJSON": geoJSON})
	wantSame(t, "id,set,x,y\n1,a,8,50\n2,b,9,5100", map[string]string{"projected": edit(geoJSON, `"bbox": [8, 50, 9, 51]`, `"crs": "EPSG:25832"`, "9, 51]", "9, 5100]")})
	wantSame(t, strokeList, map[string]string{
		"strokes": `[{"id": "café", "x1": 0, "y1": 0, "x2": 3, "y2": 0}, {"id": "b", "x1": 3, "y1": 4, "x2": 0.5, "y2": 4, "oneway": true}]`,
	})
	wantSame(t, poseList, map[string]string{"poses": `{"points": [[0, 0, 0, 0], [1, 1, 1, 1.5]], "clusters": {"café": [1], "b": [2]}}`})

	f := must(readWith(routingTable, withColumns("cost=Distances")))
	wantCost(t, f, 30, 0, 1)
	if positions, metric := f.Instance.Layout().Positions, f.Instance.Layout().Metric; labels(f) != "a|b in " || positions[0] != (gtsp.Point{X: 50, Y: 8}) || !metric.Spherical() {
		t.Errorf("got the labels %q at %v", labels(f), positions)
	}
	one := edit(routingTable, `"distances"`, `"other"`)
	wantRefused(t, map[string]string{
		`--column cost=distances.*--column cost=durations`:  routingTable,
		`line 3: the destinations differ`:                   edit(one, `"destinations": [{"name": "a", "location": [8,`, `"destinations": [{"location": [7,`),
		`line 2: there are 2 sources for a matrix of 1`:     edit(one, "[[0, 1], [2, 0]]", "[[0]]"),
		`line 2: .*feature 1 is "Polygon"`:                  edit(geoJSON, `"Point", "c`, `"Polygon", "c`),
		`only some rows have a height.*--column z=`:         edit(geoJSON, "[9, 51]", "[9, 51, 7]"),
		`line 3: feature 2 has no geometry`:                 edit(geoJSON, `{"coordinates": [9, 51], "type": "Point"}`, "null"),
		`line 3: record 2: latitude 151 .*not on the globe`: edit(geoJSON, "[9, 51]", "[9, 151]"),
		`the column "x" twice`:                              edit(jsonRecords, `"id": "A2"`, `"x": 1`),
		`line 2: record 2: .*column "y"`:                    edit(jsonRecords, `"-2"`, "null"),
		`line 1: .*invalid character '/'`:                   "// picks\n" + jsonRecords,
		`no records`:                                        "[]",
		`not square.*"points"`:                              "[[0, 0], [1, 1], [2, 2]]",
		`limit of 32`:                                       `{"points": [[` + strings.Repeat("0,", 32) + "0]]}",
		`point has other keys or coordinates`:               `{"points": [[0, 0], [0, 0, 0, 0]]}`,
	})
}

func TestClustersByLabel(t *testing.T) {
	text := func(labels, clusters string) string {
		return `{"points": [[0, 0], [1, 1], [2, 2]], "labels": [` + labels + `], "clusters": [` + clusters + `]}`
	}
	for _, text := range []string{
		text(`"a", "b", "c"`, `["c"], ["a", "b"]`),
		text(`3, 1, 2`, `["2"], ["3", "1"]`),
		edit(text(`3, 1, 2`, `[3], [1, 2]`), "{", `{"by_number": true, `),
		text(`0, 1, 2`, `[2], [0, 1]`),
		text(`"03", "01", "02"`, `["02"], ["03", "01"]`),
	} {
		if got := mustRead(t, text).Instance.Cluster(0); !slices.Equal(got, []int{2}) {
			t.Errorf("%s: the first cluster is %v", text, got)
		}
	}
	with := func(precedence string) string {
		return `{"points": [[0], [1], [2]], "clusters": {"2": [1], "b": [2], "c": [3]}, "precedence": [` + precedence + "]}"
	}
	wantRefused(t, map[string]string{
		`no node has the label or number "d"`:    text(`"a", "b", "c"`, `[1], ["b", "d"]`),
		`several nodes have the label "a"`:       text(`"a", "a", "c"`, `["a"], ["c"]`),
		`no cluster has the label or number "d"`: with(`["b", "d"]`),
		`in quotes.*"by_number"`:                 text(`3, 1, 2`, `[3], [1, 2]`),
		`list only labels`:                       text(`0, "b", "c"`, `[0], [2, 3]`),
		`a pair .* has 3 entries`:                with(`[1, 2, 3]`),
		`a pair .* has 1 entries`:                with(`[1]`),
	})
}

func TestManyRecordsEqualTheirTable(t *testing.T) {
	var records []string
	table := "id,x,y,note\n"
	for i := range 3000 {
		id := strings.Repeat("p", i%1500) + strconv.Itoa(i)
		records = append(records, fmt.Sprintf(`{"note": "", "id": %q, "x": %d, "y": 1}`, id, i))
		table += fmt.Sprintf("%s,%d,1,\n", id, i)
	}
	wantSame(t, table, map[string]string{"over 2 MB of text": "[" + strings.Join(records, ",") + "]"})
}
