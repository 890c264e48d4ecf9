// Package draft holds what a reader has found in a file, and makes an instance of it.
package draft

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/dustin/go-humanize/english"

	"github.com/myrmex-gtsp/myrmex/internal/files/table"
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

	// Rounds says that the file's format rounds distances, as TSPLIB does.
	Rounds bool
	// Scale is the file's own SCALE, or 0.
	Scale int
	// GapsAreBlanks says that the matrix forbids arcs only by leaving them out, and
	// Measured that a routing service made it. Diagonal is its first entry.
	GapsAreBlanks, Measured bool
	Diagonal                float64
	StandIn                 StandIn
	// Others holds the columns of a table of nodes that have no role, or is nil.
	Others *table.Records
	// Junctions names the places of a Network, or is nil.
	Junctions []string

	Name                      string
	NodeLabels, ClusterLabels []string
	// Ungrouped says that the file has no clusters, so that each node is its own.
	Ungrouped bool
	// NamesAreRemarks says that NodeLabels may not tell the nodes apart, as with
	// the streets that a routing service names.
	NamesAreRemarks bool

	// Where things stood, for messages.
	NodeLines               []int32
	ClusterLines            []int
	ClustersLine, CostsLine int
	LineOfCost              func(from, to int) int
	// SymmetryClaim quotes the file if it calls its costs symmetric.
	SymmetryClaim text.Mention
	// costsFile is set if the costs come from a file of their own.
	costsFile string
	linkLines []int32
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
	b.flush()
	d.Matrix, d.LineOfCost = b.matrix, b.lineOf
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

// Build validates the draft, whose costs must be settled.
func (d *Draft) Build(src *text.Source, c Choices) (*gtsp.Instance, error) {
	if d.Pairs != nil {
		if err := d.pairsAsMatrix(src); err != nil {
			return nil, err
		}
	}
	d.ClusterNames, d.Context = d.NamesOfClusters(), src.Context()
	if err := d.applyRounding(src, c); err != nil {
		return nil, err
	}
	in, err := gtsp.New(d.Problem)
	if err == nil {
		in, err = in.WithRoute(d.Route)
	}
	if err != nil {
		return nil, d.locate(src, err)
	}
	if claim := d.SymmetryClaim; claim.Line > 0 && !in.Symmetric() {
		src.ReadAs("the matrix is asymmetric and all of it is used, though the file says %s", claim.Text)
	}
	return in, d.checkRounding(src, in, c.Exact)
}

// Summary says what the draft holds, as in "12 points in 4 clusters".
func (d *Draft) Summary() string {
	count := func(things int, thing string) string { return english.Plural(things, thing, "") }
	what := count(d.Nodes(), "point")
	switch {
	case d.Pairs != nil:
		what = "pairs of " + count(d.Nodes(), "place")
	case d.Matrix != nil:
		what = "matrix of " + count(d.Nodes(), "place")
	case d.Strokes != nil:
		what = count(d.Nodes(), "stroke")
	case d.Points == nil && d.Coordinates == nil:
		what = count(d.Nodes(), "stop")
	case d.Metric.Spherical() && slices.ContainsFunc(d.Points, func(p gtsp.Point) bool { return p.Z != 0 }):
		what += " on the globe, with heights"
	case d.Metric.Spherical():
		what += " on the globe"
	}
	if !d.Ungrouped && d.Clusters != nil {
		what += " in " + count(len(d.Clusters), "cluster")
	}
	return what
}

// locate adds the file and line to an error of gtsp.New.
func (d *Draft) locate(src *text.Source, err error) error {
	file := src.File
	if fault, ok := errors.AsType[*gtsp.InputError](err); ok && (fault.Field == "Matrix" || fault.Field == "Network") {
		file = cmp.Or(d.costsFile, file)
	}
	return &text.Error{File: file, Line: d.LineOf(err), Err: err}
}

// LineOf returns the line to blame for an error of gtsp.New, or 0.
func (d *Draft) LineOf(err error) int {
	fault, ok := errors.AsType[*gtsp.InputError](err)
	switch {
	case !ok || fault.Field == "FixedEdges":
		return 0
	case len(fault.Links) > 0:
		return int(d.linkLines[fault.Links[0]])
	case fault.Field == "Matrix" && len(fault.Nodes) == 2:
		return cmp.Or(d.LineOfCost(fault.Nodes[0], fault.Nodes[1]), d.CostsLine)
	case fault.Field != "Clusters":
		return d.CostsLine
	case len(fault.Clusters) > 0 && fault.Clusters[len(fault.Clusters)-1] < len(d.ClusterLines):
		return d.ClusterLines[fault.Clusters[len(fault.Clusters)-1]]
	}
	return d.ClustersLine
}

// Nodes returns the number of nodes so far.
func (d *Draft) Nodes() int {
	switch {
	case d.Matrix != nil:
		return d.Matrix.Nodes()
	case d.Pairs != nil:
		return d.Pairs.Places
	}
	return max(len(d.Points), len(d.Coordinates), len(d.Strokes), len(d.NodeLines), len(d.NodeLabels))
}

// Point returns the point with up to the first three of the coordinates.
func Point(coordinates []float64) gtsp.Point {
	var at [3]float64
	copy(at[:], coordinates)
	return gtsp.Point{X: at[0], Y: at[1], Z: at[2]}
}

// maxCoordinates bounds the memory for poses, of which gtsp.MaxNodes would take gigabytes.
const maxCoordinates = 32_000_000

// AddPosition adds a node with a copy of the coordinates. All must have equally many.
func (d *Draft) AddPosition(src *text.Source, line int, coordinates []float64) error {
	switch {
	case len(coordinates) <= 3:
		d.Points = Push(d.Points, Point(coordinates), 0)
	case (len(d.Coordinates)+1)*len(coordinates) > maxCoordinates:
		return src.Errorf(line, "the nodes have more coordinates in all than the limit of %d", maxCoordinates)
	default:
		d.Coordinates = Push(d.Coordinates, slices.Clone(coordinates), 0)
	}
	return nil
}

// DrawOnly keeps the nodes' coordinates for drawing, as the costs come from elsewhere.
func (d *Draft) DrawOnly() {
	if d.Points != nil {
		d.Positions = d.Points
	}
	for _, coordinates := range d.Coordinates {
		d.Positions = append(d.Positions, Point(coordinates))
	}
	d.Points, d.Coordinates = nil, nil
}

// CheckOnGlobe refuses a position that cannot be in degrees.
func CheckOnGlobe(latitude, longitude float64) error {
	if math.Abs(latitude) > 90 || math.Abs(longitude) > 360 {
		return fmt.Errorf("latitude %g and longitude %g are not on the globe", latitude, longitude)
	}
	return nil
}

// TooManyNodes is the error for a file with more than gtsp.MaxNodes.
func TooManyNodes(src *text.Source, line int) error {
	return src.Errorf(line, "there are more nodes than the limit of %d", gtsp.MaxNodes)
}
