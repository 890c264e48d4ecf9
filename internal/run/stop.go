package run

import (
	"cmp"
	"context"
	"math"
	"time"

	"github.com/myrmex-gtsp/myrmex/internal/engine"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// Stop holds the stop rules; the first to hold ends the run. A zero field is
// no rule. With none of Stall, Iterations and TimeLimit, Stall is 300, or
// more for a focused colony where clusters are few and large, and Plateau is set.
type Stop struct {
	// Stall is Δ: iterations in a row without a better global best.
	Stall int `json:"stall,omitempty"`
	// Plateau ends a run that has gained next to nothing for some seconds' worth of ants.
	Plateau bool `json:"plateau,omitempty"`
	// Iterations counts per island.
	Iterations int           `json:"iterations,omitempty"`
	TimeLimit  time.Duration `json:"time_limit,omitempty"`
	// Target stops the run at this cost or below.
	Target *float64 `json:"target,omitempty"`
	// Optimum stops it only at exactly this cost, so a wrong one does no harm.
	Optimum *float64 `json:"optimum,omitempty"`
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
	StopFailed     StopReason = "failed"
)

// stopRules returns the rules with their default.
func (s Settings) stopRules(traits engine.Traits) Stop {
	if s.Stop.Stall == 0 && s.Stop.Iterations == 0 && s.Stop.TimeLimit == 0 {
		s.Stop.Stall = max(leastDefaultStall, int(traits.Stall/s.iteration(traits)))
		s.Stop.Plateau = traits.Cools // the published algorithm keeps its own rule
	}
	return s.Stop
}

// WithDeadline makes ctx's deadline a time limit, so that the search plans for it.
// The other rules still hold, the default one too. Invalid settings stay as they are.
func WithDeadline(ctx context.Context, in *gtsp.Instance, s Settings) Settings {
	deadline, limited := ctx.Deadline()
	if !limited {
		return s
	}
	if chosen, err := s.engine(in, in); err == nil {
		left := max(time.Until(deadline), time.Nanosecond)
		s.Stop = s.stopRules(chosen.Traits())
		s.Stop.TimeLimit = min(left, cmp.Or(s.Stop.TimeLimit, left))
	}
	return s
}

// beyondAnyTour is more than any tour weighs.
const beyondAnyTour = 1 << 61

// weightOf returns the largest weight that costs no more than cost, if that is set.
func (r *Run) weightOf(cost *float64) int64 {
	if cost == nil {
		return -beyondAnyTour
	}
	// The margin absorbs the error of a decimal's binary form.
	scaled := float64(*cost * r.instance.Scale())
	return int64(max(-beyondAnyTour, min(beyondAnyTour, math.Floor(scaled+1e-3))))
}

// unbeatable returns a weight at which a tour is known to be optimal. Strokes that
// meet end to end often need no travel at all.
func (r *Run) unbeatable() int64 {
	if r.instance.Layout().Strokes != nil {
		return 0
	}
	return -beyondAnyTour
}

// goal returns the weight at which an island may end its epoch, since a stop rule
// could hold.
func (r *Run) goal() int64 {
	goal := max(r.weightOf(r.settings.Stop.Target), r.unbeatable())
	if optimum := r.weightOf(r.settings.Stop.Optimum); !r.reached(optimum) {
		return max(goal, optimum)
	}
	return goal
}

// reached reports whether the global best is allowed, and weighs no more than that.
func (r *Run) reached(weight int64) bool {
	return r.Best != nil && r.bestScore.Forbidden == 0 && r.bestScore.Weight <= weight
}

func (r *Run) reachedTarget() bool {
	optimum := r.weightOf(r.settings.Stop.Optimum)
	return r.reached(r.weightOf(r.settings.Stop.Target)) || r.reached(optimum) && !r.reached(optimum-1)
}

// reasonToStop returns the first stop rule that holds, if any.
func (r *Run) reasonToStop(elapsed time.Duration) StopReason {
	switch stop := r.settings.Stop; {
	case r.reachedTarget():
		return StopTarget
	case r.reached(r.unbeatable()):
		return StopOptimal
	case stop.Iterations > 0 && r.Ants >= int64(stop.Iterations)*r.antsPerIteration():
		return StopIterations
	case stop.Stall > 0 && r.antsToStall() <= 0, r.onPlateau():
		return StopStall
	case stop.TimeLimit > 0 && elapsed >= stop.TimeLimit:
		return StopTimeLimit
	}
	return ""
}
