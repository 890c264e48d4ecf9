package tsplib

import (
	"math"
	"slices"
	"strconv"

	"github.com/myrmex-gtsp/myrmex/internal/files/draft"
	"github.com/myrmex-gtsp/myrmex/internal/files/text"
	"github.com/myrmex-gtsp/myrmex/internal/limit"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// orderedTypes are the TYPEs in whose matrices -1 marks a precedence.
var orderedTypes = []string{"SOP", "PCGLNS", "PCGTSP"}

// ordering holds what a file says about the order of its sets, by the file's
// own numbers for them, since the sets may be listed later.
type ordering struct {
	numbers []int
	entries []listedSet // each a set, and among numbers those that come after it
	start   []listedSet // at most one
}

func (r *reader) readOrdering() { r.ordering.numbers, r.ordering.entries = r.readSetNumbers() }

func (r *reader) readStartGroup() {
	var numbers []int
	numbers, r.ordering.start = r.readSetNumbers()
	if len(numbers) > 1 {
		r.Fail(r.ordering.start[0].line, "START_GROUP_SECTION has %d numbers, but a tour starts in one set", len(numbers))
	}
}

func (r *reader) readNodeWeights() {
	r.needDimension()
	var weights []float64
	for weight := range numbers(r.Scanner, "a node's weight") {
		weights = draft.Push(weights, weight, r.dimension)
		if !text.Finite(weight) {
			r.Fail(r.Line, "the weight of node %d is %g, not a finite number", len(weights), weight)
		} else if len(weights) > r.dimension {
			r.fail("NODE_WEIGHT_SECTION has more than the %d weights that are due for DIMENSION", r.dimension)
		}
	}
	if len(weights) < r.dimension {
		r.fail("NODE_WEIGHT_SECTION has %d weights, but DIMENSION is %d", len(weights), r.dimension)
	} else if slices.ContainsFunc(weights, func(weight float64) bool { return weight != 0 }) {
		r.NodeCosts = weights
	}
}

// completeRoute gives the draft its route, and the direction of its fixed edges.
func (r *reader) completeRoute() {
	switch r.problemType {
	case "SOP":
		r.Route.Start, r.Route.End = new(0), new(max(0, r.dimension-1))
	case "HPP":
		r.Route.Open = true
		r.ReadAs("a path that does not return, as TYPE HPP asks")
	}
	if r.FixedEdges != nil {
		r.FixedOneWay = directions[r.problemType] == draft.Directed
		r.ReadAs("the tour uses the fixed edges, and its cost includes them")
	}
}

func (r *reader) resolveOrdering() {
	sets := draft.NewIndex(r.ClusterLabels, len(r.Clusters), false)
	cluster := func(section string, id, line int) int {
		c := sets.Find(strconv.Itoa(id))
		if c < 0 {
			r.Fail(line, "%s names set %d, which the file does not have", section, id)
		}
		return c
	}
	for _, entry := range r.ordering.entries {
		before := cluster("GTSP_SET_ORDERING", entry.id, entry.line)
		for _, id := range r.ordering.numbers[entry.first:entry.end] {
			r.Precedence = append(r.Precedence, gtsp.Precedence{Before: before, After: cluster("GTSP_SET_ORDERING", id, entry.line)})
		}
	}
	for _, start := range r.ordering.start {
		r.Route.Start, r.Route.StartCluster = nil, new(cluster("START_GROUP_SECTION", start.id, start.line))
	}
}

// readMarks turns each -1 in the matrix into a precedence of its column's set
// over its row's. Such an arc has no cost, so it is forbidden. The exception is
// the way back to the start, without which the tour could not close.
func (r *reader) readMarks() {
	if r.Matrix == nil || !slices.Contains(orderedTypes, r.problemType) {
		return
	}
	line, nodes := r.lines["EDGE_WEIGHT_SECTION"], r.Matrix.Nodes()
	clusterOf := slices.Repeat([]int{-1}, nodes)
	for c, members := range r.Clusters {
		for _, node := range members {
			if node < 0 || node >= nodes {
				return // package gtsp names the fault
			}
			clusterOf[node] = c
		}
	}
	notedFor, freeReturn := make([]int, len(r.Clusters)), false // the last set, from 1, that each precedes
	for after, members := range r.Clusters {
		for _, from := range members {
			for to, before := range clusterOf {
				if before < 0 || before == after || r.Matrix.Cost(from, to) != -1 {
					continue
				}
				cost := math.Inf(1)
				if r.Route.End == nil && r.Route.StartCluster != nil && before == *r.Route.StartCluster {
					cost, freeReturn = 0, true
				}
				r.Matrix.Set(from, to, cost)
				if notedFor[before] != after+1 {
					notedFor[before] = after + 1
					r.Precedence = append(r.Precedence, gtsp.Precedence{Before: before, After: after})
				}
			}
		}
		if len(r.Precedence) > 2*limit.Precedences {
			r.Fail(line, "the matrix marks more precedences than the limit of %d", limit.Precedences)
			return
		}
	}
	if r.layout.Lower != r.layout.Upper && slices.ContainsFunc(notedFor, func(set int) bool { return set > 0 }) {
		r.Fail(line, "-1 marks a precedence under TYPE %s, and a triangle cannot say which way it runs: use FULL_MATRIX", r.problemType)
	} else if freeReturn {
		r.ReadAs("the arcs back to the start, which have -1 in place of a cost, cost nothing")
	}
}
