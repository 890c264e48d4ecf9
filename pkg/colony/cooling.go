package colony

import (
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/repeatable"
	"github.com/myrmex-gtsp/myrmex/internal/search"
)

var (
	hot, cold    = P("hot", 0.9), P("cold", 0.1)
	firstCycle   = P("cycle", 30)
	cycleGrowth  = P("growth", 1.25)
	pLocal       = P("local", 0)
	pAdapt       = P("adapt", 0)
	pQuantile    = P("quantile", 0.3)
	pStretchFrom = P("onceat", 40)
)

// cooling is the annealing schedule: cycles from hot to cold that grow longer.
type cooling struct {
	// Cycle is the length of this cycle, in ants for each cluster.
	Cycle float64 `json:"cycle"`
	// Progress runs from 0 to 1 in each cycle.
	Progress float64 `json:"progress"`
	// Edge is the weight of a typical edge, the unit of temperature.
	Edge  float64 `json:"edge"`
	Scale float64 `json:"scale"`
	Near  float64 `json:"near"`
}

func (c *cooling) calibrate(g *search.Graph, t search.Tour) {
	if c.Cycle > 0 {
		return
	}
	weights := make([]int64, 0, len(t))
	for i, from := range t {
		if w := g.Weight(from, t[(i+1)%len(t)]); g.Ordinary(w) && w != 0 {
			weights = append(weights, max(w, -w))
		}
	}
	slices.Sort(weights)
	var sum float64
	for _, w := range weights {
		sum += min(float64(w), 8*float64(weights[len(weights)/2]))
	}
	*c = cooling{Cycle: firstCycle, Edge: max(1, sum/float64(len(t))), Scale: 1}
}

func (c *cooling) reach(w *search.Window, node int32) float64 {
	if pLocal == 0 {
		return c.Edge
	}
	list := w.Of(node)
	if len(list) < 6 {
		return c.Edge
	}
	near := max(1, float64(list[5].Weight))
	if c.Near == 0 {
		c.Near = near
	}
	if near > c.Near {
		c.Near *= 1.002
	} else {
		c.Near /= 1.002
	}
	return c.Edge * repeatable.Pow(near/c.Near, pLocal)
}

// advance returns the temperature for the next ants. A cycle that the budget
// would cut short cools faster, and the last one stretches to use all of it.
func (c *cooling) advance(ants, budget, clusters int64, sharers int) float64 {
	left := float64((1 - c.Progress) * c.Cycle * float64(clusters) / float64(max(1, sharers)))
	size := float64(clusters) / pStretchFrom
	if budget > 0 && float64(budget) < left*(2+float64(size*size)) {
		left = float64(budget)
	}
	step := float64((1 - c.Progress) * min(1, float64(ants)/left))
	middle := c.Progress + float64(step/2)
	c.Progress += step
	if pLinear {
		return hot + (cold-hot)*middle
	}
	return hot * repeatable.Pow(cold/hot, middle)
}

var pLinear = P("linear", 0) > 0

// nextCycle starts a cycle if the last has ended.
func (c *cooling) nextCycle() bool {
	if c.Progress < 1-1e-9 {
		return false
	}
	c.Cycle, c.Progress = c.Cycle*cycleGrowth, 0
	return true
}

func (c *cooling) accepts(change, heat float64, random *repeatable.Random) bool {
	if change <= 0 {
		return true
	}
	if pAdapt > 0 {
		if change > c.Scale {
			c.Scale *= 1 + 0.004*pQuantile
		} else {
			c.Scale *= 1 - 0.004*(1-pQuantile)
		}
	}
	return change < heat*c.Scale*random.Exponential()
}
