package gtsp

import (
	"cmp"
	"slices"
)

// Tour lists one node of every cluster, in the order visited. Where clusters
// overlap, it lists at least one of each, and no node twice. A closed tour does
// not repeat its first node.
//
// Under Routing it lists the routes one after another, each from the start, and may
// leave out clusters that have a prize. If it serves none, it is one route with no stops.
type Tour []int

// Score ranks tours, including those that use forbidden arcs.
type Score struct {
	Forbidden int   // the number of forbidden arcs used, and under Routing of all breaches
	Weight    int64 // the sum over the other arcs, or under Routing the objective
	Tie       int64 `json:",omitempty"` // the sum of the routes, if the objective is Longest
}

// Less reports whether s is the better score.
func (s Score) Less(other Score) bool { return s.Compare(other) < 0 }

// Compare orders scores from the best to the worst.
func (s Score) Compare(other Score) int {
	return cmp.Or(cmp.Compare(s.Forbidden, other.Forbidden), cmp.Compare(s.Weight, other.Weight), cmp.Compare(s.Tie, other.Tie))
}

// Plus returns the score with one more arc.
func (s Score) Plus(weight int64) Score {
	if weight == Forbidden {
		return Score{Forbidden: s.Forbidden + 1, Weight: s.Weight}
	}
	return Score{Forbidden: s.Forbidden, Weight: s.Weight + weight}
}

// Cost verifies t and returns its cost in the user's units, which is exact up
// to 2^53. A tour that uses a forbidden arc, or breaks any other constraint, is an
// *InputError that names the first.
func (in *Instance) Cost(t Tour) (float64, error) {
	score, breach, err := in.score(t)
	if err := cmp.Or(err, breach); err != nil {
		return 0, err
	}
	if score.Forbidden > 0 {
		for from, to := range in.arcs(t) {
			if in.Weight(from, to) == Forbidden {
				return 0, invalid("Tour", "the tour uses the forbidden arc from %v to %v", in.mentionNode(from), in.mentionNode(to))
			}
		}
	}
	return in.cost(score.Weight), nil
}

// Score verifies that t visits every cluster, fits the route and keeps the
// precedences and fixed edges, and adds up its arcs. Any error is an *InputError.
// Under Routing it verifies only that t lists routes, and counts what they break.
func (in *Instance) Score(t Tour) (Score, error) {
	score, _, err := in.score(t)
	return score, err
}

// score also returns the first breach of the Terms.
func (in *Instance) score(t Tour) (score Score, breach, err error) {
	if in.routing != nil {
		return in.scoreRoutes(t)
	}
	for _, check := range [...]func(Tour) error{in.checkNodesExist, in.checkClusters, in.checkEnds, in.checkOrder, in.checkFixedEdges} {
		if err := check(t); err != nil {
			return Score{}, nil, err
		}
	}
	for from, to := range in.arcs(t) {
		score = score.Plus(in.Weight(from, to))
	}
	if !in.returns(t) {
		score.Weight += in.NodeWeight(t[len(t)-1])
	}
	return score, nil, nil
}

// Legs returns the cost from each stop of a tour to the next, with the stop's
// own cost; they add up to the tour's. The last stop of a path has a leg only
// if it has a cost of its own. The tour must have passed Cost. Under Routing
// they are the Legs of its Trips, one for each stop.
func (in *Instance) Legs(t Tour) []float64 {
	legs := make([]float64, 0, len(t))
	if in.routing != nil {
		for _, trip := range in.Trips(t) {
			legs = append(legs, trip.Legs...)
		}
		return legs
	}
	for from, to := range in.arcs(t) {
		legs = append(legs, float64(in.Weight(from, to))/in.Scale())
	}
	if last := in.NodeWeight(t[len(t)-1]); !in.returns(t) && (last != 0 || !in.route.Open) {
		legs = append(legs, float64(last)/in.Scale())
	}
	return legs
}

// returns reports whether an arc leads from t's last stop to its first. A lone
// stroke has one, since it ends elsewhere than it begins.
func (in *Instance) returns(t Tour) bool { return !in.route.Open && (len(t) > 1 || in.strokes != nil) }

func (in *Instance) arcs(t Tour) func(yield func(from, to int) bool) {
	return func(yield func(from, to int) bool) {
		for i := 1; i < len(t); i++ {
			if !yield(t[i-1], t[i]) {
				return
			}
		}
		if len(t) > 0 && in.returns(t) {
			yield(t[len(t)-1], t[0])
		}
	}
}

func (in *Instance) checkNodesExist(t Tour) error {
	for _, node := range t {
		if node < 0 || node >= in.Nodes() {
			return outOfRange("Tour", "node", in.Nodes(), "the tour has %v, but ", numbered("node", node))
		}
	}
	return nil
}

func (in *Instance) checkClusters(t Tour) error {
	served, visited := make([]bool, in.Clusters()), make([]bool, len(in.holders.first))
	for _, node := range t {
		if in.overlaps() {
			if visited[node] {
				return invalid("Tour", "the tour visits %v a second time", in.mentionNode(node))
			}
			visited[node] = true
		} else if c := in.ClusterOf(node); served[c] {
			return invalid("Tour", "the tour visits %v a second time, at %v", in.mentionCluster(c), in.mentionNode(node))
		}
		for _, c := range in.ClustersOf(node) {
			served[c] = true
		}
	}
	if c := slices.Index(served, false); c >= 0 {
		return invalid("Tour", "the tour misses %v: it has %d nodes for %d clusters", in.mentionCluster(c), len(t), in.Clusters())
	}
	return nil
}

func (in *Instance) checkEnds(t Tour) error {
	switch first, last := t[0], t[len(t)-1]; {
	case (in.route.Open || in.ordered()) && !in.admits(in.start(), first):
		return invalid("Tour", "the tour starts at %v, not at %v", in.mentionNode(first), in.mentionTerminal(in.start()))
	case !slices.ContainsFunc(t, func(node int) bool { return in.admits(in.start(), node) }):
		return invalid("Tour", "the tour does not visit its start, %v", in.mentionTerminal(in.start()))
	case !in.admits(in.end(), last):
		return invalid("Tour", "the tour ends at %v, not at %v", in.mentionNode(last), in.mentionTerminal(in.end()))
	}
	return nil
}

// Canonical returns the one spelling of a valid tour. A closed tour begins at
// the route's start, else at its lowest node or stroke, and a symmetric one runs
// toward the lower neighbour. A symmetric path with free ends begins at the
// lower one. Under precedence a tour stays as it is.
func (in *Instance) Canonical(t Tour) Tour {
	if len(t) < 2 || in.ordered() {
		return slices.Clone(t)
	}
	if in.routing != nil {
		return in.canonicalRoutes(t)
	}
	last := len(t) - 1
	if in.route.Open {
		path := slices.Clone(t)
		if !in.weights.asymmetric && in.start().free() && in.end().free() && path[last] < path[0] {
			slices.Reverse(path)
		}
		return path
	}
	at, lowest := 0, in.Nodes()
	for i, node := range t {
		if number, _ := in.StrokeOf(node); number < lowest && in.admits(in.start(), node) {
			at, lowest = i, number
		}
	}
	cycle := slices.Concat(t[at:], t[:at])
	if !in.weights.asymmetric && cycle[last] < cycle[1] {
		slices.Reverse(cycle[1:])
	}
	return cycle
}
