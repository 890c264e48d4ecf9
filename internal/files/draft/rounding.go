package draft

import (
	"cmp"
	"math"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/files/text"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// applyRounding tells package gtsp whether to round, given what the user has said,
// if anything. It first applies LKH's SCALE, in which the file's own goes first.
func (d *Draft) applyRounding(src *text.Source, c Choices) {
	d.Round, d.Exact = d.Rounds, !d.Rounds || c.Exact != nil && *c.Exact
	switch scale := float64(cmp.Or(d.Scale, c.Scale)); {
	case scale <= 1:
	case d.Points == nil || d.Metric.Spherical():
		src.CannotKeep(0, "SCALE multiplies costs that are not distances in a plane or in space", "delete its line")
	default:
		for i, p := range d.Points {
			d.Points[i] = gtsp.Point{X: scale * p.X, Y: scale * p.Y, Z: scale * p.Z}
		}
		src.ReadAs("SCALE multiplies the coordinates by %.0f", scale)
	}
}

// checkRounding refuses an instance that TSPLIB's rules would spoil, unless the user has chosen.
func (d *Draft) checkRounding(src *text.Source, in *gtsp.Instance, exact *bool) {
	if (exact == nil || *exact) && hasDecimalDegrees(in) {
		src.Decide(d.CostsLine, "GEO reads 47.30 as 47 degrees and 30 minutes, but many coordinates have 60 minutes or more",
			text.Reading{Means: "they are decimal degrees", Settle: "write GEOM for GEO"},
			text.Reading{Means: "they are read by TSPLIB's rule", Settle: "--exact-distances=false"})
	} else if exact == nil && roundingDestroys(in) {
		src.Decide(d.CostsLine, "rounding to whole numbers destroys the distances between neighbours",
			text.Reading{Means: "distances are exact", Settle: "--exact-distances"},
			text.Reading{Means: "they are rounded, as TSPLIB does", Settle: "--exact-distances=false"})
	}
}

// hasDecimalDegrees looks at the minutes of a GEO file. Two in five are 60 or
// more in decimal degrees, and only a stray one in a true GEO file.
func hasDecimalDegrees(in *gtsp.Instance) bool {
	if in.Points() == nil || in.Layout().Metric != gtsp.Geo {
		return false
	}
	tooLarge := 0
	for _, p := range in.Points() {
		for _, v := range [...]float64{p.X, p.Y} {
			if _, fraction := math.Modf(math.Abs(v)); fraction > 0.6-1e-9 {
				tooLarge++
			}
		}
	}
	return tooLarge >= 2 && 5*tooLarge >= 2*in.Nodes()
}

// roundingDestroys reports whether rounding moves the distances from a few
// nodes to their nearest neighbours by more than a fifth. It leaves out the
// longest quarter of them, since a distant depot would hide all the others.
func roundingDestroys(in *gtsp.Instance) bool {
	const samples, tolerance = 8, 0.2
	metric := in.Layout().Metric
	if in.Points() == nil || in.Layout().Exact {
		return false
	}
	type sample struct{ length, change float64 }
	var taken []sample
	points := in.Points()
	for from := 0; from < len(points); from += len(points)/samples + 1 {
		if to := nearestElsewhere(in, from); to >= 0 && in.Weight(from, to) != gtsp.Forbidden {
			length := unrounded(points[from], points[to], metric)
			taken = append(taken, sample{length, math.Abs(float64(in.Weight(from, to)) - length)})
		}
	}
	slices.SortFunc(taken, func(a, b sample) int { return cmp.Compare(a.length, b.length) })
	var sum sample
	for _, s := range taken[:len(taken)-len(taken)/4] {
		sum = sample{sum.length + s.length, sum.change + s.change}
	}
	return sum.change > tolerance*sum.length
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

func unrounded(a, b gtsp.Point, metric gtsp.Metric) float64 {
	in, err := gtsp.New(gtsp.Problem{Clusters: [][]int{{0}, {1}}, Points: []gtsp.Point{a, b}, Metric: metric, Exact: true})
	if err != nil {
		return 0
	}
	return float64(in.Weight(0, 1)) / in.Scale()
}
