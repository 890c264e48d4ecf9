package report

import "github.com/aclements/go-moremath/stats"

// Larger samples get the normal approximation, since the exact test would take seconds for a table.
func init() { stats.MannWhitneyExactLimit, stats.MannWhitneyTiesExactLimit = 20, 10 }

// rankTest returns the two-sided p of the Mann-Whitney U test. It doubles the smaller
// one-sided p, since the library's two-sided one assumes a symmetry that ties break.
func rankTest(a, b []float64) float64 {
	less := func(a, b []float64) float64 {
		result, err := stats.MannWhitneyUTest(a, b, stats.LocationLess)
		if err != nil { // all costs are equal
			return 1
		}
		return result.P
	}
	return min(1, 2*less(a, b), 2*less(b, a))
}

// signTest returns the two-sided p of so many wins and losses by chance. Ties do not count.
func signTest(wins, losses int) float64 {
	return min(1, 2*stats.BinomialDist{N: wins + losses, P: 0.5}.CDF(float64(min(wins, losses))))
}
