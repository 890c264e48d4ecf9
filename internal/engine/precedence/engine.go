package precedence

import (
	"cmp"
	"context"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/engine"
	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// Engine is the search of one instance under precedence. Its ants leave no pheromone.
type Engine struct{ Instance *gtsp.Instance }

func (o Engine) Traits() engine.Traits {
	const precedenceTable, widestBeam = 8 << 20, 96 << 20
	t := engine.Annealing("the search under precedence", o.Instance)
	nodes, clusters := int64(graph.MostNodes(o.Instance)), int64(o.Instance.Clusters())
	t.Iteration, t.RunsBeam = min(antsPerCluster*clusters, extraAnts+clusters), true
	t.ProblemBytes += 2000*clusters + min(clusters*clusters/8, precedenceTable)
	t.EpochBytes = 100*nodes + 400*clusters
	if graph.TableBytes(o.Instance) > 0 {
		t.EpochBytes += widestBeam
	}
	return t
}

func (Engine) Step(ctx context.Context, p *engine.Problem, s *engine.State, e engine.Epoch) (engine.Tally, error) {
	var own searchState
	shared, err := engine.Prepared(ctx, p, prepareWithOutline)
	if err := cmp.Or(err, s.Load(&own)); err != nil {
		return engine.Tally{}, err
	}
	task := searchTask{Ants: e.Ants, Budget: e.Budget, Target: e.Target, Best: s.Best}
	for _, migrant := range e.Migrants {
		var theirs searchState
		if err := migrant.Load(&theirs); err != nil {
			return engine.Tally{}, err
		}
		task.Migrants = append(task.Migrants, migrant.Best)
		if theirs.Cooling.Final {
			task.Peers = append(task.Peers, theirs.Current)
		}
	}
	outcome, err := shared.Run(ctx, &own, &s.Random, task)
	if err != nil {
		return engine.Tally{}, err
	}
	s.Best = outcome.Best
	if own.Cooling.Final && e.Parcels > 0 {
		parcel, err := engine.Parcel(searchState{Current: own.Current, Cooling: own.Cooling})
		if err != nil {
			return engine.Tally{}, err
		}
		parcel.Best = s.Best
		s.Parcels = []engine.State{parcel}
	}
	return outcome.Tally, s.Save(own)
}

func (Engine) Combine(_ context.Context, p *engine.Problem, tours []graph.Tour) (graph.Tour, error) {
	c := newChain(newProblem(p.Graph))
	best := c.fromDummy(tours[0])
	for _, t := range slices.Concat(tours, tours) { // a part may fit only once the best has been met
		best = c.merge(best, c.fromDummy(t))
	}
	return best, nil
}
