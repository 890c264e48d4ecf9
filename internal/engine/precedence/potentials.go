package precedence

import (
	"context"

	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
)

// subtractPotentials takes from each arc, in the table and in least, one amount
// for the cluster that it leaves and one for the cluster that it enters. That
// changes all tours alike. The amounts are the duals of the assignment problem,
// so that what is left of an arc says how much a tour loses by taking it.
//
// Symmetric weights are left as they are, and so are those with a huge number
// for missing arcs, which the beam must recognize, and those that could wrap.
func (p *problem) subtractPotentials(ctx context.Context, least []int64) error {
	m := p.Clusters()
	ceiling := 2*p.Instance().Summary().WeightBound + 1
	if p.Symmetric() || p.missing < p.Penalty() || float64(ceiling)*float64(m)*float64(m) > 1<<56 {
		return nil
	}
	leave, enter, _ := graph.Assign(ctx, m, func(from, to int) int64 { return min(least[from*m+to], ceiling) })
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
