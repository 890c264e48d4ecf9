package tsplib

import (
	"bytes"
	"cmp"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/files/draft"
	"github.com/myrmex-gtsp/myrmex/internal/files/text"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// coordinateSection collects a NODE_COORD_SECTION, whose nodes may come in any order.
type coordinateSection struct {
	points []gtsp.Point
	nodes  []numberAt // of each point
	// ragged is the first line that does not hold exactly one node. Such lines
	// are allowed, but are the likely cause of any error after them.
	ragged int
}

func (r *reader) readCoordinates() error {
	r.axes = cmp.Or(weightTypes[r.weightName].axes, r.axes, r.axesOnFirstLine())
	var section coordinateSection
	err := r.readPoints(&section)
	if err == nil {
		err = r.orderPoints(&section)
	}
	if err != nil && section.ragged > 0 {
		return r.Errorf(section.ragged, "expected a node's number and %d coordinates on this line (%w)", r.axes, text.WithoutPlace(err))
	}
	return err
}

func (r *reader) axesOnFirstLine() int {
	r.More()
	if line, _, _ := bytes.Cut(r.Rest, []byte("\n")); len(bytes.Fields(line)) == 4 {
		return 3
	}
	return 2
}

func (r *reader) readPoints(section *coordinateSection) error {
	limit, previous := cmp.Or(r.dimension, gtsp.MaxNodes), 0
	for {
		number, ok := r.Number()
		if !ok {
			break
		}
		line := r.Line
		if line == previous && section.ragged == 0 {
			section.ragged = line
		}
		if len(section.points) == limit {
			return r.Errorf(line, "NODE_COORD_SECTION has more nodes than DIMENSION, which allows %d", limit)
		}
		node, err := r.node(number, line)
		if err != nil {
			return err
		}
		p, err := r.readPoint()
		previous = r.Line
		if previous != line && section.ragged == 0 {
			section.ragged = line
		}
		if err != nil {
			return err
		}
		section.points, section.nodes = draft.Push(section.points, p, r.dimension), draft.Push(section.nodes, numberAt{node, line}, r.dimension)
	}
	if !atKeyword(r.Scanner) {
		return r.Expected("a node's number")
	}
	return nil
}

func (r *reader) readPoint() (gtsp.Point, error) {
	var at [3]float64
	for axis := range r.axes {
		v, ok := r.Number()
		if !ok {
			return gtsp.Point{}, r.Expected("a coordinate")
		}
		if !text.Finite(v) {
			return gtsp.Point{}, r.Errorf(r.Line, "a coordinate must be a finite number, not %g", v)
		}
		at[axis] = v
	}
	return gtsp.Point{X: at[0], Y: at[1], Z: at[2]}, nil
}

func (r *reader) orderPoints(section *coordinateSection) error {
	r.dimension = cmp.Or(r.dimension, len(section.points))
	if len(section.points) != r.dimension {
		return r.Errorf(r.lines["NODE_COORD_SECTION"], "NODE_COORD_SECTION has %d nodes, but DIMENSION is %d", len(section.points), r.dimension)
	}
	first := 0 // the lowest node, as reader.node returns it
	if slices.ContainsFunc(section.nodes, func(n numberAt) bool { return n.value < 0 }) {
		first = -1
	}
	r.Points = make([]gtsp.Point, r.dimension)
	listed := make([]bool, r.dimension)
	for position, n := range section.nodes {
		switch node := n.value - first; {
		case node >= r.dimension:
			return r.Errorf(n.line, "node %d is out of range: the file has %d nodes, from %d", n.value+1, r.dimension, first+1)
		case listed[node]:
			return r.Errorf(n.line, "node %d is listed twice", n.value+1)
		default:
			r.Points[node], listed[node] = section.points[position], true
		}
	}
	return nil
}
