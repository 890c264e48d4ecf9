package graph

import (
	"context"
	"slices"
)

// potentials are amounts taken off every arc, one for the node that it leaves
// and one for the node that it enters. That changes all tours alike.
type potentials struct {
	leave, enter []int64
	total        int64 // taken off a tour
	predecessor  []int // in the cheapest assignment
}

// Reduced returns the graph with each weight replaced by what a tour loses
// through that arc, compared with the cheapest way to give every node a
// successor. On asymmetric costs with no geometry that is a far better guide
// than the arc's own cost (Karp, 1979). Other graphs are returned as they are.
func (g *Graph) Reduced(ctx context.Context) *Graph {
	ceiling := 2*g.instance.Summary().WeightBound + 1
	if g.symmetric || g.Placed() || g.Frame() != nil || g.nodes != g.Clusters() || float64(ceiling)*float64(g.nodes)*float64(g.nodes) > 1<<56 {
		return g
	}
	p := &potentials{}
	p.leave, p.enter, p.predecessor = Assign(ctx, g.nodes, func(from, to int) int64 {
		if from == to {
			return ceiling
		}
		return max(-ceiling, min(g.Weight(int32(from), int32(to)), ceiling))
	})
	for node := range g.nodes {
		p.total += p.leave[node] + p.enter[node]
	}
	start, end := g.Ends() // nothing is taken off a Pinned arc
	if start != NoNode {
		p.total -= p.of(g.dummy, start)
	}
	if end != NoNode {
		p.total -= p.of(end, g.dummy)
	}
	reduced := *g
	reduced.table, reduced.potentials = nil, p
	return &reduced
}

func (p *potentials) of(from, to int32) int64 { return p.leave[from] + p.enter[to] }

// Assignment returns each node's predecessor in the cheapest assignment, or nil
// unless the graph is Reduced by a complete one.
func (g *Graph) Assignment() []int {
	if g.potentials == nil || slices.Contains(g.potentials.predecessor, -1) {
		return nil
	}
	return slices.Clone(g.potentials.predecessor)
}
