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

// Amounts that no arc undercuts, and that add up to the assignment's cost, prove it the cheapest.
func TestAssignProvesItsAnswerOnRowsLongerThanItsLists(t *testing.T) {
	const m = 150
	random := rand.New(rand.NewPCG(6, 6))
	for name, draw := range map[string]func(row, column int) int64{
		"uniform":   func(_, _ int) int64 { return random.Int64N(1000) },
		"many ties": func(_, _ int) int64 { return random.Int64N(3) },
		"all equal": func(_, _ int) int64 { return 7 },
		"products":  func(row, column int) int64 { return int64(row * column) },
		"clumps": func(row, column int) int64 {
			return int64(1000*(row/40-column/25)*(row/40-column/25)) + random.Int64N(50)
		},
	} {
		costs := make([]int64, m*m)
		for at := range costs {
			costs[at] = draw(at/m, at%m)
		}
		rows, columns, owner := graph.Assign(t.Context(), m, func(row, column int) int64 { return costs[row*m+column] })
		if slices.Min(owner) != 0 || len(slices.Compact(slices.Sorted(slices.Values(owner)))) != m {
			t.Fatalf("%s: the owners are %v", name, owner)
		}
		for at, cost := range costs {
			if left := cost - rows[at/m] - columns[at%m]; left < 0 || left > 0 && owner[at%m] == at/m {
				t.Fatalf("%s: %d is left of row %d, column %d", name, left, at/m, at%m)
			}
		}
	}
}

func TestAssignReadsAUniformMatrixOnlyAFewTimes(t *testing.T) {
	const m = 2000
	reads := 0
	_, _, owner := graph.Assign(t.Context(), m, func(row, column int) int64 {
		reads++
		return int64(rand.NewPCG(uint64(row), uint64(column)).Uint64() % 100_000)
	})
	if slices.Contains(owner, -1) || reads > 4*m*m {
		t.Fatalf("read %d costs of %d; the lowest owner is %d", reads, m*m, slices.Min(owner))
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
