package construct

import (
	"context"
	"math"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/internal/search/improve"
	"github.com/myrmex-gtsp/myrmex/internal/search/repeatable"
)

// maxInsertionScans is the most clusters times nodes for which a start tour
// tries every edge for every node.
const maxInsertionScans = 4_000_000

// Insertion grows a tour from a random node by inserting the clusters in
// random order, each where it adds least. The first few lay out the tour's
// overall shape, which leaves local search no long edges to mend. It takes
// O(n log n) time with coordinates and O(m·n) without.
//
// Strokes are matched end to end instead, since an insertion would part the ends
// that meet.
func Insertion(ctx context.Context, n *graph.Neighbours, random *repeatable.Random) (graph.Tour, error) {
	if n.Placed() && n.Clusters()*n.Nodes() > maxInsertionScans {
		return insert(ctx, n, random, carefulProbes)
	}
	return insert(ctx, n, random, everyEdge)
}

// Numbers of probes for insertNearby. With everyEdge, insert tries the whole tour instead.
const everyEdge, quickProbes, carefulProbes = 0, 1, 4

func insert(ctx context.Context, n *graph.Neighbours, random *repeatable.Random, probes int32) (graph.Tour, error) {
	if n.Tied() || n.Instance().Layout().Strokes != nil {
		return joinStrokes(ctx, n, random)
	}
	seed, order := begin(n.Graph, random)
	if probes != everyEdge || n.Frame() != nil {
		return insertNearby(ctx, n.Graph, newNodeSet(n), seed, order, max(probes, quickProbes))
	}
	return improve.Insert(ctx, n, seed, order)
}

// Sketch returns a tour with a good overall shape, for a search that goes on by
// regions. It needs no lists of neighbours, and looks at one node of each cluster.
// CanRebuild must hold.
func Sketch(ctx context.Context, g *graph.Graph, random *repeatable.Random) (graph.Tour, error) {
	nodes := make([]int32, g.Clusters())
	for c := range nodes {
		nodes[c], _ = g.Members(int32(c))
	}
	few := g.Only(nodes)
	seed, order := begin(few, random)
	t, err := insertNearby(ctx, few, placedSet{few.NewNodeSet()}, seed, order, quickProbes)
	for i, node := range t {
		t[i] = nodes[node]
	}
	return t, err
}

// CanRebuild reports whether insertion by place builds good tours of g, and of its parts.
func CanRebuild(g *graph.Graph) bool {
	return g.Placed() && !g.Tied() && g.Instance().Layout().Strokes == nil
}

// begin returns the first few nodes of a tour, and the other clusters in random order.
func begin(n *graph.Graph, random *repeatable.Random) (seed graph.Tour, order []int32) {
	order = make([]int32, n.RealClusters())
	for c := range order {
		order[c] = int32(c)
	}
	repeatable.Shuffle(random, order)
	if frame := n.Frame(); frame != nil {
		firstEnd := n.ClusterOf(slices.Min(frame))
		if n.Dummy() != graph.NoNode && !slices.Contains(frame, n.Dummy()) {
			frame = slices.Insert(slices.Clone(frame), 1, n.Dummy())
		}
		return frame, slices.DeleteFunc(order, func(c int32) bool { return c >= firstEnd })
	}
	first, limit := n.Members(order[0])
	seed = graph.Tour{first + int32(random.Below(int(limit-first)))}
	if start, end := n.Ends(); n.Dummy() != graph.NoNode {
		switch first, last := n.EndClusters(); order[0] {
		case first:
			start, seed = seed[0], nil
		case last:
			end, seed = seed[0], nil
		}
		seed = slices.Concat(graph.Tour{start}, seed, graph.Tour{end, n.Dummy()})
		seed = slices.DeleteFunc(seed, func(node int32) bool { return node == graph.NoNode })
	}
	return seed, slices.DeleteFunc(order, func(c int32) bool {
		return slices.ContainsFunc(seed, func(node int32) bool { return n.ClusterOf(node) == c })
	})
}

const firstBatch, batchesPerDoubling = 1000, 3

// insertNearby tries only the edges at the tour's nodes nearest to the probes,
// which are a few of each cluster's nodes.
func insertNearby(ctx context.Context, n *graph.Graph, inTour nodeSet, seed graph.Tour, order []int32, probes int32) (graph.Tour, error) {
	next, previous := make([]int32, n.Nodes()), make([]int32, n.Nodes())
	link := func(from, to int32) { next[from], previous[to] = to, from }
	for i, node := range seed {
		link(node, seed[(i+1)%len(seed)])
		if node != n.Dummy() {
			inTour.Add(node)
		}
	}
	// Clusters are numbered along a curve, so within each batch they come from one place
	// after another, which suits the cache.
	for first := firstBatch; first < len(order); first += first / batchesPerDoubling {
		slices.Sort(order[first:min(len(order), first+first/batchesPerDoubling)])
	}
	var tails []int32
	for i, cluster := range order {
		if i%256 == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		tails = tails[:0]
		first, limit := n.Members(cluster)
		for probe := first; probe < limit; probe += (limit - first + probes - 1) / probes {
			tails = inTour.appendNear(tails, probe)
		}
		for _, near := range tails {
			tails = append(tails, previous[near])
		}
		tails = append(tails, seed[0])
		slices.Sort(tails)
		best, bestNode, bestTail := int64(math.MaxInt64), graph.NoNode, graph.NoNode
		for _, tail := range slices.Compact(tails) {
			node, weight := n.BestBetween(tail, cluster, next[tail])
			if added := weight - n.Weight(tail, next[tail]); added < best {
				best, bestNode, bestTail = added, node, tail
			}
		}
		link(bestNode, next[bestTail])
		link(bestTail, bestNode)
		inTour.Add(bestNode)
	}
	t := append(make(graph.Tour, 0, n.Clusters()), seed[0])
	for len(t) < cap(t) {
		t = append(t, next[t[len(t)-1]])
	}
	return t, nil
}
