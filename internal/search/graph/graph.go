// Package graph turns a user's problem into what the search works on: a plain
// cycle with finite integer weights, and lists of near neighbours. It is the
// only part of the search that knows of paths, forbidden arcs, strokes and fixed
// edges.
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

// Tour is a cycle of a Graph's nodes, one from each cluster. Only ImportWhole adds more.
type Tour []int32

// Graph is an instance as the search sees it. Each cluster's nodes are
// numbered consecutively, and clusters that are near on the map are near in
// memory. A path becomes a cycle through one extra node, the dummy, in a last
// cluster of its own. A node that is in several clusters has a copy in each, and
// a stroke or a chain of fixed edges may become two nodes; see Tied. A Graph is
// immutable.
type Graph struct {
	table []int64 // all weights, row by row; nil unless Tabulated
	nodes int
	plane []planePoint // nil unless weights are plain Euclidean distances
	rounding

	first     []int32 // the nodes of cluster c are first[c] to first[c+1]-1
	clusterOf []int32
	symmetric bool
	penalty   int64 // the weight of a forbidden arc

	instance   *gtsp.Instance
	original   []int32 // the instance's number for each node but the dummy
	exits      []int32 // the same for the arcs that leave the node; mostly the same slice
	clusterFor []int32 // by the instance's cluster
	dummy      int32
	start, end int32 // the clusters of the route's fixed ends, or NoNode

	places     places
	ties       ties
	chains     chains
	bypasses   bypasses
	potentials *potentials // nil unless Reduced
}

type planePoint struct{ x, y float64 }

// New takes O(n + m log m) time, or O(n²) for a matrix that may hold strokes.
func New(in *gtsp.Instance) *Graph {
	if in.Routing() != nil {
		return newRouted(in)
	}
	if in.Summary().FixedChains != nil {
		return build(in, (*Graph).addChainEnds)
	}
	if canTie(in) {
		return build(in, (*Graph).addStrokeEnds)
	}
	return Untied(in)
}

// Untied is New, but leaves every stroke a cluster of its two directions.
func Untied(in *gtsp.Instance) *Graph { return build(in, (*Graph).addClusters) }

func build(in *gtsp.Instance, addClusters func(*Graph)) *Graph {
	g := &Graph{
		instance: in, symmetric: in.Summary().Symmetric, dummy: NoNode, start: NoNode, end: NoNode, places: placesOf(in),
		first:     make([]int32, 1, in.Clusters()+2),
		original:  make([]int32, 0, in.Nodes()),
		clusterOf: make([]int32, 0, in.Nodes()+1),
	}
	addClusters(g)
	g.finish(in.Route().Open)
	g.setPenalty()
	if g.Tied() {
		g.weighTies()
	} else {
		g.flatten()
	}
	return g
}

// setPenalty makes it greater than any saving elsewhere, unless a tour of such arcs would wrap.
func (g *Graph) setPenalty() {
	clusters, bound := int64(g.Clusters()), g.instance.Summary().WeightBound
	g.penalty = (1 << 61) / (clusters + 32)
	if bound <= g.penalty/(2*clusters) {
		g.penalty = min(g.penalty, 2*bound*clusters+1)
	}
}

// finish follows the last addCluster, and adds a path's dummy.
func (g *Graph) finish(open bool) {
	if open {
		g.dummy = int32(len(g.original))
		g.clusterOf = append(g.clusterOf, int32(g.Clusters()))
		g.first = append(g.first, g.dummy+1)
	}
	g.nodes = len(g.clusterOf)
	if g.exits == nil {
		g.exits = g.original
	}
}

// addClusters gives the graph the instance's clusters.
func (g *Graph) addClusters() {
	in := g.instance
	g.clusterFor = make([]int32, in.Clusters())
	for _, c := range g.places.alongCurve(in.Clusters(), func(c int) int { return in.Cluster(c)[0] }) {
		g.clusterFor[c] = g.addCluster(in.Choices(int(c))...)
	}
	clusterAt := func(node *int, cluster int) int32 {
		switch {
		case cluster < 0:
			return NoNode
		case node != nil && in.Summary().Overlaps: // its clusters may have other stops as well
			return g.addCluster(*node)
		case in.Summary().Overlaps && !in.Route().Open && !in.Summary().Ordered: // any stop in the cluster can come first
			return NoNode
		}
		return g.clusterFor[cluster]
	}
	g.start = clusterAt(in.Route().Start, in.Summary().StartCluster)
	g.end = clusterAt(in.Route().End, in.Summary().EndCluster)
}

func (g *Graph) addCluster(nodes ...int) int32 {
	c := int32(g.Clusters())
	for _, node := range nodes {
		g.original, g.clusterOf = append(g.original, int32(node)), append(g.clusterOf, c)
	}
	g.first = append(g.first, int32(len(g.original)))
	return c
}

// flatten sets up the fast path for the commonest metrics.
func (g *Graph) flatten() {
	layout, points := g.instance.Layout(), g.instance.Points()
	metric := layout.Metric
	if points == nil || metric != gtsp.Euclidean && metric != gtsp.Ceiling || g.instance.Summary().Forbids || !g.symmetric ||
		slices.ContainsFunc(points, func(p gtsp.Point) bool { return p.Z != 0 }) {
		return
	}
	g.scale = g.instance.Scale()
	if metric == gtsp.Euclidean || layout.Exact {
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
	if metric := in.Layout().Metric; in.Points() != nil && (metric == gtsp.Euclidean || metric == gtsp.Ceiling) || in.Layout().Strokes != nil {
		limit = 2500
	}
	if nodes := int64(MostNodes(in)); nodes <= limit {
		return 8 * nodes * nodes
	}
	return 0
}

// MostNodes bounds the number of nodes in an instance's graph.
func MostNodes(in *gtsp.Instance) int {
	if !in.Summary().Overlaps {
		return in.Nodes() + 1
	}
	nodes := 3 // the dummy and the route's ends
	for c := range in.Clusters() {
		nodes += len(in.Cluster(c))
	}
	return nodes
}

// Tabulated returns the graph with its weights computed in advance, where that
// is faster.
func (g *Graph) Tabulated() *Graph {
	if TableBytes(g.instance) == 0 {
		return g
	}
	return g.withTable()
}

func (g *Graph) withTable() *Graph {
	tabulated := *g
	tabulated.table = make([]int64, g.nodes*g.nodes)
	for from := range g.nodes {
		row, to := tabulated.table[from*g.nodes:][:g.nodes], 0
		if from < len(g.plane) { // a call for each weight would take three times as long
			for ; to < len(g.plane); to++ {
				row[to] = g.inPlane(g.plane[from], g.plane[to])
			}
		}
		for ; to < len(row); to++ {
			row[to] = g.measure(int32(from), int32(to))
		}
	}
	return &tabulated
}

// Instance returns the instance that the graph stands for.
func (g *Graph) Instance() *gtsp.Instance { return g.instance }

// Dummy returns the node that closes a path to a cycle, or NoNode.
func (g *Graph) Dummy() int32 { return g.dummy }

// Ends returns a node of each of a path's EndClusters. A free end is NoNode,
// and so are both ends of a closed tour.
func (g *Graph) Ends() (start, end int32) {
	node := func(cluster int32) int32 {
		if cluster == NoNode || g.dummy == NoNode {
			return NoNode
		}
		return g.first[cluster]
	}
	return node(g.start), node(g.end)
}

// EndClusters returns the clusters in which a tour must begin and end, or NoNode
// for a free end. On a path, all their nodes are Pinned to the dummy.
func (g *Graph) EndClusters() (start, end int32) { return g.start, g.end }

// CanStart reports whether the route lets a tour begin at one of the instance's nodes.
func CanStart(in *gtsp.Instance, node int) bool { return admits(in.Summary().Starts, node) }

// CanEnd is CanStart for the end of a path.
func CanEnd(in *gtsp.Instance, node int) bool { return admits(in.Summary().Ends, node) }

func admits(ends []int, node int) bool {
	_, listed := slices.BinarySearch(ends, node)
	return listed || ends == nil
}

// ClusterFor returns the cluster that stands for one of the instance's. The
// graph must not be Tied, or have fixed edges.
func (g *Graph) ClusterFor(cluster int) int32 { return g.clusterFor[cluster] }

// RealClusters returns the number of clusters other than the dummy's.
func (g *Graph) RealClusters() int { return int(g.clusterOf[len(g.original)-1]) + 1 }

// Penalty returns the weight of a forbidden arc, or if Graded the least.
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
		return g.reduce(from, to)
	}
	return g.inPlane(g.plane[from], g.plane[to])
}

func (g *Graph) reduce(from, to int32) int64 {
	w := g.lookUp(from, to)
	if g.potentials != nil && g.Ordinary(w) {
		w = min(w-g.potentials.of(from, to), g.penalty-1)
	}
	return w
}

// rounding turns distances in the plane into weights.
type rounding struct {
	scale float64
	half  float64 // added before truncating; 0 rounds up
}

// inPlane avoids math.Ceil, whose fallback for old processors slows every caller.
func (r rounding) inPlane(a, b planePoint) int64 {
	x, y := a.x-b.x, a.y-b.y
	d := float64(math.Sqrt(float64(x*x)+float64(y*y)) * r.scale)
	w := int64(d + r.half)
	if r.half == 0 { // with no branch on the rest, which on a grid is often 0
		w += int64(math.Float64bits(float64(w)-d) >> 63)
	}
	return w
}

func (g *Graph) lookUp(from, to int32) int64 {
	switch {
	case g.bypasses.joins(from, to):
		return g.bypasses.weight
	case from == g.dummy || to == g.dummy:
		return g.atDummy(from, to)
	case g.Tied():
		return g.betweenEnds(from, to)
	}
	var w int64
	if a, b := g.exits[from], g.original[to]; a != b || from == to { // copies are one stop
		w = g.instance.Weight(int(a), int(b))
	}
	if w == gtsp.Forbidden {
		return g.penalty
	}
	if g.clusterOf[to] == g.end { // its edge to the dummy is Pinned, and can carry nothing
		w += g.instance.NodeWeight(int(g.exits[to]))
	}
	return w
}

// atDummy weighs an arc to or from the dummy.
func (g *Graph) atDummy(from, to int32) int64 {
	a, b := g.clusterOf[from], g.clusterOf[to]
	switch {
	case b == g.start || a == g.end || g.symmetric && (a == g.start || b == g.end):
		return Pinned
	case from != g.dummy:
		return g.instance.NodeWeight(int(g.exits[from]))
	case b == g.end:
		return g.instance.NodeWeight(int(g.exits[to]))
	}
	return 0
}

// Forbids reports whether an arc stands for one that the instance forbids.
func (g *Graph) Forbids(from, to int32) bool {
	return from != g.dummy && to != g.dummy && g.Mate(from) != to && g.instance.Weight(int(g.exits[from]), int(g.original[to])) == gtsp.Forbidden
}

// Ordinary reports whether w is a real cost: not a pin, a tie, a bypass or a penalty.
func (g *Graph) Ordinary(w int64) bool {
	return w != Pinned && w < g.penalty && (w != g.ties.weight || !g.Tied()) && !g.IsBypass(w)
}

// Penalized reports whether a tour of this Length uses a forbidden arc.
func (g *Graph) Penalized(length int64) bool {
	return g.instance.Summary().Forbids && length > g.LengthOf(g.penalty/2+g.chains.weight)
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
		if end != NoNode && g.dummy != NoNode {
			weight += Pinned
		}
	}
	if g.potentials != nil {
		weight -= g.potentials.total
	}
	return weight - g.chains.weight + int64(g.ties.count)*g.ties.weight + int64(len(g.Frame())/2)*g.bypasses.weight
}
