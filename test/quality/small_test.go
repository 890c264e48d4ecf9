package quality

import (
	"flag"
	"math/rand/v2"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/testkit/testcase"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testenv"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
)

var matrices = flag.Int("matrices", 26, "how many small matrices to solve")

func TestSmallMatricesAreSolvedToTheOptimum(t *testing.T) {
	const fewest, provedUpTo, most, oneMissIn = 6, 12, 18, 200
	testenv.Slow(t)
	t.Parallel()
	var missed, unproved, impossible int
	for i := range *matrices {
		random := rand.New(rand.NewPCG(*firstSeed, uint64(i)))
		mix := testcase.RandomMix(random, fewest+i%(most-fewest+1))
		if mix.Costs == "hubs" && mix.Overlap > 0 && mix.Clusters > provedUpTo { // the referee would take too long
			mix.Costs = "mild hubs"
		}
		in := mix.Instance(t, random)
		result, err := island.Solve(t.Context(), in, island.Settings{Seed: *firstSeed})
		none, proved := testcase.Infeasible(err)
		got := int32(result.Cost)
		if none {
			got = noTour
			impossible++
		} else if cost, invalid := in.Cost(result.Tour); err != nil || invalid != nil || cost != result.Cost {
			t.Fatalf("matrix %d, %+v: %+v costs %v: %v, %v", i, mix, result, cost, err, invalid)
		}
		proved = proved || result.StopReason == island.StopOptimal
		if !proved {
			unproved++
		}
		want, report := optimum(in, got), t.Logf
		if got > want && (proved || none) || !proved && mix.Clusters <= provedUpTo {
			report = t.Errorf
		} else if got == want {
			continue
		}
		missed++
		report("matrix %d, %+v: got %d, proved %t; the optimum is %d", i, mix, got, proved, want)
	}
	t.Logf("of %d matrices, %d were missed, %d not proved, and %d have no tour", *matrices, missed, unproved, impossible)
	if missed > *matrices/oneMissIn {
		t.Error("those are too many misses")
	}
}

// On this matrix the first of the two bounds runs out of effort while it looks for short cuts.
func TestAProofKnowsAllShortCutsAfterAChangeOfBound(t *testing.T) {
	random := rand.New(rand.NewPCG(801, 123))
	in := testcase.RandomMix(random, 12).Instance(t, random)
	result, err := island.Solve(t.Context(), in, island.Settings{})
	if want := optimum(in, noTour); err != nil || result.StopReason != island.StopOptimal || int32(result.Cost) != want {
		t.Errorf("stopped by %s at %v, where the optimum is %d: %v", result.StopReason, result.Cost, want, err)
	}
}
