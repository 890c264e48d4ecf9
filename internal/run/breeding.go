package run

import (
	"cmp"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/engine"
)

// fitBreeding sizes the population to the round.
func (r *Run) fitBreeding() {
	if budget := r.budget(); budget > 0 && (r.Round.Last || r.planned()+budget < r.Round.End) {
		r.Round.End, r.Round.Last = r.planned()+budget, true
	}
	affordable := max(fewestIslandTours, spareTours/r.partners()+int((r.Round.End-r.Round.Start)/r.antsPerTour()))
	tours := max(fewestIslandTours, int(float64(affordable)/(1+r.Round.Overdue)))
	if r.Round.Progress < young {
		r.Round.Tours = min(tours, r.mostTours())
		r.Round.Unpolished = r.partners() > 1 && r.breedingRegions() == 1 &&
			r.partners()*r.Round.Tours >= unpolishedTours && r.graph.Clusters() >= unpolishedClusters
	} else {
		// However few they are, tours must go if the time buys fewer ants than it seemed to.
		r.Round.Tours = min(r.Round.Tours, max(tours, thinnestTours/r.partners()), affordable)
	}
}

// breeding returns the part of the round that an epoch of so many ants does.
func (r *Run) breeding(ants int64) engine.Breeding {
	if r.Round.Tours == 0 {
		return engine.Breeding{}
	}
	b := engine.Breeding{Round: r.Round.Number, Tours: r.Round.Tours, Partners: r.partners(), From: r.Round.Progress, To: r.Round.lastProgress()}
	if left := r.Round.End - r.planned(); ants < left {
		b.To = b.From + float64((b.To-b.From)*float64(ants))/float64(left)
	}
	return b
}

// overdue returns what an epoch with such a variety adds to round.Overdue.
func (r *Run) overdue(epoch engine.Breeding, variety float64) float64 {
	if epoch.From < young {
		return 0
	}
	due := firstVariety + float64((lastVariety-firstVariety)*(epoch.From+epoch.To)/2)
	return float64(thinning*max(0, variety-due)*(epoch.To-epoch.From)) / (1 + float64(r.doublings())/halfThinningAt)
}

// isHopeless reports whether a population should leave the rest of its round to
// annealing: its tours are still unlike, and too far behind to catch up.
func (r *Run) isHopeless(variety, progress float64) bool {
	// Where crossing works, the lag falls at least in inverse proportion to the
	// progress, and is below engine.HopelessLag by caughtUp.
	return variety > firstVariety && r.lagsBeyond(engine.HopelessLag*max(1, caughtUp/progress))
}

// lagsBeyond reports whether crossing has failed by that measure. That comes of clusters that lie
// among each other. With no choice of nodes, a population that lags has only been too small.
func (r *Run) lagsBeyond(lag float64) bool {
	return r.graph.Nodes() > r.graph.Clusters() && r.Round.Lag > lag
}

// noteBreeding records an epoch of breeding.
func (r *Run) noteBreeding(epoch engine.Breeding, reports []*report) {
	var variety float64
	for _, got := range reports {
		variety += got.Variety / float64(len(reports))
	}
	r.Round.Overdue = min(r.Round.Overdue+r.overdue(epoch, variety), mostOverdue)
	if slices.ContainsFunc(reports, func(got *report) bool { return got.Lag > 0 }) {
		r.Round.Lag = slices.MinFunc(reports, func(a, b *report) int { return cmp.Compare(a.Lag, b.Lag) }).Lag
	}
	if r.isHopeless(variety, epoch.To) {
		r.Round.Progress = 1
	}
}
