package colony

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/engine"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testcase"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

func points(tb testing.TB, clusters, size int) *gtsp.Instance {
	tb.Helper()
	return testcase.Kind{}.Instance(tb, rand.New(rand.NewPCG(2, 2)), clusters, size)
}

func iterated(t *testing.T, in *gtsp.Instance, p Params, seed uint64, iterations int, neighbours ...*Colony) (*Colony, float64) {
	t.Helper()
	c, err := New(in, p, seed)
	if err != nil {
		t.Fatal(err)
	}
	if err := c.Iterate(t.Context(), iterations, neighbours...); err != nil {
		t.Fatal(err)
	}
	_, cost, err := c.Best()
	if err != nil {
		t.Fatal(err)
	}
	return c, cost
}

func TestAColonyOfEachEngineTakesUpItsNeighboursTour(t *testing.T) {
	for name, c := range map[string]struct {
		in *gtsp.Instance
		Params
	}{
		"focused":       {in: points(t, 100, 3)},
		"hacs":          {points(t, 40, 3), Params{Algorithm: HACS}},
		"precedence":    {in: testcase.Kind{Start: true}.Ordered(t, rand.New(rand.NewPCG(1, 1)), 60, 3)},
		"huge clusters": {in: points(t, 20, 600)},
	} {
		ahead, best := iterated(t, c.in, c.Params, 1, 8)
		_, alone := iterated(t, c.in, c.Params, 2, 0)
		_, helped := iterated(t, c.in, c.Params, 2, 0, ahead)
		if engine := ahead.engine.Traits().Name; !strings.Contains(engine, name) || alone <= best || helped > best {
			t.Errorf("%s: %s gives %v alone, and %v beside a colony with %v", name, engine, alone, helped, best)
		}
	}
}

func TestAColonyRefusesAStranger(t *testing.T) {
	c, _ := iterated(t, points(t, 30, 3), Params{}, 1, 1)
	stranger, _ := iterated(t, points(t, 30, 3), Params{}, 1, 1)
	if c.Iterate(t.Context(), 1, stranger) == nil {
		t.Error("a colony of another instance was taken as a neighbour")
	}
}

func TestAColonyOnOneClusterHasATour(t *testing.T) {
	if _, cost := iterated(t, points(t, 1, 3), Params{}, 1, 1); cost != 0 {
		t.Errorf("one stop costs %v", cost)
	}
}

func BenchmarkAnt(b *testing.B) {
	for _, c := range []struct {
		algorithm Algorithm
		clusters  int
		ants      int64
	}{{HACS, 200, 500}, {Focused, 200, 20_000}, {Focused, 20_000, 40_000}, {Focused, 200_000, 400_000}} {
		b.Run(fmt.Sprint(c.algorithm, "-", c.clusters), func(b *testing.B) {
			colony, err := New(points(b, c.clusters, 5), Params{Algorithm: c.algorithm}, 1)
			if err != nil || colony.Iterate(b.Context(), 0) != nil {
				b.Fatal("the colony did not start:", err)
			}
			for b.Loop() {
				state, epoch := colony.state, engine.Epoch{Ants: c.ants, Budget: c.ants, Target: math.MinInt64}
				if _, err := colony.engine.Step(b.Context(), colony.problem, &state, epoch); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(int64(b.N)*c.ants), "ns/ant")
		})
	}
}
