package run

import (
	"context"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/myrmex-gtsp/myrmex/internal/engine"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testcase"
	"github.com/myrmex-gtsp/myrmex/pkg/colony"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

func TestOnlyATrueOptimumStopsTheRun(t *testing.T) {
	in := points(t, 60)
	best := must(Solve(t.Context(), in, Settings{}))
	if r := must(Solve(t.Context(), in, Settings{Stop: Stop{Optimum: &best.Cost}})); r.StopReason != StopTarget || r.Cost != best.Cost {
		t.Errorf("an optimum of %v: stopped by %s at %v", best.Cost, r.StopReason, r.Cost)
	}
	if r := must(Solve(t.Context(), in, Settings{Stop: Stop{Optimum: new(2 * best.Cost)}})); r.StopReason != StopStall || r.Cost > 1.01*best.Cost {
		t.Errorf("a stale optimum: stopped by %s at %v, where %v can be had", r.StopReason, r.Cost, best.Cost)
	}
}

func TestADeadlineIsATimeLimit(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
	defer cancel()
	in, s := points(t, 60), Settings{Stop: Stop{TimeLimit: time.Hour}}
	if limit := WithDeadline(ctx, in, s).Stop.TimeLimit; limit <= 0 || limit > 50*time.Millisecond {
		t.Errorf("the search plans for %v", limit)
	}
	if r := must(Solve(ctx, in, s)); r.StopReason != StopTimeLimit {
		t.Errorf("stopped by %s", r.StopReason)
	}
}

func TestADistantDeadlineChangesNothing(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), 10*time.Hour)
	defer cancel()
	for clusters, stop := range map[int]Stop{30: {}, 1500: {Stall: 1}} {
		in := points(t, clusters)
		got, want := must(Solve(ctx, in, Settings{Stop: stop})), must(Solve(t.Context(), in, Settings{Stop: stop}))
		if !slices.Equal(got.Tour, want.Tour) || got.StopReason != StopStall {
			t.Errorf("%d clusters: %v by %s with a deadline, and %v without", clusters, got.Cost, got.StopReason, want.Cost)
		}
	}
}

func TestASettingThatAnEngineWouldIgnoreIsRefusedByName(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	overlap := gtsp.Problem{Metric: gtsp.Euclidean, Points: make([]gtsp.Point, 3), Clusters: [][]int{{0, 1}, {1, 2}}}
	all := map[string]Settings{
		"beta": {Colony: colony.Params{Beta: new(1.0)}}, "rho": {Colony: colony.Params{Rho: new(0.1)}},
		"xi": {Colony: colony.Params{Xi: new(0.1)}}, "q0": {Colony: colony.Params{Q0: new(0.1)}},
		"tau0": {Colony: colony.Params{Tau0: colony.Paper}}, "no-pheromone": {Colony: colony.Params{NoPheromone: true}},
		"no-snapshots": {NoSnapshots: true}, "regions": {Topology: Regions},
	}
	for _, c := range []struct {
		in        *gtsp.Instance
		algorithm colony.Algorithm
		honoured  string
	}{
		{points(t, 30), "", "beta rho xi q0 no-pheromone no-snapshots regions"},
		{points(t, 30), colony.HACS, "beta rho xi q0 no-pheromone no-snapshots tau0"},
		{testcase.Kind{}.Instance(t, random, 20, 600), "", "beta rho xi q0 no-pheromone"},
		{testcase.Kind{}.Ordered(t, random, 20, 2), "", ""},
		{must(gtsp.New(overlap)), "", ""},
	} {
		for name, s := range all {
			s.Colony.Algorithm = c.algorithm
			err := s.Validate(c.in)
			if (err == nil) != strings.Contains(c.honoured, name) || err != nil && !strings.Contains(err.Error(), name) {
				t.Errorf("%s, where %q are honoured: %v", name, c.honoured, err)
			}
		}
	}
}

func TestOnlyTheDefaultRuleEndsARunOnAPlateau(t *testing.T) {
	const clusters = 2000
	in := points(t, clusters)
	iterations := func(stop Stop) int64 {
		all := rounds(t, in, Settings{Stop: stop})
		return all[len(all)-1].End / clusters
	}
	if own, asked := iterations(Stop{}), iterations(Stop{Stall: leastDefaultStall}); own < 100 || own >= leastDefaultStall || asked != leastDefaultStall {
		t.Errorf("with no gain, the default ended after %d iterations, and the same stall after %d", own, asked)
	}
}

func TestOnlyALargeInstanceWithNoStopRuleIsSaidToTakeLong(t *testing.T) {
	large := points(t, 10_000)
	if UsualTime(large, Settings{}) < 20*time.Second || UsualTime(points(t, 200), Settings{}) > time.Second || UsualTime(large, Settings{Stop: Stop{Stall: 1}}) != 0 {
		t.Errorf("it is %v", UsualTime(large, Settings{}))
	}
}

func TestAPlateauIsAGainThatWasNotWorthItsEffort(t *testing.T) {
	const second, cost = 1000, 1_000_000
	for _, c := range []struct {
		seconds, gain int64
		want          bool
	}{{4, 0, true}, {4, 1900, true}, {4, 2100, false}, {10, 4900, true}, {1000, 9900, true}, {1000, 10_100, false}} {
		for _, end := range []int64{cost, -cost} {
			r := Run{traits: engine.Traits{LongestEpoch: second}}
			r.Marks = []mark{{7, end + c.gain}, {7 + c.seconds*second, end}}
			if r.onPlateau() != c.want {
				t.Errorf("a gain of %d down to %d in %d s: %v", c.gain, end, c.seconds, !c.want)
			}
		}
	}
}
