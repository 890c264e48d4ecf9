package improve

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testcase"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testgraph"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

func pinned(g *graph.Graph, node int32) bool {
	start, end := g.EndClusters()
	return node == g.Dummy() || g.ClusterOf(node) == start || g.ClusterOf(node) == end
}

func TestInsertionFindsTheCheapestPlace(t *testing.T) {
	testcase.EachKind(t, func(t *testing.T, kind testcase.Kind, random *rand.Rand) {
		n := testgraph.Listed(t, graph.New(kind.Instance(t, random, 30, 1+random.IntN(3))).Reduced(t.Context()))
		tour := testgraph.RandomTour(random, n.Graph)
		for i, node := range tour {
			cluster, rest := n.ClusterOf(node), slices.Delete(slices.Clone(tour), i, i+1)
			if pinned(n.Graph, node) {
				continue
			}
			want := int64(math.MaxInt64)
			for member, limit := n.Members(cluster); member < limit; member++ {
				for at := range rest {
					want = min(want, n.Length(slices.Insert(slices.Clone(rest), at, member)))
				}
			}
			if got, err := Insert(t.Context(), n, rest, []int32{cluster}); err != nil || n.Length(got) != want {
				t.Fatalf("inserting cluster %d gave %d (%v), but %d is possible", cluster, n.Length(got), err, want)
			}
		}
	})
}

func insertsAlikeWithATable(t *testing.T, in *gtsp.Instance, random *rand.Rand) {
	t.Helper()
	g := graph.New(in)
	tour := testgraph.RandomTour(random, g)
	plain, tabulated := testgraph.Listed(t, g), testgraph.Listed(t, g.Tabulated())
	var (
		seed     graph.Tour
		clusters []int32
	)
	for i, node := range tour {
		if i < 2 || pinned(g, node) {
			seed = append(seed, node)
		} else {
			clusters = append(clusters, g.ClusterOf(node))
		}
	}
	want, err := Insert(t.Context(), plain, seed, clusters)
	if err != nil {
		t.Fatal(err)
	}
	if got, err := Insert(t.Context(), tabulated, seed, clusters); err != nil || !slices.Equal(got, want) {
		t.Errorf("with a table the tour is %v (%v), and without one %v", got, err, want)
	}
}

func TestATableChangesNoInsertion(t *testing.T) {
	testcase.EachKind(t, func(t *testing.T, kind testcase.Kind, random *rand.Rand) {
		insertsAlikeWithATable(t, kind.Instance(t, random, 30, 4), random)
	})
}

func TestATableBreaksTiesInTheSameWay(t *testing.T) {
	const clusters, nodes, side = 20, 70, 4
	random := rand.New(rand.NewPCG(1, 2))
	for range 50 {
		p := gtsp.Problem{Metric: gtsp.Manhattan, Round: true, Clusters: make([][]int, clusters)}
		for node := range nodes {
			p.Points = append(p.Points, gtsp.Point{X: float64(random.IntN(side)), Y: float64(random.IntN(side))})
			p.Clusters[node%clusters] = append(p.Clusters[node%clusters], node)
		}
		in, err := gtsp.New(p)
		if err != nil {
			t.Fatal(err)
		}
		insertsAlikeWithATable(t, in, random)
	}
}
