package gtsp_test

import (
	"errors"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

func TestCostsKeepTheirValue(t *testing.T) {
	for _, c := range []struct{ there, back, want, scale float64 }{
		{3, -5, -2, 1},
		{math.MaxInt32, math.MaxInt32, 2 * math.MaxInt32, 1},
		{math.MinInt32, 1, math.MinInt32 + 1, 1},
		{1e15, 1, 1e15 + 1, 1},
		{0.1, 0.2, 0.3, 10},
		{-1.892, 2, 0.108, 1000},
		{1e-12, 2e-12, 3e-12, 1e12},
		{1.0 / 3, 1.0 / 3, 0.666666666, 1e9},
		{1e12, 0.25, 1e12 + 0.25, 100},
	} {
		in := must(gtsp.New(matrixProblem([]float64{0, c.there}, []float64{c.back, 0})))
		if got := must(in.Cost(gtsp.Tour{0, 1})); got != c.want || in.Scale() != c.scale || in.Summary().Symmetric != (c.there == c.back) {
			t.Errorf("%+v: got the cost %v at the scale %v, symmetric: %t", c, got, in.Scale(), in.Summary().Symmetric)
		}
	}
}

func TestCostsThatCouldWrapAreRefused(t *testing.T) {
	for cost, want := range map[float64]string{math.NaN(): "not a number", 1e18: "overflow", -1e18: "overflow", -inf: "overflow"} {
		_, err := gtsp.New(matrixProblem([]float64{0, 1}, []float64{cost, 0}))
		wantError(t, err, want)
		if fault, ok := errors.AsType[*gtsp.InputError](err); !ok || fault.Field != "Matrix" || !slices.Equal(fault.Nodes, []int{1, 0}) {
			t.Errorf("%v: got %#v", cost, err)
		}
	}
	_, err := gtsp.New(matrixProblem([]float64{0, 0.123}, []float64{1e17, 0}))
	wantError(t, err, "no room for the decimals")
}

func TestEntriesWithinAClusterAreIgnored(t *testing.T) {
	p := matrixProblem([]float64{math.NaN(), 1e300, 4}, []float64{inf, -inf, 5}, []float64{4, 5, 0.123})
	p.Clusters = [][]int{{0, 1}, {2}}
	if in := must(gtsp.New(p)); !in.Summary().Symmetric || in.Summary().Forbids || in.Scale() != 1 || in.Summary().WeightBound != 5 {
		t.Errorf("symmetric: %t, forbids: %t, scale %v, bound %d", in.Summary().Symmetric, in.Summary().Forbids, in.Scale(), in.Summary().WeightBound)
	}
}

func TestForbidFromTamesAHugeSentinel(t *testing.T) {
	p := matrixProblem([]float64{0, 0.123}, []float64{1e300, 0})
	p.ForbidFrom = new(1e300)
	if in := must(gtsp.New(p)); in.Weight(0, 1) != 123 || in.Weight(1, 0) != gtsp.Forbidden || in.Summary().WeightBound != 123 {
		t.Errorf("weights %d and %d, bound %d", in.Weight(0, 1), in.Weight(1, 0), in.Summary().WeightBound)
	}
}

func TestMatrixSummaryAgreesWithItsEntries(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		// Sides beyond 64 span several of the tiles in which a matrix is summarized.
		side := rapid.IntRange(2, 140).Draw(t, "side")
		from, step := rapid.IntRange(0, side-1).Draw(t, "from"), rapid.IntRange(1, side-1).Draw(t, "step")
		cost, mirrored := rapid.SampledFrom([]float64{7, -7, 0.7, 7e12, inf}).Draw(t, "cost"), rapid.Bool().Draw(t, "mirrored")
		to, p := (from+step)%side, matrixProblem(make([][]float64, side)...)
		p.Matrix.Set(from, to, cost)
		if mirrored {
			p.Matrix.Set(to, from, cost)
		}
		in := must(gtsp.New(p))
		weight, bound := gtsp.Forbidden, int64(0)
		if cost != inf {
			weight = int64(math.Round(cost * in.Scale()))
			bound = max(weight, -weight)
		}
		if in.Weight(from, to) != weight || in.Summary().WeightBound != bound || in.Summary().Symmetric != mirrored || in.Summary().Forbids != (cost == inf) {
			t.Fatalf("weight %d, bound %d, symmetric: %t, forbids: %t", in.Weight(from, to), in.Summary().WeightBound, in.Summary().Symmetric, in.Summary().Forbids)
		}
	})
}
