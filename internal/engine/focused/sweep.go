package focused

import (
	"context"
	"math"

	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/internal/search/improve"
)

// sweep spreads some ants evenly over a tour.
func (c *colony) sweep(ctx context.Context, t *measured, ants int64, temperature float64) {
	c.Sweeps += float64(ants) / float64(c.Clusters())
	due, limit := float64(c.Ants), c.Ants+ants
	c.sweeper.Sweep(t.nodes, c.reach(), c.random, func(w *improve.Window, share float64) {
		due += float64(share * float64(ants))
		for float64(c.Ants)+0.5 < due && !c.finished(ctx) {
			c.sendAnt(w, t, temperature*c.depth.warmth)
		}
	})
	if !c.finished(ctx) {
		c.Ants = max(c.Ants, limit) // even if the region was too small to enter
	}
}

// sendAnt lets an ant change the tour, repairs it by local search, and keeps
// the result as annealing does.
func (c *colony) sendAnt(w *improve.Window, t *measured, temperature float64) {
	if c.sent%antsPerUpdate == 0 {
		c.Mix.learn()
	}
	c.sent++
	kind, work := c.Mix.draw(c.random), w.Work()
	acceptable := int64(temperature * c.random.Exponential())
	start := c.ant.pickStart(w)
	if c.Penalized(t.length) && c.ant.coin() {
		// Until no forbidden arc is left, chase them whatever the other arcs cost.
		if p, found := w.FindForbidden(start); found {
			start, kind, acceptable = p, shortWalk, w.Edge(p)/2
		}
	}
	c.ant.change(w, kind, start)
	promising, perStep := acceptable+int64(c.Cooling.Unit), 0.0
	if c.depth.antReach > 0 { // a chain can mend an ant that seems hopeless
		promising, perStep = math.MaxInt64, 1.0/chainStepsPerAnt
	}
	if !w.Broken() {
		w.Improve(promising)
	}
	change := w.Change()
	c.spend(1 + float64(perStep*float64(w.Work()-work)))
	c.Mix.record(kind, w.Work()-work, float64(change)/c.Cooling.Unit)
	c.ant.trails.update(c.ant.followed, change < 0)
	if change > acceptable || w.Broken() {
		w.Rollback()
		return
	}
	w.Commit()
	t.length += change
	if t.length < c.TourLength && w.Len() == c.Clusters() {
		w.Store(c.Tour)
		c.Gained(c.TourLength - t.length)
	}
}

// descend applies local search to all of t.
func (c *colony) descend(ctx context.Context, t graph.Tour) measured {
	c.sweeper.Descend(ctx, t, c.depth.quickReach, c.random)
	return c.measure(c.mendJumps(ctx, t))
}
