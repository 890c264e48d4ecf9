package construct

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/search/exact"
	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/internal/search/repeatable"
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
			if optimal, _ := exact.Solve(t.Context(), g); targets == 8 && g.Length(tour) != g.Length(optimal) {
				t.Fatalf("missing as %g: got %d, want %d", missing, g.Length(tour), g.Length(optimal))
			}
		}
	}
}

// openingHours lays wide windows round a plan that goes from each shop to one of
// the nearest. An arc costs its distance, or the time until the next visit.
func openingHours(t *testing.T, random *rand.Rand, shops, times int, window float64, byTime bool) (*gtsp.Instance, gtsp.Tour) {
	t.Helper()
	const service = 10
	type meeting struct{ time, x, y float64 }
	distance := func(a, b meeting) float64 { return math.Round(math.Hypot(a.x-b.x, a.y-b.y)) }
	left := make([]meeting, shops)
	for i := range left {
		left[i] = meeting{x: 100 * random.Float64(), y: 100 * random.Float64()}
	}
	p, plan, meetings := gtsp.Problem{Clusters: [][]int{{0}}}, gtsp.Tour{0}, []meeting{{}}
	for len(left) > 0 {
		last := meetings[plan[len(plan)-1]]
		slices.SortFunc(left, func(a, b meeting) int { return cmp.Compare(distance(last, a), distance(last, b)) })
		next, planned := random.IntN(min(3, len(left))), random.IntN(times)
		shop, members := left[next], make([]int, times)
		for i := range members {
			shop.time = last.time + service + distance(last, shop) + math.Round(float64(i-planned)*window/float64(times))
			members[i], meetings = len(meetings), append(meetings, shop)
		}
		p.Clusters, plan, left = append(p.Clusters, members), append(plan, members[planned]), slices.Delete(left, next, next+1)
	}
	p.Matrix, _ = gtsp.NewMatrix(len(meetings))
	for from, a := range meetings {
		for to, b := range meetings {
			cost := distance(a, b)
			if to > 0 && b.time < a.time+service+cost {
				cost = math.Inf(1)
			} else if to > 0 && byTime {
				cost = b.time - a.time
			}
			p.Matrix.Set(from, to, cost)
		}
	}
	in, err := gtsp.New(p)
	if err != nil {
		t.Fatal(err)
	}
	return in, plan
}

func TestBeamLosesNothingByPassingOverLaterVisits(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for round := range 40 {
		in, _ := openingHours(t, random, 7, 5, 200, round%2 == 0)
		g := graph.New(in)
		b, err := NewBeam(t.Context(), g, graph.StartingAt(g, g.ClusterFor(0)), g.UnpinnedWeight, g.Penalty())
		if err != nil {
			t.Fatal(err)
		}
		result := b.Search(t.Context(), b.MaxWidth(), nil, math.MaxInt64)
		optimal, _ := exact.Solve(t.Context(), g)
		if got, want := scoreOf(t, g, result.Tour), scoreOf(t, g, optimal); got != want || !result.Exhaustive {
			t.Fatalf("got %v, exhaustive %t, want %v", got, result.Exhaustive, want)
		}
	}
}

func TestGuidedBeamsGetThroughWideWindows(t *testing.T) {
	random, died := rand.New(rand.NewPCG(1, 1)), 0
	for round := range 4 {
		in, plan := openingHours(t, random, 60, 8, 1000, false)
		g := graph.New(in)
		b, err := NewBeam(t.Context(), g, graph.StartingAt(g, g.ClusterFor(0)), g.UnpinnedWeight, g.Penalty())
		if err != nil {
			t.Fatal(err)
		}
		if b.Search(t.Context(), firstWidth, nil, math.MaxInt64).Tour == nil {
			died++
		}
		guided := b.Improve(t.Context(), &Guided{}, new(repeatable.NewRandom(1, round)), nil, quickSteps)
		if got, planned := scoreOf(t, g, guided.Tour), scoreOf(t, g, g.Import(plan)); planned.Less(got) {
			t.Errorf("got %v; the plan has %v", got, planned)
		}
	}
	if died == 0 {
		t.Error("the windows are too easy: the beam needs no guide")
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
