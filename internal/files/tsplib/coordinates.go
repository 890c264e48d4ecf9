package tsplib

import (
	"bytes"
	"cmp"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/files/draft"
	"github.com/myrmex-gtsp/myrmex/internal/files/text"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// readCoordinates reads a NODE_COORD_SECTION, whose nodes may come in any order.
func (r *reader) readCoordinates() {
	r.axes = cmp.Or(weightTypes[r.weightName].axes, r.axes, r.axesOnFirstLine())
	var nodes []numberAt // of each point; nil while they count up from 1, as nearly always
	// Ragged is the first line that does not hold exactly one node. Such lines are allowed, but
	// are the likely cause of any fault after them. Previous is the line on which the last node ended.
	var ragged, previous int
	r.eachEntry(func(node, line int) {
		p := r.readPoint()
		if line == previous || line != r.Line {
			ragged = cmp.Or(ragged, line)
		}
		if len(r.Points) == r.mostNodes() {
			r.Fail(line, "NODE_COORD_SECTION has more nodes than DIMENSION, which allows %d", len(r.Points))
		}
		if nodes != nil || node != len(r.Points) {
			for len(nodes) < len(r.Points) {
				nodes = append(nodes, numberAt{value: len(nodes)})
			}
			nodes = draft.Push(nodes, numberAt{node, line}, r.dimension)
		}
		if !r.Failed() {
			r.Points, previous = draft.Push(r.Points, p, r.dimension), r.Line
		}
	})
	if r.Failed() && r.Line == previous { // something follows a whole node on its line
		ragged = cmp.Or(ragged, previous)
	}
	r.Do(func() { r.orderPoints(nodes) })
	if r.Failed() && ragged > 0 {
		r.Fail(ragged, "expected a node's number and %d coordinates on this line (%w)", r.axes, text.WithoutPlace(r.Retract()))
	}
}

func (r *reader) readPoint() gtsp.Point {
	var at [3]float64
	for axis := range r.axes {
		at[axis] = r.Need("a coordinate")
		if !text.Finite(at[axis]) {
			r.Fail(r.Line, "a coordinate must be a finite number, not %g", at[axis])
		}
	}
	return gtsp.Point{X: at[0], Y: at[1], Z: at[2]}
}

func (r *reader) axesOnFirstLine() int {
	r.More()
	if line, _, _ := bytes.Cut(r.Rest, []byte("\n")); len(bytes.Fields(line)) == 4 {
		return 3
	}
	return 2
}

// orderPoints swaps each point into the place of its node.
func (r *reader) orderPoints(nodes []numberAt) {
	r.dimension = cmp.Or(r.dimension, len(r.Points))
	if len(r.Points) != r.dimension {
		r.Fail(r.lines["NODE_COORD_SECTION"], "NODE_COORD_SECTION has %d nodes, but DIMENSION is %d", len(r.Points), r.dimension)
	}
	first := 0 // the lowest node, as reader.node returns it
	if slices.ContainsFunc(nodes, func(n numberAt) bool { return n.value < 0 }) {
		first = -1
	}
	for i := range nodes {
		for n := nodes[i]; n.value-first != i && !r.Failed(); n = nodes[i] {
			switch at := n.value - first; {
			case at >= len(nodes):
				r.Fail(n.line, "node %d is out of range: the file has %d nodes, from %d", n.value+1, len(nodes), first+1)
			case nodes[at].value == n.value:
				r.Fail(max(n.line, nodes[at].line), "node %d is listed twice", n.value+1)
			default:
				nodes[i], nodes[at], r.Points[i], r.Points[at] = nodes[at], n, r.Points[at], r.Points[i]
			}
		}
	}
}
