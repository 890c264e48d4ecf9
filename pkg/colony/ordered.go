package colony

import (
	"context"

	"github.com/myrmex-gtsp/myrmex/internal/search/order"
)

// orderedIteration is the number of ants in an iteration under precedence. A
// small instance gets many for its size, since it is solved by many fresh starts.
func orderedIteration(clusters int) int64 { return int64(min(8*clusters, 500+clusters)) }

// runOrdered is the epoch of a colony on an instance with precedence.
func (t *Terrain) runOrdered(ctx context.Context, s *State, e Epoch) (Tally, error) {
	problem, err := prepare(t, &t.ordered, func() (*order.Problem, error) { return order.Prepare(ctx, t.graph) })
	if err != nil {
		return Tally{}, err
	}
	if s.Ordered == nil {
		s.Ordered = &order.State{}
	}
	task := order.Task{Ants: e.Ants, Budget: e.Budget, Target: e.Target, Best: s.Best}
	for _, migrant := range e.Migrants {
		if task.Migrants = append(task.Migrants, migrant.Best); migrant.Ordered != nil && migrant.Ordered.Cooling.Final {
			task.Peers = append(task.Peers, migrant.Ordered.Current)
		}
	}
	outcome, err := problem.Run(ctx, s.Ordered, &s.Random, task)
	if err != nil {
		return Tally{}, err
	}
	s.Best = outcome.Best
	return Tally{Ants: outcome.Ants, BestAt: outcome.BestAt}, nil
}
