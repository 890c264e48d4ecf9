package construct

import (
	"context"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/internal/search/repeatable"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testcase"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testgraph"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

type builder func(context.Context, *graph.Neighbours, *repeatable.Random) (graph.Tour, error)

func built(t *testing.T, build builder, n *graph.Neighbours, order *repeatable.Random) graph.Tour {
	t.Helper()
	tour, err := build(t.Context(), n, order)
	if err != nil {
		t.Fatal(err)
	}
	return tour
}

func insertQuickly(ctx context.Context, n *graph.Neighbours, order *repeatable.Random) (graph.Tour, error) {
	return insert(ctx, n, order, quickProbes)
}

func TestStartToursFitTheRoute(t *testing.T) {
	testcase.EachKind(t, func(t *testing.T, kind testcase.Kind, random *rand.Rand) {
		sizes := []int{2, 3, 30, 1500}
		if kind.Matrix {
			sizes = sizes[:3]
		}
		for i, clusters := range slices.Concat(sizes, sizes) {
			n, order := testgraph.Prepared(t, kind.Instance(t, random, clusters, 1+4*(i/len(sizes)))), repeatable.NewRandom(1, clusters)
			tours := []graph.Tour{AlongCurve(n.Graph)}
			for _, build := range []builder{Insertion, First, Quick, insertQuickly} {
				tours = append(tours, built(t, build, n, &order))
			}
			for _, tour := range tours {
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
		tour := patched(t.Context(), testgraph.Listed(t, g))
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
		if greedy := Walk(testgraph.Prepared(t, g.Instance()), &order); g.Length(tour) >= g.Length(greedy) {
			t.Errorf("patching gave %d, and nearest neighbour %d", g.Length(tour), g.Length(greedy))
		}
	})
}

// roads returns distances between towns that differ a little by direction.
func roads(t *testing.T, towns int) *graph.Neighbours {
	t.Helper()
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
	return testgraph.Listed(t, graph.New(in).Reduced(t.Context()))
}

func TestRoadDistancesAreNotPatched(t *testing.T) {
	n := roads(t, 200)
	if n.Assignment() == nil || patched(t.Context(), n) != nil {
		t.Errorf("the assignment %v is missing or was patched", n.Assignment())
	}
}

func TestAPopulationOnRoadsStartsBetterThanNearestNeighbour(t *testing.T) {
	n, order := roads(t, 500), repeatable.NewRandom(1, 0)
	if quick, walked := n.Length(built(t, Quick, n, &order)), n.Length(Walk(n, &order)); quick > walked*9/10 {
		t.Errorf("the tour weighs %d, and nearest neighbour's %d", quick, walked)
	}
}

func TestCostsWithNoGeometryStartBetterThanInsertion(t *testing.T) {
	const clusters, nodes = 300, 600
	random, p := rand.New(rand.NewPCG(4, 4)), gtsp.Problem{Clusters: make([][]int, clusters)}
	p.Matrix, _ = gtsp.NewMatrix(nodes)
	for from := range nodes {
		p.Clusters[from%clusters] = append(p.Clusters[from%clusters], from)
		for to := range nodes {
			p.Matrix.Set(from, to, float64(1+random.IntN(10_000)))
		}
	}
	in, err := gtsp.New(p)
	if err != nil {
		t.Fatal(err)
	}
	n, order := testgraph.Prepared(t, in), repeatable.NewRandom(1, 0)
	inserted := n.Length(built(t, Insertion, n, &order))
	for _, build := range []builder{First, Quick} {
		if length := n.Length(built(t, build, n, &order)); length > inserted/2 {
			t.Errorf("the tour weighs %d, and an inserted one %d", length, inserted)
		}
	}
}
