package gtsp

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"
)

// encodingVersion is the first byte of an encoded instance.
const encodingVersion = 1

// The kinds of costs that an encoded instance holds.
const (
	roundedPoints = iota
	exactPoints
	narrowMatrix
	wideMatrix
)

var errDamaged = errors.New("the encoded instance is damaged")

// MarshalBinary encodes the instance and its route. Equal instances give equal
// bytes, and every later release decodes them.
func (in *Instance) MarshalBinary() ([]byte, error) {
	b := []byte{encodingVersion}
	put := func(values ...int) {
		for _, v := range values {
			b = binary.AppendVarint(b, int64(v))
		}
	}
	put(in.Nodes(), in.Clusters(), in.decimals, flag(in.route.Open), nodeOrNone(in.route.Start), nodeOrNone(in.route.End))
	for _, members := range in.clusters {
		put(len(members))
		put(members...)
	}
	switch {
	case in.space != nil:
		put(roundedPoints+flag(in.space.exact), len(in.space.metric))
		b = append(b, in.space.metric...)
		b = binary.AppendVarint(b, in.summary.forbidFrom)
		b = slices.Grow(b, 24*in.Nodes())
		for _, p := range in.space.points {
			for _, v := range [...]float64{p.X, p.Y, p.Z} {
				b = binary.LittleEndian.AppendUint64(b, math.Float64bits(v))
			}
		}
		return b, nil
	case in.matrix.wide != nil:
		put(wideMatrix)
		return binary.Append(b, binary.LittleEndian, in.matrix.wide)
	}
	put(narrowMatrix)
	return binary.Append(b, binary.LittleEndian, in.matrix.narrow)
}

func flag(set bool) int {
	if set {
		return 1
	}
	return 0
}

func nodeOrNone(node *int) int {
	if node == nil {
		return -1
	}
	return *node
}

// Decode reads what MarshalBinary wrote and validates it as New does. It
// allocates in proportion to len(data) and does not keep data.
func Decode(data []byte) (*Instance, error) {
	if len(data) == 0 {
		return nil, errDamaged
	}
	if data[0] != encodingVersion {
		return nil, fmt.Errorf("unknown instance format version %d (this release reads %d)", data[0], encodingVersion)
	}
	d := &decoder{rest: data[1:]}
	nodes := d.within(1, min(MaxNodes, len(data)))
	in := &Instance{clusters: make([][]int, d.within(1, nodes)), decimals: d.within(0, maxDecimals)}
	route := Route{Open: d.within(0, 1) == 1, Start: d.optionalNode(nodes), End: d.optionalNode(nodes)}
	members := make([]int, nodes)
	for c := range in.clusters {
		size := d.within(0, len(members))
		in.clusters[c], members = members[:size:size], members[size:]
		for i := range size {
			in.clusters[c][i] = d.within(0, nodes-1)
		}
	}
	kind := d.within(roundedPoints, wideMatrix)
	if d.damaged {
		return nil, errDamaged
	}
	var err error
	if in.clusterOf, err = indexClusters(in.clusters, nodes); err != nil {
		return nil, err
	}
	if kind <= exactPoints {
		err = d.points(in, kind == exactPoints)
	} else {
		err = d.matrix(in, kind == wideMatrix)
	}
	if err != nil {
		return nil, err
	}
	return in.WithRoute(route)
}

// decoder reads numbers until one is out of range, and the lowest allowed
// value from then on.
type decoder struct {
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
	if d.damaged = d.damaged || v < int64(low) || v > int64(high); d.damaged {
		return low
	}
	return int(v)
}

func (d *decoder) optionalNode(nodes int) *int {
	if node := d.within(-1, nodes-1); node >= 0 {
		return &node
	}
	return nil
}

func (d *decoder) points(in *Instance, exact bool) error {
	length := d.within(0, 64)
	if length > len(d.rest) {
		return errDamaged
	}
	metric := Metric(d.rest[:length])
	d.rest = d.rest[length:]
	forbidFrom := d.number()
	if d.damaged || len(d.rest) != 24*in.Nodes() {
		return errDamaged
	}
	coordinate := func(i int) float64 { return math.Float64frombits(binary.LittleEndian.Uint64(d.rest[8*i:])) }
	points := make([]Point, in.Nodes())
	for i := range points {
		points[i] = Point{coordinate(3 * i), coordinate(3*i + 1), coordinate(3*i + 2)}
	}
	stored := in.decimals
	in.decimals = 0
	if err := in.adoptPoints(points, metric, exact, math.Inf(1)); err != nil {
		return err
	}
	if in.decimals != stored {
		return errDamaged
	}
	in.summary.forbidFrom, in.summary.forbids = forbidFrom, forbidFrom != Forbidden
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
	in.matrix, in.summary = m, m.summarize()
	if float64(in.summary.largest) > in.weightLimit() || slices.Contains(m.wide, math.MinInt64) {
		return errDamaged
	}
	return nil
}
