package hacs

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/engine"
	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/internal/search/pheromone"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testcase"
)

func points(t *testing.T, clusters int) *engine.Problem {
	return engine.NewProblem(graph.New(testcase.Kind{}.Instance(t, rand.New(rand.NewPCG(2, 2)), clusters, 5)))
}

func run(t *testing.T, p *engine.Problem, rates pheromone.Rates, ants int64) *engine.State {
	t.Helper()
	s, h := &engine.State{Random: 1}, Engine{Rates: rates, Ants: DefaultAnts, OptimizeClusters: true}
	if _, err := h.Step(t.Context(), p, s, engine.Epoch{Ants: ants, Target: math.MinInt64}); err != nil {
		t.Fatal(err)
	}
	return s
}

func TestAHACSAntAllocatesNothing(t *testing.T) {
	ground := points(t, 40)
	allocations := func(ants int64) float64 {
		return testing.AllocsPerRun(1, func() { run(t, ground, pheromone.Rates{Beta: 3}, ants) })
	}
	if few, many := allocations(50), allocations(250); many > few+10 {
		t.Errorf("50 ants made %v allocations, and 250 made %v", few, many)
	}
}

func TestHACSStartsFromANearestNeighbourTour(t *testing.T) {
	in := testcase.Kind{Matrix: true}.Instance(t, rand.New(rand.NewPCG(4, 4)), 30, 3)
	g := graph.New(in)
	start := run(t, engine.NewProblem(g), DefaultRates, 0).Best
	for step := 1; step < len(start); step++ {
		for _, later := range start[step:] {
			if _, nearest := g.NearestMember(start[step-1], g.ClusterOf(later)); nearest < g.Weight(start[step-1], start[step]) {
				t.Fatalf("step %d passes over a nearer node", step)
			}
		}
	}
}

func TestHACSLaysPheromoneOnlyOnBestTours(t *testing.T) {
	ground := points(t, 30)
	s, n := run(t, ground, DefaultRates, DefaultAnts), ground.Nodes()
	p, err := pheromone.Restore(n*n, 1, s.Snapshot, nil)
	if err != nil {
		t.Fatal(err)
	}
	want := 1 + DefaultRates.Rho*(float64(n)*float64(ground.Length(run(t, ground, DefaultRates, 0).Best))/float64(ground.Length(s.Best))-1)
	for i, from := range s.Best {
		if got := float64(p.Levels[int(from)*n+int(s.Best[(i+1)%len(s.Best)])]); math.Abs(got/want-1) > 0.01 {
			t.Errorf("edge %d has pheromone %v, want %v", i, got, want)
		}
	}
	if marked := len(slices.DeleteFunc(p.Levels, func(level float32) bool { return level == 1 })); marked != 2*len(s.Best) {
		t.Errorf("%d arcs are marked for a tour of %d", marked, len(s.Best))
	}
}

func TestHACSRefusesALargeInstance(t *testing.T) {
	in := testcase.Kind{}.Instance(t, rand.New(rand.NewPCG(1, 1)), maxNodes+1, 1)
	if err := Check(in); err == nil || !strings.Contains(err.Error(), "4000 nodes") {
		t.Errorf("got %v", err)
	}
}
