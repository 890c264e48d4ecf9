package tsplib

import (
	"cmp"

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
	return r.eachEdge(r.readEdge)
}

// eachEdge calls read with the first number of each edge, up to -1 or the next keyword.
func (r *reader) eachEdge(read func(first float64, line int) error) error {
	for {
		first, ok := r.Number()
		if !ok || first == -1 {
			break
		}
		if err := read(first, r.Line); err != nil {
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
		number, ok := r.Number()
		if !ok {
			return r.Expected("two nodes and a cost")
		}
		numbers[i] = number
	}
	ends, err := r.ends(numbers[0], numbers[1], line)
	if err != nil {
		return err
	}
	return r.Pairs.Add(r.Source, line, gtsp.Link{From: ends[0], To: ends[1], Cost: numbers[2]})
}

func (r *reader) ends(first, second float64, line int) ([2]int, error) {
	from, fromErr := r.node(first, line)
	to, toErr := r.node(second, line)
	return [2]int{from, to}, cmp.Or(fromErr, toErr)
}

func (r *reader) readFixedEdge(first float64, line int) error {
	second, ok := r.Number()
	switch {
	case !ok:
		return r.Expected("a fixed edge's second node")
	case len(r.FixedEdges) > 2*cmp.Or(r.dimension, gtsp.MaxNodes):
		return r.Errorf(line, "there are more fixed edges than a tour has, even with each listed both ways")
	}
	edge, err := r.ends(first, second, line)
	r.FixedEdges = append(r.FixedEdges, edge)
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
