package construct

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/internal/search/repeatable"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testcase"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testgraph"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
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
		tour := Patched(t.Context(), testgraph.Listed(t, g))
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

func TestRoadDistancesAreNotPatched(t *testing.T) {
	const towns = 200
	random, at := rand.New(rand.NewPCG(3, 3)), make([]complex128, towns)
	p := gtsp.Problem{Clusters: make([][]int, towns)}
	p.Matrix, _ = gtsp.NewMatrix(towns)
	for town := range at {
		at[town], p.Clusters[town] = complex(1000*random.Float64(), 1000*random.Float64()), []int{town}
	}
	for arc := range towns * towns {
		p.Matrix.Set(arc/towns, arc%towns, math.Round(cmplx.Abs(at[arc/towns]-at[arc%towns])*(1+0.3*random.Float64())))
	}
	in, err := gtsp.New(p)
	if err != nil {
		t.Fatal(err)
	}
	n := testgraph.Listed(t, graph.New(in).Reduced(t.Context()))
	if n.Assignment() == nil || Patched(t.Context(), n) != nil {
		t.Errorf("the assignment %v is missing or was patched", n.Assignment())
	}
}
