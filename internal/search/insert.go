package search

import (
	"context"
	"math"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/search/repeatable"
)

// insertCheapest puts into l the node from first to limit-1 that adds least, where it adds least.
// It returns the added weight.
func (g *Graph) insertCheapest(l *loop, first, limit int32) int64 {
	best, bestNode, bestEdge := int64(math.MaxInt64), noNode, 0
	for node := first; node < limit; node++ {
		if added, edge := g.cheapestEdge(l, node); added < best {
			best, bestNode, bestEdge = added, node, edge
		}
	}
	onward := g.Weight(bestNode, l.visits[l.Next(bestEdge)].Node)
	l.edges[bestEdge] = g.Weight(l.visits[bestEdge].Node, bestNode)
	l.visits = slices.Insert(l.visits, bestEdge+1, Visit{g.clusterOf[bestNode], bestNode})
	l.edges = slices.Insert(l.edges, bestEdge+1, onward)
	return best
}

func (g *Graph) cheapestEdge(l *loop, node int32) (best int64, edge int) {
	best = math.MaxInt64
	edges := l.edges[:len(l.visits)]
	if g.symmetric && g.table != nil {
		row := g.table[int(node)*g.nodes:][:g.nodes]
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
		if onward = inward; !g.symmetric {
			onward = g.Weight(node, l.visits[p].Node)
		}
	}
	return best, edge
}

// maxInsertionScans is the most clusters times nodes for which a start tour
// tries every edge for every node.
const maxInsertionScans = 4_000_000

// InsertionTour grows a tour from a random node by inserting the clusters in
// random order, each where it adds least. The first few lay out the tour's
// overall shape, which leaves local search no long edges to mend. It takes
// O(n log n) time with coordinates and O(m·n) without.
func (n *Neighbours) InsertionTour(ctx context.Context, random *repeatable.Random) (Tour, error) {
	order := make([]int32, n.instance.Clusters())
	for c := range order {
		order[c] = int32(c)
	}
	repeatable.Shuffle(random, order)
	first, limit := n.Members(order[0])
	seed := Tour{first + int32(random.Below(int(limit-first)))}
	if n.hinge != noNode {
		if seed[0] == n.start || seed[0] == n.end {
			seed = nil
		}
		seed = slices.Concat(Tour{n.start}, seed, Tour{n.end, n.hinge})
		seed = slices.DeleteFunc(seed, func(node int32) bool { return node == noNode })
	}
	order = slices.DeleteFunc(order, func(c int32) bool {
		return slices.ContainsFunc(seed, func(node int32) bool { return n.clusterOf[node] == c })
	})
	if n.tree != nil && n.Clusters()*n.nodes > maxInsertionScans {
		return n.insertNearby(ctx, seed, order)
	}
	var l loop
	n.fill(&l, seed)
	for _, cluster := range order {
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		first, limit := n.Members(cluster)
		n.insertCheapest(&l, first, limit)
	}
	t := make(Tour, l.Len())
	l.Store(t)
	return t, nil
}

// insertNearby tries only the edges at the tour's nodes nearest to a few of
// each cluster's nodes.
func (n *Neighbours) insertNearby(ctx context.Context, seed Tour, order []int32) (Tour, error) {
	const probes, nearest = 4, 3
	q := &query{tree: n.tree, only: newSiteSet(n.tree)}
	next, previous := make([]int32, n.nodes), make([]int32, n.nodes)
	link := func(from, to int32) { next[from], previous[to] = to, from }
	for i, node := range seed {
		link(node, seed[(i+1)%len(seed)])
		if node != n.hinge {
			q.only.add(node)
		}
	}
	var tails []int32
	for i, cluster := range order {
		if i%256 == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		tails = append(tails[:0], seed[0])
		first, limit := n.Members(cluster)
		for probe := first; probe < limit; probe += (limit - first + probes - 1) / probes {
			for _, m := range q.run(n.tree.sites[q.only.siteOf[probe]], nearest, anyQuadrant) {
				tails = append(tails, m.site.node, previous[m.site.node])
			}
		}
		slices.Sort(tails)
		best, bestNode, bestTail := int64(math.MaxInt64), noNode, noNode
		for _, tail := range slices.Compact(tails) {
			node, weight := n.bestBetween(tail, cluster, next[tail])
			if added := weight - n.Weight(tail, next[tail]); added < best {
				best, bestNode, bestTail = added, node, tail
			}
		}
		link(bestNode, next[bestTail])
		link(bestTail, bestNode)
		q.only.add(bestNode)
	}
	t := append(make(Tour, 0, n.Clusters()), seed[0])
	for len(t) < cap(t) {
		t = append(t, next[t[len(t)-1]])
	}
	return t, nil
}
