package format_test

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/myrmex-gtsp/myrmex/pkg/format"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

const (
	namedMatrix = ",dock,café,B\ndock,0,1.5,\ncafé,2,0,30\nB,-4,inf,0\n"
	bareMatrix  = "0,1.5,\n2,0,30\n-4,inf,0\n"
	pairList    = "from,to,km\ndock,café,1.5\ncafé,dock,2\ncafé,B,30\nB,dock,-4\n"
	strokeList  = "id,x1,y1,x2,y2,oneway\ncafé,0,0,3,0,\nb,3,4,0.5,4,yes\n"
	poseList    = "set,q1,q2,q3,q4\ncafé,0,0,0,0\nb,1,1,1,1.5\n"
	orderedList = "set,x,y,after\ncafé,0,0,b|c\nb,1,1.5,\nc,2,0,b\n"
)

func withColumns(assignments ...string) format.Options {
	columns := new(format.Columns)
	for _, assignment := range assignments {
		must(0, columns.Set(assignment))
	}
	return format.Options{Columns: columns}
}

func readWith(text string, o format.Options) (*format.File, error) {
	return format.Read(strings.NewReader(text), "f", o)
}

func wantWarnings(t *testing.T, warnings []string, pattern string) {
	t.Helper()
	if got := strings.Join(warnings, "\n"); !regexp.MustCompile(pattern).MatchString(got) {
		t.Errorf("the warnings are %q, want %q", got, pattern)
	}
}

func wantCost(t *testing.T, f *format.File, want float64, tour ...int) {
	t.Helper()
	if got, err := f.Instance.Cost(tour); err != nil || math.Abs(got-want) > 1e-5 {
		t.Errorf("the cost is %v (%v), want %v", got, err, want)
	}
}

// asSaved returns a table in the ways in which people and programs save it.
func asSaved(clean string) map[string]string {
	quoted := `"` + strings.TrimSuffix(edit(clean, ",", `","`, "\n", "\"\n\""), `"`)
	padding := strings.Repeat(",", strings.Count(strings.Split(clean, "\n")[0], ","))
	return map[string]string{
		"tabs":               edit(clean, ",", "\t"),
		"padding":            edit(clean, ",", " , ", "\n", "\u00a0\n"),
		"decimal commas":     edit(clean, ",", ";", ".", ","),
		"tabs and commas":    edit(clean, ",", "\t", ".", ","),
		"quoted":             quoted,
		"a title":            "Costs for week 12\n\n" + clean,
		"a padded title":     "sep=,\nName: week 12" + padding + "\n" + padding + "\n" + clean,
		"a comment":          "# made by a script\n" + clean + "# the end\n",
		"empty rows":         edit(clean, "\n", "\n\n"+padding+"\n"),
		"empty columns":      "," + edit(clean, "\n", ",,\n,"),
		"no final line end":  strings.TrimSuffix(clean, "\n"),
		"carriage returns":   edit(clean, "\n", "\r"),
		"Windows-1252":       must(charmap.Windows1252.NewEncoder().String(edit(clean, "\n", "\r\n"))),
		"UTF-16 and gzipped": gzipped(must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(clean))),
	}
}

func TestEveryShapeAsItIsSaved(t *testing.T) {
	for name, clean := range map[string]string{
		"named matrix": namedMatrix, "bare matrix": bareMatrix, "names above": "dock,café,B\n" + bareMatrix,
		"numbered matrix": edit(namedMatrix, "dock", "0", "café", "1", "B", "2"),
		"pairs":           pairList, "strokes": strokeList, "poses": poseList, "order": orderedList, "no clusters": edit(picks, "cluster", "bin"),
	} {
		t.Run(name, func(t *testing.T) { wantSame(t, clean, asSaved(clean)) })
	}
}

func TestMatrixDialects(t *testing.T) {
	full := edit(namedMatrix, "1.5,", "1.5,inf")
	wantSame(t, `{"labels": ["dock", "café", "B"], "matrix": [[0, 1.5, null], [2, 0, 30], [-4, null, 0]]}`, map[string]string{
		"pandas":           namedMatrix,
		"text corner":      "from/to" + namedMatrix,
		"id in the corner": "id" + namedMatrix,
		"no corner":        full[1:],
		"blanks":           edit(full, ",", "   "),
		"bars":             edit(namedMatrix, ",", "|"),
		"sorted rows":      ",dock,café,B\nB,-4,inf,0\ncafé,2,0,30\ndock,0,1.5,\n",
		"dashed diagonal":  edit(namedMatrix, ",0", ",-"),
		"empty diagonal":   edit(namedMatrix, ",0", ","),
		"names above":      "dock,café,B\n" + bareMatrix,
		"NumPy's header":   "# dock café B\n0 1.5 inf\n2 0 30\n-4 inf 0\n",
		"a title of two":   "Distances,2024\n" + namedMatrix,
		"pairs":            pairList,
		"pairs, upper":     edit(pairList, "from,to,km", "ORIGIN,Destination,Cost"),
		"pairs, blanks":    edit(pairList, ",", " "),
		"pairs, pandas":    ",source,target,w,road\n0,dock,café,1.5,A1\n1,café,dock,2,\n2,café,B,30,A2\n3,B,dock,-4,A3\n4,B,B,0,\n5,B,café,,\n",
		"pairs, records":   `[{"from":"dock","to":"café","w":1.5},{"from":"café","to":"dock","w":2},{"from":"café","to":"B","w":30},{"from":"B","to":"dock","w":-4}]`,
		"routing table":    `{"code":"Ok","durations":[[0,1.5,null],[2,0,30],[-4,null,0]],"sources":[{"name":"dock"},{"name":"café"},{"name":"B"}]}`,
	})
	wantSame(t, tsplibMatrix("0 1.5 inf 2 0 30 -4 inf 0"), map[string]string{
		"bare":  bareMatrix,
		"NumPy": "0.0e+00 1.5e+00 inf\n2.0e+00 0.0e+00 3.0e+01\n-4.0e+00 inf 0.0e+00\n",
		"JSON":  "[[0, 1.5, null], [2, 0, 30], [-4, null, 0]]",
	})
	// These names begin like the keys N and M of the simple formats.
	for _, names := range [][]string{{"N", "M"}, {"N1", "M8"}} {
		for _, delimiter := range []string{",", "\t"} {
			wantCost(t, mustRead(t, edit(",a,b\na,0,3\nb,4,0\n", "a", names[0], "b", names[1], ",", delimiter)), 7, 0, 1)
		}
	}
	if got := labels(mustRead(t, "7,8\n0,1\n2,0\n")); got != "7|8 in " {
		t.Errorf("three rows of two have the labels %q", got)
	}
}

func TestNamesMayBeLongerThanWhatDetectionSees(t *testing.T) {
	const side = 400
	names := make([]string, side)
	for i := range names {
		names[i] = fmt.Sprintf("%d %s Street", i, strings.Repeat("Long", 25))
	}
	text := strings.Join(names, ";") + "\n" + strings.Repeat(strings.Repeat("1,5;", side)+"\n", side)
	if f := mustRead(t, text); !slices.Equal(f.NodeLabels, names) {
		t.Errorf("got %d labels", len(f.NodeLabels))
	}
}

func TestShapeRefusals(t *testing.T) {
	wantRefused(t, map[string]string{
		`line 3: "n/a" in column 4 is not a number.*inf`: edit(namedMatrix, "30", "n/a"),
		`line 3: "NaN" in column 4`:                      edit(namedMatrix, "30", "NaN"),
		`line 2: "2 km" in column 1`:                     edit(bareMatrix, "2,", "2 km,"),
		`line 4: the row's name "C" is not above`:        edit(namedMatrix, "\nB", "\nC"),
		`line 4: the row "dock" stands here and on`:      edit(namedMatrix, "\nB", "\ndock"),
		`line 1: two columns have the name "dock"`:       edit(namedMatrix, ",B", ",dock"),
		`line 4: the row has 2 costs where 3`:            edit(namedMatrix, "inf,0", "inf"),
		`line 3: .*could overflow`:                       edit(namedMatrix, "30", "1e30"),
		`4 names above 2 rows`:                           ",a,b,c,d\na,0,1,2,3\nb,1,0,2,3\n",
		`more rows than the 2 columns.*x,y`:              "0,0\n1,1\n2,5\n3,7\n9,9\n",
		`corner is no number, so write 0`:                ",1,2\n3,,4\n5,6,\n",
		`"1,500" could mark decimals`:                    "0\t1,500\n2\t0\n",
		`line 1: .*"east", "north".*--column x=`:         "id,east,north\na,1,2\nb,3,4\nc,5,6\nd,7,8\ne,9,9\n",
		`line 1: .*--costs or --network`:                 "id,sku\na,b\n",
		`line 6: .*9 here, but 2 on line 3`:              pairList + "café,dock,9\n",
		`line 4: "3O" in column "km"`:                    edit(pairList, "30", "3O"),
		`line 5: .*no value in column "km"`:              edit(pairList, ",-4", ""),
		`line 2: .*no value in column "to"`:              edit(pairList, "dock,café", "dock,"),
		`no column of costs`:                             "from,to\na,b\n",
		`any of "m", "s".*--column cost=m`:               "from,to,m,s\na,b,1,2\n",
		`line 3: "maybe" in column "oneway"`:             edit(strokeList, "yes", "maybe"),
		`has q4 but no q3`:                               edit(poseList, "q3", "speed"),
		`limit of 32`:                                    jointsText(33, 2),
		`line 2: "d" in column "after" is not the name`:  edit(orderedList, "b|c", "b|d"),
		`circle.*"b".*"c"`:                               edit(orderedList, "1.5,", "1.5,c"),
		`"x \(m\)" and "y \(cubits\)" differ`:            "x (m),y (cubits)\n0,0\n",
		`"q1 \(rad\)" and "q2 \(mm\)" differ`:            "q1 (rad),q2 (mm)\n0,0\n",
	})
}

func TestShapeWarnings(t *testing.T) {
	for text, pattern := range map[string]string{
		"from,to,km\na,b,1\nb,c,2\na,a,0\n":      `each cost holds both ways`,
		"from,to,km\na,b,1\nb,A,2\n":             `"A" and "a" on line 2 look alike, but are two places`,
		"1,2\n3,4\n":                             `line 1: .*diagonal has 1`,
		"[[0, 2],\n[3, 4]]":                      `line 2: .*diagonal has 4`,
		",a,b\na,0,1\nb,,0\n":                    `one half of the matrix is empty`,
		",5,7\n5,,3\n7,3,\n":                     `diagonal has no numbers.*write 0`,
		edit(picks, "cluster", "Store chain"):    `--column cluster="Store chain"`,
		"x,y,note\n0,0,a\n1,1,b\n":               `^f: line 1: ignoring "note"$`,
		"sku,group,x,y\na,g,0,0\nb,g,1,1\n":      `"group" and "sku" .*gives 1 clusters, and --column cluster=sku would give 2`,
		"sku,set,x,y\na,g,0,0\na,h,1,1\nb,g,2,2": `group the rows differently`,
		"sku,group,x,y\na,g,0,0\nb,h,1,1\n":      `ignoring "sku"$`,
		"set,x,y,after\na,0,0,08:00\n":           `ignoring the column "after"`,
		namedMatrix:                              `^$`,
		pairList:                                 `^$`,
		strokeList:                               `^$`,
		orderedList:                              `^$`,
	} {
		wantWarnings(t, mustRead(t, text).Warnings, pattern)
	}
}

func TestPairsThatAreNumbersKeepThem(t *testing.T) {
	f := mustRead(t, "from,to,cost\n3,1,5\n10,2,7\n")
	if got := labels(f); got != "1|2|3|10 in " || f.Instance.Weight(0, 2) != 5 || f.Instance.Weight(3, 1) != 7 {
		t.Errorf("the labels are %q", got)
	}
}

func TestUnitsAreConverted(t *testing.T) {
	for text, want := range map[string]float64{
		"x (m),y [cm],z (mm)\n0,0,0\n2,300,6000":     7,
		"x (mm),y (Metres)\n0,0\n3000,4":             5000,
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
		if err := withColumns("x=east").Columns.Set(assignment); err == nil {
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
		`{"clusters": {"3": [1], "1": [2], "2": [3]}, "precedence": [[1, 3], [1, 2], [2, 3]], ` + points + `}`,
	} {
		if got := mustRead(t, text).Instance.Precedence(); !slices.Equal(got, want) {
			t.Errorf("%s gives %v", text, got)
		}
	}
}
