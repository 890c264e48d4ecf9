package construct

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testcase"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

func scoreOf(t *testing.T, g *graph.Graph, tour graph.Tour) gtsp.Score {
	t.Helper()
	if tour == nil {
		t.Fatal("the beam found no tour")
	}
	score, err := g.Instance().Score(g.Export(tour))
	if err != nil {
		t.Fatal(err)
	}
	return score
}

func TestBeamProvesWhatBruteForceFindsUnderPrecedence(t *testing.T) {
	testcase.EachKind(t, func(t *testing.T, kind testcase.Kind, random *rand.Rand) {
		for range 20 {
			in := kind.Ordered(t, random, 2+random.IntN(4), 3)
			g := graph.New(in)
			want, _ := testcase.BestOfAll(in)
			tour, proved := ByBeam(t.Context(), g)
			if !proved || (tour == nil) != (want.Forbidden > 0) || tour != nil && scoreOf(t, g, tour) != want {
				t.Fatalf("got %v, proved %t, want the score %v\n%s", tour, proved, want, testcase.Describe(in))
			}
		}
	})
}

func TestBeamFindsTheOptimumUnderTimeWindows(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, missing := range []float64{math.Inf(1), 1e7, 99999} {
		for round := range 12 {
			targets := [...]int{8, 60}[round%2]
			in, plan := testcase.Timed(t, random, targets, 1+random.IntN(5), missing)
			g := graph.New(in)
			tour, proved := ByBeam(t.Context(), g)
			if got, planned := scoreOf(t, g, tour), scoreOf(t, g, g.Import(plan)); !proved || planned.Less(got) {
				t.Fatalf("missing as %g: got %v, proved %t; the plan has %v", missing, got, proved, planned)
			}
			if exact := Exact(g); targets == 8 && g.Length(tour) != g.Length(exact) {
				t.Fatalf("missing as %g: got %d, want %d", missing, g.Length(tour), g.Length(exact))
			}
		}
	}
}

func TestBeamProvesNothingWhereAHugeNumberMayPay(t *testing.T) {
	in, _ := testcase.Timed(t, rand.New(rand.NewPCG(1, 2)), 100, 4, 7000)
	if tour, proved := ByBeam(t.Context(), graph.New(in)); tour == nil || proved {
		t.Errorf("got %v, proved %t", tour, proved)
	}
}

func TestBeamLeavesOtherMatricesAlone(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 3))
	for _, forbidden := range []bool{false, true} {
		in := testcase.Kind{Matrix: true, Asymmetric: true, Forbidden: forbidden}.Instance(t, random, 50, 3)
		if tour, proved := ByBeam(t.Context(), graph.New(in)); tour != nil || proved {
			t.Errorf("forbidden %t: got %v, proved %t", forbidden, tour, proved)
		}
	}
}
