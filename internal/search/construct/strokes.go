package construct

import (
	"context"
	"math"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/internal/search/repeatable"
)

// joinStrokes pairs the strokes' ends cheaply, which makes closed loops, and
// patches those into one by the cheapest exchanges of two edges (Karp, 1979).
// Strokes that can be drawn without lifting the pen get a tour of no cost. It
// takes O(n log n) time with coordinates.
func joinStrokes(ctx context.Context, n *graph.Neighbours, random *repeatable.Random) (graph.Tour, error) {
	var walk graph.Tour
	nodes := make(graph.Tour, n.RealClusters())
	for c := range nodes {
		nodes[c], _ = n.Members(int32(c))
	}
	if !n.Tied() && n.Nodes() > n.Clusters() { // the walk picks each stroke's direction
		walk = walkStrokes(n, random)
		for _, node := range walk {
			nodes[n.ClusterOf(node)] = node
		}
	}
	l := &loops{Neighbours: n, random: random, nodes: nodes, link: slices.Repeat([]port{noPort}, 2*len(nodes))}
	for _, step := range [...]func(){l.matchTouching, l.matchNear, l.matchRest, l.rematch, l.patch} {
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		step()
	}
	t := l.tour()
	if walk != nil && n.Length(walk) < n.Length(t) {
		t = walk
	}
	return openedUp(n.Graph, t), nil
}

// walkStrokes goes to the nearest stroke of any unvisited cluster, again and again.
func walkStrokes(n *graph.Neighbours, random *repeatable.Random) graph.Tour {
	unvisited := n.NewNodeSet()
	_, nodes := n.Members(int32(n.RealClusters() - 1))
	for node := range nodes {
		unvisited.Add(node)
	}
	t := graph.Tour{int32(random.Below(int(nodes)))}
	for len(t) < n.RealClusters() {
		from := t[len(t)-1]
		for node, limit := n.Members(n.ClusterOf(from)); node < limit; node++ {
			unvisited.Remove(node)
		}
		t = slices.AppendSeq(t, unvisited.Nearest(from, 1))
	}
	return t
}

// openedUp puts a path's dummy into a cycle of the other clusters: beside a fixed
// end, or else into the longest edge.
func openedUp(g *graph.Graph, t graph.Tour) graph.Tour {
	if g.Dummy() == graph.NoNode {
		return t
	}
	best, cut := int64(math.MaxInt64), 0
	for i, from := range t {
		to := t[(i+1)%len(t)]
		if added := g.Weight(from, g.Dummy()) + g.Weight(g.Dummy(), to) - g.Weight(from, to); added < best {
			best, cut = added, i+1
		}
	}
	return g.WithEndsInPlace(slices.Insert(t, cut, g.Dummy()))
}
