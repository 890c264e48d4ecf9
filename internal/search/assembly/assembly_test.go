package assembly

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/internal/search/improve"
	"github.com/myrmex-gtsp/myrmex/internal/search/repeatable"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testcase"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testgraph"
)

// parents returns random tours, all but the first after local search.
func parents(n *graph.Neighbours, random *rand.Rand, count int) ([]graph.Tour, *Counts) {
	w, counts := improve.NewWindow(n), NewCounts(n.Graph)
	tours := make([]graph.Tour, count)
	for i := range tours {
		tours[i] = testgraph.RandomTour(random, n.Graph)
		if i > 0 {
			w.Load(tours[i])
			w.WakeAll()
			w.Improve(math.MaxInt64)
			w.Store(tours[i])
		}
		counts.AddTour(tours[i], 1)
	}
	return tours, counts
}

func TestEveryChildIsOneTourOfThePredictedLength(t *testing.T) {
	children, joined := 0, 0
	testcase.EachKind(t, func(t *testing.T, kind testcase.Kind, random *rand.Rand) {
		for _, size := range []struct{ clusters, nodes int }{{MinClusters, 1}, {MinClusters, 30}, {25, 4}, {90, 1}, {90, 5}} {
			n := testgraph.Prepared(t, kind.Instance(t, random, size.clusters, size.nodes))
			tours, counts := parents(n, random, 5)
			x, order, child := New(n), repeatable.NewRandom(1, 0), make(graph.Tour, n.Clusters())
			for i, tour := range tours {
				x.load(tour)
				linkTour(n.Graph, x.donor, tours[(i+1)%len(tours)])
				x.cycles.trace(x.links, x.donor, n.Symmetric(), &order)
				x.addShortcuts(counts)
				for first := range int32(x.cycles.len()) {
					x.load(tour)
					x.forgetGroups()
					for _, cycle := range x.gather(first, math.MaxInt, &order) {
						x.swap(x.cycles.get(cycle))
					}
					x.findSubtours()
					split := len(x.subtours) > 1
					if !x.complete(1 << 56) {
						x.undo()
						continue
					}
					predicted := n.Length(tour) + x.change
					children++
					if split {
						joined++
					}
					x.keep()
					x.store(child)
					if n.Check(child) != nil || n.Length(child) != predicted {
						t.Fatalf("%v: length %d, predicted %d: %v", size, n.Length(child), predicted, n.Check(child))
					}
				}
			}
		}
	})
	if children < 5000 || joined < 1000 {
		t.Errorf("only %d children, of which %d had subtours", children, joined)
	}
}

func TestAPopulationImprovesAndKeepsItsCounts(t *testing.T) {
	testcase.EachKind(t, func(t *testing.T, kind testcase.Kind, random *rand.Rand) {
		n := testgraph.Prepared(t, kind.Instance(t, random, 60, 3))
		tours, counts := parents(n, random, 8)
		x, order, gains := New(n), repeatable.NewRandom(1, 0), 0
		for i := range 10 * len(tours) {
			tour, donor := tours[i%len(tours)], tours[random.IntN(len(tours))]
			length := n.Length(tour)
			gain := x.Improve(tour, donor, Rules{Counts: counts, Price: 1, Share: 0.5, Unit: 100}, &order)
			if err := n.Check(tour); err != nil || gain < 0 || n.Length(tour) != length-gain {
				t.Fatalf("from %d to %d, with a gain of %d: %v", length, n.Length(tour), gain, err)
			}
			gains += int(min(gain, 1))
		}
		if gains == 0 {
			t.Error("no crossing gained")
		}
		for _, tour := range tours {
			counts.AddTour(tour, -1)
		}
		if len(slices.Concat(counts.edges...)) > 0 {
			t.Error("the counts are not those of the tours")
		}
	})
}

func BenchmarkImprove(b *testing.B) {
	random, order := rand.New(rand.NewPCG(2, 2)), repeatable.NewRandom(1, 0)
	n := testgraph.Prepared(b, testcase.Kind{}.Instance(b, random, 1000, 9))
	tours, _ := parents(n, random, 3)
	x := New(n)
	for b.Loop() {
		x.Improve(slices.Clone(tours[1]), tours[2], Rules{Share: 0.3}, &order)
	}
}
