package cover

import (
	"context"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/search/construct"
	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/internal/search/repeatable"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// Schedule is where the annealing stands. It cools in cycles, each longer than
// the one before. The zero value is the beginning.
type Schedule struct {
	Cycles int `json:"cycles"` // begun so far
	// Ants and Left count the ants of the current cycle.
	Ants int64 `json:"ants"`
	Left int64 `json:"left"`
	// Hot is the temperature at which it began.
	Hot float64 `json:"hot"`
}

const (
	firstCycleAnts = 40 // for each stop
	cycleGrowth    = 1.4
	cycleCooling   = 10.0 // the ratio of a cycle's first temperature to its last
	hottest        = 0.4  // in typical edges
)

// Search anneals one tour. It is not safe for concurrent use.
type Search struct {
	ant
	schedule   *Schedule
	best       gtsp.Tour
	bestLength int64
	unordered  int // the ants since the last reordering

	// Ants counts those sent, and BestAt those until the best tour last improved.
	Ants, BestAt int64
}

// NewSearch goes on from the current tour, or if that is nil from the best of the
// others. Without any, it builds one.
func NewSearch(p *Problem, schedule *Schedule, random *repeatable.Random, current graph.Tour, others []graph.Tour) *Search {
	s := &Search{ant: ant{cycle: newCycle(p), random: random, inWindow: make([]bool, len(p.serves))}, schedule: schedule}
	for _, t := range others {
		if t != nil {
			s.load(p.graph.Export(t))
			s.keepIfBest()
		}
	}
	switch {
	case current != nil:
		s.load(p.graph.Export(current))
	case s.best != nil:
		s.load(s.best)
	default:
		s.load(p.graph.Export(construct.AlongCurve(p.graph)))
		for _, stop := range s.store(nil) {
			s.drop(int32(stop))
		}
		s.commit()
	}
	s.keepIfBest()
	return s
}

// Tours returns the current tour and the best.
func (s *Search) Tours() (current, best graph.Tour) {
	return s.graph.Import(s.store(nil)), s.graph.Import(s.best)
}

func (s *Search) keepIfBest() {
	if s.best == nil || s.length < s.bestLength {
		s.best, s.bestLength, s.BestAt = s.store(s.best), s.length, s.Ants
	}
}

// Run sends ants until there have been so many, the best tour's length in the graph
// is no more than target, or ctx ends. The budget is the number of ants left in
// the whole run, or 0 if that is not known.
func (s *Search) Run(ctx context.Context, ants, budget, target int64) {
	for s.Ants < ants && s.graph.LengthOf(s.bestLength) > target && ctx.Err() == nil {
		if s.schedule.Left <= 0 {
			s.beginCycle(ctx, budget-s.Ants)
		}
		batch := min(ants-s.Ants, s.schedule.Left, int64(min(s.stops, windowStops)))
		cooled := 1 - float64(s.schedule.Left)/float64(s.schedule.Ants)
		temperature := s.schedule.Hot * repeatable.Pow(1/cycleCooling, cooled)
		s.moveWindow()
		for range batch {
			s.sendAnt(temperature)
		}
		s.schedule.Left -= batch
		if s.unordered += int(batch); s.unordered > 2*s.stops {
			s.reorder(ctx, false)
		}
		s.keepIfBest()
	}
}

func (s *Search) sendAnt(temperature float64) {
	s.Ants++
	acceptable := s.length + int64(temperature*s.random.Exponential())
	if s.change(); s.length > acceptable || !s.fitsRoute() {
		s.rollback()
	}
	s.refreshWindow()
	if s.commit(); s.stops <= 8*windowStops { // a longer tour takes too long to copy each time
		s.keepIfBest()
	}
}

func (s *Search) beginCycle(ctx context.Context, budget int64) {
	const mostCycles = 50 // beyond which their length stays the same
	plan := s.schedule
	if plan.Cycles == 0 {
		s.reorder(ctx, true)
	} else if plan.Cycles%2 == 0 {
		s.load(s.best)
	}
	plan.Ants = int64(firstCycleAnts * float64(s.stops) * repeatable.Pow(cycleGrowth, float64(min(plan.Cycles, mostCycles))))
	if budget > 0 && budget < 2*plan.Ants {
		plan.Ants = budget
	}
	plan.Cycles, plan.Left, plan.Hot = plan.Cycles+1, plan.Ants, hottest*s.typicalEdge()
}

// typicalEdge returns the median size of the tour's real edges.
func (s *Search) typicalEdge() float64 {
	var sizes []int64
	for _, stop := range s.store(nil) {
		if w := s.weight(int32(stop), s.next[stop]); w != 0 && w < s.graph.Penalty() {
			sizes = append(sizes, max(w, -w))
		}
	}
	if slices.Sort(sizes); sizes == nil {
		return 1
	}
	return float64(sizes[len(sizes)/2])
}

func (s *Search) reorder(ctx context.Context, anew bool) {
	if s.unordered = 0; s.stops <= windowStops {
		return
	}
	before, length := s.store(nil), s.length
	if t, err := s.reordered(ctx, before, anew, s.random); err == nil {
		if s.load(t); s.length > length {
			s.load(before)
		}
	}
}
