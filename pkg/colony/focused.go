package colony

import (
	"context"
	"errors"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/search/assembly"
	"github.com/myrmex-gtsp/myrmex/internal/search/construct"
	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/internal/search/improve"
)

// Without reversals far fewer moves are possible, so each needs more candidates.
const symmetricNeighbours, asymmetricNeighbours = 8, 20

// absorbCooled is how far a cycle must have cooled before the current tour has
// parts that are worth the cost of edge assembly.
const absorbCooled = 0.6

var focusedDefaults = rates{beta: 0.4, rho: 0.4, xi: 0, q0: 0}

// focused is a colony whose ants each change a few edges of one current tour,
// after Skinderowicz's Focused ACO (arXiv 2203.02228). An ant's cost does not
// grow with the instance.
type focused struct {
	*graph.Neighbours
	*State
	elite
	epoch     Epoch
	sweeper   *improve.Sweeper
	assembler *assembly.Crossover // nil until crossing is called
	ant       ant

	current measured
}

// measured is a tour with its length.
type measured struct {
	nodes  graph.Tour
	length int64
}

func (c *focused) measure(t graph.Tour) measured { return measured{t, c.Length(t)} }

func (t *Terrain) runFocused(ctx context.Context, p Params, s *State, e Epoch) (Tally, error) {
	c, err := t.resumeFocused(ctx, p, s, e)
	if err != nil {
		return Tally{}, err
	}
	if e.Breeding.Tours > 0 {
		err = c.breed(ctx, !p.NoPheromone)
	} else {
		c.anneal(ctx)
	}
	s.Best, s.Current, s.Snapshot = c.tour, c.current.nodes, c.ant.trails.snapshot()
	return c.tally, err
}

func (c *focused) anneal(ctx context.Context) {
	c.Population = nil
	if c.Cooling.Last && c.epoch.Budget == 0 { // the run has proved longer than it seemed
		c.Cooling.Last, c.Cooling.Progress = false, 0
	}
	for !c.finished(ctx, c.epoch) {
		ants := min(int64(c.Clusters()), c.epoch.Ants-c.tally.Ants)
		temperature := c.temperature(ants)
		c.sweep(ctx, &c.current, ants, temperature)
		c.merge(c.current.nodes)
		if c.Cooling.Progress > absorbCooled && !c.sharesTour() {
			c.absorb(c.current.nodes)
		}
		if c.Cooling.cycleEnded() {
			c.nextCycle(ctx)
		}
	}
}

func (t *Terrain) neighbours(ctx context.Context) (*graph.Neighbours, error) {
	return prepare(t, &t.focused, func() (*graph.Neighbours, error) {
		width := symmetricNeighbours
		if !t.graph.Symmetric() {
			width = asymmetricNeighbours
		}
		return graph.NewNeighbours(ctx, t.graph.Reduced(ctx).Tabulated().Graded(ctx), width, true)
	})
}

// resumeFocused takes up the state's current tour, or else its warm start, or
// else a new tour.
func (t *Terrain) resumeFocused(ctx context.Context, p Params, s *State, e Epoch) (*focused, error) {
	if !s.Race.valid() {
		return nil, errors.New("a colony's state is damaged")
	}
	neighbours, err := t.neighbours(ctx)
	if err != nil {
		return nil, err
	}
	e.Target += neighbours.LengthOf(0) - t.graph.LengthOf(0)
	c := &focused{Neighbours: neighbours, State: s, epoch: e, sweeper: improve.NewSweeper(neighbours)}
	c.ant = ant{random: &s.Random, visited: make([]bool, c.Clusters())}
	if c.ant.trails, err = restoreTrails(neighbours, p, s.Snapshot, e.Migrants); err != nil {
		return nil, err
	}
	switch {
	case s.Current != nil:
		c.current = c.measure(s.Current)
	case s.Best != nil:
		c.current = c.descend(ctx, slices.Clone(s.Best))
	default:
		start, err := construct.First(ctx, c.Neighbours, &c.Random)
		if err != nil {
			return nil, err
		}
		c.current = c.descend(ctx, start)
	}
	if s.Best == nil {
		s.Best = c.current.nodes
	}
	if s.Cooling.Unit == 0 {
		s.Cooling.calibrate(neighbours, c.current.nodes)
	}
	c.elite = newElite(c.Graph, s.Best, e.Migrants)
	c.merge(c.current.nodes)
	c.sweeper.Confine(c.current.nodes, e.Region)
	return c, nil
}

// sharesTour reports whether other islands work on the same current tour. They
// then keep to one schedule, and none replaces the tour.
func (c *focused) sharesTour() bool { return c.epoch.Region.Of > 0 }

func (c *focused) temperature(ants int64) float64 {
	budget, clusters := c.epoch.Budget-c.tally.Ants, int64(c.Clusters())
	if !c.Cooling.Last && budget > 0 && lastCycleIsDue(c.Race.spent(), budget, clusters) {
		c.Cooling.Last, c.Cooling.Progress = true, 0
		if !c.sharesTour() {
			c.current = measured{slices.Clone(c.tour), c.length}
		}
	}
	heat := symmetricClimate
	if !c.Symmetric() {
		heat = asymmetricClimate
	}
	if c.Cooling.Last {
		return c.Cooling.inLastCycle(heat, ants, max(ants, budget))
	}
	c.Race.Ladders[c.Race.Origin].Ants += ants
	return c.Cooling.onRung(heat, c.Race.Rung, float64(ants*int64(max(1, c.epoch.Region.Of)))/float64(clusters))
}

// sweep spreads some ants evenly over a tour.
func (c *focused) sweep(ctx context.Context, t *measured, ants int64, temperature float64) {
	due, limit := float64(c.tally.Ants), c.tally.Ants+ants
	c.sweeper.Sweep(t.nodes, &c.Random, func(w *improve.Window, share float64) {
		due += float64(share * float64(ants))
		for float64(c.tally.Ants)+0.5 < due && !c.finished(ctx, c.epoch) {
			c.sendAnt(w, t, temperature)
		}
	})
	if !c.finished(ctx, c.epoch) {
		c.tally.Ants = limit // even if the region was too small to enter
	}
}

// sendAnt lets an ant change the tour, repairs it by local search, and keeps
// the result as annealing does.
func (c *focused) sendAnt(w *improve.Window, t *measured, temperature float64) {
	if c.tally.Ants%antsPerLesson == 0 {
		c.Mix.learn()
	}
	c.tally.Ants++
	kind, work := c.Mix.draw(&c.Random), w.Work()
	acceptable := int64(temperature * c.Random.Exponential())
	start := c.ant.pickStart(w)
	if c.Penalized(t.length) && c.ant.coin() {
		// Until no forbidden arc is left, chase them whatever the other arcs cost.
		if p, found := w.FindForbidden(start); found {
			start, kind, acceptable = p, shortWalk, w.Edge(p)/2
		}
	}
	if c.ant.change(w, kind, start); !w.Broken() {
		w.Improve(acceptable + int64(c.Cooling.Unit))
	}
	change := w.Change()
	c.Mix.record(kind, w.Work()-work, float64(change)/c.Cooling.Unit)
	c.ant.trails.update(c.ant.followed, change < 0)
	if change > acceptable || w.Broken() {
		w.Rollback()
		return
	}
	w.Commit()
	if t.length += change; t.length < c.length && w.Len() == c.Clusters() {
		w.Store(c.tour)
		c.improved(t.length)
	}
}

// descend applies local search to all of t.
func (c *focused) descend(ctx context.Context, t graph.Tour) measured {
	c.sweeper.Descend(ctx, t, &c.Random)
	return c.measure(t)
}
