package graph

import (
	"slices"

	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// Where clusters overlap, each has its own copy of a shared node. Copies cost
// nothing between them, so a stop is a run of copies in a tour. That allows every
// tour whose stops can each be given a cluster of their own. The best tour may have
// more stops, since a way through one can be shorter than the arc past it. Such an
// extra stop is a second visit to a cluster, which only some searches can handle.

// Copies lists the graph's nodes for each of the instance's.
func (g *Graph) Copies() [][]int32 {
	copies := make([][]int32, g.instance.Nodes())
	for node, source := range g.original {
		copies[source] = append(copies[source], int32(node))
	}
	return copies
}

// Originals lists the instance's numbers for the nodes of each cluster but the dummy's.
func (g *Graph) Originals() [][]int32 {
	originals := make([][]int32, g.RealClusters())
	for c := range originals {
		originals[c] = g.original[g.first[c]:g.first[c+1]]
	}
	return originals
}

// importCopies gives each stop a cluster, and each other cluster to its first
// stop. A stop that is left without a cluster is an extra one.
func (g *Graph) importCopies(t gtsp.Tour, keepExtra bool) Tour {
	m := matching{Graph: g, stops: t, copies: g.Copies(), stopOf: slices.Repeat([]int{unmatched}, g.Clusters()), tried: make([]int, g.Clusters())}
	first, last := 0, len(t)-1
	if g.dummy == NoNode && !g.instance.Summary().Ordered {
		first = slices.IndexFunc(t, func(node int) bool { return CanStart(g.instance, node) })
	}
	if g.start != NoNode {
		m.stopOf[g.start] = first
	}
	if g.end != NoNode {
		m.stopOf[g.end] = last
	}
	for stop := range t {
		if (stop != first || g.start == NoNode) && (stop != last || g.end == NoNode) {
			m.assign(stop, stop+1)
		}
	}
	cycle := make(Tour, 0, g.Clusters())
	for stop, source := range t {
		before := len(cycle)
		for _, node := range m.copies[source] {
			if c := g.clusterOf[node]; m.stopOf[c] == stop || m.stopOf[c] == unmatched {
				cycle, m.stopOf[c] = append(cycle, node), stop
			}
		}
		if len(cycle) == before && keepExtra {
			cycle = append(cycle, m.copies[source][0])
		}
		// The route's ends go outermost among the copies of their stops.
		run := cycle[before:]
		if at := g.indexIn(run, g.start); at >= 0 {
			run[0], run[at] = run[at], run[0]
		}
		if at := g.indexIn(run, g.end); at >= 0 {
			run[len(run)-1], run[at] = run[at], run[len(run)-1]
		}
	}
	return cycle
}

func (g *Graph) indexIn(t Tour, cluster int32) int {
	return slices.IndexFunc(t, func(node int32) bool { return g.clusterOf[node] == cluster })
}

const unmatched = -1

// matching pairs a tour's stops with clusters, by augmenting paths.
type matching struct {
	*Graph
	stops  gtsp.Tour
	copies [][]int32
	stopOf []int // by cluster
	tried  []int // by cluster: the last attempt that asked its stop to make way
}

func (m *matching) assign(stop, attempt int) bool {
	copies := m.copies[m.stops[stop]]
	for _, node := range copies {
		if c := m.clusterOf[node]; m.stopOf[c] == unmatched {
			m.stopOf[c] = stop
			return true
		}
	}
	for _, node := range copies {
		c := m.clusterOf[node]
		if c == m.start || c == m.end || m.tried[c] == attempt {
			continue
		}
		m.tried[c] = attempt
		if m.assign(m.stopOf[c], attempt) {
			m.stopOf[c] = stop
			return true
		}
	}
	return false
}

// withoutRepeats keeps each node's first place in t, or the last for a path's
// fixed end.
func (g *Graph) withoutRepeats(t gtsp.Tour) gtsp.Tour {
	in, last := g.instance, len(t)-1
	if g.start != NoNode && g.end != NoNode && t[0] == t[last] && slices.Min(t) != slices.Max(t) {
		// One node cannot be at both ends, so one end takes another of its cluster.
		other := func(cluster int32) int {
			first, _ := g.Members(cluster)
			if int(g.original[first]) == t[0] {
				first++
			}
			return int(g.original[first])
		}
		if g.Size(g.end) > 1 {
			t = append(t, other(g.end))
		} else {
			t = slices.Insert(t, 0, other(g.start))
		}
		last++
	}
	seen, end := make([]bool, in.Nodes()), t[last]
	seen[end] = g.end != NoNode
	t = slices.DeleteFunc(t, func(node int) bool {
		repeated := seen[node]
		seen[node] = true
		return repeated
	})
	if g.end != NoNode {
		t = append(t, end)
	}
	return t
}

// maxTabulatedStops keeps the table of a graph of stops at 8 MB.
const maxTabulatedStops = 1000

// Stops returns a graph of some of the instance's nodes, in the order given and
// each a cluster of its own. If open, its tours are paths from the first of them
// to the last. It can Export them, but cannot Import.
func (g *Graph) Stops(nodes []int, open bool) *Graph {
	stops := &Graph{
		instance: g.instance, symmetric: g.symmetric, penalty: g.penalty, places: g.places,
		dummy: NoNode, start: NoNode, end: NoNode, first: []int32{0},
	}
	for _, node := range nodes {
		stops.addCluster(node)
	}
	if open {
		stops.start, stops.end = 0, int32(len(nodes)-1)
	}
	stops.finish(open)
	stops.flatten()
	if stops.plane == nil && len(nodes) <= maxTabulatedStops || len(nodes) <= maxTabulatedStops/4 {
		return stops.withTable()
	}
	return stops
}
