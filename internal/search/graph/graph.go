// Package graph turns a user's problem into what the search works on: a plain
// cycle with finite integer weights, and lists of near neighbours. It is the
// only part of the search that knows of paths and forbidden arcs.
package graph

import (
	"math"
	"slices"

	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// Pinned is the weight of an edge that must stay. It is so low that removing
// the edge never pays, which spares every move a test for it.
const Pinned int64 = -1 << 59

// NoNode stands where a node could be and is not.
const NoNode int32 = -1

// Tour is a cycle of a Graph's nodes, one from each cluster.
type Tour []int32

// Graph is an instance as the search sees it. Each cluster's nodes are
// numbered consecutively, and clusters that are near on the map are near in
// memory. A path becomes a cycle through one extra node, the dummy, in a last
// cluster of its own. A Graph is immutable.
type Graph struct {
	table []int64 // all weights, row by row; nil unless Tabulated
	nodes int
	plane []planePoint // nil unless weights are plain Euclidean distances
	scale float64
	half  float64 // added before truncating, to round to nearest or up

	first     []int32 // the nodes of cluster c are first[c] to first[c+1]-1
	clusterOf []int32
	symmetric bool
	penalty   int64 // the weight of a forbidden arc

	instance   *gtsp.Instance
	original   []int32 // the instance's number for each node but the dummy
	dummy      int32
	start, end int32
}

type planePoint struct{ x, y float64 }

// New takes O(n + m log m) time.
func New(in *gtsp.Instance) *Graph {
	g := &Graph{
		instance: in, symmetric: in.Symmetric(), dummy: NoNode, start: NoNode, end: NoNode,
		first:     make([]int32, 1, in.Clusters()+2),
		original:  make([]int32, 0, in.Nodes()),
		clusterOf: make([]int32, 0, in.Nodes()+1),
	}
	for c, source := range clustersAlongCurve(in) {
		for _, node := range in.Choices(int(source)) {
			g.original = append(g.original, int32(node))
			g.clusterOf = append(g.clusterOf, int32(c))
		}
		g.first = append(g.first, int32(len(g.original)))
	}
	if route := in.Route(); route.Open {
		g.start, g.end = g.find(route.Start), g.find(route.End)
		g.dummy = int32(len(g.original))
		g.clusterOf = append(g.clusterOf, int32(in.Clusters()))
		g.first = append(g.first, g.dummy+1)
	}
	g.nodes = len(g.clusterOf)

	// Dearer than any saving elsewhere, unless a tour of such arcs would wrap.
	clusters := int64(g.Clusters())
	g.penalty = min(2*in.WeightBound()*clusters+1, (1<<61)/(clusters+32))
	g.flatten()
	return g
}

func (g *Graph) find(node *int) int32 {
	if node == nil {
		return NoNode
	}
	return int32(slices.Index(g.original, int32(*node)))
}

// flatten sets up the fast path for the commonest metrics.
func (g *Graph) flatten() {
	metric, exact := g.instance.Metric()
	points := g.instance.Points()
	if metric != gtsp.Euclidean && metric != gtsp.Ceiling || g.instance.Forbids() ||
		slices.ContainsFunc(points, func(p gtsp.Point) bool { return p.Z != 0 }) {
		return
	}
	g.scale = g.instance.Scale()
	if metric == gtsp.Euclidean || exact {
		g.half = 0.5
	}
	g.plane = make([]planePoint, len(g.original))
	for node, source := range g.original {
		g.plane[node] = planePoint{points[source].X, points[source].Y}
	}
}

// TableBytes returns the memory that Tabulated takes for an instance.
func TableBytes(in *gtsp.Instance) int64 {
	// Beyond these sizes a cache miss costs more than computing the weight.
	limit := int64(4096)
	if metric, _ := in.Metric(); metric == gtsp.Euclidean || metric == gtsp.Ceiling {
		limit = 2500
	}
	if nodes := int64(in.Nodes()) + 1; nodes <= limit {
		return 8 * nodes * nodes
	}
	return 0
}

// Tabulated returns the graph with its weights computed in advance, where that
// is faster.
func (g *Graph) Tabulated() *Graph {
	if TableBytes(g.instance) == 0 {
		return g
	}
	tabulated := *g
	tabulated.table = make([]int64, g.nodes*g.nodes)
	for from := range g.nodes {
		row := tabulated.table[from*g.nodes:][:g.nodes]
		for to := range row {
			row[to] = g.measure(int32(from), int32(to))
		}
	}
	return &tabulated
}

// Instance returns the instance that the graph stands for.
func (g *Graph) Instance() *gtsp.Instance { return g.instance }

// Dummy returns the node that closes a path to a cycle, or NoNode.
func (g *Graph) Dummy() int32 { return g.dummy }

// Ends returns a path's fixed first and last nodes; a free end is NoNode.
func (g *Graph) Ends() (start, end int32) { return g.start, g.end }

// Penalty returns the weight of a forbidden arc.
func (g *Graph) Penalty() int64 { return g.penalty }

// Row returns the weights of the arcs from a node, or nil unless Tabulated.
func (g *Graph) Row(from int32) []int64 {
	if g.table == nil {
		return nil
	}
	return g.table[int(from)*g.nodes:][:g.nodes]
}

// Nodes returns the number of nodes.
func (g *Graph) Nodes() int { return g.nodes }

// Clusters returns the number of clusters.
func (g *Graph) Clusters() int { return len(g.first) - 1 }

// ClusterOf returns the cluster that holds node.
func (g *Graph) ClusterOf(node int32) int32 { return g.clusterOf[node] }

// Members returns the first node of a cluster and the one after its last.
func (g *Graph) Members(cluster int32) (first, limit int32) {
	return g.first[cluster], g.first[cluster+1]
}

// Size returns the number of nodes in a cluster.
func (g *Graph) Size(cluster int32) int { return int(g.first[cluster+1] - g.first[cluster]) }

// Symmetric reports whether a stretch of tour costs the same reversed.
func (g *Graph) Symmetric() bool { return g.symmetric }

// Weight returns the weight of an arc.
func (g *Graph) Weight(from, to int32) int64 {
	if g.table == nil {
		return g.measure(from, to)
	}
	return g.table[int(from)*g.nodes+int(to)]
}

func (g *Graph) measure(from, to int32) int64 {
	if uint(from) >= uint(len(g.plane)) || uint(to) >= uint(len(g.plane)) {
		return g.lookUp(from, to)
	}
	a, b := g.plane[from], g.plane[to]
	x, y := a.x-b.x, a.y-b.y
	d := float64(math.Sqrt(float64(x*x)+float64(y*y)) * g.scale)
	if g.half == 0 {
		return int64(math.Ceil(d))
	}
	return int64(d + g.half)
}

func (g *Graph) lookUp(from, to int32) int64 {
	if from == g.dummy || to == g.dummy {
		if to == g.start || from == g.end || g.symmetric && (from == g.start || to == g.end) {
			return Pinned
		}
		return 0
	}
	if w := g.instance.Weight(int(g.original[from]), int(g.original[to])); w != gtsp.Forbidden {
		return w
	}
	return g.penalty
}

// Ordinary reports whether w is a real cost: neither a pin nor a penalty.
func (g *Graph) Ordinary(w int64) bool { return w != Pinned && w != g.penalty }

// Penalized reports whether a tour of this Length uses a forbidden arc.
func (g *Graph) Penalized(length int64) bool {
	return g.instance.Forbids() && length > g.LengthOf(g.penalty/2)
}

// Length returns the weight of a tour, pins and penalties included.
func (g *Graph) Length(t Tour) int64 {
	var length int64
	from := t[len(t)-1]
	for _, to := range t {
		length += g.Weight(from, to)
		from = to
	}
	return length
}

// LengthOf returns the Length of a tour whose allowed arcs add up to weight.
func (g *Graph) LengthOf(weight int64) int64 {
	for _, end := range [...]int32{g.start, g.end} {
		if end != NoNode {
			weight += Pinned
		}
	}
	return weight
}
