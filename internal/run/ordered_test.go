package run

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/search/construct"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testcase"
	"github.com/myrmex-gtsp/myrmex/pkg/colony"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

func TestEveryWayToATourKeepsThePrecedence(t *testing.T) {
	testcase.EachKind(t, func(t *testing.T, kind testcase.Kind, random *rand.Rand) {
		in := kind.Ordered(t, random, 24, 2)
		var tours []gtsp.Tour
		solve := func(ctx context.Context, s Settings) float64 {
			result, err := Solve(ctx, in, s)
			if none, _ := testcase.Infeasible(err); none && kind.Forbidden {
				return math.Inf(1)
			}
			if cost := must(in.Cost(must(result, err).Tour)); cost != result.Cost {
				t.Fatalf("the tour costs %v, not %v", cost, result.Cost)
			}
			tours = append(tours, result.Tour)
			return result.Cost
		}
		brief := Stop{Iterations: 1}
		cancelled, cancel := context.WithCancel(t.Context())
		cancel()
		best := min(solve(cancelled, Settings{}), solve(t.Context(), Settings{Islands: 2, Stop: brief}))
		if len(tours) == 0 {
			return
		}
		if combined := must(in.Cost(must(Combine(in, tours)))); combined > best {
			t.Errorf("tours of %v and more were combined to %v", best, combined)
		}
		warm := tours[len(tours)-1]
		if cost := solve(t.Context(), Settings{Seed: 2, InitialTour: warm, Stop: brief}); cost > must(in.Cost(warm)) {
			t.Errorf("a warm start led to the worse cost %v", cost)
		}
	})
}

func TestRoughTourKeepsThePrecedence(t *testing.T) {
	testcase.EachModel(t, func(t *testing.T, model testcase.Model, random *rand.Rand) {
		for range 20 {
			in := model.Instance(t, random, 2+random.IntN(30), true)
			g := NewModel(in).Graph()
			if _, err := in.Score(g.Export(construct.Rough(g))); err != nil {
				t.Fatalf("%v\n%s", err, testcase.Describe(in))
			}
		}
	})
}

func TestOrderedRunsRepeatOnAnyNumberOfThreads(t *testing.T) {
	for _, size := range []int{1, 9} { // with a table, and without
		in := testcase.Kind{Start: true}.Ordered(t, rand.New(rand.NewPCG(1, 1)), 600, size)
		s := Settings{Seed: 7, Islands: 2, MigrateEvery: 1, Stop: Stop{Iterations: 3}}
		one, many := must(NewModel(in).Solve(t.Context(), s, Local{Threads: 1})), must(NewModel(in).Solve(t.Context(), s, Local{Threads: 2}))
		if !slices.Equal(one.Tour, many.Tour) || one.Topology != Ring {
			t.Errorf("the costs are %v and %v, under %s", one.Cost, many.Cost, one.Topology)
		}
	}
}

func TestWhatCannotKeepThePrecedenceRefusesByName(t *testing.T) {
	in := testcase.Kind{}.Ordered(t, rand.New(rand.NewPCG(1, 1)), 20, 2)
	backwards := must(Solve(t.Context(), in, Settings{Stop: Stop{Iterations: 1}})).Tour
	slices.Reverse(backwards)
	for name, s := range map[string]Settings{
		"hacs ":        {Colony: colony.Params{Algorithm: colony.HACS}},
		"hacs0":        {Colony: colony.Params{Algorithm: colony.HACS0}},
		"regions":      {Islands: 2, Topology: Regions},
		"initial tour": {InitialTour: backwards},
	} {
		if _, err := Solve(t.Context(), in, s); err == nil || !strings.Contains(err.Error(), name) || !strings.Contains(err.Error(), "precedence") {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestTimeWindowsAreSolvedAtOnce(t *testing.T) {
	for missing, reason := range map[float64]StopReason{math.Inf(1): StopOptimal, 1e7: StopOptimal, 7000: StopStall} {
		in, plan := testcase.Timed(t, rand.New(rand.NewPCG(1, 2)), 100, 4, missing)
		if result := must(Solve(t.Context(), in, Settings{Stop: Stop{Stall: 3}})); result.StopReason != reason || result.Cost > must(in.Cost(plan)) {
			t.Errorf("missing as %g: got %v by %s; the plan costs %v", missing, result.Cost, result.StopReason, must(in.Cost(plan)))
		}
	}
}
