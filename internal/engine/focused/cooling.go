package focused

import (
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/internal/search/repeatable"
)

// cooling is the annealing schedule. A cycle takes a tour from hot to cold. The
// colony cools in the cycles of a race, each longer than the one before. If it
// knows its budget, it spends the end of that on one last cycle.
type cooling struct {
	// Unit is the weight of a typical edge.
	Unit float64 `json:"unit"`
	// Progress runs from 0 to 1 in each cycle.
	Progress float64 `json:"progress"`
	// Last says that this cycle lasts until the budget is spent.
	Last bool `json:"last"`
}

// calibrate sets Unit from a first tour. Sentinels must not count, so edges are
// capped at a multiple of the median. Nor must a cost that every arc carries,
// so Unit is at most what an ant pays for a farther neighbour.
func (c *cooling) calibrate(n *graph.Neighbours, t graph.Tour) {
	var edges, detours []float64
	reduced := n.Assignment() != nil
	for i, from := range t {
		w := n.Weight(from, t[(i+1)%len(t)])
		if near := n.Of(from); reduced && len(near) > 2 { // most of a good tour's arcs weigh nothing
			w = near[2].Weight
		}
		if n.Ordinary(w) && w != 0 {
			edges = append(edges, float64(max(w, -w)))
		}
		if near := n.Of(from); len(near) > 2 && near[len(near)/2].Weight > near[0].Weight {
			detours = append(detours, float64(near[len(near)/2].Weight-near[0].Weight))
		}
	}
	mean := func(values []float64, limit float64) (sum float64) {
		slices.Sort(values)
		for _, v := range values {
			sum += min(v, outlier*values[len(values)/2], limit)
		}
		return sum / float64(len(t))
	}
	edge := max(1, mean(edges, 1<<62))
	c.Unit = min(edge, max(edge/10, mean(detours, outlier*edge), 1))
}

// lastCycleIsDue reports whether the race has had its share of a known budget.
// The larger the instance, the less a race finds and the smaller its share.
func lastCycleIsDue(spent, budget, clusters int64) bool {
	share := float64(spent+budget) * evenShareAt / (evenShareAt + float64(clusters))
	return float64(spent) >= share || share < float64(shortestRace*clusters)
}

// inLastCycle returns the temperature for the next ants of a budget.
func (c *cooling) inLastCycle(heat temperatures, ants, budget int64) float64 {
	return c.advance(float64(ants)/float64(budget), heat.hottest, heat.coldest)
}

// inRace returns the temperature for a sweep of so many ants for each cluster.
func (c *cooling) inRace(heat temperatures, r *race, antsPerCluster float64) float64 {
	left := float64((1 - c.Progress) * r.iterations())
	hot := min(heat.hottest, heat.first*repeatable.Pow(heat.growth, float64(r.Cycle)))
	return c.advance(antsPerCluster/left, hot, hot/cycleCooling)
}

// advance moves on by a share of what is left of the cycle, and returns the
// temperature halfway there.
func (c *cooling) advance(share, hot, cold float64) float64 {
	step := float64((1 - c.Progress) * min(1, share))
	middle := c.Progress + float64(step/2)
	c.Progress += step
	return c.Unit * hot * repeatable.Pow(cold/hot, middle)
}

func (c *cooling) cycleEnded() bool { return !c.Last && c.Progress > 1-1e-9 }
