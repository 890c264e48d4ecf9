package graph

import (
	"math"
	"slices"

	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// alongCurve orders count clusters along a Hilbert curve through a node of
// each, or as given if there are no places.
func (p *places) alongCurve(count int, nodeOf func(cluster int) int) []int32 {
	keys := make([]uint64, count)
	if points := p.points; points != nil {
		low, span := gtsp.Point{X: math.Inf(1), Y: math.Inf(1)}, math.SmallestNonzeroFloat64
		for _, p := range points {
			low.X, low.Y = min(low.X, p.X), min(low.Y, p.Y)
		}
		for _, p := range points {
			span = max(span, p.X-low.X, p.Y-low.Y)
		}
		for c := range keys {
			p := points[nodeOf(c)]
			keys[c] = hilbert(uint32((p.X-low.X)/span*curveSide), uint32((p.Y-low.Y)/span*curveSide)) << 32
		}
	}
	for c := range keys {
		keys[c] |= uint64(c)
	}
	slices.Sort(keys)
	order := make([]int32, len(keys))
	for i, key := range keys {
		order[i] = int32(uint32(key))
	}
	return order
}

const curveSide = 1<<16 - 1

func hilbert(x, y uint32) uint64 {
	var index uint64
	for bit := uint32(curveSide+1) / 2; bit > 0; bit /= 2 {
		index *= 4
		switch right, up := x&bit != 0, y&bit != 0; {
		case !right && !up:
			x, y = y, x
		case !right:
			index++
		case up:
			index += 2
		default:
			index += 3
			x, y = ^y, ^x
		}
	}
	return index
}
