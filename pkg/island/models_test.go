package island_test

import (
	"math/rand/v2"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/testkit/testcase"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
)

func TestModelsMatchBruteForce(t *testing.T) {
	testcase.EachModel(t, func(t *testing.T, model testcase.Model, random *rand.Rand) {
		for round := range 60 {
			largest := 6
			if model.Costs == "twin matrix" || model.Costs == "strokes" || model.Costs == "one-way strokes" {
				largest = 5
			}
			in := model.Instance(t, random, 1+random.IntN(largest), round%3 == 0)
			best, tour := testcase.BestOfAll(in)
			result, err := island.Solve(t.Context(), in, island.Settings{Seed: 1, Islands: 1, Stop: island.Stop{Iterations: 60}})
			none, proved := testcase.Infeasible(err)
			if err != nil && !none {
				t.Fatalf("%v\n%s", err, testcase.Describe(in))
			}
			optimal := best.Forbidden > 0 && none || best.Forbidden == 0 && !none && verifiedWeight(t, in, result) == best.Weight
			// Under precedence, the search makes no more stops than it has clusters to give them.
			proved = proved || result.StopReason == island.StopOptimal
			if excused := in.Summary().Overlaps && in.Summary().Ordered && !proved; !excused && !optimal || !proved && !in.Summary().Ordered {
				t.Fatalf("got %v, %v, want %v with %v\n%s", result, err, tour, best, testcase.Describe(in))
			}
		}
	})
}

func verifiedWeight(t *testing.T, in *gtsp.Instance, result island.Result) int64 {
	t.Helper()
	score, err := in.Score(result.Tour)
	if err != nil || score.Forbidden > 0 || float64(score.Weight)/in.Scale() != result.Cost {
		t.Fatalf("%v has the score %v, %v\n%s", result, score, err, testcase.Describe(in))
	}
	return score.Weight
}

func TestModelsRunOnEveryKindOfColony(t *testing.T) {
	testcase.EachModel(t, func(t *testing.T, model testcase.Model, random *rand.Rand) {
		for round := range 12 {
			in := model.Instance(t, random, 30+random.IntN(40), false)
			s := island.Settings{Seed: uint64(round), Islands: 2, Stop: island.Stop{Iterations: 6}}
			switch round % 4 {
			case 1:
				s.Topology = island.Regions
			case 2:
				s.Colony.Algorithm, s.Stop.Iterations = "hacs", 1
			}
			if s.Validate(in) != nil { // the engine for overlap cannot divide a tour
				s.Topology = island.Full
			}
			first, err := island.Solve(t.Context(), in, s)
			if none, _ := testcase.Infeasible(err); none && in.Summary().Forbids {
				continue
			} else if err != nil {
				t.Fatalf("%v\n%s", err, testcase.Describe(in))
			}
			s.InitialTour = first.Tour
			second, err := island.Solve(t.Context(), in, s)
			if err != nil || verifiedWeight(t, in, second) > verifiedWeight(t, in, first) {
				t.Fatalf("from %v the search went on to %v, %v", first, second, err)
			}
		}
	})
}

func TestStrokesThatNeedNoTravelEndTheRun(t *testing.T) {
	const count = 300
	corner := func(i int) gtsp.Point { return gtsp.Point{X: float64(i % count), Y: float64(i * i % count)} }
	p := gtsp.Problem{Metric: gtsp.Euclidean}
	for _, i := range rand.New(rand.NewPCG(1, 1)).Perm(count) {
		p.Strokes = append(p.Strokes, gtsp.Stroke{From: corner(i + i%2), To: corner(i + 1 - i%2)})
	}
	in, err := gtsp.New(p)
	if err != nil {
		t.Fatal(err)
	}
	if result, err := island.Solve(t.Context(), in, island.Settings{Islands: 2}); err != nil || result.Cost != 0 || result.StopReason != island.StopOptimal {
		t.Errorf("stopped at %g for the reason %q: %v", result.Cost, result.StopReason, err)
	}
}
