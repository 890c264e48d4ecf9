// Package gtsp describes instances of the Generalized Travelling Salesman
// Problem and verifies their tours.
//
// Nodes and clusters count from 0, also in the fields of an [InputError]. Its
// message counts from 1, as files do. An instance has no name, so a solver cannot
// see one.
package gtsp

import (
	"cmp"
	"context"
	"math"
)

const (
	// MaxNodes is the largest number of nodes in an instance.
	MaxNodes = 10_000_000
	// MaxMatrixNodes is the largest side of an explicit matrix.
	MaxMatrixNodes = 30_000
	// Forbidden is the Weight of an arc that no tour may use.
	Forbidden int64 = math.MaxInt64
)

// Problem is the raw material of an Instance. Its costs come from exactly one
// of Points, Coordinates, Strokes, Matrix and Network.
type Problem struct {
	// Clusters lists the nodes of each cluster. Every node is in at least one,
	// and a node that is in several serves them all.
	Clusters [][]int
	// Points places the nodes, and Metric measures between them.
	Points []Point
	Metric Metric
	// Round makes each distance a whole number, by TSPLIB's rule for the Metric.
	// Ceiling implies it, and Exact overrides both.
	Round, Exact bool
	// Matrix gives the cost of every arc.
	Matrix *Matrix
	// ForbidFrom, if set, forbids every arc that costs this much or more.
	ForbidFrom *float64

	// Coordinates places the nodes in up to 32 dimensions, such as
	// the joints of an arm. Metric measures between them.
	Coordinates [][]float64
	// Strokes are lines to draw; Metric measures the travel between them.
	// Clusters lists strokes, or is nil to have every stroke drawn.
	Strokes []Stroke
	// Network makes an arc cost as much as the shortest way along its links.
	Network *Network
	// Positions, beside Matrix or Network, says where to draw each node. They
	// are latitudes and longitudes if Metric is Spherical.
	Positions []Point
	// NodeCosts is what a stop at each node adds. It does not go with Strokes.
	NodeCosts []float64
	// Terms asks for several routes, hours or prizes. They need a Route with a Start, and
	// do not go with Strokes, Precedence, FixedEdges or overlapping clusters.
	Terms
	// Precedence lists the clusters that must come before others.
	Precedence []Precedence
	// FixedEdges lists pairs of nodes that a tour must visit one right after the
	// other: in either order, or as listed if FixedOneWay is set, which
	// asymmetric costs need. They do not go with Strokes, Precedence or
	// overlapping clusters.
	FixedEdges  [][2]int
	FixedOneWay bool
	// ClusterNames, if set, stands for the clusters' numbers in messages. It is
	// not encoded.
	ClusterNames []string
	// Context, if set, lets New give up on a Network's shortest ways once it ends.
	Context context.Context
}

// exact reports whether distances keep their decimals.
func (p Problem) exact() bool { return p.Exact || !p.Round && p.Metric != Ceiling }

// Instance is a validated problem. It is immutable and safe for concurrent use.
//
// Costs are held as weights: integers, scaled by a power of ten, and small
// enough that no tour's sum can wrap.
type Instance struct {
	clusters  [][]int
	clusterOf []int32
	holders   lists // each node's clusters; empty unless clusters overlap
	names     []string
	route     Route

	predecessors, successors lists       // empty without precedence
	fixed                    *fixedEdges // nil if there are none
	terms                    *terms      // likewise
	routing                  *Routing

	space       *space
	matrix      *Matrix
	strokes     *strokeSet
	nodeWeights []int64
	drawing     drawing

	decimals int
	weights  weightSummary
	layout   Layout
	summary  Summary
}

// weightSummary holds what one pass over the arcs between clusters finds.
type weightSummary struct {
	largest    int64 // bounds the magnitude of every allowed weight
	forbidFrom int64 // Forbidden if there is no such limit
	forbids    bool
	asymmetric bool
}

// New validates p and takes over its slices and matrix, which the caller must
// not use again. The instance asks for a closed tour; see WithRoute. A fault in p
// is an *InputError, and constraints that contradict each other are an *InfeasibleError.
func New(p Problem) (*Instance, error) {
	nodes, err := p.nodes()
	if err != nil {
		return nil, err
	}
	if p.Clusters == nil && len(p.Strokes) > 0 {
		p.Clusters = singletons(nodes)
	}
	in := &Instance{names: p.ClusterNames}
	if err := in.adoptClusters(p.Clusters, nodes); err != nil {
		return nil, err
	}
	if err := in.adoptFixedEdges(p.FixedEdges, p.FixedOneWay); err != nil {
		return nil, err
	}
	if err := in.adoptTerms(&p); err != nil {
		return nil, err
	}
	if err := in.adoptCosts(p); err != nil {
		return nil, err
	}
	if err := in.scaleTerms(); err != nil {
		return nil, err
	}
	if err := in.adoptDrawing(p.Positions, p.Network, p.Metric); err != nil {
		return nil, err
	}
	if err := in.adoptPrecedence(p.Precedence); err != nil {
		return nil, err
	}
	if err := in.checkFixedEdgesFit(); err != nil {
		return nil, err
	}
	in.layOut()
	in.summarize()
	return in, nil
}

func (p Problem) nodes() (int, error) {
	var nodes int
	var sources []string
	note := func(source string, size int) {
		if size > 0 {
			nodes, sources = size, append(sources, source)
		}
	}
	note("points", len(p.Points))
	note("coordinates", len(p.Coordinates))
	note("strokes", len(p.Strokes))
	if p.Matrix != nil {
		note("a matrix", p.Matrix.side)
	}
	if p.Network != nil {
		note("a network", len(p.Network.Stops))
	}
	switch {
	case len(sources) > 1:
		return 0, invalid("", "give either %s or %s, not both", sources[0], sources[1])
	case nodes == 0:
		return 0, invalid("", "the instance has no nodes")
	case nodes > MaxNodes:
		return 0, invalid("", "%d nodes are more than the limit of %d", nodes, MaxNodes)
	case p.Matrix != nil && p.Matrix.adopted:
		return 0, invalid("Matrix", "the matrix already belongs to an instance")
	}
	return nodes, nil
}

func (in *Instance) adoptCosts(p Problem) (err error) {
	forbidFrom := math.Inf(1)
	if p.ForbidFrom != nil {
		forbidFrom = *p.ForbidFrom
	}
	if math.IsNaN(forbidFrom) {
		return invalid("ForbidFrom", "the cost from which arcs are forbidden is not a number")
	}
	if p.Network != nil {
		p.Matrix, err = p.Network.shortestWays(cmp.Or(p.Context, context.Background()))
		if err != nil {
			return err
		}
	}
	switch {
	case p.Matrix != nil:
		return in.adoptMatrix(p.Matrix, p.NodeCosts, forbidFrom)
	case len(p.Strokes) > 0:
		return in.adoptStrokes(p.Strokes, p.Metric, p.exact(), forbidFrom)
	case len(p.Coordinates) > 0:
		return in.adoptCoordinates(p.Coordinates, p.Metric, p.exact(), forbidFrom)
	}
	return in.adoptPoints(p.Points, p.Metric, p.exact(), forbidFrom)
}

// Nodes returns the number of nodes.
func (in *Instance) Nodes() int { return len(in.clusterOf) }

// Weight returns the scaled cost of an arc, or Forbidden. It includes the
// NodeWeight of from. Between two nodes of one cluster it has no meaning,
// unless clusters overlap.
func (in *Instance) Weight(from, to int) int64 {
	if in.matrix != nil {
		return in.matrix.weight(from*in.matrix.side + to)
	}
	if w := in.space.weight(from, to); w < in.weights.forbidFrom {
		return w + in.NodeWeight(from)
	}
	return Forbidden
}

// NodeWeight returns the scaled cost of a stop at node, unless Routing holds that.
func (in *Instance) NodeWeight(node int) int64 {
	if in.nodeWeights == nil {
		return 0
	}
	return in.nodeWeights[node]
}

// Scale returns the power of ten that turns a cost into a weight.
func (in *Instance) Scale() float64 { return math.Pow10(in.decimals) }

// weightLimit is the largest magnitude at which a tour's sum cannot wrap, with
// room left for a solver's penalties and a move's partial sums.
func (in *Instance) weightLimit() float64 {
	stops := in.Clusters()
	if in.overlaps() {
		stops = max(stops, in.Nodes())
	}
	if in.strokes != nil || in.fixed != nil { // a solver joins their ends by an edge that outweighs any other
		stops = 128 * (stops + 32)
	}
	if in.terms != nil { // a stop adds more than an arc, and each may have a route of its own
		stops *= 16
	}
	return float64((1 << 60) / int64(stops+8))
}
