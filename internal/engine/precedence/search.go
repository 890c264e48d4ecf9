package precedence

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/engine"
	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/internal/search/repeatable"
)

// noTarget is a Target that no tour reaches.
const noTarget = math.MinInt64

// searchState is the search between two calls of Run. The zero value is a new search.
type searchState struct {
	// Current is the tour that the ants change, and Leader the best that it has
	// been in this cycle of cooling.
	Current    graph.Tour `json:"current"`
	Leader     graph.Tour `json:"leader"`
	Cooling    cooling    `json:"cooling"`
	Tournament tournament `json:"tournament"`
	Beam       beamTurns  `json:"beam"`
	// Outline is set while the outline is being searched.
	Outline *outlineTurn `json:"outline,omitempty"`
}

// searchTask is what Run is to do.
type searchTask struct {
	// Ants is the work, counted in steps: an ant's are some ten microseconds' worth.
	Ants int64
	// Budget is the number of ants left in the run, these included, or 0 if
	// that is not known.
	Budget int64
	// Target ends the task once a tour's Length is no more than it.
	Target int64
	// Best is the best tour so far, or nil.
	Best graph.Tour
	// Migrants are other searches' best tours, and Peers their current ones.
	Migrants, Peers []graph.Tour
}

// searchOutcome is what Run has done.
type searchOutcome struct {
	Best graph.Tour
	engine.Tally
}

// search is one call of Run.
type search struct {
	ant
	*searchState
	task searchTask

	best                     graph.Tour
	bestLength, leaderLength int64
	bestAt                   int64
}

// Run sends ants and updates s. When ctx ends it stops early; that is an error
// only if there is no tour yet. It changes none of the task's tours.
func (p *problem) Run(ctx context.Context, s *searchState, random *repeatable.Random, task searchTask) (searchOutcome, error) {
	task.Best = p.fromDummy(task.Best)
	if !p.fits(s, task) {
		return searchOutcome{}, errors.New("a colony's state does not fit the instance and its precedence")
	}
	task.Target = min(task.Target, p.LengthOf(p.Penalty()/2)) // no tour with a forbidden arc reaches it
	r := &search{ant: ant{newChain(p), random}, searchState: s, task: task, bestLength: math.MaxInt64}
	if err := r.resume(ctx); err != nil {
		return searchOutcome{}, err
	}
	for !r.finished(ctx) {
		switch {
		case r.Outline != nil:
			if err := r.searchOutline(ctx); err != nil && ctx.Err() == nil {
				return searchOutcome{}, err
			}
		case r.beamIsDue():
			r.runBeam(ctx)
		case r.Cooling.ended():
			r.nextCycle(ctx)
		default:
			r.anneal()
		}
	}
	s.Current = r.store(nil)
	r.offer(s.Leader)
	return searchOutcome{Best: r.best, Tally: engine.Tally{Ants: r.ants(), BestAt: r.bestAt}}, nil
}

// fits checks what may have come over a network.
func (p *problem) fits(s *searchState, task searchTask) bool {
	for _, t := range slices.Concat(task.Migrants, task.Peers, s.Tournament.Waiting, []graph.Tour{task.Best, s.Current, s.Leader, s.Beam.Guided.Current}) {
		if t != nil && (p.Check(t) != nil || !p.KeptBy(p.Graph, t)) {
			return false
		}
	}
	return (s.Current == nil) == (s.Leader == nil) && (s.Outline == nil || p.outline != nil && s.Outline.Ants > 0) &&
		s.Tournament.Round >= 0 && s.Tournament.Round <= len(s.Tournament.Waiting)
}

func (r *search) ants() int64 { return min(r.task.Ants, r.steps/stepsPerAnt) }

// antsLeft returns what is left of the budget, or 0 if that is not known.
func (r *search) antsLeft() int64 {
	if r.task.Budget == 0 {
		return 0
	}
	return max(1, r.task.Budget-r.ants())
}

func (r *search) finished(ctx context.Context) bool {
	return r.ants() >= r.task.Ants || min(r.bestLength, r.leaderLength) <= r.task.Target || ctx.Err() != nil
}

// resume takes up the current tour, or else the warm start, or else a new tour.
func (r *search) resume(ctx context.Context) error {
	if r.task.Best != nil {
		r.best, r.bestLength = r.task.Best, r.Length(r.task.Best)
	}
	switch {
	case r.Current != nil:
		r.load(r.Current)
		r.Leader, r.leaderLength = slices.Clone(r.Leader), r.Length(r.Leader)
	case r.best != nil:
		r.begin(ctx, r.best)
	default:
		t, err := r.firstTour(ctx, r.random)
		if err != nil {
			return err
		}
		r.begin(ctx, t)
	}
	r.offer(r.Leader)
	for _, migrant := range r.task.Migrants {
		if migrant != nil {
			r.offer(migrant)
		}
	}
	// In the final cycle all searches are equally hot, and each can keep what has gone better elsewhere.
	for _, peer := range r.task.Peers {
		if peer != nil && r.Cooling.Final {
			r.load(r.merge(r.store(nil), peer))
		}
	}
	return nil
}

// begin makes t the current tour and the leader, after local search everywhere.
func (r *search) begin(ctx context.Context, t graph.Tour) {
	r.descend(ctx, t)
	r.lead()
}

func (r *search) lead() { r.Leader, r.leaderLength = r.store(r.Leader), r.length }

// offer merges a tour into the best one.
func (r *search) offer(t graph.Tour) {
	if r.best == nil {
		r.best = t
	}
	r.best = r.merge(r.best, t)
	if length := r.Length(r.best); length < r.bestLength {
		r.bestLength, r.bestAt = length, r.ants()
	}
}

// anneal sends a batch of ants at one point of the cooling.
func (r *search) anneal() {
	m := int64(len(r.stops))
	ants, before := min(max(8, min(m/16, 1000)), r.task.Ants-r.ants()), r.steps
	temperature := r.Cooling.advance(ants, r.antsLeft()) * r.Cooling.unit(float64(r.bestLength-r.offset)/float64(m))
	for r.steps < before+ants*stepsPerAnt && r.leaderLength > r.task.Target {
		r.sendAnt(temperature)
		if r.length < r.leaderLength && m <= maxCopiedEachAnt {
			r.lead()
		}
	}
	if r.length < r.leaderLength {
		r.lead()
	}
	r.Beam.earn(r.steps - before)
	if r.beginsAnywhere {
		r.rotate()
	}
}

// sendAnt lets an ant change the tour, repairs it by local search, and keeps
// the result as annealing does.
func (r *search) sendAnt(temperature float64) {
	r.steps += 20
	start, kind := int32(r.random.Below(len(r.stops))), r.random.Float()
	switch {
	case kind >= leapShare+turnShare:
		r.rebuild(start)
	case kind >= leapShare:
		r.turn(start)
	default:
		r.leap(start, kind < forcedShare)
	}
	if len(r.journal) == 0 {
		return
	}
	r.improve()
	r.taboo = [2]int32{}
	loss := r.length - r.committed
	if kind < leapShare && loss > 0 && loss < r.missing/2 {
		r.Cooling.observe(loss)
	}
	if loss <= 0 || float64(loss) < temperature*r.random.Exponential() {
		r.commit()
	} else {
		r.rollback()
	}
}
