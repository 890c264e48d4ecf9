package colony

import (
	"context"

	"github.com/myrmex-gtsp/myrmex/internal/search/cover"
	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
)

// coverProblem returns the graph prepared for package cover, or nil if that does not suit it.
func (t *Terrain) coverProblem() *cover.Problem {
	t.coverOnce.Do(func() {
		if cover.Suits(t.graph.Instance()) {
			t.cover = cover.NewProblem(t.graph)
		}
	})
	return t.cover
}

// runCovering is a focused colony's epoch among overlapping clusters. Its ants
// leave no pheromone; it takes up a migrant's tour that is better than its own.
func runCovering(ctx context.Context, p *cover.Problem, s *State, e Epoch) Tally {
	known := []graph.Tour{s.Best}
	for _, migrant := range e.Migrants {
		known = append(known, migrant.Best)
	}
	search := cover.NewSearch(p, &s.Cover, &s.Random, s.Current, known)
	search.Run(ctx, e.Ants, e.Budget, e.Target)
	s.Current, s.Best = search.Tours()
	return Tally{Ants: search.Ants, BestAt: search.BestAt}
}
