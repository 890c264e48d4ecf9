// Package island solves an instance with colonies that cooperate as islands.
//
// Solve is all that most programs need. The rest is what Solve is made of, for
// spreading a solve over many machines: a Run plans each epoch and judges its
// reports, and a Model runs one island's epoch as a pure function. Without a
// time limit, the same instance and settings give the same tour however the
// epochs are spread.
package island

import (
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/myrmex-gtsp/myrmex/pkg/colony"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// MaxIslands is the largest number of islands in a run.
const MaxIslands = 1024

// Topology says how islands cooperate.
type Topology string

// The topologies.
const (
	// Auto is Regions on a large instance with coordinates, and else Full, or Ring
	// for one or two islands.
	Auto Topology = "auto"
	// Ring gives each island the tours and snapshot of the one before it.
	Ring Topology = "ring"
	// Full gives each island those of three others: the best while they anneal,
	// and random ones while they breed.
	Full Topology = "full"
	// Regions gives each island its own part of one shared tour while they anneal.
	// They breed as under Full.
	Regions Topology = "regions"
	// None keeps the islands apart.
	None Topology = "none"
)

// Settings describe a run. The zero value is one focused island that stops
// once it has long found no better tour; see Stop.
type Settings struct {
	Colony colony.Params `json:"colony"`
	Seed   uint64        `json:"seed"`
	// Islands is the number of colonies; 0 means 1.
	Islands int `json:"islands,omitempty"`
	// Topology defaults to Auto.
	Topology Topology `json:"topology,omitempty"`
	// MigrateEvery is the number of iterations in an epoch. With 0, epochs
	// start short and grow.
	MigrateEvery int `json:"migrate_every,omitempty"`
	// NoSnapshots exchanges tours but no pheromone, to measure what that earns.
	NoSnapshots bool `json:"no_snapshots,omitempty"`
	Stop        Stop `json:"stop"`
	// InitialTour is a warm start: the result is never worse.
	InitialTour gtsp.Tour `json:"initial_tour,omitempty"`
}

// Stop holds the stop rules; the first to hold ends the run. A zero field is
// no rule. With none of Stall, Iterations and TimeLimit, Stall is 300, or
// more for a focused colony where clusters are few and large.
type Stop struct {
	// Stall is Δ: iterations in a row without a better global best.
	Stall int `json:"stall,omitempty"`
	// Iterations counts per island.
	Iterations int           `json:"iterations,omitempty"`
	TimeLimit  time.Duration `json:"time_limit,omitempty"`
	// Target stops the run at this cost or below.
	Target *float64 `json:"target,omitempty"`
}

// StopReason says why a run ended.
type StopReason string

// The reasons for which a run ends.
const (
	StopStall      StopReason = "stall"
	StopIterations StopReason = "iterations"
	StopTimeLimit  StopReason = "time_limit"
	StopTarget     StopReason = "target"
	StopOptimal    StopReason = "optimal"
	StopCancelled  StopReason = "cancelled"
)

// maxIterations keeps a count of ants well within 64 bits.
const maxIterations = 1 << 30

// Validate names the first setting that is out of range or does not fit in.
func (s Settings) Validate(in *gtsp.Instance) error {
	if err := s.Colony.Validate(in); err != nil {
		return err
	}
	switch s.Topology {
	case "", Auto, Ring, Full, None:
	case Regions:
		if in.Ordered() {
			return errors.New("the regions topology cannot keep the precedence between this instance's clusters: use auto, ring, full or none")
		}
		if !s.Colony.IsFocused() {
			return fmt.Errorf("the regions topology needs the focused algorithm, not %s", s.Colony.Algorithm)
		}
	default:
		return fmt.Errorf("unknown topology %q: use auto, ring, full, regions or none", s.Topology)
	}
	for _, count := range []struct {
		name         string
		value, limit int
	}{
		{"islands", s.Islands, MaxIslands}, {"migrate-every", s.MigrateEvery, maxIterations},
		{"stall", s.Stop.Stall, maxIterations}, {"iterations", s.Stop.Iterations, maxIterations},
	} {
		if count.value < 0 || count.value > count.limit {
			return fmt.Errorf("%s must be from 1 to %d, not %d", count.name, count.limit, count.value)
		}
	}
	if s.Stop.TimeLimit < 0 {
		return fmt.Errorf("the time limit %v is negative", s.Stop.TimeLimit)
	}
	if s.Stop.Target != nil && math.IsNaN(*s.Stop.Target) {
		return errors.New("the target is not a number")
	}
	if s.InitialTour != nil {
		if _, err := in.Score(s.InitialTour); err != nil {
			return fmt.Errorf("initial tour: %w", err)
		}
	}
	return nil
}

// resolved fills in the defaults.
func (s Settings) resolved(in *gtsp.Instance) Settings {
	s.Islands = max(1, s.Islands)
	if s.Topology == "" || s.Topology == Auto {
		s.Topology = autoTopology(in, s)
	}
	if s.Stop.Stall == 0 && s.Stop.Iterations == 0 && s.Stop.TimeLimit == 0 {
		s.Stop.Stall = defaultStall(in, s.Colony)
	}
	return s
}

// defaultStall waits longer where a few clusters have many nodes to choose from,
// since an iteration there is only a few ants.
func defaultStall(in *gtsp.Instance, p colony.Params) int {
	const usual, antsForEachNode, mostAnts = 300, 40, 50_000
	if !p.IsFocused() {
		return usual
	}
	return max(usual, int(min(antsForEachNode*int64(in.Nodes()), mostAnts)/p.AntsPerIteration(in)))
}

// targetWeight returns the largest weight that reaches the target.
func (s Stop) targetWeight(in *gtsp.Instance) int64 {
	const beyondAnyTour = 1 << 61
	if s.Target == nil {
		return -beyondAnyTour
	}
	// The margin absorbs the error of a decimal's binary form.
	scaled := float64(*s.Target * in.Scale())
	return int64(max(-beyondAnyTour, min(beyondAnyTour, math.Floor(scaled+1e-3))))
}
