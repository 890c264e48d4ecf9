package focused

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/engine"
	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testcase"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testgraph"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

func TestMendedJumpsLeaveOneShorterTour(t *testing.T) {
	testcase.EachKind(t, func(t *testing.T, kind testcase.Kind, random *rand.Rand) {
		if kind.Matrix {
			return
		}
		c := begin(t, engine.NewProblem(graph.New(kind.Instance(t, random, jumpsFrom, 2))))
		c.Cooling.Unit = 1
		tour := testgraph.RandomTour(random, c.Graph)
		if mended := c.mendJumps(t.Context(), slices.Clone(tour)); c.Check(mended) != nil || c.Length(mended) >= c.Length(tour) {
			t.Errorf("from %d to %d: %v", c.Length(tour), c.Length(mended), c.Check(mended))
		}
	})
}

// ringOfClumps returns a colony, and a tour that goes to the clumps in random order.
func ringOfClumps(tb testing.TB, clumps int, radius float64) (*colony, graph.Tour) {
	tb.Helper()
	random, p := rand.New(rand.NewPCG(5, 5)), gtsp.Problem{Metric: gtsp.Euclidean, Round: true}
	for _, clump := range random.Perm(clumps) {
		centre := cmplx.Rect(radius, 2*math.Pi*float64(clump)/float64(clumps))
		for range 100 {
			p.Clusters = append(p.Clusters, []int{len(p.Points)})
			p.Points = append(p.Points, gtsp.Point{X: real(centre) + 100*random.Float64(), Y: imag(centre) + 100*random.Float64()})
		}
	}
	in, err := gtsp.New(p)
	if err != nil {
		tb.Fatal(err)
	}
	c := begin(tb, engine.NewProblem(graph.New(in)))
	return c, c.Import(slices.Concat(p.Clusters...))
}

func TestJumpsBetweenClumpsArePutInOrder(t *testing.T) {
	const radius = 1e8
	c, tour := ringOfClumps(t, 25, radius)
	if length := c.Length(c.mendJumps(t.Context(), tour)); float64(length) > 2*math.Pi*radius {
		t.Errorf("a length of %d does not go once round the ring", length)
	}
}

func BenchmarkMendJumps(b *testing.B) {
	c, tour := ringOfClumps(b, 100, 1e8)
	for b.Loop() {
		c.mendJumps(b.Context(), tour)
	}
}
