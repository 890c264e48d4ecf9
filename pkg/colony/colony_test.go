package colony

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/internal/search/improve"
	"github.com/myrmex-gtsp/myrmex/internal/search/repeatable"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testcase"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

func terrain(tb testing.TB, clusters int) *Terrain {
	tb.Helper()
	return NewTerrain(graph.New(testcase.Kind{}.Instance(tb, rand.New(rand.NewPCG(2, 2)), clusters, 5)))
}

func run(tb testing.TB, t *Terrain, p Params, ants int64) *State {
	tb.Helper()
	s := &State{Random: 1}
	if _, err := t.Run(tb.Context(), p, s, Epoch{Ants: ants, Target: math.MinInt64}); err != nil {
		tb.Fatal(err)
	}
	return s
}

func TestAFocusedAntAllocatesNothing(t *testing.T) {
	c, err := terrain(t, 100).resumeFocused(t.Context(), Params{}, &State{}, Epoch{})
	if err != nil {
		t.Fatal(err)
	}
	c.sweeper.Sweep(c.current.nodes, &c.Random, func(w *improve.Window, _ float64) {
		// AllocsPerRun's own first run lets the buffers grow.
		if allocations := testing.AllocsPerRun(3, func() {
			for range 1000 {
				c.sendAnt(w, &c.current, c.Cooling.Unit/2)
			}
		}); allocations > 0 {
			t.Errorf("1000 ants made %v allocations", allocations)
		}
	})
}

func TestAHACSAntAllocatesNothing(t *testing.T) {
	ground := terrain(t, 40)
	allocations := func(ants int64) float64 {
		return testing.AllocsPerRun(1, func() { run(t, ground, Params{Algorithm: HACS, NoPheromone: true}, ants) })
	}
	if few, many := allocations(50), allocations(250); many > few+10 {
		t.Errorf("50 ants made %v allocations, and 250 made %v", few, many)
	}
}

func TestHACSStartsFromANearestNeighbourTour(t *testing.T) {
	in := testcase.Kind{Matrix: true}.Instance(t, rand.New(rand.NewPCG(4, 4)), 30, 3)
	g := graph.New(in)
	start := run(t, NewTerrain(g), Params{Algorithm: HACS}, 0).Best
	for step := 1; step < len(start); step++ {
		for _, later := range start[step:] {
			if _, nearest := g.NearestMember(start[step-1], g.ClusterOf(later)); nearest < g.Weight(start[step-1], start[step]) {
				t.Fatalf("step %d passes over a nearer node", step)
			}
		}
	}
}

func TestHACSLaysPheromoneOnlyOnBestTours(t *testing.T) {
	ground := terrain(t, 30)
	s, n := run(t, ground, Params{Algorithm: HACS}, hacsAnts), ground.graph.Nodes()
	p, err := restorePheromone(n*n, 1, s.Snapshot, nil)
	if err != nil {
		t.Fatal(err)
	}
	want := 1 + hacsDefaults.rho*(float64(n)*float64(ground.graph.Length(ground.hacs.start))/float64(ground.graph.Length(s.Best))-1)
	for i, from := range s.Best {
		if got := float64(p.levels[int(from)*n+int(s.Best[(i+1)%len(s.Best)])]); math.Abs(got/want-1) > 0.01 {
			t.Errorf("edge %d has pheromone %v, want %v", i, got, want)
		}
	}
	if marked := len(slices.DeleteFunc(p.levels, func(level float32) bool { return level == 1 })); marked != 2*len(s.Best) {
		t.Errorf("%d arcs are marked for a tour of %d", marked, len(s.Best))
	}
}

func TestHACSRefusesALargeInstance(t *testing.T) {
	in := testcase.Kind{}.Instance(t, rand.New(rand.NewPCG(1, 1)), maxHACSNodes+1, 1)
	if err := (Params{Algorithm: HACS0}).Validate(in); err == nil || !strings.Contains(err.Error(), "focused") {
		t.Errorf("got %v", err)
	}
}

func TestSentinelsDoNotSpoilTheTemperature(t *testing.T) {
	const nodes = 60
	unit := func(sentinel float64) float64 {
		random := rand.New(rand.NewPCG(1, 1))
		m, err := gtsp.NewMatrix(nodes)
		if err != nil {
			t.Fatal(err)
		}
		p := gtsp.Problem{Matrix: m}
		for from := range nodes {
			p.Clusters = append(p.Clusters, []int{from})
			for to := range nodes {
				// Node 0 can be left only by a sentinel, so every tour has one.
				if m.Set(from, to, float64(1+random.IntN(100))); from == 0 || random.IntN(2) == 0 {
					m.Set(from, to, sentinel)
				}
			}
		}
		in, err := gtsp.New(p)
		if err != nil {
			t.Fatal(err)
		}
		return run(t, NewTerrain(graph.New(in)), Params{}, 0).Cooling.Unit
	}
	for _, sentinel := range []float64{1e6, 1e15, math.Inf(1)} {
		if got := unit(sentinel); got < 1 || got > 30 {
			t.Errorf("with a sentinel of %g, a typical edge is taken to be %g", sentinel, got)
		}
	}
}

func TestTheRaceDropsOnlyToursThatCannotCatchUp(t *testing.T) {
	random := repeatable.NewRandom(1, 0)
	climbers := func(spread, gain int) (count int) {
		var r race
		for range 500 {
			length := int64(100_000 + random.Below(spread))
			if r.Rung = 0; r.judge(length, &random) {
				count++
				r.climb(length)
				r.judge(length-int64(gain), &random)
			}
		}
		return count
	}
	if scattered, compact := climbers(10_000, 500), climbers(100, 5000); scattered > 150 || compact < 400 {
		t.Errorf("of 500 tours, %d climbed where starts differ most, and %d where annealing gains most", scattered, compact)
	}
}

func BenchmarkAnt(b *testing.B) {
	for _, c := range []struct {
		name      string
		algorithm Algorithm
		clusters  int
	}{{"hacs-200", HACS, 200}, {"focused-200", Focused, 200}, {"focused-20000", Focused, 20_000}, {"focused-200000", Focused, 200_000}} {
		b.Run(c.name, func(b *testing.B) {
			ground, p := terrain(b, c.clusters), Params{Algorithm: c.algorithm}
			ants := int64(max(20_000, 2*c.clusters))
			if c.algorithm == HACS {
				ants = 500
			}
			s := run(b, ground, p, 0)
			for b.Loop() {
				if _, err := ground.Run(b.Context(), p, s, Epoch{Ants: ants, Budget: ants, Target: math.MinInt64}); err != nil {
					b.Fatal(err)
				}
				s.Cooling.Last = false
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(int64(b.N)*ants), "ns/ant")
		})
	}
}
