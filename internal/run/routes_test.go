package run_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/run"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testcase"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

func TestEveryMixOfConstraintsGivesTheOptimum(t *testing.T) {
	testcase.EachTerms(t, func(t *testing.T, terms testcase.Terms, random *rand.Rand) {
		for round := range 21 {
			in := terms.Instance(t, random, 1+round%7, 2)
			want := in.Optimum()
			stop := run.Stop{Target: &want, Stall: 50_000}
			if math.IsInf(want, 1) {
				stop = run.Stop{Iterations: 50}
			}
			found, err := run.NewModel(in.Instance).Solve(t.Context(), run.Settings{Seed: 1, Stop: stop}, run.Local{})
			if _, infeasible := errors.AsType[*gtsp.InfeasibleError](err); infeasible && math.IsInf(want, 1) {
				continue
			}
			if cost, invalid := in.Cost(found.Tour); err != nil || invalid != nil || cost != want || found.Cost != want {
				t.Errorf("round %d: %v costs %v (%v), want %v", round, found.Tour, found.Cost, err, want)
			}
		}
	})
}

func TestStopCostsAloneGiveTheOptimum(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	for round := range 60 {
		in := testcase.Terms{StopCosts: true}.Instance(t, random, 2+round%6, 2)
		found, err := run.NewModel(in.Instance).Solve(t.Context(), run.Settings{}, run.Local{})
		if want := in.Optimum(); (err != nil) != math.IsInf(want, 1) || err == nil && found.Cost != want {
			t.Errorf("round %d: got %v (%v), want %v", round, found.Cost, err, want)
		}
	}
}

// Each cluster has one free stop, in one remote place. All others cost more than the way there.
func TestAFreeStopIsFoundInAHugeCluster(t *testing.T) {
	random, p := rand.New(rand.NewPCG(4, 4)), gtsp.Problem{Metric: gtsp.Euclidean, Clusters: make([][]int, 6)}
	for node := range 6000 {
		at, cost := gtsp.Point{X: random.Float64(), Y: random.Float64()}, 1000.0
		if node < len(p.Clusters) {
			at, cost = gtsp.Point{X: 50, Y: float64(node)}, 0
		}
		p.Points, p.NodeCosts, p.Clusters[node%6] = append(p.Points, at), append(p.NodeCosts, cost), append(p.Clusters[node%6], node)
	}
	in, err := gtsp.New(p)
	if err != nil {
		t.Fatal(err)
	}
	if found, err := run.NewModel(in).Solve(t.Context(), run.Settings{Stop: run.Stop{Target: new(10.0)}}, run.Local{}); err != nil || found.Cost != 10 {
		t.Errorf("got %v, %v", found.Cost, err)
	}
}

func TestRoutesAreCombinedAndResumed(t *testing.T) {
	in := testcase.Terms{Capacity: true, Hours: true, Prizes: true}.Instance(t, rand.New(rand.NewPCG(1, 1)), 120, 3).Instance
	solve := func(s run.Settings, threads int) run.Result {
		t.Helper()
		found, err := run.NewModel(in).Solve(t.Context(), s, run.Local{Threads: threads})
		if err != nil {
			t.Fatal(err)
		}
		return found
	}
	short := run.Settings{Islands: 3, MigrateEvery: 2, Stop: run.Stop{Iterations: 10}}
	first := solve(short, 1)
	if again := solve(short, 3); !slices.Equal(again.Tour, first.Tour) {
		t.Errorf("three threads give the cost %v, and one %v", again.Cost, first.Cost)
	}
	short.Seed++
	second := solve(short, 1)
	combined, err := run.Combine(in, []gtsp.Tour{first.Tour, second.Tour})
	if cost, invalid := in.Cost(combined); err != nil || invalid != nil || cost >= min(first.Cost, second.Cost) {
		t.Errorf("%v and %v combine to %v (%v, %v)", first.Cost, second.Cost, cost, err, invalid)
	}
	cost, _ := in.Cost(combined)
	if warm := solve(run.Settings{InitialTour: combined, Stop: run.Stop{Iterations: 1}}, 1); warm.Cost > cost {
		t.Errorf("a warm start from %v gives %v", cost, warm.Cost)
	}
}
