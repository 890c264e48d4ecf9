// Package engine is the seam between a run and the methods of search. Each
// method has a folder below this one, and colony.Choose picks among them. A run
// knows an engine only by its Traits.
package engine

import (
	"context"
	"fmt"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
)

// Engine is a method of search with its parameters. It holds no state: what it
// prepares goes into the Problem, and what it learns into the State. It does no
// I/O and reads no clock.
type Engine interface {
	Traits() Traits
	// Step takes a colony through an epoch and updates s. When ctx ends it stops
	// early, which is an error only if there is no tour yet.
	Step(ctx context.Context, p *Problem, s *State, e Epoch) (Tally, error)
	// Combine returns the best of some tours, improved by parts of the others.
	Combine(ctx context.Context, p *Problem, tours []graph.Tour) (graph.Tour, error)
}

// Traits is what a run must know of an engine on one instance. Effort counts in ants.
type Traits struct {
	// Name completes "... cannot be used with".
	Name string
	// Honours lists the optional settings that the engine acts on. The others are refused.
	Honours []Setting

	// Iteration is the default number of ants in one, and Stall the default Δ in ants.
	Iteration, Stall int64
	// Epochs grow from ShortestEpoch to LongestEpoch. WholeIterations says that
	// an epoch must not end within an iteration.
	ShortestEpoch, LongestEpoch int64
	WholeIterations             bool
	// Cools says that the engine plans its search by Epoch.Budget.
	Cools bool
	// MostTours gives the size of the largest population on so many clusters. It is
	// nil if the engine breeds none.
	MostTours func(clusters int) int
	// RunsBeam says that the engine needs no first tour from the run's beam search.
	RunsBeam bool
	// ExtraStops says that the engine takes the tours of Graph.ImportWhole.
	ExtraStops bool

	// ProblemBytes estimates what the engine prepares, and EpochBytes each running epoch.
	ProblemBytes, EpochBytes int64
}

// Setting names an optional setting, as the command's flag does.
type Setting string

// The optional settings.
const (
	Beta        Setting = "beta"
	Rho         Setting = "rho"
	Xi          Setting = "xi"
	Q0          Setting = "q0"
	Tau0        Setting = "tau0"
	NoPheromone Setting = "no-pheromone"
	NoSnapshots Setting = "no-snapshots"
	// Regions needs an engine that can search a graph.Part.
	Regions Setting = "topology regions"
)

// Can reports whether the engine honours a setting.
func (t Traits) Can(s Setting) bool { return slices.Contains(t.Honours, s) }

// Refuse returns an error that names a setting, unless the engine honours it.
func (t Traits) Refuse(s Setting) error {
	if t.Can(s) {
		return nil
	}
	return fmt.Errorf("%s cannot be used with %s: leave it out", s, t.Name)
}

// Epoch is what a colony is to do.
type Epoch struct {
	Ants int64
	// Budget is the number of ants left in the run, this epoch's included, or 0
	// if that is not known.
	Budget int64
	// Target ends the epoch once the best tour's length is no more than it.
	Target int64
	// Regions, unless it is 0, says that the problem is one of so many parts of a tour.
	Regions int
	// Moved says that the colony's last epoch was on another problem. The state has
	// tours of this one, but what is the engine's Own does not.
	Moved bool
	// Migrants are the parcels that the colony has been sent. It takes up their tours
	// and, unless NoSnapshots is set, their pheromone.
	Migrants    []State
	NoSnapshots bool
	// Sent are the parcels that the colony's last epoch made for others.
	Sent []State
	// Parcels is the number that other colonies will read from this one.
	Parcels int
	// Breeding, unless it is zero, makes the colony breed a population.
	Breeding Breeding
}

// Snapshots returns the migrants' pheromone.
func (e Epoch) Snapshots() (snapshots [][]byte) {
	for _, migrant := range e.Migrants {
		if migrant.Snapshot != nil && !e.NoSnapshots {
			snapshots = append(snapshots, migrant.Snapshot)
		}
	}
	return snapshots
}

// Breeding is an epoch's part in a round, which takes a population from its first
// tours to its last.
type Breeding struct {
	// Round tells a population from those of earlier rounds.
	Round int `json:"round"`
	// Tours is the size of this colony's population. Partners is the number of
	// colonies that breed one between them.
	Tours    int `json:"tours"`
	Partners int `json:"partners,omitempty"`
	// From and To say how far the round has come, from 0 to 1, when the epoch
	// begins and when it ends.
	From float64 `json:"from"`
	To   float64 `json:"to"`
}

// PolishFrom is how far a round has come when breeding ends. The rest of it anneals
// the best tour.
const PolishFrom = 0.9

// Polishes reports whether the epoch comes after the round's population has ended.
func (b Breeding) Polishes() bool { return b.Tours > 0 && b.From >= PolishFrom }

// HopelessLag is the Lag with which a population ends where crossing does not suit the instance.
const HopelessLag = 0.04

// Tally counts an epoch's ants.
type Tally struct {
	Ants int64 `json:"ants"`
	// BestAt is the number of ants after which the best tour last improved.
	BestAt int64 `json:"best_at"`
	// Lag is how far a population's median tour is behind the best, in typical
	// edges for each cluster. It is 0 without a population.
	Lag float64 `json:"lag,omitempty"`
	// Variety is the mean share of edges in which the tours that were crossed differed.
	Variety float64 `json:"variety,omitempty"`
}
