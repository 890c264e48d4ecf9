package gtsp_test

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

var metrics = []gtsp.Metric{
	gtsp.Euclidean, gtsp.Manhattan, gtsp.Maximum, gtsp.Ceiling, gtsp.PseudoEuclidean, gtsp.Geo, gtsp.Geom, gtsp.GreatCircle,
}

func TestDistancesFromTheOrigin(t *testing.T) {
	const degree = math.Pi / 180
	for _, c := range []struct {
		metric         gtsp.Metric
		to             gtsp.Point
		rounded, exact float64
	}{
		{gtsp.Euclidean, gtsp.Point{X: 1.5, Y: 2}, 3, 2.5},
		{gtsp.Euclidean, gtsp.Point{X: 0.2, Y: 0.4, Z: -0.4}, 1, 0.6},
		{gtsp.Manhattan, gtsp.Point{X: 1.2, Y: -2, Z: 4}, 7, 7.2},
		{gtsp.Maximum, gtsp.Point{X: 1.2, Y: -2.6, Z: 2}, 3, 2.6},
		{gtsp.Ceiling, gtsp.Point{X: 3, Y: 4}, 5, 5},
		{gtsp.Ceiling, gtsp.Point{X: 5.1}, 6, 5.1},
		{gtsp.PseudoEuclidean, gtsp.Point{X: 10}, 4, math.Sqrt(10)},
		{gtsp.Geo, gtsp.Point{X: -1.30}, 167, 6378.388 * 1.5 * 3.141592 / 180},
		{gtsp.Geom, gtsp.Point{Y: 1.5}, 166986, 6378388 * 1.5 * degree},
		{gtsp.GreatCircle, gtsp.Point{Y: 180}, 6371008.8 * math.Pi, 6371008.8 * math.Pi},
		{gtsp.GreatCircle, gtsp.Point{X: 1e-6}, 6.3710088 * degree, 6.3710088 * degree},
	} {
		for exact, want := range map[bool]float64{false: c.rounded, true: c.exact} {
			p := pointsProblem(c.metric, gtsp.Point{}, c.to)
			p.Exact = exact
			in := must(gtsp.New(p))
			if got := float64(in.Weight(0, 1)) / in.Scale(); math.Abs(got-want) > 1e-6 {
				t.Errorf("%s to %v, exact: %t: got %v, want %v", c.metric, c.to, exact, got, want)
			}
		}
	}
}

func TestDegrees(t *testing.T) {
	for metric, want := range map[gtsp.Metric][2]float64{gtsp.Geo: {-10.5, 3.75}, gtsp.Geom: {-10.3, 3.45}} {
		if lat, lon := metric.Degrees(gtsp.Point{X: -10.3, Y: 3.45}); math.Hypot(lat-want[0], lon-want[1]) > 1e-9 {
			t.Errorf("%s: got %v, %v", metric, lat, lon)
		}
	}
}

func drawPoints(t *rapid.T) gtsp.Problem {
	coordinate := rapid.Float64Range(-90, 90)
	point := rapid.Custom(func(t *rapid.T) gtsp.Point {
		return gtsp.Point{X: coordinate.Draw(t, "x"), Y: 2 * coordinate.Draw(t, "y"), Z: coordinate.Draw(t, "z")}
	})
	p := pointsProblem(rapid.SampledFrom(metrics).Draw(t, "metric"), rapid.SliceOfN(point, 2, 6).Draw(t, "points")...)
	p.Exact = rapid.Bool().Draw(t, "exact")
	return p
}

func TestDistancesAreSymmetricAndBounded(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		in := must(gtsp.New(drawPoints(t)))
		for from := range in.Nodes() {
			for to := range from {
				if w := in.Weight(from, to); w < 0 || w > in.Summary().WeightBound || w != in.Weight(to, from) {
					t.Fatalf("from %d to %d: %d, back %d, bound %d", from, to, w, in.Weight(to, from), in.Summary().WeightBound)
				}
			}
		}
	})
}

func TestForbidFromIncludesItsOwnCost(t *testing.T) {
	for hundredths := 1.0; hundredths <= 300; hundredths++ {
		limit := hundredths / 100
		p := pointsProblem(gtsp.Manhattan, gtsp.Point{}, gtsp.Point{X: limit}, gtsp.Point{X: limit - 0.001}, gtsp.Point{X: 10})
		p.Exact, p.ForbidFrom = true, &limit
		if in := must(gtsp.New(p)); !in.Summary().Forbids || in.Weight(0, 1) != gtsp.Forbidden || in.Weight(0, 2) == gtsp.Forbidden {
			t.Errorf("from %v: the weights at and below it are %d and %d", limit, in.Weight(0, 1), in.Weight(0, 2))
		}
	}
}

func TestDistancesAreExactUnlessRoundingIsAskedFor(t *testing.T) {
	for _, c := range []struct {
		p    gtsp.Problem
		want float64
	}{
		{gtsp.Problem{Metric: gtsp.Euclidean}, 1.2},
		{gtsp.Problem{Metric: gtsp.Euclidean, Exact: true}, 1.2},
		{gtsp.Problem{Metric: gtsp.Euclidean, Round: true}, 0},
		{gtsp.Problem{Metric: gtsp.Ceiling}, 4},
		{gtsp.Problem{Metric: gtsp.Ceiling, Exact: true}, 1.2},
	} {
		c.p.Clusters, c.p.Points = singletons(4), []gtsp.Point{{}, {X: 0.3}, {X: 0.3, Y: 0.3}, {Y: 0.3}}
		if got := must(must(gtsp.New(c.p)).Cost(gtsp.Tour{0, 1, 2, 3})); got != c.want {
			t.Errorf("%+v: got %g, want %g", c.p, got, c.want)
		}
	}
}

// tower has a point 40 m along the equator and 30 m up, and one 120 m straight up.
func tower() gtsp.Problem {
	return pointsProblem(gtsp.GreatCircle, gtsp.Point{Z: 5}, gtsp.Point{Y: 40 / 6371008.8 * 180 / math.Pi, Z: 35}, gtsp.Point{Z: 125})
}

func TestAHeightOnTheGlobeIsMetres(t *testing.T) {
	in := must(gtsp.New(tower()))
	for to, want := range []float64{0, 50, 120} {
		if got := float64(in.Weight(0, to)) / in.Scale(); got != want {
			t.Errorf("to node %d: got %g, want %g", to, got, want)
		}
	}
}
