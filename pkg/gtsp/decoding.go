package gtsp

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/limit"
)

var errDamaged = errors.New("the encoded instance is damaged")

// Decode reads what MarshalBinary wrote and validates it as New does. It
// allocates in proportion to len(data) and does not keep data.
func Decode(data []byte) (*Instance, error) {
	if len(data) == 0 {
		return nil, errDamaged
	}
	version := data[0]
	if version < plainVersion || version > routedVersion {
		return nil, fmt.Errorf("unknown instance format version %d (this release reads %d to %d)", version, plainVersion, routedVersion)
	}
	d := &decoder{version: version, rest: data[1:]}
	nodes := d.within(1, min(MaxNodes, len(data)))
	clusters := make([][]int, d.within(1, len(data)))
	in := &Instance{decimals: d.within(0, maxDecimals)}
	x := extras{route: Route{Open: d.flag(), Start: d.optional(nodes), End: d.optional(nodes)}}
	for c := range clusters {
		clusters[c] = d.numbers(d.count(1), nodes)
	}
	lastKind := wideMatrix
	if version >= extendedVersion {
		lastKind = exactPoses
		x.read(d, nodes, len(clusters))
	}
	var fixed Problem
	if version >= constrainedVersion {
		fixed.FixedOneWay = d.flag()
		fixed.FixedEdges = readEach(d, d.count(2), 2, func() [2]int { return [2]int(d.numbers(2, nodes)) })
	}
	var given terms
	if version >= routedVersion {
		d.terms(&given)
	}
	kind := d.within(roundedPoints, lastKind)
	if d.damaged {
		return nil, errDamaged
	}
	err := in.adoptClusters(clusters, nodes)
	if err != nil {
		return nil, err
	}
	if err := in.adoptFixedEdges(fixed.FixedEdges, fixed.FixedOneWay); err != nil {
		return nil, err
	}
	if err := in.adoptTerms(&Problem{Terms: given.Terms, NodeCosts: given.nodeCosts, Precedence: x.precedence}); err != nil {
		return nil, err
	}
	in.nodeWeights = x.nodeWeights
	if kind == narrowMatrix || kind == wideMatrix {
		err = d.matrix(in, kind == wideMatrix)
	} else {
		err = d.space(in, kind)
	}
	if err != nil {
		return nil, err
	}
	if in.terms != nil && (in.strokes != nil || in.nodeWeights != nil || in.matrix != nil && in.routing == nil) {
		return nil, errDamaged
	}
	return x.applyTo(in)
}

// extras holds what an instance has beside its clusters and costs.
type extras struct {
	route       Route
	precedence  []Precedence
	nodeWeights []int64
	drawing
}

func (x *extras) read(d *decoder, nodes, clusters int) {
	x.route.StartCluster, x.route.EndCluster = d.optional(clusters), d.optional(clusters)
	x.precedence = make([]Precedence, d.count(2))
	for i := range x.precedence {
		x.precedence[i] = Precedence{d.within(0, clusters-1), d.within(0, clusters-1)}
	}
	for range nodes * flag(d.flag()) {
		x.nodeWeights = append(x.nodeWeights, d.number())
	}
	x.metric = d.metric()
	x.positions = d.points(nodes * flag(d.flag()))
	if !d.flag() {
		return
	}
	n := &Network{Places: d.within(1, len(d.rest)), Links: make([]Link, d.count(11))}
	n.Positions = d.points(n.Places)
	for i := range n.Links {
		n.Links[i] = Link{From: d.within(0, n.Places-1), To: d.within(0, n.Places-1), OneWay: d.flag(), Cost: d.float()}
	}
	n.Stops, x.network = d.numbers(nodes, n.Places), n
	d.damaged = d.damaged || n.check() != nil
}

func (x *extras) applyTo(in *Instance) (*Instance, error) {
	if err := in.scaleTerms(); err != nil {
		return nil, err
	}
	if err := in.adoptDrawing(x.positions, x.network, x.metric); err != nil {
		return nil, err
	}
	if err := in.adoptPrecedence(x.precedence); err != nil {
		return nil, err
	}
	if err := in.checkFixedEdgesFit(); err != nil {
		return nil, err
	}
	in.layOut()
	return in.WithRoute(x.route)
}

// decoder reads numbers until one is out of range, and the lowest allowed
// value from then on.
type decoder struct {
	version byte
	rest    []byte
	damaged bool
}

func (d *decoder) number() int64 {
	v, size := binary.Varint(d.rest)
	if size <= 0 {
		d.damaged = true
		return 0
	}
	d.rest = d.rest[size:]
	return v
}

func (d *decoder) within(low, high int) int {
	v := d.number()
	d.damaged = d.damaged || v < int64(low) || v > int64(high)
	if d.damaged {
		return low
	}
	return int(v)
}

func (d *decoder) flag() bool { return d.within(0, 1) == 1 }

// count reads the length of a list whose entries take at least size bytes each.
func (d *decoder) count(size int) int { return d.within(0, len(d.rest)/size) }

func (d *decoder) optional(limit int) *int {
	if number := d.within(-1, limit-1); number >= 0 {
		return &number
	}
	return nil
}

func (d *decoder) numbers(count, limit int) []int {
	numbers := make([]int, count)
	for i := range numbers {
		numbers[i] = d.within(0, limit-1)
	}
	return numbers
}

// has reports whether size more bytes can be read.
func (d *decoder) has(size int) bool {
	d.damaged = d.damaged || size > len(d.rest)
	return !d.damaged
}

func (d *decoder) float() float64 {
	if !d.has(8) {
		return 0
	}
	v := math.Float64frombits(binary.LittleEndian.Uint64(d.rest))
	d.rest = d.rest[8:]
	return v
}

func (d *decoder) point() Point { return Point{d.float(), d.float(), d.float()} }

// pointsUnder returns what reads a point whose distances the metric measures.
// Older versions kept heights on the globe, but left them out of the costs.
func (d *decoder) pointsUnder(metric Metric) func() Point {
	if d.version < constrainedVersion && metric.Spherical() {
		return func() Point { p := d.point(); return Point{X: p.X, Y: p.Y} }
	}
	return d.point
}

func (d *decoder) points(count int) []Point { return readEach(d, count, 24, d.point) }

// readEach reads count values of at least size bytes each, or none if the data
// is too short for that.
func readEach[T any](d *decoder, count, size int, read func() T) []T {
	if !d.has(count * size) {
		return nil
	}
	values := make([]T, count)
	for i := range values {
		values[i] = read()
	}
	return values
}

func (d *decoder) terms(t *terms) {
	t.Vehicles = d.within(0, math.MaxInt)
	if d.flag() {
		t.Objective = Longest
	}
	t.Capacity, t.MaxRoute, t.Speed = d.float(), d.float(), d.float()
	for _, list := range append(t.nodeLists(), &t.Prizes) {
		if count := d.count(8); count > 0 {
			*list = readEach(d, count, 8, d.float)
		}
	}
}

func (d *decoder) metric() Metric {
	length := d.within(0, 64)
	if !d.has(length) {
		return ""
	}
	metric := Metric(d.rest[:length])
	d.rest = d.rest[length:]
	return metric
}

func (d *decoder) space(in *Instance, kind int) error {
	p := Problem{Metric: d.metric(), Round: true, Exact: kind == exactPoints || kind == exactStrokes || kind == exactPoses}
	forbidFrom, point := d.number(), d.pointsUnder(p.Metric)
	switch kind {
	case roundedStrokes, exactStrokes:
		p.Strokes = readEach(d, in.Nodes(), 49, func() Stroke { return Stroke{point(), point(), d.flag()} })
	case roundedPoses, exactPoses:
		dimensions := d.within(pointDimensions+1, limit.Dimensions)
		p.Coordinates = slices.Collect(slices.Chunk(readEach(d, in.Nodes()*dimensions, 8, d.float), dimensions))
	default:
		p.Points = readEach(d, in.Nodes(), 24, point)
	}
	if d.damaged || len(d.rest) > 0 || in.nodeWeights != nil {
		return errDamaged
	}
	stored := in.decimals
	in.decimals = 0
	if err := in.adoptCosts(p); err != nil {
		return err
	}
	if in.decimals != stored {
		return errDamaged
	}
	in.weights.forbidFrom, in.weights.forbids = forbidFrom, forbidFrom != Forbidden
	return nil
}

func (d *decoder) matrix(in *Instance, wide bool) error {
	m := &Matrix{side: in.Nodes(), adopted: true}
	entries := m.side * m.side
	if m.side > MaxMatrixNodes || len(d.rest) != entries*(4+4*flag(wide)) {
		return errDamaged
	}
	var weights any
	if wide {
		m.wide = make([]int64, entries)
		weights = m.wide
	} else {
		m.narrow = make([]int32, entries)
		weights = m.narrow
	}
	if _, err := binary.Decode(d.rest, binary.LittleEndian, weights); err != nil {
		return errDamaged
	}
	in.matrix = m
	in.summarizeMatrix()
	if float64(in.weights.largest) > in.weightLimit() || slices.Contains(m.wide, math.MinInt64) ||
		slices.Contains(in.nodeWeights, math.MinInt64) || slices.Contains(in.nodeWeights, Forbidden) {
		return errDamaged
	}
	return nil
}
