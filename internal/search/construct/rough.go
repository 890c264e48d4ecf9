package construct

import (
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
)

// Rough returns a tour at once, for a run that ends before any search.
func Rough(g *graph.Graph) graph.Tour {
	if g.Instance().Routing() != nil { // no vehicle leaves
		return g.Join(nil)
	}
	t := AlongCurve(g)
	if g.Instance().Summary().Ordered {
		return Repair(g, graph.NewPrecedence(g), t)
	}
	return t
}

// Repair returns a tour with t's nodes that keeps the precedence, in O(m) time
// and that for reading the pairs. It begins at t's first cluster that may be
// first, and a cluster that comes too early waits for its last predecessor.
func Repair(g *graph.Graph, p *graph.Precedence, t graph.Tour) graph.Tour {
	first := slices.IndexFunc(t, func(node int32) bool { return len(p.Before[g.ClusterOf(node)]) == 0 })
	wanted, nodes := make([]int32, len(t)), make([]int32, len(t))
	for i, node := range slices.Concat(t[first:], t[:first]) {
		wanted[i], nodes[g.ClusterOf(node)] = g.ClusterOf(node), node
	}
	repaired := graph.Tour(p.Sorted(wanted))
	for i, cluster := range repaired {
		repaired[i] = nodes[cluster]
	}
	return repaired
}
