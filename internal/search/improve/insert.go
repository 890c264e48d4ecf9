package improve

import (
	"context"
	"math"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
)

// insertCheapest puts into l the node from first to limit-1 that adds least, where it adds least.
// It returns the added weight.
func (l *loop) insertCheapest(g *graph.Neighbours, first, limit int32) int64 {
	find := l.cheapestByWeights
	if g.Row(first) != nil && g.Symmetric() {
		find = l.cheapestInTable
	}
	best, bestNode, bestEdge := find(g, first, limit)
	onward := g.Weight(bestNode, l.visits[l.Next(bestEdge)].Node)
	l.edges[bestEdge] = g.Weight(l.visits[bestEdge].Node, bestNode)
	l.visits = slices.Insert(l.visits, bestEdge+1, Visit{g.ClusterOf(bestNode), bestNode})
	l.edges = slices.Insert(l.edges, bestEdge+1, onward)
	return best
}

// cheapestByWeights prefers the first node among equals, and then the last edge. It reads
// an arc into the node only if that can matter, since in a matrix each is a cache miss.
func (l *loop) cheapestByWeights(g *graph.Neighbours, first, limit int32) (best int64, bestNode int32, edge int) {
	best = math.MaxInt64
	edges, floor := l.edges[:len(l.visits)], g.Floor()
	for node := first; node < limit; node++ {
		onward := g.Weight(node, l.visits[0].Node)
		for p := len(edges) - 1; p >= 0; p-- {
			back := g.Weight(node, l.visits[p].Node)
			if rest := onward - edges[p]; rest+floor < best {
				inward := back
				if !g.Symmetric() {
					inward = g.Weight(l.visits[p].Node, node)
				}
				if rest+inward < best {
					best, bestNode, edge = rest+inward, node, p
				}
			}
			onward = back
		}
	}
	return best, bestNode, edge
}

// cheapestInTable gives the same for a symmetric table. It goes edge by edge,
// since the weights from a visit to all the nodes lie side by side in memory.
func (l *loop) cheapestInTable(g *graph.Neighbours, first, limit int32) (best int64, bestNode int32, edge int) {
	if limit-first == 1 {
		best, edge = l.cheapestInRow(g.Row(first))
		return best, first, edge
	}
	best = math.MaxInt64
	onward := g.Row(l.visits[0].Node)[first:limit]
	for p := len(l.visits) - 1; p >= 0; p-- {
		inward, least := g.Row(l.visits[p].Node)[first:limit], int64(math.MaxInt64)
		for i, w := range onward {
			least = min(least, w+inward[i])
		}
		if added := least - l.edges[p]; added <= best {
			for i, w := range onward {
				if node := first + int32(i); w+inward[i] == least && (added < best || node < bestNode) {
					best, bestNode, edge = added, node, p
				}
			}
		}
		onward = inward
	}
	return best, bestNode, edge
}

// cheapestInRow finds the edge for the one node that has this row of a symmetric table.
func (l *loop) cheapestInRow(row []int64) (best int64, edge int) {
	best = math.MaxInt64
	edges, onward := l.edges[:len(l.visits)], row[l.visits[0].Node]
	for p := len(edges) - 1; p >= 0; p-- {
		inward := row[l.visits[p].Node]
		if added := inward + onward - edges[p]; added < best {
			best, edge = added, p
		}
		onward = inward
	}
	return best, edge
}

// Insert grows a tour from seed by inserting some clusters in the order given,
// each where it adds least. A path's dummy and fixed ends must be in seed. It takes O(m·n) time.
func Insert(ctx context.Context, g *graph.Neighbours, seed graph.Tour, clusters []int32) (graph.Tour, error) {
	var l loop
	l.fill(g.Graph, seed)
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
