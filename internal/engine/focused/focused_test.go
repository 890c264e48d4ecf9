package focused

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/engine"
	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/internal/search/improve"
	"github.com/myrmex-gtsp/myrmex/internal/search/repeatable"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testcase"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

var usual = Engine{Rates: DefaultRates}

func problem(tb testing.TB, clusters int) *engine.Problem {
	tb.Helper()
	return engine.NewProblem(graph.New(testcase.Kind{}.Instance(tb, rand.New(rand.NewPCG(2, 2)), clusters, 5)))
}

func begin(tb testing.TB, p *engine.Problem) *colony {
	tb.Helper()
	c, err := usual.resume(tb.Context(), p, &engine.State{Random: 1}, &memory{}, engine.Epoch{})
	if err != nil {
		tb.Fatal(err)
	}
	return c
}

func TestAFocusedAntAllocatesNothing(t *testing.T) {
	c := begin(t, problem(t, 100))
	c.sweeper.Sweep(c.current.nodes, 0, c.random, func(w *improve.Window, _ float64) {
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
				m.Set(from, to, float64(1+random.IntN(100)))
				if from == 0 || random.IntN(2) == 0 {
					m.Set(from, to, sentinel)
				}
			}
		}
		in, err := gtsp.New(p)
		if err != nil {
			t.Fatal(err)
		}
		return begin(t, engine.NewProblem(graph.New(in))).Cooling.Unit
	}
	for _, sentinel := range []float64{1e6, 1e15, math.Inf(1)} {
		if got := unit(sentinel); got < 1 || got > 30 {
			t.Errorf("with a sentinel of %g, a typical edge is taken to be %g", sentinel, got)
		}
	}
}

func TestTheRaceDropsOnlyToursThatCannotCatchUp(t *testing.T) {
	random := repeatable.NewRandom(1, 0)
	continued := func(spread, gain int) (count int) {
		var r race
		for range 500 {
			length := int64(100_000 + random.Below(spread))
			r.Cycle = 0
			if r.judge(length, &random) {
				count++
				r.goOn(length)
				r.judge(length-int64(gain), &random)
			}
		}
		return count
	}
	if scattered, compact := continued(10_000, 500), continued(100, 5000); scattered > 150 || compact < 400 {
		t.Errorf("of 500 tours, %d went on where starts differ most, and %d where annealing gains most", scattered, compact)
	}
}
