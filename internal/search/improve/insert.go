package improve

import (
	"context"
	"math"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
)

// insertCheapest puts into l the node from first to limit-1 that adds least, where it adds least.
// It returns the added weight.
func (l *loop) insertCheapest(g *graph.Graph, first, limit int32) int64 {
	best, bestNode, bestEdge := int64(math.MaxInt64), graph.NoNode, 0
	for node := first; node < limit; node++ {
		if added, edge := l.cheapestEdge(g, node); added < best {
			best, bestNode, bestEdge = added, node, edge
		}
	}
	onward := g.Weight(bestNode, l.visits[l.Next(bestEdge)].Node)
	l.edges[bestEdge] = g.Weight(l.visits[bestEdge].Node, bestNode)
	l.visits = slices.Insert(l.visits, bestEdge+1, Visit{g.ClusterOf(bestNode), bestNode})
	l.edges = slices.Insert(l.edges, bestEdge+1, onward)
	return best
}

func (l *loop) cheapestEdge(g *graph.Graph, node int32) (best int64, edge int) {
	best = math.MaxInt64
	edges := l.edges[:len(l.visits)]
	if row := g.Row(node); row != nil && g.Symmetric() {
		onward := row[l.visits[0].Node]
		for p := len(edges) - 1; p >= 0; p-- {
			inward := row[l.visits[p].Node]
			if added := inward + onward - edges[p]; added < best {
				best, edge = added, p
			}
			onward = inward
		}
		return best, edge
	}
	onward := g.Weight(node, l.visits[0].Node)
	for p := len(edges) - 1; p >= 0; p-- {
		inward := g.Weight(l.visits[p].Node, node)
		if added := inward + onward - edges[p]; added < best {
			best, edge = added, p
		}
		if onward = inward; !g.Symmetric() {
			onward = g.Weight(node, l.visits[p].Node)
		}
	}
	return best, edge
}

// Insert grows a tour from seed by inserting some clusters in the order given,
// each where it adds least. It takes O(m·n) time.
func Insert(ctx context.Context, g *graph.Graph, seed graph.Tour, clusters []int32) (graph.Tour, error) {
	var l loop
	l.fill(g, seed)
	for _, cluster := range clusters {
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		first, limit := g.Members(cluster)
		l.insertCheapest(g, first, limit)
	}
	t := make(graph.Tour, l.Len())
	l.Store(t)
	return t, nil
}
