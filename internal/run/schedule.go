package run

import (
	"math/bits"
	"time"
)

func (r *Run) antsPerIteration() int64 { return r.settings.iteration(r.traits) }

// iterations counts a begun iteration as a whole one.
func (r *Run) iterations(ants int64) int {
	return int((ants + r.antsPerIteration() - 1) / r.antsPerIteration())
}

func (r *Run) stall() int { return r.iterations(r.Ants) - r.iterations(r.BestAt) }

// epochAnts returns the length of the epoch that is due. It ends no later than
// where a stop rule could hold.
func (r *Run) epochAnts() int64 {
	if r.settings.Topology == Regions && r.Epoch == 0 {
		return 0 // the islands have no tour to share yet, so they only build one
	}
	stop := r.settings.Stop
	ants := int64(r.settings.MigrateEvery) * r.antsPerIteration()
	if ants == 0 {
		ants = r.scheduledAnts()
	}
	if stop.Stall > 0 {
		ants = min(ants, r.antsToStall())
	}
	if r.Round.Tours > 0 || !r.Round.Last {
		ants = min(ants, r.Round.End-r.Ants)
	}
	switch {
	case stop.Iterations > 0:
		return min(ants, r.budget())
	case stop.TimeLimit == 0 || !r.traits.Cools:
		return ants
	case r.Pace.AntsPerSecond > 0: // correct the pace before the end
		return min(ants, max(fewestEpochAnts, r.budget()/2))
	case stop.TimeLimit/slowestAnt < time.Duration(ants): // learn it soon
		return min(ants, fewestEpochAnts+int64(r.instance.Clusters())/16)
	}
	return ants
}

func (r *Run) antsToStall() int64 {
	return int64(r.iterations(r.BestAt)+r.settings.Stop.Stall)*r.antsPerIteration() - r.Ants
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
	ants := min(r.Ants/2, r.traits.LongestEpoch)
	if r.settings.Topology == Regions { // the more borders, the sooner they must move
		ants = min(r.Ants/2, 2*r.traits.LongestEpoch) / int64(max(2, regionCount(r.instance, r.settings.Islands)))
	}
	ants = max(ants, r.traits.ShortestEpoch)
	if r.traits.WholeIterations {
		return max(1, ants/r.antsPerIteration()) * r.antsPerIteration()
	}
	return ants
}

// breedingEpoch returns the ants in an epoch of this round of breeding.
func (r *Run) breedingEpoch() int64 {
	length, doublings := r.Round.End-r.Round.Start, bits.Len(uint(r.partners()-1))
	ants := min(length/int64(fewestEpochs+epochsPerDoubling*doublings), r.traits.LongestEpoch)
	shortest := int64(fewestEpochAnts / min(r.partners(), 2)) // even a short round needs some migration
	return max(ants, length/mostEpochs, shortest)
}

// budget returns the number of ants that each island has left, or 0 if nothing
// limits it. Only a time limit makes it depend on a clock.
func (r *Run) budget() int64 {
	var budget int64
	stop := r.settings.Stop
	if stop.Iterations > 0 {
		budget = int64(stop.Iterations)*r.antsPerIteration() - r.Ants
	}
	if r.Pace.AntsPerSecond > 0 && r.traits.Cools {
		inTime := int64(max(fewestEpochAnts, min(1e15, r.Pace.AntsPerSecond*(stop.TimeLimit-r.Pace.Elapsed).Seconds())))
		if budget == 0 || inTime < budget {
			budget = inTime
		}
	}
	return budget
}

// pace is an island's recent speed, which turns a time limit into ants.
type pace struct {
	Elapsed       time.Duration `json:"elapsed"`
	AntsPerSecond float64       `json:"ants_per_second"`
}

func (p *pace) observe(epochs int, ants int64, elapsed time.Duration) {
	// The first epoch includes the set-up, so it says little.
	if seconds := (elapsed - p.Elapsed).Seconds(); epochs > 1 && seconds > 0 {
		latest := float64(ants) / seconds
		if p.AntsPerSecond == 0 {
			p.AntsPerSecond = latest
		}
		p.AntsPerSecond += (latest - p.AntsPerSecond) / 3
	}
	p.Elapsed = elapsed
}
