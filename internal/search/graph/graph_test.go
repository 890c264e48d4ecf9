package graph

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/testkit/testcase"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

func TestACycleIsAsLongAsItsTour(t *testing.T) {
	testcase.EachKind(t, func(t *testing.T, kind testcase.Kind, random *rand.Rand) {
		for range 20 {
			in := kind.Instance(t, random, 2+random.IntN(20), 4)
			g, tour := New(in), testcase.RandomTour(random, in)
			score, err := in.Score(tour)
			if err != nil {
				t.Fatal(err)
			}
			cycle := g.Import(tour)
			want := g.LengthOf(score.Weight + int64(score.Forbidden)*g.penalty)
			if g.Length(cycle) != want || g.Tabulated().Length(cycle) != want || !slices.Equal(g.Export(cycle), tour) {
				t.Fatalf("%v has length %d, want %d", tour, g.Length(cycle), want)
			}
		}
	})
}

func TestOptimizeClustersAgreesWithBruteForce(t *testing.T) {
	testcase.EachKind(t, func(t *testing.T, kind testcase.Kind, random *rand.Rand) {
		for range 20 {
			w := &Chooser{Graph: New(kind.Instance(t, random, 2+random.IntN(6), 4))}
			tour := w.Import(testcase.RandomTour(random, w.instance))
			best := int64(math.MaxInt64)
			var try func(other Tour, p int)
			try = func(other Tour, p int) {
				if p == len(other) {
					best = min(best, w.Length(other))
					return
				}
				for node, limit := w.Members(w.ClusterOf(other[p])); node < limit; node++ {
					other[p] = node
					try(other, p+1)
				}
			}
			try(slices.Clone(tour), 0)
			w.OptimizeClusters(tour)
			if w.Check(tour) != nil || w.Length(tour) != best {
				t.Fatalf("length %d, brute force %d", w.Length(tour), best)
			}
		}
	})
}

func TestTheTreeFindsTheNearestClusters(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, size := range []int{1, 5, 60} {
		for range 4 {
			g := New(testcase.Kind{}.Instance(t, random, 40, size))
			if g.instance.Layout().Metric == gtsp.Manhattan {
				continue // the tree ranks by straight-line distance
			}
			n, err := NewNeighbours(t.Context(), g, 6, 0)
			if err != nil {
				t.Fatal(err)
			}
			for node := range int32(g.nodes) {
				var want, got []int64
				for c := range int32(g.Clusters()) {
					if _, w := g.NearestMember(node, c); c != g.ClusterOf(node) {
						want = append(want, w)
					}
				}
				for _, near := range n.Of(node) {
					got = append(got, near.Weight)
				}
				slices.Sort(want)
				if !slices.Equal(got, want[:6]) {
					t.Fatalf("node %d: %v, want %v", node, got, want[:6])
				}
			}
		}
	}
}
