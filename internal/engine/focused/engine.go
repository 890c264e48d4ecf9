// Package focused is the default engine. Its ants each change a few edges of one
// tour, after Skinderowicz's Focused ACO (arXiv 2203.02228), so an ant's cost does
// not grow with the instance. It takes turns at annealing one tour and breeding many.
package focused

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/engine"
	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/internal/search/pheromone"
	"github.com/myrmex-gtsp/myrmex/internal/search/repeatable"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// Engine is the focused search of one instance.
type Engine struct {
	Instance *gtsp.Instance
	Rates    pheromone.Rates
	// NoPheromone breeds without edge counts and dead ends.
	NoPheromone bool
}

// Honours lists the settings of the focused ants.
var Honours = []engine.Setting{engine.Beta, engine.Rho, engine.Xi, engine.Q0, engine.NoPheromone}

func (f Engine) Traits() engine.Traits {
	t := engine.Annealing("the focused algorithm", f.Instance)
	t.Honours = append(slices.Clip(Honours), engine.NoSnapshots, engine.Regions)
	t.MostTours = mostToursOf
	t.EpochBytes += populationBytes(f.Instance.Clusters())
	return t
}

func (f Engine) Step(ctx context.Context, p *engine.Problem, s *engine.State, e engine.Epoch) (engine.Tally, error) {
	var own memory
	if err := own.load(p.Graph, *s, e.Moved); err != nil {
		return engine.Tally{}, err
	}
	c, err := f.resume(ctx, p, s, &own, e)
	if err != nil {
		return engine.Tally{}, err
	}
	if e.Breeding.Tours > 0 {
		err = c.breed(ctx, !f.NoPheromone)
	} else {
		c.anneal(ctx)
	}
	return c.Tally, cmp.Or(err, c.save(s))
}

// Anneal cools one tour over so many ants, for an engine that has problems of its
// own making. It returns the best tour that it met, and goes on learning the mix.
func (f Engine) Anneal(ctx context.Context, g *graph.Graph, t graph.Tour, ants int64, mix *Mix, random repeatable.Random) (graph.Tour, error) {
	own := memory{Mix: *mix, Cooling: cooling{Last: true}}
	e := engine.Epoch{Ants: ants, Budget: ants, Target: math.MinInt64 / 2}
	c, err := f.resume(ctx, engine.NewProblem(g), &engine.State{Random: random, Best: t}, &own, e)
	if err != nil {
		return nil, err
	}
	c.anneal(ctx)
	*mix = own.Mix
	return c.Tour, nil
}
