package format

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// draft is what a reader found in a file, before package gtsp has judged it.
type draft struct {
	gtsp.Problem
	name                      string
	nodeLabels, clusterLabels []string

	// Where things stood, for messages.
	clusterLines            []int
	clustersLine, costsLine int
	lineOfCost              func(from, to int) int
	// symmetryClaim quotes the file if it calls its costs symmetric.
	symmetryClaim sighting
}

// push is append with fewer copies. It trusts a file's claim of a total, if
// there is one, only as far as the elements read so far bear it out.
func push[T any](s []T, element T, claimed int) []T {
	if len(s) == cap(s) {
		size := 2 * len(s)
		if claimed > len(s) {
			size = min(claimed, max(4096, 16*len(s)))
		}
		s = slices.Grow(s, size-len(s))
	}
	return append(s, element)
}

func (d *draft) adoptMatrix(b *matrixBuilder) {
	d.Matrix, d.lineOfCost = b.flush(), b.lineOf
}

func (d *draft) nodesAsClusters(nodes int) {
	members := make([]int, nodes)
	d.Clusters = make([][]int, nodes)
	for node := range members {
		members[node] = node
		d.Clusters[node] = members[node : node+1 : node+1]
	}
}

func (d *draft) build(src *source, o Options) (*File, error) {
	d.Exact, d.ForbidFrom = d.Exact || o.Exact, o.ForbidFrom
	in, err := gtsp.New(d.Problem)
	if err != nil {
		return nil, &Error{File: src.name, Line: d.lineOf(err), Err: err}
	}
	if claim := d.symmetryClaim; claim.line > 0 && !in.Symmetric() {
		src.warnf(claim.line, "the file says %s, but the matrix is asymmetric; all of it is used", claim.text)
	}
	if roundingDestroys(in) {
		src.warnf(0, "rounding to whole numbers, as TSPLIB does, destroys the distances between neighbours; --exact-distances keeps them")
	}
	if d.name == "" {
		d.name = src.text(Stem(src.name), 0)
	}
	return &File{Name: d.name, Instance: in, NodeLabels: d.nodeLabels, ClusterLabels: d.clusterLabels, Warnings: src.warnings}, nil
}

func (d *draft) lineOf(err error) int {
	if fault, ok := errors.AsType[*gtsp.CostError](err); ok {
		return cmp.Or(d.lineOfCost(fault.From, fault.To), d.costsLine)
	}
	fault, ok := errors.AsType[*gtsp.ClusterError](err)
	switch {
	case !ok:
		return d.costsLine
	case fault.Cluster >= 0 && fault.Cluster < len(d.clusterLines):
		return d.clusterLines[fault.Cluster]
	}
	return d.clustersLine
}

// roundingDestroys reports whether rounding moves the distances from a few
// nodes to their nearest neighbours by more than a fifth.
func roundingDestroys(in *gtsp.Instance) bool {
	const samples, tolerance = 8, 0.2
	metric, exact := in.Metric()
	if metric == "" || exact {
		return false
	}
	points := in.Points()
	var length, change float64
	for from := 0; from < len(points); from += len(points)/samples + 1 {
		to := nearestElsewhere(in, from)
		if to < 0 {
			continue
		}
		pair := []gtsp.Point{points[from], points[to]}
		unrounded := distance(pair, metric, true)
		length += unrounded
		change += math.Abs(distance(pair, metric, false) - unrounded)
	}
	return change > tolerance*length
}

// nearestElsewhere returns the closest node with another cluster and position, or -1.
func nearestElsewhere(in *gtsp.Instance, from int) int {
	points := in.Points()
	p, nearest, least := points[from], -1, math.Inf(1)
	for to, q := range points {
		x, y, z := p.X-q.X, p.Y-q.Y, p.Z-q.Z
		if d := x*x + y*y + z*z; d < least && d > 0 && in.ClusterOf(to) != in.ClusterOf(from) {
			nearest, least = to, d
		}
	}
	return nearest
}

func distance(pair []gtsp.Point, metric gtsp.Metric, exact bool) float64 {
	in, err := gtsp.New(gtsp.Problem{Clusters: [][]int{{0}, {1}}, Points: pair, Metric: metric, Exact: exact})
	if err != nil {
		return 0
	}
	return float64(in.Weight(0, 1)) / in.Scale()
}
