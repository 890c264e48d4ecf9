package shortlist

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/internal/search/repeatable"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testcase"
)

func TestAShortlistIsAGraphThatHoldsItsTour(t *testing.T) {
	testcase.EachKind(t, func(t *testing.T, kind testcase.Kind, random *rand.Rand) {
		if kind.Matrix {
			return
		}
		for _, clusters := range []int{2, 3, 7, mostEdges + 8} {
			g, dice := graph.New(kind.Instance(t, random, clusters, 100)), repeatable.NewRandom(1, clusters)
			picker, err := newPicker(t.Context(), g)
			if err != nil {
				t.Fatal(err)
			}
			for attempt := range 3 {
				tour := picker.start(attempt, &dice)
				if err := g.Check(tour); err != nil {
					t.Fatal(err)
				}
				nodes := picker.pick(tour, &dice)
				if !slices.IsSorted(nodes) || len(nodes) > len(tour)*(1+cheapestNodes+strayNodes) {
					t.Fatalf("%d clusters: the shortlist is %v", clusters, nodes)
				}
				var within graph.Tour
				for _, node := range tour {
					within = append(within, int32(slices.Index(nodes, node)))
				}
				if part := g.Only(nodes); part.Check(within) != nil || part.Length(within) != g.Length(tour) {
					t.Fatalf("%d clusters: the tour %v became %v among %v", clusters, tour, within, nodes)
				}
			}
		}
	})
}
