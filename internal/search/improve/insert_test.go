package improve

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testcase"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testgraph"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

func insertsAlikeWithATable(t *testing.T, in *gtsp.Instance, random *rand.Rand) {
	t.Helper()
	g := graph.New(in)
	tour := testgraph.RandomTour(random, g)
	var clusters []int32
	for _, node := range tour[2:] {
		clusters = append(clusters, g.ClusterOf(node))
	}
	want, err := Insert(t.Context(), g, tour[:2], clusters)
	if err != nil {
		t.Fatal(err)
	}
	if got, err := Insert(t.Context(), g.Tabulated(), tour[:2], clusters); err != nil || !slices.Equal(got, want) {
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
		p := gtsp.Problem{Metric: gtsp.Manhattan, Clusters: make([][]int, clusters)}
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
