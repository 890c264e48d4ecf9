package run

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/myrmex-gtsp/myrmex/internal/testkit/testcase"
	"github.com/myrmex-gtsp/myrmex/pkg/colony"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func Solve(ctx context.Context, in *gtsp.Instance, s Settings) (Result, error) {
	return NewModel(in).Solve(ctx, s, Local{})
}

func points(t testing.TB, clusters int) *gtsp.Instance {
	t.Helper()
	return testcase.Kind{}.Instance(t, rand.New(rand.NewPCG(2, 2)), clusters, 5)
}

// stepper runs tasks in random order, each on a new model, and goes through a
// checkpoint after each epoch, as a coordinator may.
type stepper struct {
	*Run
	asked  Settings
	values Values
	queue  []Task
	random *rand.Rand
}

func newStepper(in *gtsp.Instance, s Settings) *stepper {
	return &stepper{Run: must(NewModel(in).New(context.Background(), s)), asked: s, values: Values{}, random: rand.New(rand.NewPCG(1, 1))}
}

func (s *stepper) do(t Task) Output {
	return must(NewModel(s.instance.Whole).RunEpoch(context.Background(), s.asked, t, s.values.Read(t)))
}

func (s *stepper) epoch() {
	for complete := s.Epoch; s.Epoch == complete; {
		s.queue = append(s.queue, s.Take()...)
		at := s.random.IntN(len(s.queue))
		task := s.queue[at]
		s.queue = slices.Delete(s.queue, at, at+1)
		out := s.do(task)
		s.values[task.TaskID] = out.Values
		must(0, s.Finish(task.TaskID, out.Report, 0))
	}
	s.values.Prune(s.Run)
	s.Run, s.queue = must(NewModel(s.instance.Whole).Restore(s.asked, s.Checkpoint())), nil
}

func (s *stepper) finish() (Result, error) {
	for !s.Done() {
		s.epoch()
	}
	return s.Result()
}

func checkOptimal(t *testing.T, in *gtsp.Instance, want gtsp.Score, result Result, err error) {
	t.Helper()
	if want.Forbidden > 0 {
		if _, ok := errors.AsType[*gtsp.InfeasibleError](err); !ok {
			t.Fatalf("no tour is allowed, yet got %v, %v", result.Tour, err)
		}
		return
	}
	if err != nil {
		t.Fatal(err)
	}
	if got, err := in.Score(result.Tour); err != nil || got != want || result.Cost != must(in.Cost(result.Tour)) {
		t.Fatalf("%d clusters: tour %v at cost %v scores %v (%v), brute force %v", in.Clusters(), result.Tour, result.Cost, got, err, want)
	}
}

func TestSolveAgreesWithBruteForce(t *testing.T) {
	testcase.EachKind(t, func(t *testing.T, kind testcase.Kind, random *rand.Rand) {
		for trial := range 18 {
			in := kind.Instance(t, random, 1+trial%6, 3)
			want := testcase.BruteForce(in)
			result, err := Solve(t.Context(), in, Settings{})
			checkOptimal(t, in, want, result, err)
			if infeasible, ok := errors.AsType[*gtsp.InfeasibleError](err); ok && !infeasible.Proved || err == nil && result.StopReason != StopOptimal {
				t.Fatalf("a tiny instance was not solved exactly: %v, %v", result.StopReason, err)
			}
			if in.Clusters() > 1 { // now by the colonies, without the exact solver
				s := Settings{Islands: 2, Stop: Stop{Stall: 150}}
				colonies := &stepper{Run: must(NewModel(in).newRun(s)), asked: s, values: Values{}, random: random}
				colonies.planAhead()
				result, err = colonies.finish()
				checkOptimal(t, in, want, result, err)
			}
		}
	})
}

func TestEveryAlgorithmAndTopologyIsReproducible(t *testing.T) {
	for _, s := range []Settings{
		{Topology: Ring}, {Topology: Full}, {Topology: None}, {Topology: Regions},
		{Colony: colony.Params{Algorithm: colony.HACS}},
		{Colony: colony.Params{Algorithm: colony.HACS0, Tau0: colony.Paper, Q0: new(0.5)}, Topology: Full},
	} {
		s.Seed, s.Islands, s.MigrateEvery, s.Stop.Iterations = 7, 3, 1, 3
		in := points(t, 150)
		want := must(Solve(t.Context(), in, s))
		got := must(newStepper(in, s).finish())
		if !slices.Equal(got.Tour, want.Tour) || got.Iterations != 3 || got.StopReason != StopIterations {
			t.Errorf("%+v: Solve gave %v, and restored epochs %v after %d iterations", s, want.Cost, got.Cost, got.Iterations)
		}
	}
}

func TestTheTourIsTheSameOnAnyNumberOfThreads(t *testing.T) {
	model, s := NewModel(points(t, 150)), Settings{Islands: 3, MigrateEvery: 1, Stop: Stop{Iterations: 3}}
	want := must(model.Solve(t.Context(), s, Local{Threads: 1}))
	for _, threads := range []int{0, 2, 9} {
		if got := must(model.Solve(t.Context(), s, Local{Threads: threads})); !slices.Equal(got.Tour, want.Tour) || got.Ants != want.Ants {
			t.Errorf("%d threads gave %v, and one %v", threads, got.Cost, want.Cost)
		}
	}
}

func TestEveryKindGetsAValidTourFromEveryColony(t *testing.T) {
	testcase.EachKind(t, func(t *testing.T, kind testcase.Kind, random *rand.Rand) {
		in := kind.Instance(t, random, 50, 3)
		for _, s := range []Settings{{Islands: 3, Topology: Regions}, {Colony: colony.Params{Algorithm: colony.HACS}}} {
			s.Stop.Iterations, s.MigrateEvery = 4, 1
			result, err := Solve(t.Context(), in, s)
			if _, infeasible := errors.AsType[*gtsp.InfeasibleError](err); infeasible && kind.Forbidden {
				continue
			}
			if cost, invalid := in.Cost(result.Tour); err != nil || invalid != nil || cost != result.Cost {
				t.Fatalf("%+v: cost %v recomputed as %v: %v, %v", s, result.Cost, cost, err, invalid)
			}
		}
	})
}

func TestStopRules(t *testing.T) {
	in := points(t, 60)
	stalled := must(Solve(t.Context(), in, Settings{Stop: Stop{Stall: 25}}))
	if last := stalled.History[len(stalled.History)-1]; stalled.StopReason != StopStall || stalled.Iterations != last.Iteration+25 || last.Cost != stalled.Cost {
		t.Errorf("stopped by %s at iteration %d, last improved by %+v", stalled.StopReason, stalled.Iterations, last)
	}
	if r := must(Solve(t.Context(), in, Settings{Stop: Stop{Target: &stalled.Cost}})); r.StopReason != StopTarget || r.Cost > stalled.Cost {
		t.Errorf("target %v: stopped by %s at %v", stalled.Cost, r.StopReason, r.Cost)
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for reason, r := range map[StopReason]Result{
		StopTimeLimit: must(Solve(t.Context(), in, Settings{Stop: Stop{TimeLimit: 20 * time.Millisecond}})),
		StopCancelled: must(Solve(cancelled, in, Settings{})),
	} {
		if r.StopReason != reason || r.Cost != must(in.Cost(r.Tour)) {
			t.Errorf("want a valid tour and %s, got %s", reason, r.StopReason)
		}
	}
}

func TestWarmStartIsNeverWorse(t *testing.T) {
	in := points(t, 200)
	good := must(Solve(t.Context(), in, Settings{Stop: Stop{Iterations: 30}}))
	for _, s := range []Settings{{}, {Islands: 2, Topology: Regions}, {Colony: colony.Params{Algorithm: colony.HACS0}}} {
		s.Seed, s.InitialTour, s.Stop.Iterations = 9, good.Tour, 1
		if r := must(Solve(t.Context(), in, s)); r.Cost > good.Cost {
			t.Errorf("%s: %v after starting from %v", s.Colony.Algorithm, r.Cost, good.Cost)
		}
	}
}

func TestAllDistancesZero(t *testing.T) {
	for _, algorithm := range []colony.Algorithm{colony.Focused, colony.HACS} {
		p := gtsp.Problem{Metric: gtsp.Euclidean, Points: make([]gtsp.Point, 80)}
		for c := range 40 {
			p.Clusters = append(p.Clusters, []int{2 * c, 2*c + 1})
		}
		r := must(Solve(t.Context(), must(gtsp.New(p)), Settings{Colony: colony.Params{Algorithm: algorithm}, Stop: Stop{Stall: 5}}))
		if r.Cost != 0 || len(r.Tour) != 40 {
			t.Errorf("%s: %+v", algorithm, r)
		}
	}
}

func TestCombineImprovesOnItsBestTour(t *testing.T) {
	improved, random := 0, rand.New(rand.NewPCG(3, 3))
	for range 4 {
		in := testcase.Kind{}.Instance(t, random, 600, 2)
		var tours []gtsp.Tour
		best := math.Inf(1)
		for seed := range uint64(4) {
			r := must(Solve(t.Context(), in, Settings{Seed: seed, Stop: Stop{Iterations: 3}}))
			tours, best = append(tours, r.Tour), min(best, r.Cost)
		}
		if cost := must(in.Cost(must(Combine(in, tours)))); cost > best {
			t.Errorf("combined to %v from a best of %v", cost, best)
		} else if cost < best {
			improved++
		}
	}
	if improved < 2 {
		t.Errorf("only %d of 4 portfolios gained from crossover", improved)
	}
}

func TestBadSettingsAreNamed(t *testing.T) {
	for want, s := range map[string]Settings{
		"algorithm": {Colony: colony.Params{Algorithm: "bees"}},
		"rho":       {Colony: colony.Params{Rho: new(math.NaN())}},
		"topology":  {Topology: "star"},
		"regions":   {Topology: Regions, Colony: colony.Params{Algorithm: colony.HACS}},
		"islands":   {Islands: MaxIslands + 1},
		"stall":     {Stop: Stop{Stall: -1}},
		"initial":   {InitialTour: gtsp.Tour{0}},
	} {
		if _, err := Solve(t.Context(), points(t, 20), s); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want an error about %q, got %v", want, err)
		}
	}
}

func TestAnUnreachableClusterIsNamed(t *testing.T) {
	p := gtsp.Problem{Metric: gtsp.Euclidean, ForbidFrom: new(100.0)}
	for c := range 30 {
		p.Points, p.Clusters = append(p.Points, gtsp.Point{X: float64(c)}), append(p.Clusters, []int{c})
	}
	p.Points[16].Y = 500
	_, err := Solve(t.Context(), must(gtsp.New(p)), Settings{})
	if infeasible, ok := errors.AsType[*gtsp.InfeasibleError](err); !ok || !infeasible.Proved || !strings.Contains(err.Error(), "cluster 17") {
		t.Errorf("got %v", err)
	}
}
