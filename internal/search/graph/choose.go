package graph

import (
	"math"
	"slices"
)

// NearestMember returns the node of a cluster that is cheapest to go to.
func (g *Graph) NearestMember(from, cluster int32) (nearest int32, weight int64) {
	weight = math.MaxInt64
	for node, limit := g.Members(cluster); node < limit; node++ {
		if w := g.Weight(from, node); w < weight {
			nearest, weight = node, w
		}
	}
	return nearest, weight
}

// BestBetween returns the node of a cluster that is cheapest between two nodes.
func (g *Graph) BestBetween(from, cluster, to int32) (best int32, weight int64) {
	weight = math.MaxInt64
	for node, limit := g.Members(cluster); node < limit; node++ {
		if w := g.Weight(from, node) + g.Weight(node, to); w < weight {
			best, weight = node, w
		}
	}
	return best, weight
}

// Chooser finds shortest paths through a sequence of clusters.
type Chooser struct {
	*Graph
	labels []label
}

// label is the shortest way found to a node.
type label struct {
	length   int64
	estimate int64 // length, plus the arc straight to the path's end
	node     int32
	parent   int32 // an index into labels
}

// noBeam is the beam that keeps every node.
const noBeam = 0

// ShortestPath replaces each node of via with the one from its cluster that
// makes the path from start to end shortest, and returns the length. If no
// path is shorter than bound, it changes nothing and returns bound.
//
// A beam keeps only that many of each cluster's most promising nodes, which
// makes the time linear in a cluster's size.
func (c *Chooser) ShortestPath(start int32, via []int32, end int32, bound int64, beam int) int64 {
	c.labels = append(c.labels[:0], label{node: start})
	layer := 0
	for _, member := range via {
		next := len(c.labels)
		for node, limit := c.Members(c.clusterOf[member]); node < limit; node++ {
			best := c.extend(layer, next, node)
			if beam == noBeam {
				c.labels = append(c.labels, best)
				continue
			}
			best.estimate = best.length + c.Weight(node, end)
			if best.estimate < bound {
				c.admit(best, next, beam)
			}
		}
		layer = next
		if layer == len(c.labels) {
			return bound
		}
	}
	last := c.extend(layer, len(c.labels), end)
	if last.length >= bound {
		return bound
	}
	for i, l := len(via)-1, last; i >= 0; i-- {
		l = c.labels[l.parent]
		via[i] = l.node
	}
	return last.length
}

// extend returns the shortest way to node from any of labels[first:limit].
func (c *Chooser) extend(first, limit int, node int32) label {
	best := label{length: math.MaxInt64, node: node}
	for i, l := range c.labels[first:limit] {
		if length := l.length + c.Weight(l.node, node); length < best.length {
			best.length, best.parent = length, int32(first+i)
		}
	}
	return best
}

// admit adds l to the layer that begins at first, which it keeps sorted and
// within the beam.
func (c *Chooser) admit(l label, first, beam int) {
	c.labels = append(c.labels, l)
	at := len(c.labels) - 1
	for ; at > first && c.labels[at-1].estimate > l.estimate; at-- {
		c.labels[at] = c.labels[at-1]
	}
	c.labels[at] = l
	c.labels = c.labels[:min(len(c.labels), first+beam)]
}

// OptimizeClusters keeps the order of t's clusters and picks the best node of
// each, exactly. With s nodes in the smallest cluster and at most g in any, it
// takes O(s·n·g) time.
func (c *Chooser) OptimizeClusters(t Tour) {
	size := func(node int32) int32 { return c.first[c.clusterOf[node]+1] - c.first[c.clusterOf[node]] }
	smallest := 0
	for p, node := range t {
		if size(node) < size(t[smallest]) {
			smallest = p
		}
	}
	slices.Reverse(t[:smallest])
	slices.Reverse(t[smallest:])
	slices.Reverse(t)
	best := c.Length(t)
	for start, limit := c.Members(c.clusterOf[t[0]]); start < limit; start++ {
		if length := c.ShortestPath(start, t[1:], start, best, noBeam); length < best {
			t[0], best = start, length
		}
	}
}
