package graph_test

import (
	"math/rand/v2"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/search/exact"
	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testcase"
)

func TestEveryCycleKeepsTheFixedEdges(t *testing.T) {
	testcase.EachKind(t, func(t *testing.T, kind testcase.Kind, random *rand.Rand) {
		for range 60 {
			in := kind.Fixed(t, random, 3+random.IntN(30), 3, 1.2*random.Float64())
			g := graph.New(in)
			tour := g.Export(anyCycle(random, g))
			score, err := in.Score(tour)
			if err != nil {
				t.Fatalf("%v: %v\n%s", tour, err, testcase.Describe(in))
			}
			cycle := g.Import(in.Canonical(tour))
			if err := g.Check(cycle); err != nil {
				t.Fatalf("%v: %v\n%s", tour, err, testcase.Describe(in))
			}
			if again, err := in.Score(g.Export(cycle)); again != score || err != nil {
				t.Fatalf("%v comes back as %v, %v\n%s", tour, g.Export(cycle), err, testcase.Describe(in))
			}
			if length := g.Length(cycle); g.Clusters() > 2 && (g.Penalized(length) != (score.Forbidden > 0) || score.Forbidden == 0 && length != g.LengthOf(score.Weight)) {
				t.Fatalf("%v has the score %v but the length %d\n%s", tour, score, length, testcase.Describe(in))
			}
		}
	})
}

func TestTheShortestCycleIsTheBestTourWithTheFixedEdges(t *testing.T) {
	testcase.EachKind(t, func(t *testing.T, kind testcase.Kind, random *rand.Rand) {
		for range 40 {
			in := kind.Fixed(t, random, 2+random.IntN(5), 2, random.Float64())
			g, want := graph.New(in), testcase.BruteForce(in)
			shortest, proved := exact.Solve(t.Context(), g)
			if shortest == nil && proved && want.Forbidden > 0 {
				continue
			}
			got, err := in.Score(g.Export(shortest))
			if err != nil || !proved || got != want && (got.Forbidden == 0 || want.Forbidden == 0) {
				t.Fatalf("got %v, %v, want %v\n%s", got, err, want, testcase.Describe(in))
			}
		}
	})
}
