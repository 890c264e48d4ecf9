// Package draft holds what a reader has found in a file, and makes an instance of it.
package draft

import (
	"cmp"
	"errors"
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

	// NodePrizes, if set, gives each node its cluster's prize, or +Inf.
	NodePrizes []float64
	// Clock says that the hours were written as clock times.
	Clock bool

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
	linkRows  []linkRow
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

// NodesAsClusters makes every node a cluster of its own.
func (d *Draft) NodesAsClusters(nodes int) {
	d.Clusters, d.Ungrouped = slices.AppendSeq(make([][]int, 0, nodes), slices.Chunk(upTo(nodes), 1)), true
}

// upTo returns 0 to n-1.
func upTo(n int) []int {
	numbers := make([]int, n)
	for i := range numbers {
		numbers[i] = i
	}
	return numbers
}

// heldPerNode is about the memory that an instance and its stored form take for each node.
const heldPerNode = 200

// Build validates the draft, whose costs must be settled. It returns nil if src has failed.
func (d *Draft) Build(src *text.Source, c Choices) *gtsp.Instance {
	if d.Pairs != nil {
		d.pairsAsMatrix(src)
	}
	d.applyRounding(src, c)
	d.settleTerms(src, c)
	src.Reserve(heldPerNode * int64(d.Nodes()))
	if src.Failed() {
		return nil
	}
	d.ClusterNames, d.Context = d.NamesOfClusters(), src.Context()
	in, err := gtsp.New(d.Problem)
	if err == nil {
		in, err = in.WithRoute(d.Route)
	}
	if err != nil {
		file, line := d.placeOfFault(err)
		src.FailWith(0, &text.Error{File: cmp.Or(file, src.File), Line: line, Err: err})
		return nil
	}
	if claim := d.SymmetryClaim; claim.Line > 0 && !in.Summary().Symmetric {
		src.ReadAs("the matrix is asymmetric and all of it is used, though the file says %s", claim.Text)
	}
	d.checkRounding(src, in, c.Exact)
	return in
}

// placeOfFault returns the line to blame for an error of gtsp.New, or 0, and its file if that is a second one.
func (d *Draft) placeOfFault(err error) (file string, line int) {
	fault, ok := errors.AsType[*gtsp.InputError](err)
	switch {
	case !ok || slices.Contains([]string{"FixedEdges", "Terms", "Fleet", "Prizes"}, fault.Field):
		return "", 0
	case slices.Contains([]string{"Demands", "Service", "Earliest", "Latest"}, fault.Field) && len(fault.Nodes) > 0:
		return "", d.lineOf(fault.Nodes[0])
	case len(fault.Links) > 0:
		return d.costsFile, int(d.linkRows[fault.Links[0]].line)
	case fault.Field == "Matrix" && len(fault.Nodes) == 2:
		return d.costsFile, cmp.Or(d.LineOfCost(fault.Nodes[0], fault.Nodes[1]), d.CostsLine)
	case fault.Field == "Matrix" || fault.Field == "Network":
		return d.costsFile, d.CostsLine
	case fault.Field != "Clusters":
		return "", d.CostsLine
	case len(fault.Clusters) > 0 && fault.Clusters[len(fault.Clusters)-1] < len(d.ClusterLines):
		return "", d.ClusterLines[fault.Clusters[len(fault.Clusters)-1]]
	}
	return "", d.ClustersLine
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
func (d *Draft) AddPosition(src *text.Source, line int, coordinates []float64) {
	switch {
	case len(coordinates) <= 3:
		d.Points = Push(d.Points, Point(coordinates), 0)
	case (len(d.Coordinates)+1)*len(coordinates) > maxCoordinates:
		src.Fail(line, "the nodes have more coordinates in all than the limit of %d", maxCoordinates)
	default:
		d.Coordinates = Push(d.Coordinates, slices.Clone(coordinates), 0)
	}
}

// OnGlobe reports whether a position can be in degrees.
func OnGlobe(latitude, longitude float64) bool {
	return math.Abs(latitude) <= 90 && math.Abs(longitude) <= 360
}

// LimitNodes fails a file that has more than gtsp.MaxNodes.
func LimitNodes(src *text.Source, line, nodes int) {
	if nodes > gtsp.MaxNodes {
		src.Fail(line, "there are more nodes than the limit of %d", gtsp.MaxNodes)
	}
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
