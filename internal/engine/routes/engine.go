// Package routes is the engine for several vehicles, opening hours and prizes. Its ants
// remove and insert stops. A colony anneals a few plans with them, and then exchanges
// whole routes among those plans and with other islands.
package routes

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/engine"
	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/internal/search/pheromone"
	"github.com/myrmex-gtsp/myrmex/internal/search/repeatable"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// Engine is the search of one instance that has Routing.
type Engine struct {
	Instance *gtsp.Instance
	Rates    pheromone.Rates
}

func (e Engine) Traits() engine.Traits {
	t, nodes := engine.Annealing("the search for routes", e.Instance), int64(e.Instance.Nodes())
	t.Honours = []engine.Setting{engine.Beta, engine.Rho, engine.Xi, engine.Q0, engine.NoPheromone, engine.NoSnapshots}
	t.Stall, t.RunsBeam = min(stallForEachNode*nodes, longestStall), true
	t.ProblemBytes += bytesForEachNode*nodes + graph.TableBytes(e.Instance)/2
	return t
}

func (e Engine) Step(ctx context.Context, p *engine.Problem, s *engine.State, epoch engine.Epoch) (engine.Tally, error) {
	c, err := e.resume(ctx, p, s, epoch)
	if err != nil {
		return engine.Tally{}, err
	}
	if len(c.customers) == 0 {
		c.Ants = epoch.Ants
	} else {
		c.run(ctx)
	}
	s.Best, s.Current, s.Snapshot = c.elite.Tour, c.tour(), c.table.Snapshot(snapshotBytes)
	c.round.Fines = c.Fines
	if epoch.Parcels > 0 {
		parcel, err := engine.Parcel(c.emigrants())
		if err != nil {
			return c.Tally, err
		}
		parcel.Best, parcel.Snapshot = s.Best, s.Snapshot
		s.Parcels = []engine.State{parcel}
	}
	return c.Tally, s.Save(c.round)
}

func (e Engine) resume(ctx context.Context, p *engine.Problem, s *engine.State, epoch engine.Epoch) (*colony, error) {
	shared, err := engine.Prepared(ctx, p, newProblem)
	if err != nil {
		return nil, err
	}
	t, err := restoreTrails(shared, e.Rates, s.Snapshot, epoch.Snapshots())
	c := &colony{ant: newAnt(shared, t, &s.Random), epoch: epoch}
	if err := cmp.Or(err, c.restore(*s)); err != nil {
		return nil, err
	}
	if s.Best == nil {
		c.build(c.customers) // along the curve, so that each has neighbours to go by
	} else {
		c.take(s.Best)
	}
	c.keep(&member{})
	for _, migrant := range epoch.Migrants {
		var guests round
		if err := cmp.Or(migrant.Load(&guests), c.check(guests.Population)); err != nil {
			return nil, err
		}
		for _, m := range guests.Population {
			c.donors = append(c.donors, m.Tour)
		}
		if migrant.Best != nil {
			c.take(migrant.Best)
			c.adopt()
		}
	}
	if s.Current != nil {
		c.take(s.Current)
	}
	return c, nil
}

func (c *colony) restore(s engine.State) error {
	r := &c.round
	if err := cmp.Or(s.Load(r), c.check(r.Population)); err != nil {
		return err
	}
	if r.Number > 0 && (len(r.Population) == 0 || r.Founders > mostFounders) {
		return errors.New("a colony's state is damaged")
	}
	c.leg, c.prices = r.Leg, prices{r.Fines, 1}
	return nil
}

func (c *colony) check(population []member) error {
	for _, m := range population {
		if err := engine.CheckTours(c.whole, m.Tour); err != nil {
			return err
		}
	}
	return nil
}

// emigrants returns the best members and a few others, for another island to graft from.
func (c *colony) emigrants() round {
	members := slices.DeleteFunc(slices.Clone(c.round.Population), func(m member) bool { return m.Tour == nil })
	slices.SortStableFunc(members, compareMembers)
	repeatable.Shuffle(c.random, members[min(len(members), mostEmigrants/2):])
	return round{Population: members[:min(len(members), mostEmigrants)]}
}

// Combine breeds the tours as a population for a moment.
func (e Engine) Combine(ctx context.Context, p *engine.Problem, tours []graph.Tour) (graph.Tour, error) {
	if len(tours) == 1 || e.Instance.Clusters() < 3 {
		return slices.MinFunc(tours, func(a, b graph.Tour) int { return scoreOf(p.Graph, a).Compare(scoreOf(p.Graph, b)) }), nil
	}
	c, err := e.resume(ctx, p, &engine.State{Best: tours[0]}, engine.Epoch{Ants: combiningAnts, Target: math.MinInt64})
	if err != nil {
		return nil, err
	}
	c.beginRound(combiningAnts, true)
	c.round.Population = make([]member, len(tours))
	for i, t := range tours {
		c.take(t)
		c.keep(&c.round.Population[i])
	}
	for !c.finished(ctx) {
		c.breed()
	}
	return c.elite.Tour, nil
}

func scoreOf(g *graph.Graph, t graph.Tour) gtsp.Score {
	score, _ := g.Instance().Score(g.Export(t)) // the caller has verified it
	return score
}
