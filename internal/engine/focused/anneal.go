package focused

import (
	"context"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/engine"
)

// anneal improves one tour in many small steps. Each turn of the loop is an iteration.
func (c *colony) anneal(ctx context.Context) {
	c.Population = nil
	c.Race.setBrisk(c.LastLag > engine.HopelessLag)
	if c.Cooling.Last && c.epoch.Budget == 0 { // the run has proved longer than it seemed
		c.Cooling.Last, c.Cooling.Progress = false, 0
	}
	for !c.finished(ctx) {
		ants := min(int64(c.Clusters()), c.epoch.Ants-c.Ants)
		temperature := c.temperature(ants)
		c.sweep(ctx, &c.current, ants, temperature)
		c.Merge(c.current.nodes)
		if c.Cooling.Progress > absorbCooled && !c.sharesTour() {
			c.absorb(c.current.nodes)
		}
		if c.Cooling.cycleEnded() {
			c.nextCycle(ctx)
		}
	}
}

func (c *colony) temperature(ants int64) float64 {
	budget, clusters := c.epoch.Budget-c.Ants, int64(c.Clusters())
	if !c.Cooling.Last && budget > 0 && lastCycleIsDue(c.Race.spent(), budget, clusters*int64(max(1, c.epoch.Regions))) {
		c.Cooling.Last, c.Cooling.Progress = true, 0
		if !c.sharesTour() {
			c.current = measured{slices.Clone(c.Tour), c.TourLength}
		}
	}
	heat := symmetricHeat
	if !c.Symmetric() {
		heat = asymmetricHeat
	}
	if c.Cooling.Last {
		return c.Cooling.inLastCycle(heat, ants, max(ants, budget))
	}
	c.Race.Standings[c.Race.Origin].Ants += ants
	return c.Cooling.inRace(heat, &c.Race, float64(ants)/float64(clusters))
}
