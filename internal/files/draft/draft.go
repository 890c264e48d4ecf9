// Package draft holds what a reader has found in a file, and makes an instance of it.
package draft

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/files/text"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// Draft is what a reader found in a file, before package gtsp has validated it.
type Draft struct {
	gtsp.Problem
	// Pairs, if set, gives the costs in place of Problem.
	Pairs *Pairs
	// Route is the shape of the tours, if the file asks for one.
	Route gtsp.Route

	Name                      string
	NodeLabels, ClusterLabels []string
	// Ungrouped says that the file has no clusters, so that each node is its own.
	Ungrouped bool

	// Where things stood, for messages.
	ClusterLines            []int
	ClustersLine, CostsLine int
	LineOfCost              func(from, to int) int
	// SymmetryClaim quotes the file if it calls its costs symmetric.
	SymmetryClaim text.Mention
}

// Push is append with fewer copies. It grows toward the total that a file
// claims, if any, but never to much more than has been read.
func Push[T any](s []T, element T, claimed int) []T {
	if len(s) == cap(s) {
		size := 2 * len(s)
		if claimed > len(s) {
			size = min(claimed, max(4096, 16*len(s)))
		}
		s = slices.Grow(s, size-len(s))
	}
	return append(s, element)
}

// AdoptMatrix takes the costs from a finished builder.
func (d *Draft) AdoptMatrix(b *MatrixBuilder) {
	d.Matrix, d.LineOfCost = b.flush(), b.lineOf
}

// NodesAsClusters makes every node a cluster of its own.
func (d *Draft) NodesAsClusters(nodes int) {
	members := make([]int, nodes)
	d.Clusters, d.Ungrouped = make([][]int, nodes), true
	for node := range members {
		members[node] = node
		d.Clusters[node] = members[node : node+1 : node+1]
	}
}

// Build validates the draft, and adds to the warnings of src.
func (d *Draft) Build(src *text.Source) (*gtsp.Instance, error) {
	if d.Pairs != nil {
		if err := d.pairsAsMatrix(src); err != nil {
			return nil, err
		}
	}
	d.ClusterNames = d.ClusterLabels
	if d.ClusterLabels == nil && d.Ungrouped {
		d.ClusterNames = d.NodeLabels
	}
	in, err := gtsp.NewContext(src.Context(), d.Problem)
	if err == nil {
		in, err = in.WithRoute(d.Route)
	}
	if err != nil {
		return nil, &text.Error{File: src.File, Line: d.LineOf(err), Err: err}
	}
	if claim := d.SymmetryClaim; claim.Line > 0 && !in.Symmetric() {
		src.Warnf(claim.Line, "the file says %s, but the matrix is asymmetric; all of it is used", claim.Text)
	}
	if roundingDestroys(in) {
		src.Warnf(0, "rounding to whole numbers, as TSPLIB does, destroys the distances between neighbours; --exact-distances keeps them")
	}
	return in, nil
}

// LineOf returns the line to blame for an error of gtsp.New, or 0.
func (d *Draft) LineOf(err error) int {
	if fault, ok := errors.AsType[*gtsp.CostError](err); ok {
		return cmp.Or(d.LineOfCost(fault.From, fault.To), d.CostsLine)
	}
	if fault, ok := errors.AsType[*gtsp.InfeasibleError](err); ok && fault.Order {
		return 0
	}
	fault, ok := errors.AsType[*gtsp.ClusterError](err)
	switch {
	case !ok:
		return d.CostsLine
	case fault.Cluster >= 0 && fault.Cluster < len(d.ClusterLines):
		return d.ClusterLines[fault.Cluster]
	}
	return d.ClustersLine
}

// AddPoint adds a node, under the metric that d has by now.
func (d *Draft) AddPoint(src *text.Source, line int, at [3]float64) error {
	switch {
	case len(d.Points) == gtsp.MaxNodes:
		return TooManyNodes(src, line)
	case d.Metric == gtsp.GreatCircle && (math.Abs(at[0]) > 90 || math.Abs(at[1]) > 360):
		return src.Errorf(line, "latitude %g and longitude %g are not on the globe", at[0], at[1])
	}
	d.Points = Push(d.Points, gtsp.Point{X: at[0], Y: at[1], Z: at[2]}, 0)
	return nil
}

// NodeNumbered returns the node that a file calls number, in a list that has
// some nodes already.
func NodeNumbered(src *text.Source, line int, number float64, listed int) (int, error) {
	node, ok := text.Whole(number)
	switch {
	case !ok || node < 1:
		return 0, src.Errorf(line, "%g is not a node: nodes are whole numbers from 1", number)
	case listed > gtsp.MaxNodes:
		return 0, TooManyNodes(src, line)
	}
	return node - 1, nil
}

// TooManyNodes is the error for a file with more than gtsp.MaxNodes.
func TooManyNodes(src *text.Source, line int) error {
	return src.Errorf(line, "there are more nodes than the limit of %d", gtsp.MaxNodes)
}
