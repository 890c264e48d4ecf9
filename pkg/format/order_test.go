package format_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/myrmex-gtsp/myrmex/pkg/format"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// In sop, node 3 comes before node 2, which makes the path 1 3 2 4.
const sop = `NAME: steps
TYPE: SOP
DIMENSION: 4
EDGE_WEIGHT_TYPE: EXPLICIT
EDGE_WEIGHT_FORMAT: FULL_MATRIX
EDGE_WEIGHT_SECTION
4
0 1 20 1000000
-1 0 -1 300
-1 4000 0 1
-1 -1 -1 0
EOF
`

// In pcglns, set 3 comes before set 2, which makes the tour 1 4 3.
const pcglns = `NAME : sheet
TYPE : PCGLNS
DIMENSION : 4
GTSP_SETS : 3
EDGE_WEIGHT_TYPE : EXPLICIT
EDGE_WEIGHT_FORMAT : FULL_MATRIX
EDGE_WEIGHT_SECTION
0 1 2 30
500 0 0 -1
400 0 0 -1
3 7000 6000 0
GTSP_SET_SECTION
1 1 -1
2 2 3 -1
3 4 -1
GTSP_SET_ORDERING
3 2 -1
START_GROUP_SECTION
1
EOF
`

var pcgtsp = edit(pcglns, "PCGLNS", "PCGTSP", "GTSP_SETS", "GROUPS", "GTSP_SET_SECTION", "NODE_GROUP_SECTION",
	"GTSP_SET_ORDERING\n3 2 -1\n", "", "EDGE_WEIGHT_SECTION", "NODE_WEIGHT_SECTION\n0 0.25 0.5 10000\nEDGE_WEIGHT_SECTION")

func TestOrderedFilesHaveTheirOptima(t *testing.T) {
	for name, c := range map[string]struct {
		text    string
		optimum float64
		reading string
	}{
		"SOP":                       {sop, 4320, ""},
		"PCGLNS":                    {pcglns, 6430, ""},
		"PCGTSP":                    {pcgtsp, 16430.5, ""},
		"the section alone":         {edit(pcglns, "0 -1", "0 1"), 6430, ""},
		"no start":                  {edit(pcglns, "START_GROUP_SECTION\n1\n", ""), 6430, ""},
		"another start":             {edit(pcglns, "0 -1", "0 9000", "1\nEOF", "3\nEOF"), 6430, ""},
		"-1 on the way back":        {edit(pcglns, "500", "-1", "400", "-1"), 6030, "back to the start"},
		"-1 is a cost in any other": {edit(pcglns, "PCGLNS", "AGTSP", "GTSP_SET_ORDERING\n3 2 -1\n", ""), 3, ""},
		"the sections in any other": {edit(pcglns, "PCGLNS", "AGTSP"), 6430, ""},
	} {
		f := must(format.Read(strings.NewReader(c.text), "f", format.Options{NoRoute: "none"}))
		if got := cheapest(f.Instance, nil); got != c.optimum || !strings.Contains(f.Reading, c.reading) || f.Warnings != nil {
			t.Errorf("%s: the optimum is %v, want %v; read as %q with the warnings %q", name, got, c.optimum, f.Reading, f.Warnings)
		}
	}
}

func TestOrderedFilesInOtherSpellings(t *testing.T) {
	wantSame(t, sop, map[string]string{
		"no repeated dimension": edit(sop, "\n4\n", "\n"),
		"one line":              edit(sop, "\n4\n", " 4 ", "\n-1", " -1"),
		"commas":                edit(sop, "\n4\n", "\n4,\n", "0 1 20 1", "0, 1, 20, 1"),
		"Windows, gzipped":      gzipped(edit(sop, "\n", "\r\n")),
	})
	wantSame(t, pcglns, map[string]string{
		"an empty section":    edit(pcglns, "3 2 -1\n", ""),
		"no section":          edit(pcglns, "GTSP_SET_ORDERING\n3 2 -1\n", ""),
		"no -1 in it":         edit(pcglns, "3 2 -1\n", "3 2\n"),
		"-1 after the start":  edit(pcglns, "1\nEOF", "1\n-1\nEOF"),
		"before the sets":     edit(pcglns, "GTSP_SET_ORDERING\n3 2 -1\n", "", "GTSP_SET_SECTION", "GTSP_SET_ORDERING\n3 2 -1\nGTSP_SET_SECTION"),
		"groups that weigh 0": edit(pcgtsp, "0.25 0.5 10000", "0 0 0"),
	})
}

func TestPrecedenceComesFromTheMatrixAndTheSection(t *testing.T) {
	f := mustRead(t, edit(pcglns, "1 1 -1\n2 2 3 -1\n3 4 -1", "10 1 -1\n20 2 3 -1\n30 4 -1", "3 2 -1", "10 30 -1", "\n1\nEOF", "\n10\nEOF"))
	if got := fmt.Sprint(f.Instance.Precedence(), f.Instance.Summary().StartCluster); got != "[{0 2} {2 1}] 0" {
		t.Errorf("the pairs and the start are %s", got)
	}
}

func TestBadOrderedFilesAreRefused(t *testing.T) {
	wantRefused(t, map[string]string{
		`line 17: GTSP_SET_ORDERING names set 7`:             edit(pcglns, "3 2 -1", "3 7 -1"),
		`line 19: START_GROUP_SECTION names set 0`:           edit(pcglns, "1\nEOF", "0\nEOF"),
		`line 19: START_GROUP_SECTION has 2 numbers`:         edit(pcglns, "1\nEOF", "1 3\nEOF"),
		`line 20: GTSP_SET_ORDERING appears a second time`:   edit(pcglns, "EOF", "GTSP_SET_ORDERING\n"),
		`NODE_GROUP_SECTION lists the sets a second time`:    edit(pcglns, "EOF", "NODE_GROUP_SECTION\n"),
		`NODE_GROUP_SECTION has 3 sets, but GROUPS is 4`:     edit(pcgtsp, "GROUPS : 3", "GROUPS : 4"),
		`NODE_WEIGHT_SECTION has 3 weights`:                  edit(pcgtsp, " 10000", ""),
		`NODE_WEIGHT_SECTION has more than the 4`:            edit(pcgtsp, " 10000", " 1 2"),
		`line 8: the weight of node 4 is \+Inf`:              edit(pcgtsp, "10000", "inf"),
		`line 8: expected a node's weight, but found "much"`: edit(pcgtsp, "10000", "much"),
		`a triangle cannot say which way`:                    edit(sop, "FULL_MATRIX", "UPPER_ROW", "\n-1 4000 0 1\n-1 -1 -1 0", "", "0 1 20 1000000", "1 2"),
	})
}

func TestImpossibleOrdersNameTheirClusters(t *testing.T) {
	for pattern, text := range map[string]string{
		`circle: cluster \d before cluster \d before`:      edit(pcglns, "3 2 -1", "2 3 -1"),
		`start is in cluster 2, .* come after cluster 3`:   edit(pcglns, "1\nEOF", "2\nEOF"),
		`^f: no tour.* cluster 3 must come before itself$`: edit(pcglns, "3 2 -1", "3 3 -1"),
	} {
		_, err := read(text)
		wantError(t, err, pattern)
		if fault, ok := errors.AsType[*gtsp.InfeasibleError](err); !ok || !fault.Proved {
			t.Errorf("%v is no proof that there is no tour", err)
		}
	}
}

func FuzzOrderedTSPLIB(f *testing.F) {
	seed(f, "more/*.pcgtsp", sop, pcglns, pcgtsp, input("precedence.gtsp"))
	fuzzReader(f, "tsplib")
}
