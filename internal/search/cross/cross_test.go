package cross

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/search/construct"
	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/internal/search/improve"
	"github.com/myrmex-gtsp/myrmex/internal/search/repeatable"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testcase"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testgraph"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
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
						shuffleAtRandom(w, random)
						if !w.Broken() {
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
	check := func(t *testing.T, in *gtsp.Instance) {
		g, borders := graph.New(in), repeatable.NewRandom(1, 0)
		base := construct.Rough(g)
		repeatable.Shuffle(&borders, base)
		base = g.WithEndsInPlace(base)
		for range 8 {
			var old, changed []graph.Piece
			length := g.Length(base)
			for _, piece := range g.Cut(base, 3, &borders) {
				if len(piece.Nodes) < 8 {
					continue
				}
				part, err := g.Part(piece)
				if err != nil {
					t.Fatal(err)
				}
				n, _ := graph.NewNeighbours(t.Context(), part.Graph, 8, 1)
				tour := slices.Clone(part.Start)
				improve.NewSweeper(n).Descend(t.Context(), tour, 0, &borders)
				improved, ok := part.Piece(tour)
				if !ok {
					t.Fatal("local search removed a bypass")
				}
				old, changed, length = append(old, piece), append(changed, improved), length+part.Length(tour)-part.Length(part.Start)
			}
			base = Patch(g, base, old, changed)
			if _, err := in.Score(g.Export(base)); cmp.Or(g.Check(base), err) != nil {
				t.Fatal(g.Check(base), err)
			}
			if g.Length(base) == length {
				whole++
			} else if len(changed) > 1 {
				joined++
			} else {
				t.Fatalf("one region gained %d less in the whole than in its part", g.Length(base)-length)
			}
		}
	}
	testcase.EachKind(t, func(t *testing.T, kind testcase.Kind, random *rand.Rand) {
		check(t, kind.Instance(t, random, 90, 2))
	})
	testcase.EachModel(t, func(t *testing.T, model testcase.Model, random *rand.Rand) {
		check(t, model.Instance(t, random, 90, false))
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
