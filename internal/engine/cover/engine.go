package cover

import (
	"cmp"
	"context"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/engine"
	"github.com/myrmex-gtsp/myrmex/internal/engine/focused"
	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// Engine is the search of one instance among overlapping clusters. Its ants leave
// no pheromone, and it takes up a migrant's tour that is better than its own.
type Engine struct{ Instance *gtsp.Instance }

func (c Engine) Traits() engine.Traits {
	t := engine.Annealing("the search among overlapping clusters", c.Instance)
	t.ExtraStops = true
	if hasShortCuts(c.Instance) {
		nodes := int64(min(c.Instance.Nodes(), mostNodesWithWays))
		t.Stall, t.ProblemBytes = max(t.Stall, shortCutStall), t.ProblemBytes+8*nodes*nodes
	}
	return t
}

func (Engine) Step(ctx context.Context, p *engine.Problem, s *engine.State, e engine.Epoch) (engine.Tally, error) {
	var plan schedule
	shared, err := engine.Prepared(ctx, p, newProblem)
	if err := cmp.Or(err, s.Load(&plan)); err != nil {
		return engine.Tally{}, err
	}
	known := []graph.Tour{s.Best}
	for _, migrant := range e.Migrants {
		known = append(known, migrant.Best)
	}
	search := newSearch(shared, &plan, &s.Random, s.Current, known)
	search.run(ctx, e.Ants, e.Budget, e.Target)
	s.Current, s.Best = search.tours()
	return engine.Tally{Ants: search.Ants, BestAt: search.BestAt}, s.Save(plan)
}

func (Engine) Combine(ctx context.Context, p *engine.Problem, tours []graph.Tour) (graph.Tour, error) {
	// Crossing knows no extra stops, and its result may pass through a node twice.
	var plain []graph.Tour
	for _, t := range tours {
		plain = append(plain, p.Import(p.Export(t)))
	}
	crossed, err := focused.Engine{}.Combine(ctx, p, plain)
	if err != nil {
		return nil, err
	}
	shared, err := engine.Prepared(ctx, p, newProblem)
	if err != nil {
		return nil, err
	}
	_, best := newSearch(shared, &schedule{}, nil, nil, append(slices.Clip(tours), crossed)).tours()
	return best, nil
}
