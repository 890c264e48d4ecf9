package cover

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/internal/search/repeatable"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testcase"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

func searchOf(tb testing.TB, in *gtsp.Instance, seed int) *search {
	tb.Helper()
	p, err := newProblem(tb.Context(), graph.New(in))
	if err != nil {
		tb.Fatal(err)
	}
	return newSearch(p, &schedule{}, new(repeatable.NewRandom(1, seed)), nil, nil)
}

func eachOverlapping(t *testing.T, rounds int, nodes func(*rand.Rand) int, test func(*testing.T, *gtsp.Instance, *search)) {
	t.Helper()
	testcase.EachModel(t, func(t *testing.T, model testcase.Model, random *rand.Rand) {
		for round := 0; model.Overlap && round < rounds; round++ {
			if in := model.Instance(t, random, nodes(random), false); in.Summary().Overlaps {
				test(t, in, searchOf(t, in, round))
			}
		}
	})
}

func wantTrueLength(t *testing.T, in *gtsp.Instance, s *search) {
	t.Helper()
	tour := s.store(nil)
	score, err := in.Score(tour)
	if want := score.Weight + int64(score.Forbidden)*s.graph.Penalty(); err != nil || s.length != want {
		t.Fatalf("%v has the length %d, want %d: %v\n%s", tour, s.length, want, err, testcase.Describe(in))
	}
}

func TestAntsKeepCountAndCanBeUndone(t *testing.T) {
	eachOverlapping(t, 25, func(random *rand.Rand) int { return 4 + random.IntN(60) }, func(t *testing.T, in *gtsp.Instance, s *search) {
		for range 40 {
			s.moveWindow()
			before, sole := in.Canonical(s.store(nil)), slices.Clone(s.sole)
			s.change()
			if s.fitsRoute() {
				wantTrueLength(t, in, s)
			}
			s.rollback()
			s.commit()
			if after := in.Canonical(s.store(nil)); !slices.Equal(after, before) || !slices.Equal(s.sole, sole) {
				t.Fatalf("%v comes back as %v", before, after)
			}
			s.moveWindow()
			s.sendAnt(float64(in.Summary().WeightBound))
			wantTrueLength(t, in, s)
		}
	})
}

func TestLongToursStayValid(t *testing.T) {
	eachOverlapping(t, 3, func(*rand.Rand) int { return 400 }, func(t *testing.T, in *gtsp.Instance, s *search) {
		first := s.bestLength
		s.run(t.Context(), 600, 0, math.MinInt64)
		wantTrueLength(t, in, s)
		if s.stops <= windowStops || s.bestLength >= first {
			t.Errorf("%d stops went from %d to %d", s.stops, first, s.bestLength)
		}
	})
}

func TestSearchFindsTheOptimum(t *testing.T) {
	eachOverlapping(t, 30, func(random *rand.Rand) int { return 3 + random.IntN(4) }, func(t *testing.T, in *gtsp.Instance, s *search) {
		want, optimal := testcase.BestOfAll(in)
		s.run(t.Context(), 1500, 0, math.MinInt64)
		_, best := s.tours()
		if got, err := in.Score(s.graph.Export(best)); err != nil || got != want && (got.Forbidden == 0 || want.Forbidden == 0) {
			t.Fatalf("got %v with %v, %v, want %v with %v\n%s", s.graph.Export(best), got, err, optimal, want, testcase.Describe(in))
		}
	})
}
