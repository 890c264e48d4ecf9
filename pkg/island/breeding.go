package island

import (
	"cmp"
	"slices"

	"github.com/myrmex-gtsp/myrmex/pkg/colony"
)

// A population must converge by the end of its round, or its best parts never
// meet in one tour. How long that takes differs between instances, so one that
// falls behind loses tours, and the others are crossed more often.
const (
	// young is the progress up to which a population may still grow.
	young = 0.1
	// The variety that is due falls from firstVariety to lastVariety.
	firstVariety, lastVariety = 0.53, 0.03
	// thinning turns an excess of variety into more effort for each tour, up to
	// mostOverdue times more.
	thinning, mostOverdue = 80, 3
	// thinnestTours, over all islands, is where losing tours costs more than it gains.
	thinnestTours = 36
)

// fitBreeding sizes the population to the round.
func (r *Run) fitBreeding() {
	if budget := r.budget(); budget > 0 && (r.Round.Last || r.Ants+budget < r.Round.End) {
		r.Round.End, r.Round.Last = r.Ants+budget, true
	}
	affordable := max(fewestIslandTours, int((r.Round.End-r.Round.Start)/r.antsPerTour()))
	tours := max(fewestIslandTours, int(float64(affordable)/(1+r.Round.Overdue)))
	if r.Round.Progress < young {
		r.Round.Tours = min(tours, colony.MostTours(r.graph.Clusters()))
	} else {
		// However few they are, tours must go if the time buys fewer ants than it seemed to.
		r.Round.Tours = min(r.Round.Tours, max(tours, thinnestTours/r.partners()), affordable)
	}
}

// breeding returns the part of the round that an epoch of so many ants does.
func (r *Run) breeding(ants int64) colony.Breeding {
	if r.Round.Tours == 0 {
		return colony.Breeding{}
	}
	b := colony.Breeding{Round: r.Round.Number, Tours: r.Round.Tours, From: r.Round.Progress, To: 1}
	if left := r.Round.End - r.Ants; ants < left {
		b.To = b.From + float64((1-b.From)*float64(ants))/float64(left)
	}
	return b
}

// overdue returns what an epoch with such a variety adds to round.Overdue.
func overdue(epoch colony.Breeding, variety float64) float64 {
	if epoch.From < young {
		return 0
	}
	due := firstVariety + float64((lastVariety-firstVariety)*(epoch.From+epoch.To)/2)
	return float64(thinning * max(0, variety-due) * (epoch.To - epoch.From))
}

// isHopeless reports whether a population should leave the rest of its round to
// annealing: its tours are still unlike, and too far behind to catch up. That comes
// of clusters that lie among each other, so it needs a choice of nodes.
func (r *Run) isHopeless(variety float64) bool {
	// Where crossing works, the lag falls at least in inverse proportion to the
	// progress, and is below hopelessLag by caughtUp.
	const caughtUp = 0.6
	return r.graph.Nodes() > r.graph.Clusters() && variety > firstVariety &&
		r.Round.Lag > hopelessLag*max(1, caughtUp/r.Round.Progress)
}

// noteBreeding records an epoch of breeding, before its ants are counted.
func (r *Run) noteBreeding(outcomes []outcome) {
	epoch := r.breeding(r.epochAnts())
	r.Round.Progress = epoch.To
	var variety float64
	for _, o := range outcomes {
		variety += o.Variety / float64(len(outcomes))
	}
	r.Round.Overdue = min(r.Round.Overdue+overdue(epoch, variety), mostOverdue)
	if slices.ContainsFunc(outcomes, func(o outcome) bool { return o.Lag > 0 }) {
		r.Round.Lag = slices.MinFunc(outcomes, func(a, b outcome) int { return cmp.Compare(a.Lag, b.Lag) }).Lag
	}
	if r.isHopeless(variety) {
		r.Round.Progress = 1
	}
	if r.Current != nil { // the regions go on from the best tour
		r.Current = r.Best
	}
}
