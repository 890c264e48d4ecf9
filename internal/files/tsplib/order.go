package tsplib

import (
	"math"
	"slices"
	"strconv"

	"github.com/myrmex-gtsp/myrmex/internal/files/draft"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// orderedTypes are the TYPEs in whose matrices -1 marks a precedence.
var orderedTypes = []string{"SOP", "PCGLNS", "PCGTSP"}

// ordering holds what a file says about the order of its sets, by the file's
// own numbers for them, since the sets may be listed later.
type ordering struct {
	numbers []int
	entries []listedSet // each a set, and among numbers those that come after it
	start   *listedSet
}

func (r *reader) readOrdering() (err error) {
	r.ordering.numbers, r.ordering.entries, err = r.readSetNumbers("GTSP_SET_ORDERING")
	return err
}

func (r *reader) readStartGroup() error {
	numbers, sets, err := r.readSetNumbers("START_GROUP_SECTION")
	switch {
	case err != nil:
		return err
	case len(numbers) > 1:
		return r.Errorf(sets[0].line, "START_GROUP_SECTION has %d numbers, but a tour starts in one set", len(numbers))
	case len(numbers) == 1:
		r.ordering.start = &sets[0]
	}
	return nil
}

func (r *reader) readNodeWeights() error {
	line := r.Line
	if r.dimension == 0 {
		return r.Errorf(line, "DIMENSION must come before NODE_WEIGHT_SECTION")
	}
	for len(r.NodeCosts) <= r.dimension {
		weight, ok := r.Number()
		if !ok {
			break
		}
		if math.IsInf(weight, 0) || math.IsNaN(weight) {
			return r.Errorf(r.Line, "the weight of node %d is %g, not a finite number", len(r.NodeCosts)+1, weight)
		}
		r.NodeCosts = draft.Push(r.NodeCosts, weight, r.dimension)
	}
	switch {
	case len(r.NodeCosts) > r.dimension:
		return r.Errorf(line, "NODE_WEIGHT_SECTION has more than the %d weights that are due for DIMENSION", r.dimension)
	case !atKeyword(r.Scanner):
		return r.Expected("a node's weight")
	case len(r.NodeCosts) < r.dimension:
		return r.Errorf(line, "NODE_WEIGHT_SECTION has %d weights, but DIMENSION is %d", len(r.NodeCosts), r.dimension)
	}
	if !slices.ContainsFunc(r.NodeCosts, func(weight float64) bool { return weight != 0 }) {
		r.NodeCosts = nil
	}
	return nil
}

// skipRepeatedDimension passes the number with which an SOP's matrix begins.
// Some files leave it out, and begin with their diagonal.
func (r *reader) skipRepeatedDimension() {
	if r.problemType == "SOP" && string(r.Peek(",")) == strconv.Itoa(r.dimension) {
		r.Number()
	}
}

// completeOrder gives the draft its precedence, its route and the direction of its fixed edges.
func (r *reader) completeOrder() error {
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
	if err := r.resolveOrdering(); err != nil {
		return err
	}
	if r.Matrix == nil || !slices.Contains(orderedTypes, r.problemType) {
		return nil
	}
	return r.readMarks()
}

func (r *reader) resolveOrdering() error {
	if r.ordering.entries == nil && r.ordering.start == nil {
		return nil
	}
	labelled := map[string]int{}
	for c, label := range r.ClusterLabels {
		labelled[label] = c
	}
	var unknown error
	cluster := func(section string, id, line int) int {
		c, found := id-1, id >= 1 && id <= len(r.Clusters)
		if r.ClusterLabels != nil {
			c, found = labelled[strconv.Itoa(id)]
		}
		if !found && unknown == nil {
			unknown = r.Errorf(line, "%s names set %d, which the file does not have", section, id)
		}
		return c
	}
	for _, entry := range r.ordering.entries {
		before := cluster("GTSP_SET_ORDERING", entry.id, entry.line)
		for _, id := range r.ordering.numbers[entry.first:entry.end] {
			r.Precedence = append(r.Precedence, gtsp.Precedence{Before: before, After: cluster("GTSP_SET_ORDERING", id, entry.line)})
		}
	}
	if start := r.ordering.start; start != nil {
		r.Route.Start, r.Route.StartCluster = nil, new(cluster("START_GROUP_SECTION", start.id, start.line))
	}
	return unknown
}

// readMarks turns each -1 in the matrix into a precedence of its column's set
// over its row's. Such an arc has no cost, so it is forbidden. The exception is
// the way back to the start, without which the tour could not close.
func (r *reader) readMarks() error {
	line, nodes := r.lines["EDGE_WEIGHT_SECTION"], r.Matrix.Nodes()
	clusterOf := slices.Repeat([]int{-1}, nodes)
	for c, members := range r.Clusters {
		for _, node := range members {
			if node < 0 || node >= nodes {
				return nil // package gtsp names the fault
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
		if len(r.Precedence) > 2*gtsp.MaxPrecedences {
			return r.Errorf(line, "the matrix marks more precedences than the limit of %d", gtsp.MaxPrecedences)
		}
	}
	if r.layout.Lower != r.layout.Upper && slices.ContainsFunc(notedFor, func(set int) bool { return set > 0 }) {
		return r.Errorf(line, "-1 marks a precedence under TYPE %s, and a triangle cannot say which way it runs: use FULL_MATRIX", r.problemType)
	}
	if freeReturn {
		r.ReadAs("the arcs back to the start, which have -1 in place of a cost, cost nothing")
	}
	return nil
}
