package gtsp

import (
	"fmt"
	"slices"
)

// Tour lists one node of every cluster, in the order visited. A closed tour
// does not repeat its first node.
type Tour []int

// Score ranks tours, including those that use forbidden arcs.
type Score struct {
	Forbidden int   // the number of forbidden arcs used
	Weight    int64 // the sum over the other arcs
}

// Less reports whether s is the better score.
func (s Score) Less(other Score) bool {
	if s.Forbidden != other.Forbidden {
		return s.Forbidden < other.Forbidden
	}
	return s.Weight < other.Weight
}

// Cost verifies t and returns its cost in the user's units, which is exact up
// to 2^53. A tour that uses a forbidden arc is an error.
func (in *Instance) Cost(t Tour) (float64, error) {
	score, err := in.Score(t)
	if err != nil {
		return 0, err
	}
	if score.Forbidden > 0 {
		for from, to := range in.arcs(t) {
			if in.Weight(from, to) == Forbidden {
				return 0, fmt.Errorf("the tour uses the forbidden arc from node %d to node %d", from+1, to+1)
			}
		}
	}
	return float64(score.Weight) / in.Scale(), nil
}

// Score verifies that t visits every cluster once and fits the route, and
// adds up its arcs.
func (in *Instance) Score(t Tour) (Score, error) {
	if err := in.checkClusters(t); err != nil {
		return Score{}, err
	}
	if err := in.checkEnds(t); err != nil {
		return Score{}, err
	}
	var score Score
	for from, to := range in.arcs(t) {
		if w := in.Weight(from, to); w == Forbidden {
			score.Forbidden++
		} else {
			score.Weight += w
		}
	}
	return score, nil
}

func (in *Instance) arcs(t Tour) func(yield func(from, to int) bool) {
	return func(yield func(from, to int) bool) {
		for i := 1; i < len(t); i++ {
			if !yield(t[i-1], t[i]) {
				return
			}
		}
		if !in.route.Open && len(t) > 1 {
			yield(t[len(t)-1], t[0])
		}
	}
}

func (in *Instance) checkClusters(t Tour) error {
	visited := make([]bool, in.Clusters())
	for _, node := range t {
		if node < 0 || node >= in.Nodes() {
			return fmt.Errorf("the tour has node %d, but nodes run from 1 to %d", node+1, in.Nodes())
		}
		c := in.ClusterOf(node)
		if visited[c] {
			return fmt.Errorf("the tour visits cluster %d a second time, at node %d", c+1, node+1)
		}
		visited[c] = true
	}
	if c := slices.Index(visited, false); c >= 0 {
		return fmt.Errorf("the tour misses cluster %d: it has %d nodes for %d clusters", c+1, len(t), in.Clusters())
	}
	return nil
}

func (in *Instance) checkEnds(t Tour) error {
	start, end := in.route.Start, in.route.End
	switch {
	case start != nil && in.route.Open && t[0] != *start:
		return fmt.Errorf("the tour starts at node %d, not at node %d", t[0]+1, *start+1)
	case start != nil && !slices.Contains(t, *start):
		return fmt.Errorf("the tour does not visit its start, node %d", *start+1)
	case end != nil && t[len(t)-1] != *end:
		return fmt.Errorf("the tour ends at node %d, not at node %d", t[len(t)-1]+1, *end+1)
	}
	return nil
}

// Canonical returns the one spelling of a valid tour. A closed tour begins at
// the route's start, else at its lowest node, and a symmetric one runs toward
// the lower neighbour. A symmetric path with free ends begins at the lower one.
func (in *Instance) Canonical(t Tour) Tour {
	if len(t) < 2 {
		return slices.Clone(t)
	}
	last := len(t) - 1
	if in.route.Open {
		path := slices.Clone(t)
		if in.Symmetric() && in.route.Start == nil && in.route.End == nil && path[last] < path[0] {
			slices.Reverse(path)
		}
		return path
	}
	first := slices.Min(t)
	if in.route.Start != nil {
		first = *in.route.Start
	}
	at := max(0, slices.Index(t, first))
	cycle := slices.Concat(t[at:], t[:at])
	if in.Symmetric() && cycle[last] < cycle[1] {
		slices.Reverse(cycle[1:])
	}
	return cycle
}
