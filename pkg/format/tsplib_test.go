package format_test

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/myrmex-gtsp/myrmex/internal/files/text"
	"github.com/myrmex-gtsp/myrmex/pkg/format"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

const triangle = `NAME : triangle
TYPE : GTSP
DIMENSION : 3
GTSP_SETS : 2
EDGE_WEIGHT_TYPE : EUC_2D
NODE_COORD_SECTION
1 0 0
2 30.5 0
3 30.5 -40
GTSP_SET_SECTION
1 1 -1
2 2 3 -1
EOF
`

func TestTSPLIBCoordinateDialects(t *testing.T) {
	const sets = "GTSP_SET_SECTION\n1 1 -1\n2 2 3 -1\n"
	wantSame(t, triangle, map[string]string{
		"lower case":          strings.ToLower(triangle),
		"no colons":           edit(triangle, " : ", " "),
		"tight colons":        edit(triangle, " : ", ":"),
		"equals signs":        edit(triangle, " : ", " = "),
		"values below keys":   edit(triangle, "DIMENSION : ", "DIMENSION :\n", ": EUC_2D", ":\nEUC_2D"),
		"empty values":        edit(triangle, ": GTSP\n", ":\n", "NODE_COORD_S", "EDGE_WEIGHT_FORMAT :\nNODE_COORD_S"),
		"one line":            strings.ReplaceAll(edit(triangle, "NAME : triangle\n", ""), "\n", " "),
		"tabs":                edit(triangle, " ", "\t"),
		"no-break spaces":     edit(triangle, " ", "\u00a0"),
		"remark on TYPE":      edit(triangle, ": GTSP\n", ": GTSP (by a script)\n"),
		"keywords in remarks": "COMMENT : EOF DIMENSION : 7, id,x,y\n" + triangle,
		"hash comments":       "# the nodes are id,x,y\n" + edit(triangle, "2 30.5 0\n", "2 30.5 0 # east\n"),
		"a title":             "Week 12\n\n" + triangle,
		"no name":             edit(triangle, "NAME : triangle\n", ""),
		"no counts":           edit(triangle, "DIMENSION : 3\nGTSP_SETS : 2\n", ""),
		"metric last":         edit(triangle, "EDGE_WEIGHT_TYPE : EUC_2D\n", "", "EOF", "EDGE_WEIGHT_TYPE : EUC_2D"),
		"sets first":          edit(triangle, sets, "", "NODE_COORD_SECTION", sets+"NODE_COORD_SECTION"),
		"nodes out of order":  edit(triangle, "1 0 0\n", "", "GTSP_SET_S", "1 0 0\nGTSP_SET_S"),
		"sets by line":        edit(triangle, " -1\n", "\n"),
		"wrapped set":         edit(triangle, "2 2 3 -1", "2\n2\n3\n-1\n-1"),
		"last set open":       edit(triangle, "3 -1\nEOF\n", "3"),
		"floats everywhere":   edit(triangle, "\n2 30.5 0", "\n2.0e+00 3.05E1 +0.", "2 2 3 -1", "2.0 2.0 3.0 -1.0"),
		"decimal commas":      edit(triangle, "30.5", "30,5"),
		"listed with commas":  edit(triangle, "1 0 0", "1,0,0", "2 30.5 0", "2, 30.5, 0"),
		"typographic minus":   edit(triangle, "-40", "−40"),
		"display data":        edit(triangle, "EOF", "DISPLAY_DATA_SECTION\n1 5 5\n2 6 6\n3 7 7\nEOF"),
		"text after EOF":      triangle + "1 [A] the first node\n",
		"sets after EOF":      edit(triangle, "GTSP_SETS : 2\n", "", "GTSP_SET_S", "EOF\nGTSP_SETS : 2\nGTSP_SET_S"),
		"DOS end mark":        edit(triangle, "EOF\n", "\x1a"),
	})
}

func TestTSPLIBMatrixDialects(t *testing.T) {
	clean := input("inf-arcs.gtsp")
	wantSame(t, clean, map[string]string{
		"Infinity":        edit(clean, "inf", "Infinity"),
		"+INF":            edit(clean, "inf", "+INF"),
		"no format":       edit(clean, "EDGE_WEIGHT_FORMAT : FULL_MATRIX\n", ""),
		"wrong type":      edit(clean, "EXPLICIT", "EUC_2D"),
		"junk diagonal":   edit(clean, "\n0 inf", "\n-1 7", "17 0 69", "99 9999999 69"),
		"points to show":  edit(clean, "EOF", "NODE_COORD_SECTION\n1 0 0 2 0 0 3 0 0 4 0 0 5 0 0 6 0 0 7 0 0 8 0 0 9 0 0 10 0 0"),
		"whole as floats": edit(clean, " 52 ", " 52.000 ", " 41 ", " 4.100000000000000000e+01 "),
	})
}

func TestEveryMatrixLayout(t *testing.T) {
	names := []string{"FULL_MATRIX"}
	for _, half := range []string{"UPPER", "LOWER", "UPPER_DIAG", "LOWER_DIAG"} {
		names = append(names, half+"_ROW", half+"_COL")
	}
	rapid.Check(t, func(t *rapid.T) {
		name, n := rapid.SampledFrom(names).Draw(t, "layout"), rapid.IntRange(1, 150).Draw(t, "nodes")
		blank := rapid.SampledFrom([]string{" ", "\n", "  \r\n"}).Draw(t, "blank")
		cost := func(row, column int) int { return 1000*min(row, column) + max(row, column) }
		var text strings.Builder
		fmt.Fprintf(&text, "DIMENSION: %d\nEDGE_WEIGHT_FORMAT: %s\nEDGE_WEIGHT_SECTION\n", n, name)
		for i := range n * n {
			row, column := i/n, i%n
			if strings.HasSuffix(name, "COL") {
				row, column = column, row
			}
			if name[0] == 'F' || name[0] == 'U' && row < column || name[0] == 'L' && row > column || row == column && strings.Contains(name, "DIAG") {
				fmt.Fprint(&text, cost(row, column), blank)
			}
		}
		in := must(read(text.String())).Instance
		for i := range n * n {
			if from, to := i/n, i%n; from != to && in.Weight(from, to) != int64(cost(from, to)) {
				t.Fatalf("the weight from %d to %d is %d", from, to, in.Weight(from, to))
			}
		}
	})
}

func TestWeightTypes(t *testing.T) {
	for name, want := range map[string]float64{
		"EUC_2D": 50, "CEIL_2D": 51, "MAN_2D": 70, "MAX_2D": 40, "ATT": 16, "EUC_3D": 130, "MAN_3D": 190, "MAX_3D": 120,
	} {
		nodes := "1 0 0\n2 30.2 40"
		if strings.HasSuffix(name, "3D") {
			nodes = "1 0 0 0\n2 30.2 40 120"
		}
		in := mustRead(t, "EDGE_WEIGHT_TYPE: "+name+"\nNODE_COORD_SECTION\n"+nodes).Instance
		if got := must(in.Cost(gtsp.Tour{0, 1})) / 2; got != want {
			t.Errorf("%s: the distance is %v, want %v", name, got, want)
		}
	}
}

func TestTSPLIBRefusals(t *testing.T) {
	matrix := input("clean.gtsp")
	wantRefused(t, map[string]string{
		`^f: line 2: TYPE "MLP" has rules of its own`:                          edit(triangle, ": GTSP\n", ": MLP\n"),
		`line 2: unknown keyword "OBJECTIVE"`:                                  edit(triangle, "TYPE : GTSP", "OBJECTIVE : MAX"),
		`line 1: DISTANCE cannot be -90`:                                       "DISTANCE : -90\n" + triangle,
		`line 6: rounding .*--exact-distances\), or .*--exact-distances=false`: edit(triangle, "30.5", "0.7", "-40", "0.1"),
		`line 13: unknown section "COLOUR_SECTION"`:                            edit(triangle, "EOF", "COLOUR_SECTION\n1 2"),
		`line 13: .*"PRIZES"`:                                                  edit(triangle, "EOF", "PRIZES\n1 2"),
		`line 3: SALESMEN must be a whole`:                                     edit(triangle, "DIM", "SALESMEN : 2.5\nDIM"),
		`line 2: TYPE TOUR: this is a tour`:                                    edit(triangle, ": GTSP\n", ": TOUR\n"),
		`line 5: EDGE_WEIGHT_TYPE "XRAY1"`:                                     edit(triangle, "EUC_2D", "XRAY1"),
		`line 5: EDGE_WEIGHT_TYPE is missing`:                                  edit(triangle, "EDGE_WEIGHT_TYPE : EUC_2D\n", ""),
		`line 5: .*no EDGE_WEIGHT_SECTION`:                                     edit(triangle, "EUC_2D", "EXPLICIT"),
		`line 3: DIMENSION must be a whole`:                                    edit(triangle, ": 3", ": -3"),
		`line 3: .*after DIMENSION.*"three"`:                                   edit(triangle, ": 3", ": three"),
		`line 4: DIMENSION is 4 here`:                                          edit(triangle, "GTSP_SETS", "DIMENSION : 4\nGTSP_SETS"),
		`line 6: .*3 nodes, but DIMENSION is 4`:                                edit(triangle, ": 3", ": 4"),
		`line 10: .*more nodes than DIMENSION`:                                 edit(triangle, "GTSP_SET_S", "3 0 0\nGTSP_SET_S"),
		`line 9: node 3 .* to DIMENSION, 2`:                                    edit(triangle, ": 3", ": 2"),
		`line 9: node 3 is out of range: .* 3 nodes, from 0`:                   edit(triangle, "1 0 0", "0 0 0"),
		`line 9: node 2 is listed twice`:                                       edit(triangle, "3 30.5", "2 30.5"),
		`line 8: .*2 coordinates on this line`:                                 edit(triangle, "2 30.5 0", "2 30.5"),
		`line 7: .*2 coordinates on this line`:                                 edit(triangle, "1 0 0", "1 0 0 9"),
		`line 8: expected a coordinate.*"3O.5"`:                                edit(triangle, "2 30.5", "2 3O.5"),
		`line 8: .*finite number, not NaN`:                                     edit(triangle, "2 30.5", "2 nan"),
		`line 8: .*"30,500" is unclear`:                                        edit(triangle, "30.5", "30,500"),
		`line 8: "30,5" has a comma.*line 9`:                                   edit(triangle, "2 30.5", "2 30,5"),
		`line 6: .*overflow`:                                                   edit(triangle, "30.5", "1e19"),
		`line 10: .*2 sets, but GTSP_SETS is 3`:                                edit(triangle, ": 2", ": 3"),
		`line 4: .*no GTSP_SET_SECTION`:                                        strings.Split(triangle, "GTSP_SET_S")[0],
		`line 12: set 1 is listed twice`:                                       edit(triangle, "2 2 3", "1 2 3"),
		`line 12: cluster 2 lists node 4`:                                      edit(triangle, "2 2 3", "2 2 3 4"),
		`line 11: node 0 .* line 9 has node 3`:                                 edit(triangle, "1 1 -1", "1 0 -1"),
		`line 11: cluster 1 is empty`:                                          edit(triangle, "1 1 -1", "1 -1"),
		`line 12: 2.5 is not the number`:                                       edit(triangle, "2 2 3", "2 2.5 3"),
		`line 13: GTSP_SET_SECTION appears a sec`:                              edit(triangle, "EOF", "GTSP_SET_SECTION"),
		`line 13: both EDGE_WEIGHT_SECTION and`:                                edit(triangle, "EOF", "EDGE_WEIGHT_SECTION 0 1 1 1 0 1 1 1 0"),
		`line 6: EDGE_WEIGHT_FORMAT "BAND"`:                                    edit(matrix, "FULL_MATRIX", "BAND"),
		`line 12: .*100 weights where 45 .*full`:                               edit(matrix, "FULL_MATRIX", "UPPER_ROW"),
		`line 17: .*more than the 100 weights`:                                 edit(matrix, "21 0\n", "21 0 5\n"),
		`line 9: expected a weight.*"n/a"`:                                     edit(matrix, "70 0 98", "70 0 n/a"),
		`line 9: .*node 2 to node 3 is not a num`:                              edit(matrix, "70 0 98", "70 0 nan"),
		`line 10: .*node 3 to node 2 could overf`:                              edit(matrix, "70 0 98", "70 1e30 98", "78 98 0", "78 1e29 0"),
		`line 6: DIMENSION must come before`:                                   edit(matrix, "DIMENSION : 10\n", ""),
	})
}

func TestOnlyProseGetsAWarning(t *testing.T) {
	wantWarnings(t, mustRead(t, edit(triangle, "TYPE : GTSP", "MADE_BY : a script")).Warnings, `^f: line 2: .*unknown keyword "MADE_BY"$`)
	wantWarnings(t, mustRead(t, triangle).Warnings, `^$`)
}

func TestTSPLIBReadingsAreStated(t *testing.T) {
	for pattern, text := range map[string]string{
		`every node is its own cluster`: edit(triangle, "GTSP_SETS : 2\n", "", "GTSP_SET_SECTION", "EOF"),
		`asymmetric.*Symmetric: true`:   edit(input("simple-sizes.txt"), "0 70 78", "0 70 79"),
		`the matrix is used.*EUC_2D`:    edit(input("clean.gtsp"), "EXPLICIT", "EUC_2D"),
		`count from 0`:                  triangleFromZero,
		`a path.*HPP`:                   edit(triangle, ": GTSP\n", ": HPP\n"),
		`fixed edges.*cost includes`:    edit(triangle, "EOF", "FIXED_EDGES_SECTION 1 3"),
	} {
		if f := mustRead(t, text); !regexp.MustCompile(pattern).MatchString(f.Reading) || f.Warnings != nil {
			t.Errorf("read as %q with the warnings %q, want %q", f.Reading, f.Warnings, pattern)
		}
	}
}

var triangleFromZero = edit(triangle, "1 0 0\n2 30.5 0\n3 30.5", "0 0 0\n1 30.5 0\n2 30.5", "1 1 -1\n2 2 3", "1 0 -1\n2 1 2")

func TestNodesFromZero(t *testing.T) {
	const fixed = "FIXED_EDGES_SECTION\n"
	for fromOne, fromZero := range map[string]string{
		triangle:                           triangleFromZero,
		"# shuffled\n" + triangle:          edit(triangleFromZero, "0 0 0\n", "", "GTSP_SET_S", "0 0 0\nGTSP_SET_S"),
		edit(triangle, "EOF", fixed+"2 1"): edit(triangleFromZero, "EOF", fixed+"1 0"),
		edges:                              edit(edges, "1 2 5\n3 2", "0 1 5\n2 1"),
		tsplibMatrix("0 1 2 3 0 4 5 6 0 GTSP_SET_SECTION 1 2 -1 2 1 3 -1"): tsplibMatrix("0 1 2 3 0 4 5 6 0 GTSP_SET_SECTION 1 1 -1 2 0 2 -1"),
	} {
		f := mustRead(t, fromZero)
		if !bytes.Equal(must(f.Instance.MarshalBinary()), must(mustRead(t, fromOne).Instance.MarshalBinary())) || !slices.Equal(f.NodeLabels, []string{"0", "1", "2"}) {
			t.Errorf("%s is another instance, or has the ids %q", fromZero, f.NodeLabels)
		}
	}
	wantRefused(t, map[string]string{
		`line 7: node 0 .* line 12 has node 3`: edit(triangleFromZero, "1 0 -1\n2 1 2", "1 1 -1\n2 2 3"),
	})
}

func TestScale(t *testing.T) {
	small := edit(triangle, "30.5", "0.305", "-40", "-0.4")
	for text, scale := range map[string]int{small: 1000, "SCALE : 1000\n" + small: 0, edit(small, "EOF", "SCALE : 1000"): 7} {
		f := must(format.Read(strings.NewReader(text), "f", format.Options{Scale: scale}))
		if cost := must(f.Instance.Cost(gtsp.Tour{0, 2})); cost != 2*503 || !strings.Contains(f.Reading, "SCALE") {
			t.Errorf("%s costs %v, read as %q", text, cost, f.Reading)
		}
	}
	wantRefused(t, map[string]string{
		`SCALE multiplies costs`: "SCALE : 10\n" + input("clean.gtsp"),
		`--exact-distances`:      "EDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 900 900\n2 0.1 0.2\n3 0.3 0.1\n4 0.2 0.4\n", // a distant depot
	})
}

func TestFixedEdges(t *testing.T) {
	const square = "TYPE: TSP\nEDGE_WEIGHT_TYPE: EUC_2D\nFIXED_EDGES_SECTION\n3 1\n-1\nNODE_COORD_SECTION\n1 0 0\n2 30 0\n3 30 40\n4 0 40\n"
	wantSame(t, square, map[string]string{
		"the older key": edit(square, "FIXED_EDGES_SECTION", "FIXED_EDGES :"),
		"no end":        edit(square, "-1\n", ""),
		"both ways":     edit(square, "3 1\n", "1 3 3 1 "),
		"appended":      edit(square, "FIXED_EDGES_SECTION\n3 1\n-1\n", "") + "EOF\nFIXED_EDGES_SECTION\n1 3\n",
	})
	for _, c := range []struct {
		kind, tour string
		cost       float64 // 0 if the tour lacks the edge
	}{
		{"TSP", "1 3 2 4", 180}, {"TSP", "1 2 3 4", 0}, {"ATSP", "1 2 4 3", 160}, {"ATSP", "1 3 4 2", 0}, {"HPP", "2 1 3 4", 110}, {"HPP", "1 2 4 3", 0},
	} {
		cost, _, err := check(mustRead(t, edit(square, "TSP", c.kind)), c.tour)
		if cost != c.cost || c.cost == 0 && !strings.Contains(fmt.Sprint(err), "does not use the fixed edge") {
			t.Errorf("under %s, %s costs %v (%v), want %v", c.kind, c.tour, cost, err, c.cost)
		}
	}
	wantRefused(t, map[string]string{
		`line 5: expected a fixed edge's second node`: edit(square, "3 1\n-1\n", "3\n"),
		`node 3 and node 9, but nodes run`:            edit(square, "3 1\n", "3 9\n"),
		`no tour keeps the fixed edges: .*circle`:     edit(square, "3 1\n", "3 1 1 2 2 3\n"),
		`as TYPE : ATSP does`:                         tsplibMatrix("0 1 2 3 0 4 5 6 0 FIXED_EDGES_SECTION 1 2"),
	})
}

func TestSetsKeepTheirOwnNumbersAsLabels(t *testing.T) {
	if got := labels(mustRead(t, edit(triangle, "1 1 -1", "70 1 -1", "2 2 3", "0 2 3"))); got != " in 0|70" {
		t.Errorf("the labels are %q", got)
	}
}

func TestNames(t *testing.T) {
	if got := mustRead(t, edit(triangle, "triangle", "<b>x</b>: #1 ")).Name; got != "<b>x</b>: #1" {
		t.Errorf("the name is %q", got)
	}
	for path, want := range map[string]string{"a/40d198.gtsp": "40d198", "200E1k.0.gtsp.gz": "200E1k.0", "200E1k.0": "200E1k.0", ".csv": ".csv", "-": "-"} {
		if got := text.Stem(path); got != want {
			t.Errorf("Stem(%q) = %q, want %q", path, got, want)
		}
	}
}

func FuzzTSPLIBConstraints(f *testing.F) {
	f.Add(edit(triangleFromZero, "EOF", "SCALE : 10\nFIXED_EDGES_SECTION\n0 2\n-1"))
	f.Add(edit(edges, "TSP", "HPP", "1 2 5\n3 2", "0 1 5\n2 1", "EOF", "FIXED_EDGES_SECTION 1 0 1 2"))
	f.Add("TYPE: ATSP\n" + tsplibMatrix("0 1 2 3 0 4 5 6 0 FIXED_EDGES_SECTION 1 2 2 3 3 1"))
	f.Fuzz(func(t *testing.T, text string) {
		file, err := format.Read(strings.NewReader(text), "f", format.Options{Format: "tsplib"})
		if err != nil {
			wantError(t, err, `^f: [^\n\x1b]*$`)
			return
		}
		in := file.Instance
		stored := must(gtsp.Decode(must(in.MarshalBinary())))
		if !slices.EqualFunc(stored.Summary().FixedChains, in.Summary().FixedChains, slices.Equal) || file.NodeLabels != nil && len(file.NodeLabels) != in.Nodes() {
			t.Errorf("the chains %v are stored as %v; the ids are %q", in.Summary().FixedChains, stored.Summary().FixedChains, file.NodeLabels)
		}
	})
}
