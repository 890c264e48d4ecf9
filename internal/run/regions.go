package run

import (
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/search/cross"
	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
)

// sharesTour reports whether the islands anneal one tour between them.
func (r *Run) sharesTour() bool { return r.settings.Topology == Regions && r.Round.Tours == 0 }

// patch returns the next shared tour: the best result in each region, put
// together. In the first epoch each island built its own tour, so it takes the
// shortest; it does the same if an island strayed from its region.
func (r *Run) patch(outcomes []outcome) graph.Tour {
	if r.Current != nil {
		if patched, err := cross.Patch(r.graph, r.Current, r.shortestOfEach(outcomes, regionCount(r.instance, r.settings.Islands))); err == nil {
			return patched
		}
	}
	return r.shortestOfEach(outcomes, 1)[0]
}

// shortestOfEach returns the shortest current tour in each region that reported.
func (r *Run) shortestOfEach(outcomes []outcome, regions int) []graph.Tour {
	tours, lengths := make([]graph.Tour, regions), make([]int64, regions)
	for _, o := range outcomes {
		region := o.island % regions
		if length := r.graph.Length(o.Current); tours[region] == nil || length < lengths[region] {
			tours[region], lengths[region] = o.Current, length
		}
	}
	return slices.DeleteFunc(tours, func(t graph.Tour) bool { return t == nil })
}

// mergeAll crosses the leader's best tour with every other, and with the
// shared tour.
func (r *Run) mergeAll(leader outcome, outcomes []outcome) graph.Tour {
	crossover, best := cross.NewPartition(r.graph), slices.Clone(leader.Best)
	for _, o := range outcomes {
		if o.island != leader.island {
			crossover.Merge(best, o.Best)
		}
	}
	if r.Current != nil {
		crossover.Merge(best, r.Current)
	}
	return best
}

// keepSharing keeps a run under Regions once it has a shared tour, whatever Auto
// would choose, since its islands hold no tours of their own.
func (r *Run) keepSharing() {
	if r.Current != nil {
		r.settings.Topology = Regions
	}
}
