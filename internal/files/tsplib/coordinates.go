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
	nodes []numberAt // of each point; nil while they count up from 1, as nearly always
	// ragged is the first line that does not hold exactly one node. Such lines
	// are allowed, but are the likely cause of any error after them.
	ragged int
}

func (r *reader) readCoordinates() error {
	r.axes = cmp.Or(weightTypes[r.weightName].axes, r.axes, r.axesOnFirstLine())
	var section coordinateSection
	err := r.readPoints(&section)
	if err == nil {
		err = r.orderPoints(section.nodes)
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
	previous := 0 // the line on which the last node ended
	err := r.eachEntry(func(node, line int) error {
		p, err := r.readPoint()
		if line == previous || line != r.Line {
			section.ragged = cmp.Or(section.ragged, line)
		}
		if len(r.Points) == r.mostNodes() {
			return r.Errorf(line, "NODE_COORD_SECTION has more nodes than DIMENSION, which allows %d", len(r.Points))
		}
		if err == nil {
			previous = r.Line
		}
		if section.nodes != nil || node != len(r.Points) {
			for len(section.nodes) < len(r.Points) {
				section.nodes = append(section.nodes, numberAt{value: len(section.nodes)})
			}
			section.nodes = draft.Push(section.nodes, numberAt{node, line}, r.dimension)
		}
		r.Points = draft.Push(r.Points, p, r.dimension)
		return err
	})
	if err != nil && r.Line == previous { // something follows a whole node on its line
		section.ragged = cmp.Or(section.ragged, previous)
	}
	return err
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

// orderPoints swaps each point into the place of its node.
func (r *reader) orderPoints(nodes []numberAt) error {
	r.dimension = cmp.Or(r.dimension, len(r.Points))
	if len(r.Points) != r.dimension {
		return r.Errorf(r.lines["NODE_COORD_SECTION"], "NODE_COORD_SECTION has %d nodes, but DIMENSION is %d", len(r.Points), r.dimension)
	}
	first := 0 // the lowest node, as reader.node returns it
	if slices.ContainsFunc(nodes, func(n numberAt) bool { return n.value < 0 }) {
		first = -1
	}
	for i := range nodes {
		for n := nodes[i]; n.value-first != i; n = nodes[i] {
			at := n.value - first
			if at >= len(nodes) {
				return r.Errorf(n.line, "node %d is out of range: the file has %d nodes, from %d", n.value+1, len(nodes), first+1)
			}
			if nodes[at].value == n.value {
				return r.Errorf(max(n.line, nodes[at].line), "node %d is listed twice", n.value+1)
			}
			nodes[i], nodes[at], r.Points[i], r.Points[at] = nodes[at], n, r.Points[at], r.Points[i]
		}
	}
	return nil
}
