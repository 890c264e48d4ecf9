package format_test

import (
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
		`line 1: unknown key "vehicles"`:       with(`"vehicles": []`),
		`line 1: unknown version 2`:            with(`"version": 2`),
		`line 1: unknown metric "cosine"`:      with(`"metric": "cosine"`),
		`3 points for a matrix of 1`:           with(`"matrix": [[0]]`),
		`either "clusters" or a "cluster"`:     with(`"clusters": [[1, 2, 3]]`),
		`"points" appears twice`:               with(`"points": []`),
		`belongs to a result`:                  with(`"tour": [1]`),
		`nested more than`:                     with(`"comment": ` + strings.Repeat("[", 100)),
		`line 3: unknown key "demand"`:         edit(jsonPoints, `"y": -2`, `"y": -2, "demand": 1`),
		`line 3: .*no value in column "y"`:     edit(jsonPoints, `, "y": -2`, ""),
		`line 3: .*no value in column "x"`:     edit(jsonPoints, "1234.5", "null"),
		`line 4: the string .* is not closed`:  strings.Split(jsonPoints, "A3")[0],
		`line 5: expected the end of the file`: jsonPoints + "{}",
		`line 4: .*not square: row 2 has 2`:    edit(jsonMatrix, "[2, 0, 0]", "[2, 0]"),
		`has 1 rows for its 2 columns`:         `{"matrix": [[0, 1]]}`,
		`not square: row 1 has 0`:              `{"matrix": [[]]}`,
		`line 4: expected ',' or ']'`:          edit(jsonMatrix, "[2, 0, 0]", "[2 0, 0]"),
		`line 4: expected a number.*"true"`:    edit(jsonMatrix, "[2, 0, 0]", "[true, 0, 0]"),
		`line 4: .*node 2 to node 1 is not a`:  edit(jsonMatrix, "[2, 0, 0]", "[NaN, 0, 0]"),
		`line 2: 0 is not a node`:              edit(jsonMatrix, "[[1],", "[[0],"),
		`1 labels for 3 nodes`:                 edit(jsonMatrix, `"clusters"`, `"labels": ["a"], "clusters"`),
		`no nodes`:                             `{"points": []}`,
	})
}
