package construct

import (
	"math/rand/v2"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/internal/search/repeatable"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testcase"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testgraph"
)

func TestStartToursFitTheRoute(t *testing.T) {
	testcase.EachKind(t, func(t *testing.T, kind testcase.Kind, random *rand.Rand) {
		sizes := []int{2, 3, 30, 1500}
		if kind.Matrix {
			sizes = sizes[:3]
		}
		for _, clusters := range sizes {
			n, order := testgraph.Prepared(t, kind.Instance(t, random, clusters, 5)), repeatable.NewRandom(1, clusters)
			inserted, err := Insertion(t.Context(), n, &order)
			if err != nil {
				t.Fatal(err)
			}
			for _, tour := range []graph.Tour{inserted, AlongCurve(n.Graph)} {
				if err := n.Check(tour); err != nil || n.Length(tour) != n.Length(n.WithEndsInPlace(tour)) {
					t.Fatalf("%d clusters: invalid, or its ends are out of place: %v", clusters, err)
				}
			}
		}
	})
}

func TestAPatchedAssignmentBeatsNearestNeighbour(t *testing.T) {
	testcase.EachKind(t, func(t *testing.T, kind testcase.Kind, random *rand.Rand) {
		g := graph.New(kind.Instance(t, random, 200, 1)).Reduced(t.Context())
		n, err := graph.NewNeighbours(t.Context(), g, 8, true)
		if err != nil {
			t.Fatal(err)
		}
		tour := Patched(t.Context(), n)
		if !kind.Asymmetric {
			if tour != nil {
				t.Fatal("symmetric costs were patched")
			}
			return
		}
		if err := g.Check(tour); err != nil || g.Length(tour) != g.Length(g.WithEndsInPlace(tour)) {
			t.Fatalf("invalid, or its ends are out of place: %v", err)
		}
		order := repeatable.NewRandom(1, 0)
		if greedy, _ := Quick(t.Context(), testgraph.Prepared(t, g.Instance()), &order); g.Length(tour) >= g.Length(greedy) {
			t.Errorf("patching gave %d, and nearest neighbour %d", g.Length(tour), g.Length(greedy))
		}
	})
}
