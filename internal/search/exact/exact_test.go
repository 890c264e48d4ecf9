package exact

import (
	"context"
	"math/rand/v2"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testcase"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

var bounds = map[string]func(*solver) bound{
	"table":  func(s *solver) bound { return s.newTable() },
	"prices": func(s *solver) bound { return sharpened(s.newPriced()) },
}

// sharpened gives a tiny instance the prices that only a larger one would come to need.
func sharpened(p *priced) bound {
	p.sharpen(beyondAnyTour)
	p.sharpen(beyondAnyTour)
	return p
}

// provedScore solves by one bound alone. Where there is no tour, the score has one forbidden arc.
func provedScore(t *testing.T, in *gtsp.Instance, newBound func(*solver) bound) gtsp.Score {
	t.Helper()
	g := graph.New(in)
	s := solver{problem: newProblem(g), effort: effort{t.Context(), longSteps}, bestLength: beyondAnyTour}
	if !s.prepare() || !s.widen(newBound(&s)) {
		t.Fatalf("no proof\n%s", testcase.Describe(in))
	}
	if s.best == nil {
		return gtsp.Score{Forbidden: 1}
	}
	tour := s.tour(s.best)
	if err := g.Check(tour); err != nil {
		t.Fatalf("%v: %v\n%s", tour, err, testcase.Describe(in))
	}
	score, err := in.Score(g.Export(tour))
	if err != nil || score.Forbidden > 0 {
		t.Fatalf("%v scores %v, %v\n%s", tour, score, err, testcase.Describe(in))
	}
	return score
}

func TestEachBoundLeadsToTheBestOfAllTours(t *testing.T) {
	testcase.EachModel(t, func(t *testing.T, model testcase.Model, random *rand.Rand) {
		largest := 4
		if model.Overlap {
			largest = 7
		}
		for range 80 {
			in := model.Instance(t, random, 2+random.IntN(largest-1), false)
			if in.Clusters() == 1 {
				continue
			}
			want, _ := testcase.BestOfAll(in)
			if want.Forbidden > 0 {
				want = gtsp.Score{Forbidden: 1}
			}
			for name, newBound := range bounds {
				if got := provedScore(t, in, newBound); got != want {
					t.Fatalf("by the %s: got %v, want %v\n%s", name, got, want, testcase.Describe(in))
				}
			}
		}
	})
}

func TestTheBoundsAgreeBeyondBruteForce(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 300 {
		mix := testcase.RandomMix(random, 5+random.IntN(5))
		mix.Largest = min(mix.Largest, 4)
		in := mix.Instance(t, random)
		if table, prices := provedScore(t, in, bounds["table"]), provedScore(t, in, bounds["prices"]); table != prices {
			t.Fatalf("%+v: %v by the table, and %v by prices", mix, table, prices)
		}
	}
}

// endsAfter is a context that ends once it has been asked so often.
type endsAfter struct {
	context.Context
	asked int
}

func (c *endsAfter) Err() error {
	c.asked--
	if c.asked < 0 {
		return context.Canceled
	}
	return nil
}

func TestASearchThatIsCutShortProvesNothing(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, clusters := range []int{8, 16} {
		g := graph.New(testcase.Mix{Clusters: clusters, Largest: 4, Costs: "to 100", Overlap: 0.3}.Instance(t, random))
		whole := &endsAfter{t.Context(), longSteps}
		if _, proved := Solve(whole, g); !proved {
			t.Fatal("there is no proof")
		}
		for asked := 0; asked < longSteps-whole.asked; asked += 1 + asked/2 {
			if tour, proved := Solve(&endsAfter{t.Context(), asked}, g); proved || tour != nil && g.Check(tour) != nil {
				t.Fatalf("after %d looks at the context: %v, proved %t", asked, tour, proved)
			}
		}
	}
}

func BenchmarkSolve(b *testing.B) {
	for name, mix := range map[string]testcase.Mix{
		"12-clusters":     {Clusters: 12, Largest: 8, Costs: "plane"},
		"18-clusters":     {Clusters: 18, Largest: 5, Costs: "to 100", Asymmetric: true},
		"16-with-overlap": {Clusters: 16, Largest: 4, Costs: "to 100", Overlap: 0.2},
	} {
		g := graph.New(mix.Instance(b, rand.New(rand.NewPCG(1, 1))))
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				Solve(b.Context(), g)
			}
		})
	}
}
