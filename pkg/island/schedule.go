package island

import (
	"math"
	"math/bits"
	"time"

	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// Epochs start short, so that small instances answer in milliseconds, and grow
// with the run until the exchange between them is a small part of the time.
const (
	firstFocusedEpoch   = 1000
	longestFocusedEpoch = 60_000
	// A HACS ant visits every node at every step, so its epochs are measured in those visits.
	firstHACSVisits   = 5_000_000
	longestHACSVisits = 500_000_000
)

// A round of breeding has fewestEpochs on one island, and epochsPerDoubling more
// each time that the islands double, since a tour then needs more moves to meet
// the others. Further epochs only make the islands wait for each other.
const fewestEpochs, epochsPerDoubling, mostEpochs = 8, 5, 40

func (r *Run) antsPerIteration() int64 { return r.settings.Colony.AntsPerIteration(r.instance) }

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
	case stop.TimeLimit == 0 || !r.settings.Colony.IsFocused():
		return ants
	case r.Pace.AntsPerSecond == 0: // learn the pace soon
		return min(ants, firstFocusedEpoch+int64(r.instance.Clusters())/16)
	}
	return min(ants, max(firstFocusedEpoch, r.budget()/2)) // and correct it before the end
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

func (r *Run) scheduledAnts() int64 {
	clusters, iteration := int64(r.instance.Clusters()), r.antsPerIteration()
	if !r.settings.Colony.IsFocused() {
		visits := clusters * int64(r.instance.Nodes())
		ants := min(max(r.Ants/2, firstHACSVisits/visits), longestHACSVisits/visits, 100*iteration)
		return max(1, ants/iteration) * iteration
	}
	if r.Round.Tours > 0 {
		return r.breedingEpoch()
	}
	ants := min(r.Ants/2, longestFocusedEpoch)
	if r.settings.Topology == Regions { // the more borders, the sooner they must move
		ants = min(r.Ants/2, 2*longestFocusedEpoch) / int64(max(2, regionCount(r.instance, r.settings.Islands)))
	}
	return max(ants, firstFocusedEpoch, min(clusters, 3*longestFocusedEpoch))
}

// breedingEpoch returns the ants in an epoch of this round of breeding.
func (r *Run) breedingEpoch() int64 {
	length, doublings := r.Round.End-r.Round.Start, bits.Len(uint(r.partners()-1))
	ants := min(length/int64(fewestEpochs+epochsPerDoubling*doublings), longestFocusedEpoch)
	shortest := int64(firstFocusedEpoch / min(r.partners(), 2)) // even a short round needs some migration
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
	if r.Pace.AntsPerSecond > 0 && r.settings.Colony.IsFocused() {
		inTime := int64(max(firstFocusedEpoch, min(1e15, r.Pace.AntsPerSecond*(stop.TimeLimit-r.Pace.Elapsed).Seconds())))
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

func (r *Run) reachedTarget() bool {
	return r.Best != nil && r.bestScore.Forbidden == 0 && r.bestScore.Weight <= r.settings.Stop.targetWeight(r.instance)
}

// unbeatable returns a weight at which a tour is known to be optimal. Strokes that
// meet end to end often need no travel at all.
func unbeatable(in *gtsp.Instance) int64 {
	if in.Strokes() != nil {
		return 0
	}
	return math.MinInt64
}

// reasonToStop returns the first stop rule that holds, if any.
func (r *Run) reasonToStop(elapsed time.Duration) StopReason {
	switch stop := r.settings.Stop; {
	case r.reachedTarget():
		return StopTarget
	case r.Best != nil && r.bestScore.Forbidden == 0 && r.bestScore.Weight <= unbeatable(r.instance):
		return StopOptimal
	case stop.Iterations > 0 && r.Ants >= int64(stop.Iterations)*r.antsPerIteration():
		return StopIterations
	case stop.Stall > 0 && r.antsToStall() <= 0:
		return StopStall
	case stop.TimeLimit > 0 && elapsed >= stop.TimeLimit:
		return StopTimeLimit
	}
	return ""
}
