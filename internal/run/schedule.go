package run

import (
	"cmp"
	"time"

	"github.com/myrmex-gtsp/myrmex/internal/engine"
)

func (r *Run) antsPerIteration() int64 { return r.settings.iteration(r.traits) }

// iterations counts a begun iteration as a whole one.
func (r *Run) iterations(ants int64) int {
	return int((ants + r.antsPerIteration() - 1) / r.antsPerIteration())
}

func (r *Run) stall() int { return r.iterations(r.Ants) - r.iterations(r.BestAt) }

// epochAnts returns the length of the next epoch. It ends no later than where a stop
// rule could hold, the round ends or the borders move.
func (r *Run) epochAnts() int64 {
	stop := r.settings.Stop
	ants := int64(r.settings.MigrateEvery) * r.antsPerIteration()
	if ants == 0 {
		ants = r.scheduledAnts()
	}
	if rest := r.antsInDrawing(); rest < ants+ants/4 { // a little more is better than an epoch for the rest
		ants = max(rest, min(ants, fewestEpochAnts))
	}
	if stop.Stall > 0 {
		ants = min(ants, r.antsToStall())
	}
	if left := r.Round.End - r.planned(); r.sharesTour() && r.hasPopulation() { // polishing goes by regions
		ants = min(ants, left, 1+int64(float64(left)*(engine.PolishFrom-r.Round.Progress)/(r.Round.lastProgress()-r.Round.Progress)))
	} else if r.Round.Tours > 0 || !r.Round.Last {
		ants = min(ants, left)
	}
	switch {
	case stop.Iterations > 0:
		return min(ants, r.budget())
	case r.mustLearnPace(ants):
		return min(ants, fewestEpochAnts+int64(r.instance.Clusters())/16)
	case r.Pace.AntsPerSecond > 0 && r.traits.Cools: // so that the pace is corrected before the end
		return min(ants, max(fewestEpochAnts, r.budget()/2))
	}
	return ants
}

// mustLearnPace reports whether an epoch of so many ants might use up the time limit,
// while the speed of the ants is still unknown.
func (r *Run) mustLearnPace(ants int64) bool {
	limit := r.settings.Stop.TimeLimit
	return limit > 0 && r.traits.Cools && r.Pace.AntsPerSecond == 0 && limit/slowestAnt < time.Duration(ants)
}

func (r *Run) antsToStall() int64 {
	return int64(r.iterations(r.BestAt)+r.settings.Stop.Stall)*r.antsPerIteration() - r.planned()
}

func (r *Run) antsToLastIteration() int64 {
	return int64(r.settings.Stop.Iterations)*r.antsPerIteration() - r.planned()
}

// coolingBudget is the budget over which colonies may cool. It is 0 while the
// stall rule could end the run first, when they would still be hot.
func (r *Run) coolingBudget() int64 {
	if r.settings.Stop.Stall > 0 && r.budget() > r.antsToStall() {
		return 0
	}
	return r.budget()
}

// scheduledAnts lets epochs grow with the run.
func (r *Run) scheduledAnts() int64 {
	if r.Round.Tours > 0 {
		return r.breedingEpoch()
	}
	ants := max(min(r.planned()/2, r.traits.LongestEpoch), r.traits.ShortestEpoch)
	if r.traits.WholeIterations {
		return max(1, ants/r.antsPerIteration()) * r.antsPerIteration()
	}
	return ants
}

// breedingEpoch returns the ants in an epoch of this round of breeding.
func (r *Run) breedingEpoch() int64 {
	length, epochs := r.Round.End-r.Round.Start, int64(fewestEpochs+epochsPerDoubling*r.doublings())
	if r.partners() > 1 { // round up, since an epoch for the remainder would cost a whole exchange
		length += mostEpochs
	}
	ants := min(length/epochs, r.traits.LongestEpoch)
	shortest := int64(fewestEpochAnts / min(r.partners(), 2)) // even a short round needs some migration
	return max(ants, length/mostEpochs, shortest)
}

// budget returns the number of ants that each island has left to be planned, or 0 if
// nothing limits it. Only a time limit makes it depend on a clock.
func (r *Run) budget() int64 {
	var budget int64
	stop := r.settings.Stop
	if stop.Iterations > 0 {
		budget = r.antsToLastIteration()
	}
	if r.Pace.AntsPerSecond > 0 && r.traits.Cools {
		inTime := int64(min(1e15, r.Pace.AntsPerSecond*(stop.TimeLimit-r.Pace.Elapsed).Seconds()))
		inTime = max(fewestEpochAnts, inTime-(r.planned()-r.Ants))
		budget = min(inTime, cmp.Or(budget, inTime))
	}
	return budget
}

// Effort returns about how many seconds of one core so many ants take. It goes by the
// engine's longest epoch, which is about one, and so needs no clock.
func (r *Run) Effort(ants int64) float64 {
	return float64(ants) / float64(max(1, r.traits.LongestEpoch))
}

// pace is an island's recent speed, which turns a time limit into ants.
type pace struct {
	Elapsed       time.Duration `json:"elapsed"`
	AntsPerSecond float64       `json:"ants_per_second"`
}

// observe notes the end of an epoch. One that included the set-up says little.
func (p *pace) observe(ants int64, elapsed time.Duration, setUp bool) {
	if seconds := (elapsed - p.Elapsed).Seconds(); !setUp && seconds > 0 {
		latest := float64(ants) / seconds
		if p.AntsPerSecond == 0 {
			p.AntsPerSecond = latest
		}
		p.AntsPerSecond += (latest - p.AntsPerSecond) / 3
	}
	p.Elapsed = elapsed
}
