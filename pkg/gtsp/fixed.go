package gtsp

import "slices"

// fixedEdges holds the fixed edges, joined into chains.
type fixedEdges struct {
	oneWay bool
	stops  []*fixedStop // by cluster; nil where no fixed edge has a node
	chains [][]int
	// closed says that the only chain runs through all clusters, and that a
	// fixed edge leads from its last node to its first.
	closed bool
}

// fixedStop is a node with fixed edges. If they are one-way, the first comes in
// and the second goes out.
type fixedStop struct {
	node   int
	joined [2]int // the other nodes, or none
}

const none = -1

func (f *fixedEdges) stopIn(cluster int) *fixedStop {
	if f == nil || cluster == none {
		return nil
	}
	return f.stops[cluster]
}

func (f *fixedEdges) bytes() int {
	if f == nil {
		return 0
	}
	return 64 * len(f.stops)
}

// fixedEdges yields each fixed edge once, in an order that does not depend on the Problem's.
func (in *Instance) fixedEdges(yield func([2]int) bool) {
	if in.fixed == nil {
		return
	}
	for _, chain := range in.fixed.chains {
		for i := 1; i < len(chain); i++ {
			if !yield([2]int{chain[i-1], chain[i]}) {
				return
			}
		}
		if in.fixed.closed {
			yield([2]int{chain[len(chain)-1], chain[0]})
		}
	}
}

func unfixable(what string) error {
	return invalid("FixedEdges", "fixed edges cannot be kept together with %s; leave out one or the other", what)
}

func fixedError(format string, args ...any) error {
	err := impossible(format, args...)
	err.Fixed = true
	return err
}

// adoptFixedEdges comes before the costs are adopted, since it narrows their range.
func (in *Instance) adoptFixedEdges(edges [][2]int, oneWay bool) error {
	if len(edges) == 0 {
		return nil
	}
	if in.overlaps() {
		return unfixable("clusters that overlap")
	}
	in.fixed = &fixedEdges{oneWay: oneWay, stops: make([]*fixedStop, in.Clusters())}
	for _, edge := range edges {
		from, to := numbered("node", edge[0]), numbered("node", edge[1])
		switch {
		case min(from.Index, to.Index) < 0 || max(from.Index, to.Index) >= in.Nodes():
			return outOfRange("FixedEdges", "node", in.Nodes(), "a fixed edge joins %v and %v, but ", from, to)
		case from.Index == to.Index:
			return invalid("FixedEdges", "a fixed edge joins %v to itself", from)
		}
		for side, node := range edge {
			if err := in.join(node, edge[1-side], 1-side); err != nil {
				return err
			}
		}
	}
	return in.followChains()
}

// join notes a fixed edge at one of its nodes. A one-way edge must take the given slot.
func (in *Instance) join(node, other, slot int) error {
	f, c := in.fixed, in.ClusterOf(node)
	if f.stops[c] == nil {
		f.stops[c] = &fixedStop{node, [2]int{none, none}}
	}
	stop := f.stops[c]
	if stop.node != node {
		return fixedError("%v and %v are both in %v, and a tour visits only one node of it", in.mentionNode(stop.node), in.mentionNode(node), in.mentionCluster(c))
	}
	if !f.oneWay {
		slot = flag(stop.joined[0] != none && stop.joined[0] != other)
	}
	switch taken := stop.joined[slot]; {
	case taken == none || taken == other:
		stop.joined[slot] = other
		return nil
	case f.oneWay:
		return fixedError("%v has fixed edges %s both %v and %v", in.mentionNode(node), [...]string{"from", "to"}[slot], in.mentionNode(taken), in.mentionNode(other))
	}
	return fixedError("%v has three, to %v, %v and %v", in.mentionNode(node), in.mentionNode(stop.joined[0]), in.mentionNode(stop.joined[1]), in.mentionNode(other))
}

// followChains finds the chains, and refuses a circle that leaves a cluster out.
func (in *Instance) followChains() error {
	f, followed := in.fixed, make([]bool, in.Clusters())
	follow := func(node int) (chain []int) {
		for node != none && !followed[in.ClusterOf(node)] {
			chain, followed[in.ClusterOf(node)] = append(chain, node), true
			joined := f.stops[in.ClusterOf(node)].joined
			node = joined[1]
			if other := joined[0]; !f.oneWay && !followed[in.ClusterOf(other)] && (node == none || followed[in.ClusterOf(node)] || other < node) {
				node = other
			}
		}
		return chain
	}
	for c, stop := range f.stops {
		if stop != nil && !followed[c] && stop.joined[flag(!f.oneWay)] == none {
			f.chains = append(f.chains, follow(stop.node))
		}
	}
	for c, stop := range f.stops {
		if stop == nil || followed[c] {
			continue
		}
		circle := follow(stop.node)
		if len(circle) < in.Clusters() {
			return fixedError("they close a circle through %v that visits only %d of the %d clusters", in.mentionNode(stop.node), len(circle), in.Clusters())
		}
		f.chains, f.closed = [][]int{circle}, true
	}
	return nil
}

// checkFixedEdgesFit follows the adoption of the costs and the precedences.
func (in *Instance) checkFixedEdgesFit() error {
	switch {
	case in.fixed == nil:
		return nil
	case in.ordered():
		return unfixable("precedences")
	case !in.fixed.oneWay && in.weights.asymmetric:
		return invalid("FixedEdges", "the costs depend on the direction, but the fixed edges have none; make them one-way, as TYPE : ATSP does")
	}
	in.weights.asymmetric = in.fixed.oneWay
	for edge := range in.fixedEdges {
		if in.Weight(edge[0], edge[1]) == Forbidden {
			return fixedError("the arc from %v to %v is both fixed and forbidden", in.mentionNode(edge[0]), in.mentionNode(edge[1]))
		}
	}
	return nil
}

// checkEndsKeepFixedEdges refuses a route that would cut a chain, or leave it out.
func (in *Instance) checkEndsKeepFixedEdges() error {
	f := in.fixed
	if f == nil {
		return nil
	}
	if f.closed && in.route.Open {
		return fixedError("they close a circle, but the tour is to be a path")
	}
	for side, end := range [...]terminal{in.start(), in.end()} {
		role, stop := [...]string{"start", "end"}[side], f.stopIn(in.clusterAt(end))
		switch {
		case stop == nil:
		case !in.admits(end, stop.node):
			return fixedError("the %s is %v, but they need %v of the same cluster", role, in.mentionTerminal(end), in.mentionNode(stop.node))
		case in.route.Open && f.oneWay && stop.joined[side] != none:
			return fixedError("a path cannot %s at %v, which has a fixed edge %s %v", role, in.mentionNode(stop.node), [...]string{"from", "to"}[side], in.mentionNode(stop.joined[side]))
		case in.route.Open && !f.oneWay && stop.joined[1] != none:
			return fixedError("a path cannot %s at %v, which has two of them", role, in.mentionNode(stop.node))
		}
	}
	for _, chain := range f.chains {
		ends := []int{in.ClusterOf(chain[0]), in.ClusterOf(chain[len(chain)-1])}
		if len(chain) < in.Clusters() && slices.Contains(ends, in.clusterAt(in.start())) && slices.Contains(ends, in.clusterAt(in.end())) {
			return fixedError("they lead from the start to the end through only %d of the %d clusters", len(chain), in.Clusters())
		}
	}
	return nil
}

// checkFixedEdges verifies the fixed edges on a tour that visits every cluster once.
func (in *Instance) checkFixedEdges(t Tour) error {
	if in.fixed == nil {
		return nil
	}
	leaving := slices.Repeat([][2]int{{none, none}}, in.Clusters()) // the tour's arc out of each cluster
	for from, to := range in.arcs(t) {
		leaving[in.ClusterOf(from)] = [2]int{from, to}
	}
	uses := func(from, to int) bool { return leaving[in.ClusterOf(from)] == [2]int{from, to} }
	for edge := range in.fixedEdges {
		if from, to := edge[0], edge[1]; !uses(from, to) && (in.fixed.oneWay || !uses(to, from)) {
			return invalid("Tour", "the tour does not use the fixed edge from %v to %v", in.mentionNode(from), in.mentionNode(to))
		}
	}
	return nil
}
