package tsplib

import (
	"github.com/myrmex-gtsp/myrmex/internal/files/draft"
	"github.com/myrmex-gtsp/myrmex/internal/files/text"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

func (r *reader) readEdgeFormat() {
	if name := r.value(); name != "EDGE_LIST" {
		r.fail("EDGE_DATA_FORMAT %s is not supported: use EDGE_LIST, with two nodes and a cost on each line", text.Quote(name))
	}
}

// readEdges reads lines of two nodes and a cost. It goes by lines, since
// TSPLIB's own lists have no costs and would otherwise be misread in threes.
func (r *reader) readEdges() {
	r.needDimension()
	r.Pairs = &draft.Pairs{Places: r.dimension}
	r.eachEntry(func(from, line int) {
		to, _ := r.Number() // what is no number stays to be the cost
		cost, ok := r.Number()
		if r.Line != line || !ok && !r.More() {
			r.Fail(line, "an edge needs two nodes and a cost on one line; lists of edges without costs are not supported")
		} else if !ok {
			r.Expected("two nodes and a cost")
		}
		r.Pairs.Add(r.Source, line, gtsp.Link{From: from, To: r.node(to), Cost: cost})
	})
}

func (r *reader) readFixedEdge(from, line int) {
	if len(r.FixedEdges) > 2*r.mostNodes() {
		r.Fail(line, "there are more fixed edges than a tour has, even with each listed both ways")
	}
	r.FixedEdges = append(r.FixedEdges, [2]int{from, r.node(r.Need("a fixed edge's second node"))})
}

// chooseEdges takes the costs from the EDGE_DATA_SECTION. Coordinates beside
// it are for drawing.
func (r *reader) chooseEdges() {
	r.CostsLine, r.Pairs.Direction = r.lines["EDGE_DATA_SECTION"], directions[r.problemType]
	r.Positions, r.Points = r.Points, nil
	switch edges := len(r.Pairs.Links); {
	case r.Matrix != nil:
		r.Fail(r.CostsLine, "both EDGE_DATA_SECTION and EDGE_WEIGHT_SECTION give the costs: keep one")
	case r.dimension > max(gtsp.MaxMatrixNodes, 2*edges, len(r.Positions)): // before each node that is only claimed takes memory
		r.Fail(r.lines["DIMENSION"], "DIMENSION is %d, but the %d edges cannot reach so many nodes", r.dimension, edges)
	case r.Metric != "":
		r.ReadAs("the costs in EDGE_DATA_SECTION are used, though EDGE_WEIGHT_TYPE says %s", r.weightName)
	}
}
