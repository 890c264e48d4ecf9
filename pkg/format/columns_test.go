package format_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/myrmex-gtsp/myrmex/pkg/format"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

func TestUnitsAreConverted(t *testing.T) {
	for text, want := range map[string]float64{
		"x (m),y [cm],z (mm)\n0,0,0\n2,300,6000":     7,
		"x (mm),y (Metres)\n0,0\n3000,4":             5000,
		"x（m）,y（cm）\n0,0\n3,400":                     5,
		"x (ft),y (in)\n0,0\n3,48":                   5,
		"x (px),y (PX)\n0,0\n3,4":                    5,
		"x,y (km)\n0,0\n3,4":                         5,
		"q1 (deg),q2 (rad)\n0,0\n0,3.14159265358979": 180,
		"lat (rad),lon (rad)\n0,0\n0,1":              6371008.8,
		"lat (°N),lon (rad)\n0,0\n0,1":               6371008.8,
	} {
		t.Run(text, func(t *testing.T) { wantCost(t, mustRead(t, text), 2*want, 0, 1) })
	}
}

func TestUnitsAtTheEndOfANameAreConverted(t *testing.T) {
	for header, want := range map[string]float64{"x_m,y_cm": 5, "East in m,North in cm": 5, "x/m,y/cm": 5, "pos_e,pos_n": 400.01125} {
		x, y, _ := strings.Cut(header, ",")
		wantCost(t, must(readWith(header+"\n0,0\n3,400", withColumns("x="+x, "y="+y))), 2*want, 0, 1)
	}
}

func TestColumnsTakeTheirRoles(t *testing.T) {
	want := mustRead(t, picks)
	for text, assignments := range map[string][]string{
		edit(picks, "id,cluster,x,y", "Bin,Größe,East (m),North (m)"): {"id=bin", "cluster=GRÖßE", "x=east", "Y=North (m)"},
		edit(picks, "cluster", "z"):                                   {"cluster=z"},
		edit(picks, "x,y", "y,x"):                                     {"x=y", "y=x"},
		edit(picks, "x,y", "lon,lat"):                                 {"x=lon", "y=lat"},
		edit(picks, "\n", ",1,2\n", "y,1,2", "y,lat,lon"):             {"lat="},
		edit(jsonPoints, `"cluster"`, `"weight": 1, "chain"`):         {"cluster=chain"},
	} {
		if got, err := readWith(text, withColumns(assignments...)); err != nil || !sameInstance(got, want) || labels(got) != labels(want) {
			t.Errorf("%q does not give the clean file's instance (%v)", assignments, err)
		}
	}
	if in := must(readWith(picks, withColumns("cluster="))).Instance; in.Clusters() != 3 {
		t.Errorf("with the role off there are %d clusters", in.Clusters())
	}
	wantCost(t, must(readWith("set,x,y,q1,q2\na,0,0,0,0\nb,9,9,3,4\n", withColumns("q1=q1"))), 10, 0, 1)
	wantCost(t, must(readWith("from,to,cost (m),cost (s)\na,b,1,2\n", withColumns("cost=Cost (s)"))), 4, 0, 1)

	for _, c := range []struct{ text, assignment, want string }{
		{picks, "cluster=chain", `line 1: --column cluster=chain: there is no such column.*"id", "cluster"`},
		{picks, "lat=x", `needs a column for lon too`},
		{picks, "cost=id", `needs a column for from too`},
		{picks, "oneway=id", `no use for oneway`},
		{picks, "after=id", `line 2: "A1" in column "id" is not the name of a cluster`},
		{triangle, "id=name", `--column id=name: .*no such column`},
		{bareMatrix, "id=name", `--column id=name: a matrix has no such column`},
		{jsonMatrix, "id=name", `--column id=name: .*no such column`},
	} {
		_, err := readWith(c.text, withColumns(c.assignment))
		wantError(t, err, c.want)
	}
	for _, assignment := range []string{"cluster", "colour=red", "q34=a", "x=other"} {
		if _, err := readWith("east,y\n0,0\n", withColumns("x=east", assignment)); err == nil {
			t.Errorf("%q was accepted", assignment)
		}
	}
}

func TestMetric(t *testing.T) {
	for text, want := range map[string]float64{poseList: 3, "x,y\n0,0\n3,4": 8, `{"metric": "manhattan", "points": [[0,0], [3,4]]}`: 8, strokeList: 8} {
		wantCost(t, must(readWith(text, format.Options{Metric: gtsp.Maximum})), want, 0, 1)
	}
	for text, pattern := range map[string]string{triangle: "EDGE_WEIGHT_TYPE", "lat,lon\n1,2": "latitudes", namedMatrix: "costs are given", pairList: "costs are given"} {
		_, err := readWith(text, format.Options{Metric: gtsp.Maximum})
		wantError(t, err, "--metric .*"+pattern)
	}
}

func TestPrecedenceInEverySpelling(t *testing.T) {
	const points = `"points": [[0, 0], [1, 1.5], [2, 0]]`
	want := []gtsp.Precedence{{Before: 1, After: 0}, {Before: 1, After: 2}, {Before: 2, After: 0}}
	for _, text := range []string{
		orderedList,
		edit(orderedList, "b|c", " c | b |"),
		edit(orderedList, "b|c", "b") + "café,9,9,c\n",
		edit(orderedList, "set", "id"),
		`[{"set": "a", "x": 0, "y": 0, "after": ["b", "c"]}, {"set": "b", "x": 1, "y": 1, "after": null}, {"set": "c", "x": 2, "y": 0, "after": "b"}]`,
		`{"precedence": [[2, 1], [2, 3], [3, 1]], ` + points + `}`,
		`{"clusters": {"a": [1], "b": [2], "c": [3]}, "precedence": [["b", "a"], [2, "c"], ["c", 1]], ` + points + `}`,
		`{"clusters": {"3": [1], "1": [2], "2": [3]}, "precedence": [["1", "3"], ["1", "2"], ["2", "3"]], ` + points + `}`,
	} {
		if got := mustRead(t, text).Instance.Precedence(); !slices.Equal(got, want) {
			t.Errorf("%s gives %v", text, got)
		}
	}
}
