package construct

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
)

// leastMeanCycle tells costs with no geometry from those such as road distances, whose
// assignment is mostly pairs of neighbours and says nothing of a tour's overall shape.
const leastMeanCycle = 4

// patched joins the cycles of a graph's Assignment into one tour, each time the
// smallest with another by a cheap exchange of two arcs. It returns nil if there
// is no assignment, if its cycles are short, or if ctx ends. It takes O(m² log m)
// time at worst, but seldom has to look beyond the lists of neighbours.
func patched(ctx context.Context, n *graph.Neighbours) graph.Tour {
	predecessor := n.Assignment()
	if predecessor == nil {
		return nil
	}
	p := newPatcher(n, predecessor)
	if len(p.cycles)*leastMeanCycle > n.Nodes() {
		return nil
	}
	for len(p.cycles) > 1 {
		smallest := slices.MinFunc(p.cycles, func(a, b *cycle) int { return cmp.Compare(len(a.nodes), len(b.nodes)) })
		swap, found := p.cheapestSwap(ctx, smallest)
		if !found {
			return nil
		}
		p.join(swap)
	}
	tour := make(graph.Tour, n.Nodes())
	for at, node := len(tour)-1, int32(0); at >= 0; at, node = at-1, p.predecessor[node] {
		tour[at] = node
	}
	return n.WithEndsInPlace(tour)
}

type cycle struct{ nodes []int32 }

// swap is an exchange of two nodes' predecessors, which joins their cycles.
type swap struct {
	inside, outside int32
	added           int64
}

type patcher struct {
	*graph.Neighbours
	predecessor []int32
	arrival     []int64 // the weight of the arc into each node
	cycles      []*cycle
	cycleOf     []*cycle
}

func newPatcher(n *graph.Neighbours, predecessor []int) *patcher {
	p := &patcher{Neighbours: n, predecessor: make([]int32, n.Nodes()), arrival: make([]int64, n.Nodes()), cycleOf: make([]*cycle, n.Nodes())}
	for node, before := range predecessor {
		p.link(int32(before), int32(node))
	}
	for node := range int32(n.Nodes()) {
		if p.cycleOf[node] != nil {
			continue
		}
		c := &cycle{}
		for ; p.cycleOf[node] == nil; node = p.predecessor[node] {
			c.nodes, p.cycleOf[node] = append(c.nodes, node), c
		}
		p.cycles = append(p.cycles, c)
	}
	return p
}

func (p *patcher) link(from, to int32) { p.predecessor[to], p.arrival[to] = from, p.Weight(from, to) }

// cheapestSwap tries the arcs to neighbours, and then the other arcs of the nodes
// whose neighbours are all too near to rule those out. It fails only if ctx ends.
func (p *patcher) cheapestSwap(ctx context.Context, c *cycle) (best swap, found bool) {
	best.added = math.MaxInt64
	try := func(inside, outside int32, weight int64) {
		// Reduced weights are not negative, so the second arc is seldom worth its cache miss.
		if added := weight - p.arrival[inside] - p.arrival[outside]; added < best.added && p.cycleOf[outside] != c {
			added += p.Weight(p.predecessor[outside], inside)
			if added < best.added {
				best = swap{inside, outside, added}
			}
		}
	}
	farthest := make([]int64, len(c.nodes))
	for i, node := range c.nodes {
		for _, near := range p.Of(p.predecessor[node]) {
			try(node, near.Node, near.Weight)
			farthest[i] = max(farthest[i], near.Weight)
		}
	}
	for i, node := range c.nodes {
		if farthest[i]-p.arrival[node] >= best.added {
			continue
		}
		if ctx.Err() != nil {
			return swap{}, false
		}
		for other := range int32(p.Nodes()) {
			try(node, other, p.Weight(p.predecessor[node], other))
		}
	}
	return best, true
}

func (p *patcher) join(s swap) {
	small, large := p.cycleOf[s.inside], p.cycleOf[s.outside]
	beforeInside, beforeOutside := p.predecessor[s.inside], p.predecessor[s.outside]
	p.link(beforeInside, s.outside)
	p.link(beforeOutside, s.inside)
	for _, node := range small.nodes {
		p.cycleOf[node] = large
	}
	large.nodes = append(large.nodes, small.nodes...)
	p.cycles = slices.DeleteFunc(p.cycles, func(c *cycle) bool { return c == small })
}
