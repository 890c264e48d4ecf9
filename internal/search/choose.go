package search

import (
	"math"
	"slices"
)

// bestBetween returns the node of a cluster that is cheapest between two nodes.
func (g *Graph) bestBetween(from, cluster, to int32) (best int32, weight int64) {
	weight = math.MaxInt64
	for node, limit := g.Members(cluster); node < limit; node++ {
		if w := g.Weight(from, node) + g.Weight(node, to); w < weight {
			best, weight = node, w
		}
	}
	return best, weight
}

// rechoose picks the best node for the cluster at p.
func (w *Window) rechoose(p int) int64 {
	before := w.Previous(p)
	node, weight := w.bestBetween(w.visits[before].Node, w.visits[p].Cluster, w.visits[w.Next(p)].Node)
	gain := w.edges[before] + w.edges[p] - weight
	if gain <= 0 {
		return 0
	}
	w.Choose(p, node)
	return gain
}

// rechooseAround picks the best nodes for the cluster at p and those beside it.
func (w *Window) rechooseAround(p int) int64 {
	if w.Len() <= pStretch+1 {
		return 0
	}
	first := w.Previous(p)
	var stretch [8]int32
	before := w.Previous(first)
	current, after := w.edges[before], first
	for i := range pStretch {
		stretch[i] = w.visits[after].Node
		current += w.edges[after]
		after = w.Next(after)
	}
	if current < pinned/2 {
		return 0
	}
	gain := current - w.chooser.shortestPath(w.visits[before].Node, stretch[:pStretch], w.visits[after].Node, current)
	for i := 0; gain > 0 && i < pStretch; i++ {
		w.Choose(first, stretch[i])
		first = w.Next(first)
	}
	return gain
}

// chooser finds shortest paths through a sequence of clusters.
type chooser struct {
	*Graph
	labels []label
}

// label is the shortest way found to a node.
type label struct {
	length int64
	node   int32
	parent int32 // an index into labels
}

// shortestPath replaces each node of via with the one from its cluster that
// makes the path from start to end shortest, and returns the length. If no
// path is shorter than bound, it changes nothing and returns bound.
func (c *chooser) shortestPath(start int32, via []int32, end int32, bound int64) int64 {
	labels := append(c.labels[:0], label{node: start})
	layer := 0
	for _, member := range via {
		previous := labels[layer:]
		next := len(labels)
		for node, limit := c.Members(c.clusterOf[member]); node < limit; node++ {
			best := label{length: math.MaxInt64, node: node}
			for i, l := range previous {
				if length := l.length + c.Weight(l.node, node); length < best.length {
					best.length, best.parent = length, int32(layer+i)
				}
			}
			labels = append(labels, best)
		}
		layer = next
	}
	c.labels = labels
	last := 0
	for i, l := range labels[layer:] {
		if length := l.length + c.Weight(l.node, end); length < bound {
			bound, last = length, layer+i
		}
	}
	for i := len(via) - 1; last != 0; i-- {
		via[i], last = labels[last].node, int(labels[last].parent)
	}
	return bound
}

// OptimizeClusters keeps the order of t's clusters and picks the best node of
// each, exactly. With s nodes in the smallest cluster and at most g in any, it
// takes O(s·n·g) time.
func (w *Window) OptimizeClusters(t Tour) {
	size := func(node int32) int32 { return w.first[w.clusterOf[node]+1] - w.first[w.clusterOf[node]] }
	smallest := 0
	for p, node := range t {
		if size(node) < size(t[smallest]) {
			smallest = p
		}
	}
	slices.Reverse(t[:smallest])
	slices.Reverse(t[smallest:])
	slices.Reverse(t)
	best := w.Length(t)
	for start, limit := w.Members(w.clusterOf[t[0]]); start < limit; start++ {
		if length := w.chooser.shortestPath(start, t[1:], start, best); length < best {
			t[0], best = start, length
		}
	}
}
