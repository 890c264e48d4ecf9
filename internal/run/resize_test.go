package run

import (
	"math/rand/v2"
	"testing"

	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

func TestIslandsJoinAndLeaveBetweenEpochs(t *testing.T) {
	const clusters = 600 // enough for Auto to tell one island from several
	random := rand.New(rand.NewPCG(1, 0))
	problem := gtsp.Problem{Metric: gtsp.Euclidean}
	for node := range clusters {
		problem.Points = append(problem.Points, gtsp.Point{X: 1e6 * random.Float64(), Y: 1e6 * random.Float64()})
		problem.Clusters = append(problem.Clusters, []int{node})
	}
	in, err := gtsp.New(problem)
	if err != nil {
		t.Fatal(err)
	}
	for _, topology := range []Topology{Auto, Ring, Full, Regions, None} {
		t.Run(string(topology), func(t *testing.T) {
			resizeAtEachEpoch(t, in, Settings{Topology: topology, MigrateEvery: 1, Stop: Stop{Iterations: 99}}, 1, 3, 4, 2, 1, 3)
		})
	}
}

// resizeAtEachEpoch goes through a checkpoint after each change, as a coordinator may.
func resizeAtEachEpoch(t *testing.T, in *gtsp.Instance, s Settings, sizes ...int) {
	check := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	run, err := New(in, s)
	check(err)
	model, states := NewModel(in), []State(nil)
	for epoch, size := range sizes {
		s.Islands = run.Resize(size)
		run, err = Restore(in, s, run.Checkpoint())
		check(err)
		plan := run.Plan()
		if s.Islands < size || s.Islands > max(size, 2) || (epoch > 0 && plan.Joining != max(s.Islands-len(states), 0)) {
			t.Fatalf("from %d islands to %d, there are %d, of which %d join", len(states), size, s.Islands, plan.Joining)
		}
		next, reports := make([]State, s.Islands), make([]Report, s.Islands)
		for island := range next {
			var own State
			if island < len(states) {
				own = states[island]
			} else if epoch > 0 && s.Topology != None && len(plan.Sources[island]) == 0 {
				t.Errorf("island %d joins with no migrant", island)
			}
			var migrants []State
			for _, source := range plan.Sources[island] {
				migrants = append(migrants, states[source])
			}
			next[island], reports[island], err = model.RunEpoch(t.Context(), s, plan, island, own, migrants)
			check(err)
		}
		check(run.Advance(reports, 0))
		states = next
		if len(run.Progress().IslandCosts) != s.Islands {
			t.Errorf("the progress has %d islands, want %d", len(run.Progress().IslandCosts), s.Islands)
		}
	}
	result, err := run.Result()
	check(err)
	if cost, err := in.Cost(result.Tour); err != nil || cost != result.Cost {
		t.Errorf("the tour costs %v, not %v: %v", cost, result.Cost, err)
	}
}
