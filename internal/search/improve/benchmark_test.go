package improve

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/internal/search/repeatable"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testcase"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testgraph"
)

func BenchmarkHotFunctions(b *testing.B) {
	random, order := rand.New(rand.NewPCG(2, 2)), repeatable.NewRandom(1, 0)
	n := testgraph.Prepared(b, testcase.Kind{}.Instance(b, random, 1000, 9))
	w, sweeper := NewWindow(n), NewSweeper(n)
	improved := func() graph.Tour {
		t := testgraph.RandomTour(random, n.Graph)
		w.Load(t)
		w.WakeAll()
		w.Improve(math.MaxInt64)
		w.Store(t)
		return t
	}
	tour := improved()
	for _, c := range []struct {
		name string
		work func()
	}{
		{"graph.NewNeighbours", func() { testgraph.Prepared(b, n.Instance()) }},
		{"Load+Improve", func() { improved() }},
		{"Length", func() { n.Length(tour) }},
		{"Reverse+Rollback", func() { w.Reverse(random.IntN(w.Len()), random.IntN(w.Len())); w.Rollback() }},
		{"Improve+Rollback", func() {
			p := random.IntN(w.Len() - 20)
			w.Bridge([4]int{p, p + 5, p + 10, p + 15})
			w.Improve(math.MaxInt64)
			w.Rollback()
		}},
		{"chain+Rollback", func() { w.chain(random.IntN(w.Len()), forward, 1000); w.Rollback() }},
		{"Rebuild+Rollback", func() { w.Rebuild([]Visit{{int32(random.IntN(w.Len())), AnyNode}}); w.Rollback() }},
		{"OptimizeClusters", func() { w.chooser.OptimizeClusters(slices.Clone(tour)) }},
		{"Sweep", func() { sweeper.run(tour, 0, pass{limit: 100, random: &order, work: func(*Window, float64) {}}) }},
	} {
		b.Run(c.name, func(b *testing.B) {
			for w.Load(tour); b.Loop(); {
				c.work()
			}
		})
	}
}
