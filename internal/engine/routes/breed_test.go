package routes

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/engine"
	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testcase"
)

func bredColony(tb testing.TB, customers, members int) *colony {
	tb.Helper()
	in := testcase.Terms{Capacity: true}.Instance(tb, rand.New(rand.NewPCG(1, 1)), customers, 3).Instance
	c, err := Engine{in, DefaultRates}.resume(tb.Context(), engine.NewProblem(graph.New(in)), &engine.State{Random: 1}, engine.Epoch{Ants: math.MaxInt64})
	if err != nil {
		tb.Fatal(err)
	}
	c.beginRound(1000, true)
	c.round.Population = make([]member, members)
	for i := range members {
		c.beginAnew()
		c.keep(&c.round.Population[i])
	}
	return c
}

func TestAPlanCompetesWithTheMembersThatItIsLike(t *testing.T) {
	for name, each := range map[string]struct {
		weight   int64
		progress float64
		want     []int64
	}{
		"it replaces a worse likeness":      {5, 0, []int64{5, 20, 30}},
		"it yields to a better one":         {15, 0, []int64{10, 20, 30}},
		"which ends with the round":         {15, 1, []int64{10, 20, 15}},
		"but a copy never gets in":          {10, 1, []int64{10, 20, 30}},
		"nor one that is behind its parent": {35, 1, []int64{10, 20, 30}},
	} {
		c := bredColony(t, 80, 3)
		population := c.round.Population
		for i := range population {
			population[i].Score = score{Weight: int64(10 * (i + 1))}
		}
		c.round.Progress = each.progress
		c.settle(member{population[0].Tour, score{Weight: each.weight}}, &population[2])
		if !slices.EqualFunc(population, each.want, func(m member, weight int64) bool { return m.Score.Weight == weight }) {
			t.Errorf("%s: the members are %v, %v and %v", name, population[0].Score, population[1].Score, population[2].Score)
		}
	}
}

func BenchmarkBreed(b *testing.B) {
	c := bredColony(b, 200, 20)
	for b.Loop() {
		c.breed()
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(c.Ants), "ns/ant")
}
