package graph

import (
	"slices"

	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// ties joins the two ends of each stroke, or of each chain. The instance's number
// for a stroke's end is the node that draws it from there, and its exit is the
// node that draws it to there.
type ties struct {
	mate   []int32 // by node: the other end, or NoNode
	count  int
	weight int64
	plane  []planePoint // nil unless weights are plain Euclidean distances
}

// minTiedClusters leaves small instances to Exact, whose reach ties would halve.
const minTiedClusters = 17

// Tied reports whether strokes, or chains of fixed edges, have become their two
// ends: clusters of one node, joined by a tie, an edge so cheap that local search
// always puts it back. The graph is then symmetric, since a stretch of tour costs
// the same reversed when each stroke in it is drawn the other way.
func (g *Graph) Tied() bool { return g.ties.mate != nil }

// Mate returns the node that a tie joins to node, or NoNode.
func (g *Graph) Mate(node int32) int32 {
	if int(node) >= len(g.ties.mate) {
		return NoNode
	}
	return g.ties.mate[node]
}

// canTie reports whether every cluster is one stroke that can be drawn either
// way, or a single point. A matrix shows that by its costs: going from a to b
// costs as much as going from b's twin to a's.
func canTie(in *gtsp.Instance) bool {
	if in.Summary().Symmetric || in.Summary().Ordered || in.Summary().Overlaps || in.Clusters() < minTiedClusters ||
		in.Nodes()-in.Clusters() <= 2 || // a path's ends get no tie
		in.Summary().WeightBound >= heaviestTie(in)/8 {
		return false
	}
	twins := make([]int, in.Nodes())
	for node := range twins {
		twins[node] = twinOf(in, node)
		if len(in.Cluster(in.ClusterOf(node))) > 2 || in.NodeWeight(node) != 0 || in.Layout().Strokes != nil && !drawsBackwards(in, twins[node], node) {
			return false
		}
	}
	if in.Layout().Strokes != nil {
		return true
	}
	for a := range twins {
		for b := range twins {
			if in.Weight(a, b) != in.Weight(twins[b], twins[a]) {
				return false
			}
		}
	}
	return true
}

// twinOf returns the other node of a cluster of two, or a lone node itself.
func twinOf(in *gtsp.Instance, node int) int {
	pair := in.Cluster(in.ClusterOf(node))
	return pair[0] + pair[len(pair)-1] - node
}

// drawsBackwards reports whether twin is node's stroke drawn the other way, as a single point is itself.
func drawsBackwards(in *gtsp.Instance, twin, node int) bool {
	stroke, _ := in.StrokeOf(node)
	other, _ := in.StrokeOf(twin)
	line := in.Layout().Strokes[stroke]
	return stroke == other && (twin != node || line.From == line.To)
}

// heaviestTie keeps the sum of all ties well short of a pin.
func heaviestTie(in *gtsp.Instance) int64 { return -Pinned / 4 / int64(in.Clusters()+32) }

// addStrokeEnds gives the graph a cluster for each end of each stroke. Of a
// path's first and last strokes only the inner end counts, so each of those stays
// one cluster, of the ends that the route allows.
func (g *Graph) addStrokeEnds() {
	in := g.instance
	first, last := -1, -1
	if in.Route().Open {
		first, last = in.Summary().StartCluster, in.Summary().EndCluster
	}
	for _, node := range g.places.alongCurve(in.Nodes(), func(node int) int { return node }) {
		if c := in.ClusterOf(int(node)); c != first && c != last {
			g.addCluster(int(node))
		}
	}
	tied := len(g.original)
	if first >= 0 {
		var exits []int
		for _, node := range in.Choices(first) {
			exits = append(exits, twinOf(in, node))
		}
		g.start = g.addCluster(exits...)
	}
	if last >= 0 {
		g.end = g.addCluster(in.Choices(last)...)
	}
	renumbered := g.renumbered()
	g.symmetric, g.ties.mate = true, slices.Repeat([]int32{NoNode}, len(g.original))
	for node, source := range g.original {
		twin := twinOf(in, int(source))
		g.exits = append(g.exits, int32(twin))
		if node < tied && twin != int(source) {
			g.ties.mate[node] = renumbered[twin]
			g.ties.count++
		}
	}
	g.ties.count /= 2
}

// weighTies makes it pay to mend a tie by any exchange of two edges, even one that
// adds a forbidden arc.
func (g *Graph) weighTies() {
	in := g.instance
	g.penalty = min(g.penalty, heaviestTie(in)/2)
	g.ties.weight = -4*in.Summary().WeightBound - 1
	if in.Summary().Forbids {
		g.ties.weight -= g.penalty
	} else if g.places.metric == gtsp.Euclidean && in.Layout().Dimensions == 2 {
		g.rounding = rounding{in.Scale(), 0.5}
		for _, source := range g.original {
			g.ties.plane = append(g.ties.plane, planePoint{g.places.points[source].X, g.places.points[source].Y})
		}
	}
}

func (g *Graph) betweenEnds(from, to int32) int64 {
	t := &g.ties
	if t.mate[from] == to {
		return t.weight
	}
	if t.plane != nil {
		return g.inPlane(t.plane[from], t.plane[to])
	}
	return min(g.instance.Weight(int(g.exits[from]), int(g.original[to])), g.penalty)
}

// withTies returns a cycle, or a path without its dummy, in which each stroke is
// whole at the place of its first end.
func (g *Graph) withTies(t Tour) Tour {
	if !g.Tied() {
		return t
	}
	if last := len(t) - 1; g.dummy == NoNode && g.Mate(t[0]) == t[last] {
		t = slices.Concat(t[last:], t[:last])
	}
	whole, placed := make(Tour, 0, g.Clusters()), make([]bool, g.nodes)
	for _, node := range t {
		if mate := g.Mate(node); mate == NoNode {
			whole = append(whole, node)
		} else if !placed[node] {
			whole, placed[mate] = append(whole, node, mate), true
		}
	}
	return whole
}

func (g *Graph) importEnds(t gtsp.Tour) Tour {
	renumbered := g.renumbered()
	cycle := make(Tour, 0, g.Clusters())
	for i, source := range t {
		if i == 0 && g.start != NoNode {
			source = twinOf(g.instance, source)
		}
		node := renumbered[source]
		cycle = append(cycle, node)
		if g.Mate(node) != NoNode {
			cycle = append(cycle, g.Mate(node))
		}
	}
	return cycle
}

func (g *Graph) exportEnds(t Tour) gtsp.Tour {
	t = g.withTies(t)
	tour := make(gtsp.Tour, 0, g.instance.Clusters())
	for i := 0; i < len(t); i++ {
		if g.clusterOf[t[i]] == g.start {
			tour = append(tour, int(g.exits[t[i]]))
			continue
		}
		tour = append(tour, int(g.original[t[i]]))
		if g.Mate(t[i]) != NoNode {
			i++
		}
	}
	if !slices.ContainsFunc(tour, func(node int) bool { return CanStart(g.instance, node) }) { // a closed tour that has its start's twin
		slices.Reverse(tour)
		for i, node := range tour {
			tour[i] = twinOf(g.instance, node)
		}
	}
	return tour
}
