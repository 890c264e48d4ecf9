package cross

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

func TestMergeIsNoLongerThanEitherParent(t *testing.T) {
	betterThanBoth := 0
	testcase.EachKind(t, func(t *testing.T, kind testcase.Kind, random *rand.Rand) {
		for _, clusters := range []int{2, 4, 5, 8, 30, 120} {
			w := improve.NewWindow(testgraph.Prepared(t, kind.Instance(t, random, clusters, 3)))
			crossover := NewPartition(w.Graph)
			for range 15 {
				a := testgraph.RandomTour(random, w.Graph)
				b := slices.Clone(a)
				for _, parent := range []graph.Tour{a, b} {
					for w.Load(parent); clusters >= 4 && random.IntN(4) > 0; w.Rollback() {
						if shuffleAtRandom(w, random); !w.Broken() {
							w.Commit()
						}
					}
					w.Store(parent)
				}
				lengthA, lengthB := w.Length(a), w.Length(b)
				gain := crossover.Merge(a, b)
				if err := w.Check(a); err != nil || w.Length(a) != lengthA-gain || w.Length(a) > min(lengthA, lengthB) {
					t.Fatalf("parents %d and %d, gain %d, child %d: %v", lengthA, lengthB, gain, w.Length(a), err)
				}
				if w.Length(a) < min(lengthA, lengthB) {
					betterThanBoth++
				}
			}
		}
	})
	if betterThanBoth < 50 {
		t.Errorf("only %d children beat both parents", betterThanBoth)
	}
}

func TestPatchKeepsEveryRegionsChanges(t *testing.T) {
	whole, joined := 0, 0
	testcase.EachKind(t, func(t *testing.T, kind testcase.Kind, random *rand.Rand) {
		n := testgraph.Prepared(t, kind.Instance(t, random, 90, 2))
		sweeper, borders := improve.NewSweeper(n), repeatable.NewRandom(1, 0)
		base := testgraph.RandomTour(random, n.Graph)
		for seed := range uint64(8) {
			var variants []graph.Tour
			length := n.Length(base)
			for region := range 3 {
				variant := slices.Clone(base)
				sweeper.Confine(variant, improve.Region{Index: region, Of: 3, Seed: seed})
				sweeper.Sweep(variant, &borders, func(w *improve.Window, _ float64) {
					w.WakeAll()
					w.Improve(math.MaxInt64)
					length += w.Change()
					w.Commit()
				})
				variants = append(variants, variant)
			}
			patched, err := Patch(n.Graph, base, variants)
			if err == nil {
				err = n.Check(patched)
			}
			if err != nil {
				t.Fatal(err)
			}
			if base = patched; n.Length(patched) == length {
				whole++
			} else {
				joined++
			}
		}
	})
	if whole < joined || joined == 0 {
		t.Errorf("%d patches kept every change exactly, and %d needed a join", whole, joined)
	}
}

func shuffleAtRandom(w *improve.Window, random *rand.Rand) {
	p := random.Perm(w.Len())
	first, limit := w.Members(w.At(p[0]).Cluster)
	switch choice := random.IntN(3); {
	case choice == 0 && w.Symmetric():
		w.Reverse(p[0], p[1])
	case choice == 1:
		w.Exchange(p[0], p[1], p[2])
	default:
		w.Relocate(p[0], p[1], first+random.Int32N(limit-first))
	}
}
