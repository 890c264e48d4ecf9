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

// recomputed checks the window's bookkeeping and returns its tour's length.
func recomputed(t *testing.T, w *Window) int64 {
	t.Helper()
	tour := make(graph.Tour, w.Len())
	w.Store(tour)
	if err := w.Check(tour); err != nil {
		t.Fatal(err)
	}
	for p, v := range w.visits {
		if w.Position(v.Cluster) != p || w.ClusterOf(v.Node) != v.Cluster || w.edges[p] != w.Weight(v.Node, tour[w.Next(p)]) {
			t.Fatalf("position %d is out of step", p)
		}
	}
	return w.Length(tour)
}

func TestEachMoveGainsWhatItPredicts(t *testing.T) {
	moves := []struct {
		name      string
		symmetric bool
		apply     func(w *Window, p int) int64
	}{
		{"rechoose", false, (*Window).rechoose},
		{"rechooseAround", false, (*Window).rechooseAround},
		{"push", false, (*Window).push},
		{"pull forward", false, func(w *Window, p int) int64 { return w.pull(p, forward) }},
		{"pull backward", true, func(w *Window, p int) int64 { return w.pull(p, backward) }},
		{"2-opt", true, func(w *Window, p int) int64 { return w.threeOpt(p, forward, false) }},
		{"3-opt forward", false, func(w *Window, p int) int64 { return w.threeOpt(p, forward, true) }},
		{"3-opt backward", true, func(w *Window, p int) int64 { return w.threeOpt(p, backward, true) }},
		{"quick chain", false, func(w *Window, p int) int64 { return w.chain(p, forward, quickReach) }},
		{"chain forward", false, func(w *Window, p int) int64 { return w.chain(p, forward, 300) }},
		{"chain backward", true, func(w *Window, p int) int64 { return w.chain(p, backward, 300) }},
	}
	applied := map[string]int{}
	testcase.EachKind(t, func(t *testing.T, kind testcase.Kind, random *rand.Rand) {
		for _, clusters := range []int{2, 3, 4, 5, 7, 12, 40} {
			w := NewWindow(testgraph.Prepared(t, kind.Instance(t, random, clusters, 4)))
			for _, move := range moves {
				if move.symmetric && !w.Symmetric() {
					continue
				}
				w.Load(testgraph.RandomTour(random, w.Graph))
				length := recomputed(t, w)
				for range 6 * clusters {
					gain := move.apply(w, random.IntN(w.Len()))
					if after := recomputed(t, w); gain < 0 || length-after != gain || w.Change() != -gain {
						t.Fatalf("%s on %d clusters predicted %d, counted %d and gained %d", move.name, clusters, gain, -w.Change(), length-after)
					}
					w.Commit()
					length -= gain
					applied[move.name] += int(min(gain, 1))
				}
			}
		}
	})
	for _, move := range moves {
		if applied[move.name] < 500 {
			t.Errorf("%s was applied only %d times", move.name, applied[move.name])
		}
	}
}

func TestEditsAreCountedAndRolledBack(t *testing.T) {
	testcase.EachKind(t, func(t *testing.T, kind testcase.Kind, random *rand.Rand) {
		for _, clusters := range []int{4, 9, 70, 530} {
			if clusters > 100 && kind.Open {
				continue
			}
			w := NewWindow(testgraph.Prepared(t, kind.Instance(t, random, clusters, 1+100/clusters%3)))
			w.Load(testgraph.RandomTour(random, w.Graph))
			for range 40 {
				before, length := slices.Clone(w.visits), recomputed(t, w)
				for range 1 + random.IntN(3) {
					editAtRandom(w, random)
				}
				if after := recomputed(t, w); after-length != w.Change() {
					t.Fatalf("counted a change of %d, not %d", w.Change(), after-length)
				}
				if random.IntN(2) == 0 && !w.Broken() {
					w.Commit()
					continue
				}
				w.Rollback()
				if recomputed(t, w) != length || !slices.Equal(w.visits, before) {
					t.Fatal("Rollback did not restore the tour")
				}
			}
		}
	})
}

func TestSweepKeepsOneTourAndCountsItsChanges(t *testing.T) {
	testcase.EachKind(t, func(t *testing.T, kind testcase.Kind, random *rand.Rand) {
		n := testgraph.Prepared(t, kind.Instance(t, random, 150, 2))
		sweeper, borders := NewSweeper(n), repeatable.NewRandom(1, 0)
		tour := testgraph.RandomTour(random, n.Graph)
		for _, reach := range []int{0, 50, 0} {
			length, shares := n.Length(tour), 0.0
			sweeper.run(tour, reach, pass{limit: 30, random: &borders, work: func(w *Window, share float64) {
				shares += share
				if w.Len() > 30 {
					t.Fatalf("a window of %d clusters", w.Len())
				}
				w.WakeAll()
				w.Improve(math.MaxInt64)
				length += w.Change()
				w.Commit()
			}, mend: func(l *level) {
				sweeper.mendBorder(t.Context(), l)
				length += sweeper.window.Change()
			}})
			if err := n.Check(tour); err != nil || n.Length(tour) != length || math.Abs(shares-1) > 1e-9 {
				t.Fatalf("length %d, counted %d, shares %v: %v", n.Length(tour), length, shares, err)
			}
		}
	})
}

func TestChainsGoDeeperThanThreeOpt(t *testing.T) {
	testcase.EachKind(t, func(t *testing.T, kind testcase.Kind, random *rand.Rand) {
		if kind.Matrix { // whose few distinct costs leave 3-opt nothing to miss
			return
		}
		n, borders := testgraph.Prepared(t, kind.Instance(t, random, 300, 1)), repeatable.NewRandom(1, 0)
		w := NewWindow(n)
		w.Load(testgraph.RandomTour(random, n.Graph))
		for w.WakeAll(); !w.quick.empty(); {
			w.ImproveOrder()
			if w.Change() < 0 {
				w.Commit()
				w.WakeAll()
			}
		}
		tour := make(graph.Tour, w.Len())
		w.Store(tour)
		shallow := n.Length(tour)
		NewSweeper(n).Descend(t.Context(), tour, 200, &borders)
		if err := n.Check(tour); err != nil || n.Length(tour) >= shallow {
			t.Errorf("from %d to %d: %v", shallow, n.Length(tour), err)
		}
	})
}

func editAtRandom(w *Window, random *rand.Rand) {
	p := random.Perm(w.Len())
	first, limit := w.Members(w.At(p[0]).Cluster)
	node := first + random.Int32N(limit-first)
	switch random.IntN(5) {
	case 0:
		if w.Symmetric() {
			w.Reverse(p[0], p[1])
		}
	case 1:
		w.Exchange(p[0], p[1], p[2])
	case 2:
		w.Relocate(p[0], p[1], node)
	case 3:
		slices.Sort(p[:4])
		w.Bridge([4]int(p[:4]))
	default:
		var visits []Visit
		for _, q := range p[:random.IntN(min(10, w.Len()-1))] {
			if !w.Pinned(q) {
				visits = append(visits, Visit{w.At(q).Cluster, AnyNode})
			}
		}
		w.Rebuild(visits)
	}
}
