package format_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
)

const (
	namedMatrix = ",dock,café,B\ndock,0,1.5,\ncafé,2,0,30\nB,-4,inf,0\n"
	bareMatrix  = "0,1.5,\n2,0,30\n-4,inf,0\n"
	pairList    = "from,to,km\ndock,café,1.5\ncafé,dock,2\ncafé,B,30\nB,café,inf\nB,dock,-4\ndock,B,inf\n"
	strokeList  = "id,x1,y1,x2,y2,oneway\ncafé,0,0,3,0,\nb,3,4,0.5,4,yes\n"
	poseList    = "set,q1,q2,q3,q4\ncafé,0,0,0,0\nb,1,1,1,1.5\n"
	orderedList = "set,x,y,after\ncafé,0,0,b|c\nb,1,1.5,\nc,2,0,b\n"
)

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
		"rows in capitals": edit(namedMatrix, "\ncafé", "\nCAFÉ"),
		"dashed diagonal":  edit(namedMatrix, ",0", ",-"),
		"empty diagonal":   edit(namedMatrix, ",0", ","),
		"names above":      "dock,café,B\n" + bareMatrix,
		"NumPy's header":   "# dock café B\n0 1.5 inf\n2 0 30\n-4 inf 0\n",
		"a title of two":   "Distances,2024\n" + namedMatrix,
		"pairs":            pairList,
		"pairs, upper":     edit(pairList, "from,to,km", "ORIGIN,Destination,Cost"),
		"pairs, blanks":    edit(pairList, ",", " "),
		"pairs, pandas":    ",source,target,w,road\n0,dock,café,1.5,A1\n1,café,dock,2,\n2,café,B,30,A2\n3,B,dock,-4,A3\n4,B,B,0,\n5,B,café,,\n6,dock,B,,\n",
		"pairs, records":   `[{"from":"dock","to":"café","w":1.5},{"from":"café","to":"dock","w":2},{"from":"café","to":"B","w":30,"oneway":true},{"from":"B","to":"dock","w":-4,"oneway":true}]`,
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

func TestAfterAsProgramsWriteIt(t *testing.T) {
	wantSame(t, orderedList, map[string]string{
		"commas":         edit(orderedList, "b|c", `"b, c"`),
		"semicolons":     edit(orderedList, "b|c", "b;c"),
		"Python's lists": edit(orderedList, "b|c", `"['b', 'c']"`, "1.5,", "1.5,[]", "0,b\n", "0,['b']\n"),
	})
	const numbered = "set,x,y,after\n1,0,0,\n2,3,0,3\n3,3,4,1\n"
	wantSame(t, numbered, map[string]string{"pandas": edit(numbered, ",3\n", ",3.0\n", ",1\n", ",1.0\n")})
	wantRefused(t, map[string]string{`"1,3" .*not the name`: "set;x;y;after\n1;0;0;\n2;3;0;1,3\n3;3;4;\n"})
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
		`line 3: "far" in column 4 is not a number.*inf`: edit(namedMatrix, "30", "far"),
		`line 2: "2 km" in column 1`:                     edit(bareMatrix, "2,", "2 km,"),
		`line 4: the row "dock" stands here and on`:      edit(namedMatrix, "\nB", "\ndock"),
		`line 4: the row has 2 costs where 3`:            edit(namedMatrix, "inf,0", "inf"),
		`line 3: .*could overflow`:                       edit(namedMatrix, "30", "1e30"),
		`4 names.* above 2 rows`:                         ",a,b,c,d\na,0,1,2,3\nb,1,0,2,3\n",
		`more rows than the 3 columns.*--column x=2`:     strings.Repeat("1,2,3\n", 9),
		`"1,500" is unclear`:                             "0\t1,500\n2\t0\n",
		`line 1: .*"east", "north".*--column x=`:         "id,east,north\na,1,2\nb,3,4\nc,5,6\nd,7,8\ne,9,9\n",
		`line 1: .*"here".*from= and to=`:                "Here,There,Distance\na,b,1\nb,c,2\n",
		`diagonal has "3".*--column x=`:                  "0,0\n3,0\n3,4\n",
		`line 1: .*--costs or --network`:                 "id,sku\na,b\n",
		`line 8: .*9 here, but 2 on line 3`:              pairList + "café,dock,9\n",
		`line 4: "3O" in column "km"`:                    edit(pairList, "30", "3O"),
		`line 6: .*no value in column "km"`:              edit(pairList, ",-4", ""),
		`line 2: .*no value in column "to"`:              edit(pairList, "dock,café", "dock,"),
		`line 1: place 1 has no name`:                    ",,1\n0,0,5\n1,6,0\n",
		`no column to; .*--column to=`:                   "from,end,km\na,b,1\n",
		`no column y2`:                                   "x1,y1,x2\n1,2,3\n",
		`links of a map.*--network`:                      "from,to,km,x1,y1,x2,y2\na,b,1,0,0,1,0\n",
		`no column of costs`:                             "from,to\na,b\n",
		`--column cost=m.*--column cost=s`:               "from,to,m,s\na,b,1,2\n",
		`line 3: "maybe" in column "oneway"`:             edit(strokeList, "yes", "maybe"),
		`has q4 but no q3`:                               edit(poseList, "q3", "speed"),
		`limit of 32`:                                    jointsText(33, 2),
		`line 2: "d" in column "after" is not the name`:  edit(orderedList, "b|c", "b|d"),
		`circle.*"b".*"c"`:                               edit(orderedList, "1.5,", "1.5,c"),
		`convert "y \(cubits\)" to "m"`:                  "x (m),y (cubits)\n0,0\n",
		`convert "q2 \(mm\)" to "rad"`:                   "q1 (rad),q2 (mm)\n0,0\n",
	})
}

func TestShapeWarnings(t *testing.T) {
	for text, pattern := range map[string]string{
		edit(picks, "cluster", "Store chain"): `--column cluster="Store chain"`,
		"x,y,note\n0,0,a\n1,1,b\n":            `^f: line 1: the tour does not depend on "note"$`,
		"sku,group,x,y\na,g,0,0\nb,h,1,1\n":   `not depend on "sku"$`,
		namedMatrix:                           `^$`,
		pairList:                              `^$`,
		strokeList:                            `^$`,
		orderedList:                           `^$`,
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
