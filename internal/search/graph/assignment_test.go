package graph_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testcase"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testgraph"
)

func cheapestAssignment(costs [][]int64, taken []bool) int64 {
	if len(costs) == 0 {
		return 0
	}
	best := int64(math.MaxInt64)
	for column, cost := range costs[0] {
		if !taken[column] {
			taken[column] = true
			best = min(best, cost+cheapestAssignment(costs[1:], taken))
			taken[column] = false
		}
	}
	return best
}

func TestAssignAgreesWithBruteForce(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 5))
	for trial := range 200 {
		costs := make([][]int64, 1+trial%7)
		for row := range costs {
			for range costs {
				costs[row] = append(costs[row], random.Int64N(30)-5)
			}
		}
		rows, columns, owner := graph.Assign(t.Context(), len(costs), func(row, column int) int64 { return costs[row][column] })
		var total, bound int64
		for column, row := range owner {
			total, bound = total+costs[row][column], bound+rows[column]+columns[column]
		}
		want := cheapestAssignment(costs, make([]bool, len(costs)))
		if total != want || bound != want || len(slices.Compact(slices.Sorted(slices.Values(owner)))) != len(costs) {
			t.Fatalf("%v: owners %v cost %d with a bound of %d, brute force %d", costs, owner, total, bound, want)
		}
	}
}

func TestReducedWeightsChangeAllToursAlike(t *testing.T) {
	testcase.EachKind(t, func(t *testing.T, kind testcase.Kind, random *rand.Rand) {
		if kind.Forbidden { // nothing is taken off a forbidden arc, and a random tour has some
			return
		}
		g := graph.New(kind.Instance(t, random, 25, 1))
		reduced := g.Reduced(t.Context()).Tabulated()
		if (reduced.Assignment() != nil) != kind.Asymmetric {
			t.Fatalf("the assignment is %v", reduced.Assignment())
		}
		for range 20 {
			tour := testgraph.RandomTour(random, g)
			if got, want := reduced.Length(tour)-reduced.LengthOf(0), g.Length(tour)-g.LengthOf(0); got != want {
				t.Fatalf("a tour of weight %d weighs %d when reduced", want, got)
			}
		}
	})
}
