package run

import (
	"math/bits"

	"github.com/myrmex-gtsp/myrmex/internal/engine"
)

// round is a stretch of a run in which all islands anneal, or all breed
// one population between them. Each round of breeding is longer than the one
// before, so that a run holds a good tour whenever it is stopped. Ants count for
// each island.
type round struct {
	Number int `json:"number"`
	// Tours is the size of each island's population, or 0 while they anneal.
	Tours int `json:"tours"`
	// Start and End are the run's ants at the two ends. The End of a Last round
	// follows the budget.
	Start    int64   `json:"start"`
	End      int64   `json:"end"`
	Last     bool    `json:"last"`
	Progress float64 `json:"progress"` // of breeding, from 0 to 1
	// Unpolished says that the round ends with its population.
	Unpolished bool `json:"unpolished,omitempty"`
	// Overdue grows for as long as the population converges too slowly.
	Overdue float64 `json:"overdue"`
	// Bred is the length of the last round of breeding, and Lag the least that
	// an island reported at its end.
	Bred int64   `json:"bred"`
	Lag  float64 `json:"lag"`
}

func (r round) lastProgress() float64 {
	if r.Unpolished {
		return engine.PolishFrom
	}
	return 1
}

// hasRounds reports whether the islands can breed at all.
func (r *Run) hasRounds() bool {
	return r.graph.Clusters() >= fewestBredClusters && r.mostTours() >= r.fewestTours()
}

// partners returns the number of islands that share a population.
func (r *Run) partners() int {
	if r.settings.Topology == None {
		return 1
	}
	return r.Islands() / r.breedingRegions()
}

// bredClusters returns the size of the tours in a population.
func (r *Run) bredClusters() int { return r.graph.Clusters() / r.breedingRegions() }

func (r *Run) mostTours() int {
	if r.traits.MostTours == nil {
		return 0
	}
	return r.traits.MostTours(r.bredClusters())
}

func (r *Run) fewestTours() int {
	return max(fewestPaidTours, (fewestTours+r.partners()-1)/r.partners())
}

// doublings returns how often one island must double to give the partners.
func (r *Run) doublings() int { return bits.Len(uint(r.partners() - 1)) }

func (r *Run) antsPerTour() int64 {
	iterations := iterationsPerTour - float64(lessWhenSmall*r.annealingWeight())
	return int64(iterations * float64(r.bredClusters()))
}

func (r *Run) shortestBreeding() int64 { return int64(r.fewestTours()) * r.antsPerTour() }

// annealingWeight falls from 1 to 0 as instances grow. Fresh starts of annealing find
// the best tours of small ones, and have no chance on large ones.
func (r *Run) annealingWeight() float64 {
	return halfWeightAt / float64(halfWeightAt+r.graph.Clusters())
}

// roundIsOver reports whether all of the round's epochs have been planned.
func (r *Run) roundIsOver() bool {
	if r.Round.Tours > 0 {
		return r.Round.Progress >= r.Round.lastProgress()
	}
	return !r.Round.Last && r.planned() >= r.Round.End
}

// planRound ends the round if it is over, and fits it to the budget, which a
// time limit makes known only bit by bit.
func (r *Run) planRound() {
	if !r.hasRounds() {
		r.Round = round{Last: true}
		return
	}
	breeding := r.Round.Tours > 0
	switch {
	case r.Round.Number == 0:
		r.beginAnnealing(r.firstAnnealing())
	case r.Round.Number == 1 && !r.Round.Last:
		r.Round.End = r.firstAnnealing()
	case breeding && !r.roundIsOver():
	case breeding:
		r.Round.Bred = r.planned() - r.Round.Start
		r.beginAnnealing(r.laterAnnealing())
	}
	if r.Round.Tours == 0 {
		// Annealing goes on to the end if too little would be left for breeding.
		left, needed := r.horizon()-max(0, r.Round.End-r.planned()), r.shortestBreeding()
		if r.Round.Last {
			needed += needed / 2 // so that a wavering pace does not undo the cooling
		}
		r.Round.Last = r.horizon() > 0 && left < needed
		if r.Round.Last || r.planned() < r.Round.End {
			return
		}
		r.beginBreeding()
	}
	r.fitBreeding()
}

// horizon returns the ants after which a stop rule may hold, or 0 if unknown.
func (r *Run) horizon() int64 {
	budget := r.budget()
	if r.settings.Stop.Stall > 0 && (budget == 0 || r.antsToStall() < budget) {
		return r.antsToStall()
	}
	return budget
}

func (r *Run) firstAnnealing() int64 {
	m, sharers := float64(r.graph.Clusters()), r.partners()
	if r.sharesTour() {
		sharers = r.annealingRegions()
	}
	if r.breedingRegions() > 1 { // its populations are soon bred, and only need good borders
		return int64(m*dividedFirstAnnealing) / int64(sharers)
	}
	ants := int64(m*max(firstAnnealingIterations*r.annealingWeight(), shortestFirstAnnealing)) / int64(sharers)
	if r.horizon() > 0 {
		return min(ants, 1+int64(firstAnnealingShare*float64(r.planned()+r.horizon())))
	}
	return ants
}

// laterAnnealing returns the ants between two rounds of breeding.
func (r *Run) laterAnnealing() int64 {
	share := r.annealingWeight() * r.annealingWeight()
	if r.lagsBeyond(engine.HopelessLag) {
		share = hopelessAnnealing
	}
	return int64(share * float64(r.Round.Bred))
}

func (r *Run) beginAnnealing(ants int64) {
	r.Round = round{Number: r.Round.Number + 1, Start: r.planned(), End: r.planned() + ants, Bred: r.Round.Bred, Lag: r.Round.Lag}
}

// growth returns how many times longer than the last the next round of breeding
// is. On a small instance, several populations have a better chance at the
// optimum than one large one.
func (r *Run) growth() float64 {
	if r.lagsBeyond(engine.HopelessLag) {
		return 1.5
	}
	return min(leastGrowth+float64(r.graph.Clusters())/clustersPerGrowth, mostGrowth)
}

func (r *Run) beginBreeding() {
	growth := r.growth()
	ants := int64(growth * float64(r.Round.Bred))
	first := int64(max(firstTours*r.annealingWeight(), leastFirstTours) * float64(r.antsPerTour()) / float64(r.partners()))
	longest := mostGrowth * int64(r.mostTours()) * r.antsPerTour()
	ants = min(max(ants, first, r.shortestBreeding()), longest)
	// A round takes all that is left, unless a much longer one fits after it.
	budget := r.coolingBudget()
	last := budget > 0 && float64(budget) < max(2, growth*growth)*float64(ants)
	if r.horizon() > 0 {
		ants = min(ants, r.horizon())
	}
	r.Round = round{Number: r.Round.Number + 1, Start: r.planned(), End: r.planned() + ants, Last: last}
}
