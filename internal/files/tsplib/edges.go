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
	return r.eachEntry(r.readEdge)
}

func (r *reader) readEdge(from, line int) error {
	var numbers [2]float64
	for i := range numbers {
		if !r.More() || r.Line != line {
			return r.Errorf(line, "an edge needs two nodes and a cost on one line; lists of edges without costs are not supported")
		}
		number, ok := r.Number()
		if !ok {
			return r.Expected("two nodes and a cost")
		}
		numbers[i] = number
	}
	to, err := r.node(numbers[0])
	if err != nil {
		return err
	}
	return r.Pairs.Add(r.Source, line, gtsp.Link{From: from, To: to, Cost: numbers[1]})
}

func (r *reader) readFixedEdge(from, line int) error {
	second, ok := r.Number()
	switch {
	case !ok:
		return r.Expected("a fixed edge's second node")
	case len(r.FixedEdges) > 2*r.mostNodes():
		return r.Errorf(line, "there are more fixed edges than a tour has, even with each listed both ways")
	}
	to, err := r.node(second)
	r.FixedEdges = append(r.FixedEdges, [2]int{from, to})
	return err
}

// chooseEdges takes the costs from the EDGE_DATA_SECTION. Coordinates beside
// it are for drawing.
func (r *reader) chooseEdges() error {
	r.CostsLine = r.lines["EDGE_DATA_SECTION"]
	if r.Matrix != nil {
		return r.Errorf(r.CostsLine, "both EDGE_DATA_SECTION and EDGE_WEIGHT_SECTION give the costs: keep one")
	}
	r.Pairs.Direction = directions[r.problemType]
	if r.Metric != "" {
		r.ReadAs("the costs in EDGE_DATA_SECTION are used, though EDGE_WEIGHT_TYPE says %s", r.weightName)
	}
	r.Positions, r.Points = r.Points, nil
	return nil
}
