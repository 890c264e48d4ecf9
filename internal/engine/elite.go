package engine

import (
	"context"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/search/cross"
	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
)

// Elite is a colony's best tour and its count of ants, while an epoch runs.
type Elite struct {
	Tally
	Tour       graph.Tour
	TourLength int64

	crossover *cross.Partition
}

// NewElite returns a copy of best that has taken up the migrants' best tours.
func NewElite(g *graph.Graph, best graph.Tour, migrants []State) Elite {
	e := Elite{Tour: slices.Clone(best), TourLength: g.Length(best), crossover: cross.NewPartition(g)}
	for _, migrant := range migrants {
		if migrant.Best != nil {
			e.Merge(migrant.Best)
		}
	}
	return e
}

// Merge takes over each part of t that is cheaper and leaves one cycle.
func (e *Elite) Merge(t graph.Tour) { e.Gained(e.crossover.Merge(e.Tour, t)) }

// Gained notes that the caller has made Tour shorter, if gain is positive.
func (e *Elite) Gained(gain int64) {
	if gain > 0 {
		e.TourLength, e.BestAt = e.TourLength-gain, e.Ants
	}
}

// Finished reports whether the epoch is over.
func (e *Elite) Finished(ctx context.Context, epoch *Epoch) bool {
	return e.Ants >= epoch.Ants || e.TourLength <= epoch.Target || ctx.Err() != nil
}
