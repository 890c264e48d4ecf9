package format_test

import (
	"math"
	"strings"
	"testing"
)

const edges = "TYPE: TSP\nDIMENSION: 3\nEDGE_DATA_FORMAT: EDGE_LIST\nEDGE_DATA_SECTION\n1 2 5\n3 2 7.5\nEOF\n"

// tsplibMatrix spells a matrix of three nodes.
func tsplibMatrix(costs string) string { return "DIMENSION: 3\nEDGE_WEIGHT_SECTION " + costs }

func TestEdgeLists(t *testing.T) {
	wantSame(t, tsplibMatrix("0 5 inf 5 0 7.5 inf 7.5 0"), map[string]string{
		"both ways":        edges,
		"ended by -1":      edit(edges, "EOF", "-1\nEOF"),
		"no type":          edit(edges, "TYPE: TSP\n", ""),
		"no format":        edit(edges, "EDGE_DATA_FORMAT: EDGE_LIST\n", ""),
		"one listed twice": edit(edges, "EOF", "2 1 5\n1 2 5\n2 2 9\n1 3 inf"),
	})
	wantSame(t, tsplibMatrix("0 5 inf inf 0 inf inf 7.5 0"), map[string]string{
		"directed":  edit(edges, "TSP", "ATSP"),
		"type last": edit(edges, "TYPE: TSP\n", "", "EOF", "TYPE: ATSP"),
	})
	wantSame(t, tsplibMatrix("0 5 inf 6 0 7.5 inf 7.5 0"), map[string]string{
		"a listed reverse wins": edit(edges, "EOF", "1 2 5\n2 1 6\n1 2 5"),
	})
	wantRefused(t, map[string]string{
		`line 5: .*without costs`:           edit(edges, "1 2 5\n3 2 7.5", "1 2\n3 2\n1 3"),
		`line 2: .*2 edges cannot reach`:    edit(edges, "DIMENSION: 3", "DIMENSION: 10000000"),
		`limit of 30000`:                    edit(edges, ": 3", ": 30001", "EOF", strings.Repeat("1 2 5\n", 16_000)),
		`line 6: node 4 is out of range`:    edit(edges, "3 2", "4 2"),
		`line 7: .*6 here, but 5 on line 5`: edit(edges, "EOF", "1 2 6"),
		`line 6: the cost is not a number`:  edit(edges, "7.5", "nan"),
		`line 6: .*could overflow`:          edit(edges, "7.5", "-1e30"),
		`line 3: .*"ADJ_LIST"`:              edit(edges, "EDGE_LIST", "ADJ_LIST"),
		`2 pairs are too few`:               edit(edges, ": 3", ": 30000"),
	})
}

func TestSetsMayOverlap(t *testing.T) {
	in := mustRead(t, edit(triangle, "1 1 -1", "1 1 2 -1")).Instance
	if cost, err := in.Cost([]int{1}); err != nil || math.Abs(cost) > 0 {
		t.Errorf("the shared node alone costs %v (%v)", cost, err)
	}
	wantRefused(t, map[string]string{
		`line 4: node 2 is in both .*GTSPLIB or JSON`: edit(input("simple-ids.txt"), "2 3 4 5", "2 2 3 4 5"),
	})
}
