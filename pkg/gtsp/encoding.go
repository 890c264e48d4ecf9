package gtsp

import (
	"encoding/binary"
	"math"
	"slices"
)

// The first byte of an encoded instance. It is the lowest version that can
// hold the instance, so that the hash of a stored instance stays valid.
//
// Version 1 has a header, the clusters and the costs. Version 2 adds
// overlapping clusters, strokes and poses, and the extras that stand between
// the clusters and the costs. Version 3 adds heights on the globe, and fixed
// edges after the extras. Version 4 adds the terms after those.
const (
	plainVersion       = 1
	extendedVersion    = 2
	constrainedVersion = 3
	routedVersion      = 4
)

// The kinds of costs that an encoded instance holds.
const (
	roundedPoints = iota
	exactPoints
	narrowMatrix
	wideMatrix
	roundedStrokes
	exactStrokes
	roundedPoses
	exactPoses
)

// MarshalBinary encodes the instance and its route. Equal instances give equal
// bytes, and every later release decodes them.
func (in *Instance) MarshalBinary() ([]byte, error) {
	e := &encoder{bytes: []byte{in.version()}}
	nodes := in.Nodes()
	if in.strokes != nil {
		nodes = len(in.strokes.strokes) // the backward nodes follow from the strokes
	}
	e.put(nodes, in.Clusters(), in.decimals, flag(in.route.Open), numberOrNone(in.route.Start), numberOrNone(in.route.End))
	for _, members := range in.clusters {
		for members[len(members)-1] >= nodes {
			members = members[:len(members)-1]
		}
		e.list(members)
	}
	if in.version() >= extendedVersion {
		e.extras(in)
	}
	if in.version() >= constrainedVersion {
		e.fixedEdges(in)
	}
	if in.version() >= routedVersion {
		e.terms(in.terms)
	}
	switch {
	case in.space != nil:
		e.space(in)
		return e.bytes, nil
	case in.matrix.wide != nil:
		e.put(wideMatrix)
		return binary.Append(e.bytes, binary.LittleEndian, in.matrix.wide)
	}
	e.put(narrowMatrix)
	return binary.Append(e.bytes, binary.LittleEndian, in.matrix.narrow)
}

func (in *Instance) version() byte {
	if in.terms != nil {
		return routedVersion
	}
	if in.fixed != nil || in.space != nil && in.space.climbs {
		return constrainedVersion
	}
	if in.overlaps() || in.ordered() || in.route.StartCluster != nil || in.route.EndCluster != nil ||
		in.nodeWeights != nil || in.drawing.positions != nil || in.space != nil && in.Points() == nil {
		return extendedVersion
	}
	return plainVersion
}

type encoder struct{ bytes []byte }

func (e *encoder) number(v int64) { e.bytes = binary.AppendVarint(e.bytes, v) }

func (e *encoder) put(values ...int) {
	for _, v := range values {
		e.number(int64(v))
	}
}

func (e *encoder) list(values []int) {
	e.put(len(values))
	e.put(values...)
}

func (e *encoder) floats(values ...float64) {
	for _, v := range values {
		e.bytes = binary.LittleEndian.AppendUint64(e.bytes, math.Float64bits(v))
	}
}

func (e *encoder) points(points ...Point) {
	e.bytes = slices.Grow(e.bytes, 24*len(points))
	for _, p := range points {
		e.floats(p.X, p.Y, p.Z)
	}
}

func (e *encoder) metric(m Metric) {
	e.put(len(m))
	e.bytes = append(e.bytes, m...)
}

func (e *encoder) extras(in *Instance) {
	e.put(numberOrNone(in.route.StartCluster), numberOrNone(in.route.EndCluster))
	pairs := in.Precedence()
	e.put(len(pairs))
	for _, p := range pairs {
		e.put(p.Before, p.After)
	}
	nodeWeights := in.nodeWeights
	if in.terms != nil { // which hold them
		nodeWeights = nil
	}
	e.put(flag(nodeWeights != nil))
	for _, w := range nodeWeights {
		e.number(w)
	}
	e.metric(in.drawing.metric)
	e.put(flag(in.drawing.positions != nil))
	e.points(in.drawing.positions...)
	network := in.drawing.network
	e.put(flag(network != nil))
	if network == nil {
		return
	}
	e.put(network.Places, len(network.Links))
	e.points(network.Positions...)
	for _, link := range network.Links {
		e.put(link.From, link.To, flag(link.OneWay))
		e.floats(link.Cost)
	}
	e.put(network.Stops...)
}

func (e *encoder) fixedEdges(in *Instance) {
	edges := slices.Collect(in.fixedEdges)
	e.put(flag(in.fixed != nil && in.fixed.oneWay), len(edges))
	for _, edge := range edges {
		e.put(edge[:]...)
	}
}

func (e *encoder) terms(t *terms) {
	e.put(t.Vehicles, flag(t.Objective == Longest))
	e.floats(t.Capacity, t.MaxRoute, t.Speed)
	for _, list := range append(t.nodeLists(), &t.Prizes) {
		e.put(len(*list))
		e.floats(*list...)
	}
}

func (e *encoder) space(in *Instance) {
	s := in.space
	header := func(kind int) {
		e.put(kind + flag(s.exact))
		e.metric(s.metric)
		e.number(in.weights.forbidFrom)
	}
	switch {
	case in.strokes != nil:
		header(roundedStrokes)
		for _, stroke := range in.strokes.strokes {
			e.points(stroke.From, stroke.To)
			e.put(flag(stroke.OneWay))
		}
	case s.poses != nil:
		header(roundedPoses)
		e.put(s.dimensions)
		e.floats(s.poses...)
	default:
		header(roundedPoints)
		e.points(s.points...)
	}
}

func flag(set bool) int {
	if set {
		return 1
	}
	return 0
}

func numberOrNone(number *int) int {
	if number == nil {
		return -1
	}
	return *number
}
