// Package gtsp describes instances of the Generalized Travelling Salesman
// Problem and verifies their tours.
//
// Nodes and clusters count from 0 in the API and from 1 in error messages, as
// they do in users' files. An instance has no name, so a solver cannot see one.
package gtsp

import (
	"errors"
	"fmt"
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

// Problem is the raw material of an Instance. Give either Points or Matrix.
type Problem struct {
	// Clusters lists the nodes of each cluster. Every node is in exactly one.
	Clusters [][]int
	// Points places the nodes, and Metric measures between them.
	Points []Point
	Metric Metric
	// Exact keeps the decimals that TSPLIB's rules would round away.
	Exact bool
	// Matrix gives the cost of every arc.
	Matrix *Matrix
	// ForbidFrom, if set, forbids every arc that costs this much or more.
	ForbidFrom *float64
}

// Instance is a validated problem. It is immutable and safe for concurrent use.
//
// Costs are held as weights: integers, scaled by a power of ten, and small
// enough that no tour's sum can wrap.
type Instance struct {
	clusters  [][]int
	clusterOf []int32
	route     Route

	space  *space
	matrix *Matrix

	decimals int
	summary  weightSummary
}

// weightSummary holds what one pass over the arcs between clusters finds.
type weightSummary struct {
	largest    int64 // bounds the magnitude of every allowed weight
	forbidFrom int64 // Forbidden if there is no such limit
	forbids    bool
	asymmetric bool
}

// ClusterError reports a fault in one of a Problem's clusters, so that a
// reader can point at the line it came from.
type ClusterError struct {
	Cluster int // -1 if a node is in no cluster
	Cause   string
}

func (e *ClusterError) Error() string { return e.Cause }

// New validates p and takes over its slices and matrix, which the caller must
// not use again. The instance asks for a closed tour; see WithRoute.
func New(p Problem) (*Instance, error) {
	nodes, err := p.nodes()
	if err != nil {
		return nil, err
	}
	in := &Instance{clusters: p.Clusters}
	if in.clusterOf, err = indexClusters(p.Clusters, nodes); err != nil {
		return nil, err
	}
	forbidFrom := math.Inf(1)
	if p.ForbidFrom != nil {
		if forbidFrom = *p.ForbidFrom; math.IsNaN(forbidFrom) {
			return nil, errors.New("the cost from which arcs are forbidden is not a number")
		}
	}
	if p.Matrix != nil {
		err = in.adoptMatrix(p.Matrix, forbidFrom)
	} else {
		err = in.adoptPoints(p.Points, p.Metric, p.Exact, forbidFrom)
	}
	if err != nil {
		return nil, err
	}
	return in, nil
}

func (p Problem) nodes() (int, error) {
	nodes := len(p.Points)
	if p.Matrix != nil {
		if nodes > 0 {
			return 0, errors.New("give either points or a matrix, not both")
		}
		if p.Matrix.adopted {
			return 0, errors.New("the matrix already belongs to an instance")
		}
		nodes = p.Matrix.side
	}
	if nodes == 0 {
		return 0, errors.New("the instance has no nodes")
	}
	if nodes > MaxNodes {
		return 0, fmt.Errorf("%d nodes are more than the limit of %d", nodes, MaxNodes)
	}
	return nodes, nil
}

func indexClusters(clusters [][]int, nodes int) ([]int32, error) {
	clusterOf := make([]int32, nodes)
	for node := range clusterOf {
		clusterOf[node] = -1
	}
	for c, members := range clusters {
		if len(members) == 0 {
			return nil, &ClusterError{c, fmt.Sprintf("cluster %d is empty", c+1)}
		}
		for _, node := range members {
			switch {
			case node < 0 || node >= nodes:
				return nil, &ClusterError{c, fmt.Sprintf("cluster %d lists node %d, but nodes run from 1 to %d", c+1, node+1, nodes)}
			case int(clusterOf[node]) == c:
				return nil, &ClusterError{c, fmt.Sprintf("cluster %d lists node %d twice", c+1, node+1)}
			case clusterOf[node] >= 0:
				return nil, &ClusterError{c, fmt.Sprintf("node %d is in both cluster %d and cluster %d: overlapping clusters are not supported",
					node+1, clusterOf[node]+1, c+1)}
			}
			clusterOf[node] = int32(c)
		}
	}
	for node, c := range clusterOf {
		if c < 0 {
			return nil, &ClusterError{-1, fmt.Sprintf("node %d is in no cluster", node+1)}
		}
	}
	return clusterOf, nil
}

// Nodes returns the number of nodes.
func (in *Instance) Nodes() int { return len(in.clusterOf) }

// Clusters returns the number of clusters.
func (in *Instance) Clusters() int { return len(in.clusters) }

// Cluster returns the nodes of cluster c. The caller must not change them.
func (in *Instance) Cluster(c int) []int { return in.clusters[c] }

// ClusterOf returns the cluster that holds node.
func (in *Instance) ClusterOf(node int) int { return int(in.clusterOf[node]) }

// Symmetric reports whether every arc between clusters costs the same both ways.
func (in *Instance) Symmetric() bool { return !in.summary.asymmetric }

// Forbids reports whether any arc may be Forbidden.
func (in *Instance) Forbids() bool { return in.summary.forbids }

// Weight returns the scaled cost of an arc, or Forbidden. Between two nodes of
// one cluster it has no meaning.
func (in *Instance) Weight(from, to int) int64 {
	if in.matrix != nil {
		return in.matrix.weight(from*in.matrix.side + to)
	}
	if w := in.space.weight(from, to); w < in.summary.forbidFrom {
		return w
	}
	return Forbidden
}

// WeightBound returns a bound on the magnitude of every allowed weight.
func (in *Instance) WeightBound() int64 { return in.summary.largest }

// Scale returns the power of ten that turns a cost into a weight.
func (in *Instance) Scale() float64 { return math.Pow10(in.decimals) }

// weightLimit is the largest magnitude at which a tour's sum cannot wrap, with
// room left for a solver's penalties and a move's partial sums.
func (in *Instance) weightLimit() float64 {
	return float64((1 << 60) / int64(len(in.clusters)+8))
}
