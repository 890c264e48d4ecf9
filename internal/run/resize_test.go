package run

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/testkit/testcase"
)

func TestIslandsJoinAndLeaveBetweenEpochs(t *testing.T) {
	in := testcase.Kind{}.Instance(t, rand.New(rand.NewPCG(1, 0)), 100, 1)
	for _, topology := range []Topology{Auto, Ring, Full, Regions, None} {
		s, bred := newStepper(in, Settings{Topology: topology, MigrateEvery: 8, Stop: Stop{Iterations: 999}}), false
		for _, size := range []int{3, 4, 2, 1, 3, 5, 1, 2, 4, 3} {
			for range epochsUnderWay + 1 {
				s.Resize(size)
				s.epoch()
				bred = bred || s.hasPopulation()
			}
			if len(s.Progress().IslandCosts) != size || slices.Contains(s.Progress().IslandCosts, nil) {
				t.Fatalf("%s: the progress has %v, want %d islands", topology, s.Progress().IslandCosts, size)
			}
		}
		if result := must(s.Result()); must(in.Cost(result.Tour)) != result.Cost || !bred {
			t.Errorf("%s: the tour does not cost %v, or it never bred (%v)", topology, result.Cost, bred)
		}
	}
}
