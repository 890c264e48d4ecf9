package precedence

import (
	"context"
	"math"

	"github.com/myrmex-gtsp/myrmex/internal/search/construct"
)

// beamTurns shares the work between the ants and beam searches of growing width.
type beamTurns struct {
	// Width is that of the last search, and Steps what it took.
	Width int   `json:"width"`
	Steps int64 `json:"steps"`
	// Credit is the number of steps that the next search may take.
	Credit int64 `json:"credit"`
	// Won says that the last search led to a better tour than the ants had.
	Won bool `json:"won"`
	// Done says that a wider search is impossible or pointless.
	Done bool `json:"done"`
	// Guided takes the place of wider searches under time windows.
	Guided construct.Guided `json:"guided,omitzero"`
}

// earn credits the beam for the ants' steps.
func (b *beamTurns) earn(steps int64) {
	if !b.Won {
		steps = int64(float64(steps) * beamShare)
	}
	b.Credit += steps
}

func (r *search) beamIsDue() bool {
	b := &r.Beam
	if r.timed {
		return b.Credit >= 0
	}
	return r.beam != nil && !b.Done && b.Credit > widthGrowth*b.Steps &&
		(r.task.Budget == 0 || 2*widthGrowth*b.Steps < r.antsLeft()*stepsPerAnt)
}

func (r *search) runBeam(ctx context.Context) {
	b := &r.Beam
	var result construct.BeamResult
	if r.timed {
		r.offer(r.Leader)
		result = r.beam.Improve(ctx, &b.Guided, r.random, r.best, 1)
		b.Credit -= 1 + int64(beamShare*float64(result.Steps))/stepsForEachAntStep
	} else {
		b.Width = min(max(1, widthGrowth*b.Width), r.beam.MaxWidth())
		result = r.beam.Search(ctx, b.Width, nil, math.MaxInt64)
		b.Steps, b.Credit = result.Steps, b.Credit-result.Steps
		b.Done = result.Exhaustive || b.Width == r.beam.MaxWidth()
	}
	r.steps += result.Steps
	b.Won = false
	if result.Tour == nil {
		return
	}
	current, rival := r.store(nil), min(r.bestLength, r.leaderLength)
	r.descend(ctx, result.Tour)
	b.Won = r.length < rival
	if !b.Won {
		r.load(current)
	} else {
		r.lead()
	}
}
