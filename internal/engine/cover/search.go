package cover

import (
	"context"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/search/construct"
	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/internal/search/repeatable"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// schedule is where the annealing stands. It cools in cycles, each longer than
// the one before. The zero value is the beginning.
type schedule struct {
	Cycles int `json:"cycles"` // begun so far
	// Ants and Left count the ants of the current cycle.
	Ants int64 `json:"ants"`
	Left int64 `json:"left"`
	// Hot is the temperature at which it began.
	Hot float64 `json:"hot"`
}

// search anneals one tour. It is not safe for concurrent use.
type search struct {
	ant
	plan       *schedule
	best       gtsp.Tour
	bestLength int64
	unordered  int // the ants since the last reordering

	// Ants counts those sent, and BestAt those until the best tour last improved.
	Ants, BestAt int64
}

// newSearch goes on from the current tour, or if that is nil from the best of the
// others. Without any, it builds one.
func newSearch(p *problem, plan *schedule, random *repeatable.Random, current graph.Tour, others []graph.Tour) *search {
	s := &search{ant: ant{cycle: newCycle(p), random: random, inWindow: make([]bool, len(p.serves))}, plan: plan}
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

// tours returns the current tour and the best.
func (s *search) tours() (current, best graph.Tour) {
	return s.graph.ImportWhole(s.store(nil)), s.graph.ImportWhole(s.best)
}

func (s *search) keepIfBest() {
	if s.best == nil || s.length < s.bestLength {
		s.best, s.bestLength, s.BestAt = s.store(s.best), s.length, s.Ants
	}
}

// run sends ants until there have been so many, the best tour's length in the graph
// is no more than target, or ctx ends. The budget is the number of ants left in
// the whole run, or 0 if that is not known.
func (s *search) run(ctx context.Context, ants, budget, target int64) {
	for s.Ants < ants && s.graph.LengthOf(s.bestLength) > target && ctx.Err() == nil {
		if s.plan.Left <= 0 {
			s.beginCycle(ctx, budget-s.Ants)
		}
		batch := min(ants-s.Ants, s.plan.Left, int64(min(s.stops, windowStops)))
		cooled := 1 - float64(s.plan.Left)/float64(s.plan.Ants)
		temperature := s.plan.Hot * repeatable.Pow(1/s.tuning().cooling, cooled)
		s.moveWindow()
		for range batch {
			s.sendAnt(temperature)
		}
		s.plan.Left -= batch
		s.unordered += int(batch)
		if s.unordered > 2*s.stops {
			s.reorder(ctx, false)
		}
		s.keepIfBest()
	}
}

func (s *search) sendAnt(temperature float64) {
	s.Ants++
	acceptable := s.length + int64(temperature*s.random.Exponential())
	s.change()
	if s.length > acceptable || !s.fitsRoute() {
		s.rollback()
	}
	s.refreshWindow()
	s.commit()
	if s.stops <= 8*windowStops { // a longer tour takes too long to copy each time
		s.keepIfBest()
	}
}

func (s *search) beginCycle(ctx context.Context, budget int64) {
	plan := s.plan
	if plan.Cycles == 0 {
		s.reorder(ctx, true)
	} else if plan.Cycles%2 == 0 {
		s.load(s.best)
	}
	plan.Ants = int64(firstCycleAnts * float64(s.stops) * repeatable.Pow(cycleGrowth, float64(min(plan.Cycles, mostCycles))))
	if budget > 0 && budget < 2*plan.Ants {
		plan.Ants = budget
	}
	plan.Cycles, plan.Left, plan.Hot = plan.Cycles+1, plan.Ants, s.tuning().hottest*s.typicalEdge()
}

// typicalEdge returns the median size of the tour's real edges.
func (s *search) typicalEdge() float64 {
	var sizes []int64
	for _, stop := range s.store(nil) {
		if w := s.weight(int32(stop), s.next[stop]); w != 0 && w < s.graph.Penalty() {
			sizes = append(sizes, max(w, -w))
		}
	}
	slices.Sort(sizes)
	if sizes == nil {
		return 1
	}
	return float64(sizes[len(sizes)/2])
}

func (s *search) reorder(ctx context.Context, anew bool) {
	s.unordered = 0
	if s.stops <= windowStops {
		return
	}
	before, length := s.store(nil), s.length
	if t, err := s.reordered(ctx, before, anew, s.random); err == nil {
		s.load(t)
		if s.length > length {
			s.load(before)
		}
	}
}
