package order

import (
	"context"
	"math"
	"slices"
)

// maxAssignmentSteps bounds the search for potentials to a fraction of a second.
const maxAssignmentSteps = 60_000_000

// subtractPotentials takes from each arc, in the table and in least, one amount
// for the cluster that it leaves and one for the cluster that it enters. That
// changes all tours alike. The amounts are the duals of the assignment problem,
// so that what is left of an arc says how much a tour loses by taking it.
//
// Symmetric weights are left as they are, and so are those with a huge number
// for missing arcs, which the beam must recognize, and those that could wrap.
func (p *Problem) subtractPotentials(ctx context.Context, least []int64) error {
	m := p.Clusters()
	dear := 2*p.Instance().WeightBound() + 1
	if p.Symmetric() || p.missing < p.Penalty() || float64(dear)*float64(m)*float64(m) > 1<<56 {
		return nil
	}
	leave, enter := assignmentDuals(ctx, m, func(from, to int) int64 { return min(least[from*m+to], dear) })
	for c := range m {
		p.offset += leave[c] + enter[c]
	}
	reduce := func(w *int64, from, to int32) {
		if *w != p.Penalty() {
			*w = min(*w-leave[from]-enter[to], p.Penalty()-1)
		}
	}
	for i := range least {
		reduce(&least[i], int32(i/m), int32(i%m))
	}
	for from := range int32(p.nodes) {
		row := p.table[int(from)*p.nodes:][:p.nodes]
		for to := range row {
			reduce(&row[to], p.ClusterOf(from), p.ClusterOf(int32(to)))
		}
	}
	return ctx.Err()
}

// assignmentDuals gives each row a column by shortest augmenting paths, and
// returns amounts whose sum for a row and a column is at most their cost.
func assignmentDuals(ctx context.Context, m int, cost func(row, column int) int64) (rows, columns []int64) {
	rows, columns = make([]int64, m), slices.Repeat([]int64{math.MaxInt64}, m)
	for row := range m {
		for column := range m {
			columns[column] = min(columns[column], cost(row, column))
		}
	}
	owner := slices.Repeat([]int{-1}, m)
	distance, before, settled := make([]int64, m), make([]int, m), make([]bool, m)
	for root, steps := 0, 0; root < m && steps < maxAssignmentSteps && ctx.Err() == nil; root++ {
		clear(settled)
		for column := range distance {
			distance[column] = math.MaxInt64
		}
		last, offset := -1, int64(0)
		for row := root; row >= 0; steps += m {
			nearest := -1
			for column := range m {
				if settled[column] {
					continue
				}
				if d := offset + cost(row, column) - columns[column]; d < distance[column] {
					distance[column], before[column] = d, last
				}
				if nearest < 0 || distance[column] < distance[nearest] || distance[column] == distance[nearest] && owner[column] < 0 {
					nearest = column
				}
			}
			last, settled[nearest] = nearest, true
			if row = owner[last]; row >= 0 {
				offset = distance[last] - cost(row, last) + columns[last]
			}
		}
		for column := range m {
			if settled[column] {
				columns[column] += distance[column] - distance[last]
			}
		}
		for ; before[last] >= 0; last = before[last] {
			owner[last] = owner[before[last]]
		}
		owner[last] = root
	}
	for row := range m {
		rows[row] = math.MaxInt64
		for column := range m {
			rows[row] = min(rows[row], cost(row, column)-columns[column])
		}
	}
	return rows, columns
}
