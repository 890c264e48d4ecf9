// Package run is a solve as a series of epochs, which may be spread over many
// machines. A Run plans each epoch and judges its reports, and a Model runs one
// island's epoch as a pure function. Without a time limit, the same instance and
// settings give the same tour however the epochs are spread.
package run

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/myrmex-gtsp/myrmex/internal/engine"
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

// maxIterations keeps a count of ants well within 64 bits.
const maxIterations = 1 << 30

// Validate names the first setting that is out of range or does not fit in.
func (s Settings) Validate(in *gtsp.Instance) error {
	_, err := s.engine(in, in)
	return err
}

// engine returns the engine of settings that are valid for in, to search that or its merged form.
func (s Settings) engine(in, searched *gtsp.Instance) (engine.Engine, error) {
	chosen, err := colony.Choose(searched, s.Colony)
	if err != nil {
		return nil, err
	}
	return chosen, cmp.Or(s.checkExchange(chosen.Traits()), s.checkRanges(in))
}

func (s Settings) checkExchange(traits engine.Traits) error {
	if s.NoSnapshots && !traits.Can(engine.NoSnapshots) {
		return traits.Refuse(engine.NoSnapshots)
	}
	switch s.Topology {
	case "", Auto, Ring, Full, None:
		return nil
	case Regions:
		return traits.Refuse(engine.Regions)
	}
	return fmt.Errorf("unknown topology %q: use auto, ring, full, regions or none", s.Topology)
}

func (s Settings) checkRanges(in *gtsp.Instance) error {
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
	for _, cost := range []*float64{s.Stop.Target, s.Stop.Optimum} {
		if cost != nil && math.IsNaN(*cost) {
			return errors.New("the target is not a number")
		}
	}
	if s.InitialTour != nil {
		if _, err := in.Score(s.InitialTour); err != nil {
			return fmt.Errorf("initial tour: %w", err)
		}
	}
	return nil
}

// iteration returns the number of ants in one.
func (s Settings) iteration(traits engine.Traits) int64 {
	return cmp.Or(int64(s.Colony.Ants), traits.Iteration)
}

// resolved fills in the defaults.
func (s Settings) resolved(in *gtsp.Instance, traits engine.Traits) Settings {
	s.Islands, s.Stop = max(1, s.Islands), s.stopRules(traits)
	if s.Topology == "" || s.Topology == Auto {
		s.Topology = autoTopology(in, s.Islands, traits)
	}
	return s
}
