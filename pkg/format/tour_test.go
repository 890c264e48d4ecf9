package format_test

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/myrmex-gtsp/myrmex/pkg/format"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// tourSpellings all mean the nodes 3, 1 and 2.
var tourSpellings = []string{
	"3 1 2",
	"3\r\n1\r\n2\r\n-1\r\nEOF\r\n",
	"[3, 1, 2]",
	"3,1,2",
	"NAME : node,order\nCOMMENT : 7 8\nTYPE : TOUR\nDIMENSION : 3\nTOUR_SECTION\n3 1\n2\n-1\n-1\nEOF\n",
	"NAME : a,node\nTOUR_SECTION\n3 1 2",
	"type: tour dimension: 3 tour_section: 3 1 2 eof",
	"\ufeff" + `{"version": 9, "labels": ["tour"], "runs": [{"tour": [9]}], "tour": [3, 1, 2], "open": true}`,
	"order;node;id\n2;1;a\n3;2;b\n1;3;c\n",
	"Node,id\n3,c\n1,a\n2,b\n",
	"Problem Instance : a,b\nVertices : 9\nTour Cost : 12\nTour             : [3, 1, 2]\nSolver Time : 1 s\n",
	"Tour 7\nTour Ordering : Int64[3, 1, 2]",
	gzipped("3 1 2"),
	"3 1 2 3",
	"2 0 1",
	"TOUR_SECTION\n2\n0\n1\n2\n-1",
	`{"tour": [2, 0, 1, 2]}`,
	"node\n2\n0\n1\n",
	"order,node,leg\n1,3,5\n2,1,5\n3,2,5\n4,3,\n",
}

func TestTourSpellings(t *testing.T) {
	for _, text := range tourSpellings {
		if got, err := numbersOf(text); !slices.Equal(got, gtsp.Tour{2, 0, 1}) {
			t.Errorf("%q gives %v, %v", text, got, err)
		}
	}
}

func TestConcordesCountIsNoStop(t *testing.T) {
	for text, want := range map[string]gtsp.Tour{"4\n0 2 1 3\n": {0, 2, 1, 3}, "4 0 2 1 3\n": {4, 0, 2, 1, 3}, "4\n0\n2\n1\n3\n": {4, 0, 2, 1, 3}} {
		if got, err := numbersOf(text); !slices.Equal(got, want) {
			t.Errorf("%q gives %v, %v", text, got, err)
		}
	}
}

func TestTourRefusals(t *testing.T) {
	for pattern, text := range map[string]string{
		`line 2: -2 is not a node`:     "1\n-2\n2",
		`line 1: 1.5 is not a node`:    `{"tour": [1.5]}`,
		`line 3: .*found "two"`:        "TOUR_SECTION\n1\ntwo",
		`line 2: "x" in column "node"`: "order,node\n1,x",
		`an instance, not a tour`:      triangle,
		`this is not a tour`:           picks,
		`holds no tour`:                jsonMatrix,
		`the file ends`:                `{"tour": [1, 2`,
	} {
		_, err := mustRead(t, triangle).ReadTour(strings.NewReader(text), "f")
		wantError(t, err, pattern)
	}
}

func check(f *format.File, text string) (float64, []string, error) {
	laid, cost, err := named(f).Check(must(writtenTour(text)))
	return cost, laid.Warnings, err
}

func checkAndState(f *format.File, text string) (cost float64, reading string, err error) {
	laid, cost, err := named(f).Check(must(writtenTour(text)))
	return cost, strings.Join(laid.Reading, "; "), err
}

// spellings returns a result in each of its three forms.
func spellings(r format.Result) (texts []string) {
	for _, ending := range []string{".json", ".csv", ".tour"} {
		var b strings.Builder
		must(0, r.Write(&b, ending))
		texts = append(texts, b.String())
	}
	return texts
}

const line = "id,set,x,y\n007,a,0,0\n=b,b,1,0\ntwice,c,5,0\ntwice,d,9,0\nspare,d,20,0\n"

func TestAResultIsCheckedAsItWasWritten(t *testing.T) {
	for _, text := range []string{line, strokeList, edit(strokeList, "yes", "no"), input("../more/overlap.gtsp")} {
		for _, open := range []bool{false, true} {
			closed, solved := mustRead(t, text), mustRead(t, text)
			solved.Instance = must(solved.Instance.WithRoute(gtsp.Route{Open: open}))
			tour := gtsp.Tour{1, 0, 2, 3}
			if closed.Instance.Layout().Strokes != nil {
				tour = must(solved.Instance.Orient([]int{1, 0}, nil))
			} else if closed.Instance.Summary().Overlaps {
				tour = gtsp.Tour{0, 3, 5}
			}
			r := must(solved.Result(tour))
			for _, written := range spellings(r) {
				if cost, warnings, err := check(closed, written); cost != r.Cost || warnings != nil || err != nil {
					t.Errorf("%s costs %v, want %v (%q, %v)", written, cost, r.Cost, warnings, err)
				}
			}
		}
	}
}

func TestToursWithoutAZeroThatMayCountFromIt(t *testing.T) {
	const pairs = "EDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0 2 10 0 3 20 0 4 40 0 5 80 0 6 160 0 7 320 0\nGTSP_SET_SECTION\n1 1 -1 2 2 3 -1 3 4 5 -1 4 6 7 -1"
	alternating := mustRead(t, edit(pairs, "1 1 -1 2 2 3 -1 3 4 5 -1 4 6 7", "1 1 3 5 -1 2 2 -1 3 4 7 -1 4 6"))
	for _, c := range []struct {
		f             *format.File
		tour, outcome string
	}{
		{alternating, "2 4 5 6", `^300 "" <nil>`},
		{alternating, "1 3 4 5", `^300 ".*count from 0" <nil>`},
		{alternating, "COMMENT : Found by Myrmex (closed)\nTOUR_SECTION 1 3 4 5", `second time`},
		{mustRead(t, edit(pairs, "1 1 -1 2 2 3", "1 1 2 -1 2 3")), "1 2 4 6", `second time`}, // one wrong stop
		{mustRead(t, edit(triangleFromZero, "1 0 -1\n2 1 2", "1 0 1 -1\n2 2")), "1 2", `^80 ".*count from 0" <nil>`},
		{mustRead(t, edit(triangleFromZero, "1 0 -1\n2 1 2", "1 0 2 -1\n2 1")), "1 2", `fit both from 0.* line id .* or node`},
		{mustRead(t, edit(triangleFromZero, "1 0 -1\n2 1 2", "1 0 2 -1\n2 1")), "id\n1\n2", `^80 "" <nil>`},
		{mustRead(t, edit(triangleFromZero, "1 0 -1\n2 1 2", "1 0 2 -1\n2 1")), "node\n1\n2", `^62 "" <nil>`},
	} {
		cost, reading, err := checkAndState(c.f, c.tour)
		if got := fmt.Sprintf("%v %q %v", cost, reading, err); !regexp.MustCompile(c.outcome).MatchString(got) {
			t.Errorf("%q gives %s, want %s", c.tour, got, c.outcome)
		}
	}
}

func TestAPathStaysOneWhenOtherLegsAreEdited(t *testing.T) {
	for _, first := range []string{"1", "", "n/a"} {
		if cost, warnings, err := check(mustRead(t, line), "node,leg\n1,"+first+"\n2,4\n3,4\n4,\n"); cost != 9 || warnings != nil {
			t.Errorf("with a first leg of %q the cost is %v (%q, %v)", first, cost, warnings, err)
		}
	}
}

func TestStrokesKeepTheirWrittenDirections(t *testing.T) {
	f := mustRead(t, strokeList)
	r := must(f.Result(must(f.Instance.Orient([]int{0, 1}, []bool{true, false}))))
	if !slices.Equal(r.Tour, []int{1, 2}) || !slices.Equal(r.Reversed, []bool{true, false}) || labels(f) != "café|b in " || r.Labels[0] != "café" {
		t.Errorf("the result is %+v", r)
	}
	for _, written := range spellings(r)[:2] {
		if cost, _, err := check(f, written); math.Abs(cost-(5+math.Hypot(2.5, 4))) > 1e-5 {
			t.Errorf("%s costs %v (%v)", written, cost, err)
		}
	}
	if _, _, err := check(f, `{"tour": [1, 2], "reversed": [false, true]}`); err == nil || !strings.Contains(err.Error(), "one-way") {
		t.Errorf("a one-way stroke drawn backwards gives %v", err)
	}
}

func TestIDsCountOverRowNumbers(t *testing.T) {
	r := must(mustRead(t, line).Result(gtsp.Tour{0, 2, 1, 3}))
	sorted := mustRead(t, "id,set,x,y\ntwice,d,9,0\ntwice,c,5,0\n007,a,0,0\n=b,b,1,0\nspare,d,20,0\n")
	table := spellings(r)[1]
	for _, written := range []string{spellings(r)[0], table, edit(table, "007", "7")} {
		if cost, reading, err := checkAndState(sorted, written); cost != 26 || !strings.HasSuffix(reading, "the names are used") {
			t.Errorf("%s costs %v, read as %q (%v)", written, cost, reading, err)
		}
	}
	for pattern, written := range map[string]string{
		`stop 3 is "gone" in the cluster "b", which the instance does not`: edit(table, "'=b", "gone"),
		`stop 2 is "twice", which fits several nodes`:                      "order,node,id\n1,1,007\n2,3,twice\n",
		`stop 1 is in the cluster "d", which fits several`:                 "order,node,cluster\n1,3,d\n",
		`2 stops, but 1 names`:                                             `{"tour": [1, 2], "labels": ["007"]}`,
		`has no strokes`:                                                   `{"tour": [1, 2], "reversed": [true, false]}`,
	} {
		_, _, err := check(sorted, written)
		wantError(t, err, pattern)
	}
	if cost, _, err := check(mustRead(t, picks), "id\nA2\nA1\n"); cost < 2469 || cost > 2470 {
		t.Errorf("a list of ids costs %v (%v)", cost, err)
	}
}

func TestCheckWarnsOfOtherFlags(t *testing.T) {
	f := mustRead(t, line)
	r := must(f.Result(gtsp.Tour{0, 1, 2, 3}))
	f.Instance = must(f.Instance.WithRoute(gtsp.Route{Open: true}))
	for _, written := range spellings(r) {
		cost, warnings, err := check(f, written)
		wantWarnings(t, warnings, `written as a closed tour, but is used as an open path.*\n.*states the cost 18`)
		if cost != 9 {
			t.Errorf("%s costs %v (%v)", written, cost, err)
		}
	}
}

func TestDecimalDegreesUnderGEO(t *testing.T) {
	const geo = "EDGE_WEIGHT_TYPE: GEO\nNODE_COORD_SECTION\n1 47.99 8.25\n2 48.01 -18.60"
	wantRefused(t, map[string]string{`line 2: .*minutes.*GEOM.*--exact-distances=false`: geo})
	mustRead(t, edit(geo, "47.99", "47.59"))
	must(format.Read(strings.NewReader(geo), "f", format.Options{Round: true}))
}
