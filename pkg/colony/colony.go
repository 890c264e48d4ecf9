// Package colony has the parameters of Myrmex's ant colonies, and single colonies
// that a program steps itself: to watch one, or to let several exchange tours by
// rules of its own.
//
// To solve an instance, use package island. It also plans the cooling and breeds
// populations, so it finds better tours in the same time.
package colony

import (
	"cmp"
	"context"
	"errors"
	"math"

	"github.com/myrmex-gtsp/myrmex/internal/engine"
	"github.com/myrmex-gtsp/myrmex/internal/search/exact"
	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/internal/search/repeatable"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// Colony is one ant colony on one instance. It is not safe for concurrent use.
type Colony struct {
	problem   *engine.Problem
	engine    Engine
	iteration int64
	state     engine.State
}

// New returns a colony that has sent no ant yet. The same arguments and the same
// calls give the same tours.
func New(in *gtsp.Instance, p Params, seed uint64) (*Colony, error) {
	chosen, err := Choose(in, p)
	if err != nil {
		return nil, err
	}
	return &Colony{
		problem: engine.NewProblem(graph.New(in)), engine: chosen, iteration: cmp.Or(int64(p.Ants), chosen.Traits().Iteration),
		state: engine.State{Random: repeatable.NewRandom(seed, 0)},
	}, nil
}

// Iterate takes up the best tours and pheromone of some neighbours, which must be
// colonies on the same instance and with the same algorithm, and then searches for
// so many iterations. When ctx ends it stops early, and keeps what it has found.
func (c *Colony) Iterate(ctx context.Context, iterations int, neighbours ...*Colony) error {
	if c.problem.Instance().Clusters() < 2 { // there is no order to search
		c.state.Best, _ = exact.Solve(ctx, c.problem.Graph)
		return nil
	}
	epoch := engine.Epoch{Ants: int64(iterations) * c.iteration, Target: math.MinInt64 / 2}
	for _, other := range neighbours {
		if other.problem.Instance() != c.problem.Instance() || other.engine.Traits().Name != c.engine.Traits().Name {
			return errors.New("a neighbour has another instance or algorithm")
		}
		epoch.Migrants = append(epoch.Migrants, other.state)
	}
	_, err := c.engine.Step(ctx, c.problem, &c.state, epoch)
	return err
}

// Best returns the colony's best tour and its cost. It fails while the colony has
// none that avoids the forbidden arcs.
func (c *Colony) Best() (gtsp.Tour, float64, error) {
	if c.state.Best == nil {
		return nil, 0, errors.New("the colony has not searched yet")
	}
	in := c.problem.Instance()
	tour := in.Canonical(c.problem.Export(c.state.Best))
	cost, err := in.Cost(tour)
	return tour, cost, err
}
