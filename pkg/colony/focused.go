package colony

import (
	"context"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/repeatable"
	"github.com/myrmex-gtsp/myrmex/internal/search"
)

var P = search.P

var focusedNeighbours = int(P("k", 10))

var focusedDefaults = rates{beta: P("beta", 0.5), rho: P("rho", 0.1), xi: P("xi", 0), q0: 0}

// focused is a colony whose ants each change a few edges of one current tour,
// after Skinderowicz's Focused ACO (arXiv 2203.02228). An ant's cost does not
// grow with the instance.
type focused struct {
	*search.Neighbours
	elite
	random  *repeatable.Random
	cooling *cooling
	mix     *mix
	sweeper *search.Sweeper
	ant     ant

	current       search.Tour
	currentLength int64
}

func (t *Terrain) runFocused(ctx context.Context, p Params, s *State, e Epoch) (Tally, error) {
	neighbours, err := prepare(t, &t.focused, func() (*search.Neighbours, error) {
		return search.NewNeighbours(ctx, t.graph.Tabulated(), focusedNeighbours, P("spread", 1) > 0)
	})
	if err != nil {
		return Tally{}, err
	}
	c := &focused{Neighbours: neighbours, random: &s.Random, cooling: &s.Cooling, mix: &s.Mix, sweeper: search.NewSweeper(neighbours)}
	trails, err := restoreTrails(neighbours, p, s.Snapshot, e.Migrants)
	if err != nil {
		return Tally{}, err
	}
	c.ant = ant{random: c.random, trails: trails}
	if err := c.resume(ctx, s); err != nil {
		return Tally{}, err
	}
	if s.Best == nil {
		s.Best = c.current
	}
	c.elite = newElite(c.Graph, s.Best, e.Migrants)
	c.merge(c.current)
	c.sweeper.Confine(c.current, e.Region)

	for clusters := int64(c.Clusters()); !c.finished(ctx, e); {
		ants := min(clusters, e.Ants-c.tally.Ants)
		heat := c.cooling.advance(ants, max(0, e.Budget-c.tally.Ants), clusters, e.Region.Of)
		c.sweep(ctx, e, ants, heat)
		c.merge(c.current)
		trails.reinforce(c.current, c.tour)
		c.mix.learn()
		if c.cooling.nextCycle() && e.Region.Of == 0 && pRestart > 0 && c.random.Float() < pRestart {
			_ = c.restart(ctx)
		}
	}
	s.Current, s.Best, s.Snapshot = c.current, c.tour, trails.snapshot()
	return c.tally, nil
}

var pRestart = P("restart", 0.5)

// resume takes up the state's current tour, or else the warm start, or else a
// new tour.
func (c *focused) resume(ctx context.Context, s *State) error {
	switch {
	case s.Current != nil:
		c.current = slices.Clone(s.Current)
		c.currentLength = c.Length(c.current)
	case s.Best != nil:
		c.descend(ctx, slices.Clone(s.Best))
	default:
		if err := c.restart(ctx); err != nil {
			return err
		}
	}
	c.cooling.calibrate(c.Graph, c.current)
	return nil
}

func (c *focused) restart(ctx context.Context) error {
	t, err := c.InsertionTour(ctx, c.random)
	if err == nil {
		c.descend(ctx, t)
	}
	return err
}

// descend makes t the current tour, after local search everywhere.
func (c *focused) descend(ctx context.Context, t search.Tour) {
	c.sweeper.Sweep(t, c.random, func(w *search.Window, _ float64) {
		if ctx.Err() == nil {
			w.WakeAll()
			w.Improve()
			w.Commit()
		}
	})
	c.current, c.currentLength = t, c.Length(t)
}

// sweep spreads some ants evenly over the current tour.
func (c *focused) sweep(ctx context.Context, e Epoch, ants int64, heat float64) {
	due, limit := float64(c.tally.Ants), c.tally.Ants+ants
	c.sweeper.Sweep(c.current, c.random, func(w *search.Window, share float64) {
		due += float64(share * float64(ants))
		for float64(c.tally.Ants)+0.5 < due && !c.finished(ctx, e) {
			c.sendAnt(w, heat)
		}
	})
	if !c.finished(ctx, e) {
		c.tally.Ants = limit // even if the region was too small to enter
	}
}

// sendAnt lets an ant change the tour, repairs it by local search, and keeps
// the result as annealing does.
func (c *focused) sendAnt(w *search.Window, heat float64) {
	c.tally.Ants++
	kind, work := c.mix.draw(c.random), w.Work()
	start := c.random.Below(w.Len())
	reach := c.cooling.reach(w, w.At(start).Node)
	c.ant.change(w, kind, start)
	if !w.Broken() {
		w.Improve()
	}
	change := w.Change()
	c.mix.record(kind, w.Work()-work, float64(change)/reach)
	accepted := !w.Broken() && c.cooling.accepts(float64(change)/reach, heat, c.random)
	c.ant.conclude(accepted, change)
	if !accepted {
		w.Rollback()
		return
	}
	w.Commit()
	if c.currentLength += change; c.currentLength < c.length && w.Len() == c.Clusters() {
		w.Store(c.tour)
		c.improved(c.currentLength)
	}
}
