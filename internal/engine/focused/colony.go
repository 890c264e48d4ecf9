package focused

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/engine"
	"github.com/myrmex-gtsp/myrmex/internal/search/assembly"
	"github.com/myrmex-gtsp/myrmex/internal/search/construct"
	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/internal/search/improve"
	"github.com/myrmex-gtsp/myrmex/internal/search/repeatable"
)

// memory is what a colony keeps between epochs, beside its tours and trails.
type memory struct {
	Cooling    cooling      `json:"cooling"`
	Race       race         `json:"race"`
	Mix        Mix          `json:"mix"`
	Sweeps     float64      `json:"sweeps,omitempty"`   // the ants that were sent for each cluster
	LastLag    float64      `json:"last_lag,omitempty"` // of the latest population
	Finalists  []graph.Tour `json:"finalists,omitempty"`
	Population *population  `json:"population,omitempty"`
}

func (m *memory) load(g *graph.Graph, s engine.State, moved bool) error {
	if err := s.Load(m); err != nil {
		return err
	}
	if moved {
		m.Finalists, m.Population, m.Cooling.Unit = nil, nil, 0
	}
	if !m.Race.valid() {
		return errors.New("a colony's state is damaged")
	}
	return engine.CheckTours(g, m.Finalists...)
}

// colony is one island while an epoch runs.
type colony struct {
	*graph.Neighbours
	*memory
	engine.Elite
	epoch     engine.Epoch
	random    *repeatable.Random
	sweeper   *improve.Sweeper
	assembler *assembly.Crossover // nil until crossing is called
	depth     *depth
	ant       ant
	sent      int     // ants, however much each counts for
	uncounted float64 // effort of less than an ant
	current   measured
	// leaving holds the parts of the population that go to other colonies.
	leaving []*population
}

// measured is a tour with its length.
type measured struct {
	nodes  graph.Tour
	length int64
}

func (c *colony) measure(t graph.Tour) measured { return measured{t, c.Length(t)} }

func (c *colony) finished(ctx context.Context) bool { return c.Finished(ctx, &c.epoch) }

// spend counts effort as so many ants, up to the epoch's end.
func (c *colony) spend(ants float64) {
	whole := int64(c.uncounted + ants)
	c.Ants, c.uncounted = min(c.Ants+whole, c.epoch.Ants), c.uncounted+ants-float64(whole)
}

func prepare(ctx context.Context, g *graph.Graph) (*graph.Neighbours, error) {
	d := depthFor(g)
	return graph.NewNeighbours(ctx, g.Reduced(ctx).Tabulated().Graded(ctx), d.neighbours, d.perQuadrant)
}

// resume takes up the state's current tour, or else its warm start, or else a new tour.
func (f Engine) resume(ctx context.Context, p *engine.Problem, s *engine.State, own *memory, e engine.Epoch) (*colony, error) {
	neighbours, err := engine.Prepared(ctx, p, prepare)
	if err != nil {
		return nil, err
	}
	e.Target += neighbours.LengthOf(0) - p.LengthOf(0)
	c := &colony{Neighbours: neighbours, memory: own, epoch: e, random: &s.Random, sweeper: improve.NewSweeper(neighbours), depth: depthFor(p.Graph)}
	c.ant = ant{random: c.random, bridgeHops: c.depth.bridgeHops, visited: make([]bool, c.Clusters())}
	if c.ant.trails, err = restoreTrails(neighbours, f.Rates, s.Snapshot, e.Snapshots()); err != nil {
		return nil, err
	}
	switch {
	case s.Current != nil:
		c.current = c.measure(s.Current)
	case s.Best != nil:
		c.current = c.descend(ctx, slices.Clone(s.Best))
	default:
		if c.current, err = c.firstTour(ctx); err != nil {
			return nil, err
		}
	}
	if s.Best == nil {
		s.Best = c.current.nodes
	}
	if c.Cooling.Unit == 0 {
		c.Cooling.calibrate(neighbours, c.current.nodes)
	}
	c.Elite = engine.NewElite(c.Graph, s.Best, e.Migrants)
	c.Merge(c.current.nodes)
	return c, nil
}

// firstTour builds a tour and descends from it, more thoroughly than for any other.
func (c *colony) firstTour(ctx context.Context) (measured, error) {
	t, err := construct.First(ctx, c.Neighbours, c.random)
	if err != nil {
		return measured{}, err
	}
	for _, reach := range c.depth.firstReaches {
		c.sweeper.Descend(ctx, t, reach, c.random)
		c.Cooling.calibrate(c.Neighbours, t)
		t = c.mendJumps(ctx, t)
	}
	return c.measure(t), nil
}

// save ends the epoch. Pheromone earns little on another island, so a snapshot that
// travels may take only a few bytes for each ant.
func (c *colony) save(s *engine.State) error {
	own := math.MaxInt
	if c.epoch.Parcels > 0 || c.sharesTour() {
		own = leastSnapshot + int(c.Ants/antsPerOwnByte)
	}
	s.Best, s.Current, s.Snapshot = c.Tour, c.current.nodes, c.ant.trails.Snapshot(own)
	if c.epoch.Parcels == 0 {
		return s.Save(c.memory)
	}
	snapshot := c.ant.trails.Snapshot(own / sentShare)
	for _, tours := range c.leaving {
		parcel, err := engine.Parcel(tours)
		if err != nil {
			return err
		}
		parcel.Snapshot = snapshot
		s.Parcels = append(s.Parcels, parcel)
	}
	if c.leaving == nil {
		s.Parcels = []engine.State{{Best: c.Tour, Snapshot: snapshot}}
	}
	return s.Save(c.memory)
}

// sharesTour reports whether the problem is a part of a tour that other islands
// work on too. They then keep to one schedule, and none starts anew.
func (c *colony) sharesTour() bool { return c.epoch.Regions > 0 }
