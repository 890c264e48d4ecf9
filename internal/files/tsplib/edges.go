package tsplib

import (
	"github.com/myrmex-gtsp/myrmex/internal/files/draft"
	"github.com/myrmex-gtsp/myrmex/internal/files/text"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

func (r *reader) readEdgeFormat() error {
	line := r.Line
	if name := r.value(); name != "EDGE_LIST" {
		return r.Errorf(line, "EDGE_DATA_FORMAT %s is not supported: use EDGE_LIST, with two nodes and a cost on each line", text.Quote(name))
	}
	return nil
}

// readEdges reads lines of two nodes and a cost. It goes by lines, since
// TSPLIB's own lists have no costs and would otherwise be misread in threes.
func (r *reader) readEdges() error {
	if r.dimension == 0 {
		return r.Errorf(r.Line, "DIMENSION must come before EDGE_DATA_SECTION")
	}
	r.Pairs = &draft.Pairs{Places: r.dimension}
	for {
		first, ok := r.Number()
		if !ok || first == -1 {
			break
		}
		line := r.Line
		if err := r.readEdge(first, line); err != nil {
			return err
		}
	}
	if !atKeyword(r.Scanner) {
		return r.Expected("a node's number")
	}
	return nil
}

func (r *reader) readEdge(first float64, line int) error {
	numbers := [3]float64{first}
	for i := 1; i < len(numbers); i++ {
		if !r.More() || r.Line != line {
			return r.Errorf(line, "an edge needs two nodes and a cost on one line; lists of edges without costs are not supported")
		}
		var ok bool
		if numbers[i], ok = r.Number(); !ok {
			return r.Expected("two nodes and a cost")
		}
	}
	var ends [2]int
	for i := range ends {
		node, ok := text.Whole(numbers[i])
		if !ok || node < 1 || node > r.dimension {
			return r.Errorf(line, "node %g is out of range: nodes run from 1 to DIMENSION, %d", numbers[i], r.dimension)
		}
		ends[i] = node - 1
	}
	return r.Pairs.Add(r.Source, line, gtsp.Link{From: ends[0], To: ends[1], Cost: numbers[2]})
}

// chooseEdges takes the costs from the EDGE_DATA_SECTION. Coordinates beside
// it are for drawing.
func (r *reader) chooseEdges() error {
	r.CostsLine = r.lines["EDGE_DATA_SECTION"]
	if r.Matrix != nil {
		return r.Errorf(r.CostsLine, "both EDGE_DATA_SECTION and EDGE_WEIGHT_SECTION give the costs: keep one")
	}
	switch r.problemType {
	case "TSP", "GTSP":
		r.Pairs.Direction = draft.BothWays
	case "ATSP", "AGTSP":
		r.Pairs.Direction = draft.Directed
	}
	if r.Metric != "" {
		r.Warnf(r.CostsLine, "EDGE_WEIGHT_TYPE says %s, but the costs in EDGE_DATA_SECTION are used", r.weightName)
	}
	r.Positions, r.Points = r.Points, nil
	return nil
}
