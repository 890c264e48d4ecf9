// Package island solves an instance with ant colonies that cooperate as islands,
// and has every setting of the search.
//
// Without a time limit, the same instance and settings give the same tour on any
// number of cores, and on a coordinator's workers.
package island

import (
	"context"

	"github.com/myrmex-gtsp/myrmex/internal/run"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// Solve runs the islands on this machine's cores until a stop rule holds.
//
// It plans for ctx's deadline as for a time limit. Cancelling ctx returns the best
// tour so far, with StopCancelled. If no tour avoids the forbidden arcs, the error
// is a *gtsp.InfeasibleError.
func Solve(ctx context.Context, in *gtsp.Instance, s Settings) (Result, error) {
	return run.NewModel(in).Solve(ctx, s, run.Local{})
}

// Combine returns the best of several tours, improved by parts of the others.
func Combine(in *gtsp.Instance, tours []gtsp.Tour) (gtsp.Tour, error) { return run.Combine(in, tours) }

// Settings describe a run. The zero value is one island that stops once it has
// long found no better tour. The fields are:
//
//	Colony       colony.Params
//	Seed         uint64
//	Islands      int       // the number of colonies, up to MaxIslands; 0 means 1
//	Topology     Topology  // Auto by default
//	MigrateEvery int       // iterations in an epoch; with 0 they start short and grow
//	NoSnapshots  bool      // exchanges tours but no pheromone
//	Stop         Stop
//	InitialTour  gtsp.Tour // a warm start: the result is never worse
//
// Its method Validate names a setting that is out of range, or that the search for
// an instance cannot honour.
type Settings = run.Settings

// MaxIslands is the largest number of islands in a run.
const MaxIslands = run.MaxIslands

// Stop holds the stop rules; the first to hold ends the run. A zero field is no
// rule. With none of the first three, Stall is 300, or more where clusters are few
// and large, and Plateau is set.
//
//	Stall      int           // Δ: iterations in a row without a better tour
//	Plateau    bool          // stops once seconds of search gain next to nothing
//	Iterations int           // of each island
//	TimeLimit  time.Duration
//	Target     *float64      // stops at this cost or below
//	Optimum    *float64      // stops at exactly this cost
type Stop = run.Stop

// Topology says how islands cooperate.
type Topology = run.Topology

// The topologies.
const (
	// Auto is Regions on a large instance with coordinates, and else Full, or Ring
	// for one or two islands.
	Auto = run.Auto
	// Ring gives each island the tours and pheromone of the one before it.
	Ring = run.Ring
	// Full gives each island those of three others.
	Full = run.Full
	// Regions gives each island its own part of one shared tour while they anneal.
	Regions = run.Regions
	// None keeps the islands apart.
	None = run.None
)

// Result is the outcome of a run.
//
//	Tour       gtsp.Tour
//	Cost       float64
//	StopReason StopReason
//	Iterations int           // of each island
//	Ants       int64         // over all islands
//	Topology   Topology      // never Auto
//	History    []Improvement // thinned to a few hundred
//
// Its method Unsearched reports whether the time ran out before the first ant.
type Result = run.Result

// Improvement is a step of the best tour: its Cost, and the Seconds, Iteration and
// Island that found it. The Island counts from 0, and is -1 if none did.
type Improvement = run.Improvement

// Progress is where a coordinator's job stands between two epochs: its Epoch,
// Iterations, Ants and Stall, the best Cost or nil, and the IslandCosts.
type Progress = run.Progress

// StopReason says why a run ended.
type StopReason = run.StopReason

// The reasons for which a run ends.
const (
	StopStall      = run.StopStall
	StopIterations = run.StopIterations
	StopTimeLimit  = run.StopTimeLimit
	StopTarget     = run.StopTarget
	StopOptimal    = run.StopOptimal
	StopCancelled  = run.StopCancelled
	StopFailed     = run.StopFailed // of the tour that a coordinator's failed job has kept
)
