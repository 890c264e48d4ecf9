package improve

import (
	"context"
	"math"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/internal/search/repeatable"
)

// maxWindow is the most clusters in a window. Smaller windows make reversals
// cheaper and fit the cache; larger ones have less border.
const maxWindow = 1200

// minWindow is the fewest clusters in which a part of a tour is worth searching.
const minWindow = 8

// Region is one of several parts of a tour that are about equal and compact.
// The same Seed draws the same borders in the same tour. The zero value is the
// whole tour.
type Region struct {
	Index, Of int
	Seed      uint64
}

// Sweeper moves a window over a tour. It halves the tour again and again, by
// borders drawn anew each time, so a sweep takes O(m log m) time.
type Sweeper struct {
	window   *Window
	limit    int  // the most clusters in a window
	confined bool // to the true side of the top level
	levels   []*level
	keys     []float64
	ranked   []int32
	rank     []int32 // by cluster: its position in a part when that was cut out
}

// level is a part of the tour at one depth of the halving.
type level struct {
	loop
	side   []bool  // by cluster
	origin []int32 // each visit's position in the level above, when cut out
	spare  loop
}

// NewSweeper returns a sweeper with a window of its own.
func NewSweeper(n *graph.Neighbours) *Sweeper {
	s := &Sweeper{window: NewWindow(n), limit: maxWindow, rank: make([]int32, n.Clusters())}
	if !n.Placed() { // a part of a matrix may hold hardly any of its clusters' neighbours
		s.limit = n.Clusters()
	}
	return s
}

// Confine keeps all later sweeps to a region of t: they change only edges with
// both ends in it.
func (s *Sweeper) Confine(t graph.Tour, region Region) {
	if s.confined = region.Of > 1; !s.confined {
		return
	}
	top, part := s.level(0), s.level(1)
	part.fill(s.window.Graph, t)
	for borders := repeatable.Random(region.Seed); region.Of > 1 && part.Len() >= minWindow; {
		low := region.Of / 2
		s.divide(part, float64(low)/float64(region.Of), &borders)
		side := region.Index >= low
		if side {
			region.Index, region.Of = region.Index-low, region.Of-low
			borders = repeatable.Random(borders.Uint64())
		} else {
			region.Of = low
		}
		part.visits = slices.DeleteFunc(part.visits, func(v Visit) bool { return part.side[v.Cluster] != side })
	}
	clear(top.side)
	for _, v := range part.visits {
		top.side[v.Cluster] = true
	}
}

// Sweep calls work with each window of t, and with the share of the sweep that
// the window holds. It writes the committed changes back to t.
func (s *Sweeper) Sweep(t graph.Tour, random *repeatable.Random, work func(w *Window, share float64)) {
	top := s.level(0)
	top.fill(s.window.Graph, t)
	if s.confined {
		s.within(0, true, func() { s.halve(1, 1, random, work) })
	} else {
		s.halve(0, 1, random, work)
	}
	top.Store(t)
}

// Descend applies local search to all of t, or to as much as it reaches before ctx ends.
func (s *Sweeper) Descend(ctx context.Context, t graph.Tour, random *repeatable.Random) {
	s.Sweep(t, random, func(w *Window, _ float64) {
		if ctx.Err() == nil {
			w.WakeAll()
			w.Improve(math.MaxInt64)
			w.Commit()
		}
	})
}

func (s *Sweeper) level(depth int) *level {
	if depth == len(s.levels) {
		s.levels = append(s.levels, &level{side: make([]bool, len(s.rank))})
	}
	return s.levels[depth]
}

func (s *Sweeper) halve(depth int, share float64, random *repeatable.Random, work func(*Window, float64)) {
	l := s.level(depth)
	if l.Len() <= s.limit {
		s.window.load(&l.loop)
		work(s.window, share)
		l.set(&s.window.committed)
		return
	}
	s.divide(l, 0.35+float64(0.3*random.Float()), random)
	for _, side := range [...]bool{false, true} {
		s.within(depth, side, func() {
			s.halve(depth+1, share*float64(s.level(depth+1).Len())/float64(l.Len()), random, work)
		})
	}
}

// divide puts a fraction of l's clusters on one side of a border: those that
// are nearest to one random visit compared with another. That needs no
// coordinates.
func (s *Sweeper) divide(l *level, fraction float64, random *repeatable.Random) {
	g := s.window.Graph
	// The dummy has no place, so it goes with one of the path's ends.
	side := Direction(random.Below(2) == 0)
	place := func(p int) int32 {
		if l.visits[p].Node == g.Dummy() {
			p, _ = l.Step(p, side)
		}
		return l.visits[p].Node
	}
	a := place(random.Below(l.Len()))
	b := place(random.Below(l.Len()))
	for range 4 {
		if other := place(random.Below(l.Len())); g.Weight(a, other) > g.Weight(a, b) {
			b = other
		}
	}
	s.keys, s.ranked = s.keys[:0], s.ranked[:0]
	for p, v := range l.visits {
		s.keys = append(s.keys, g.Lean(place(p), a, b))
		s.ranked = append(s.ranked, v.Cluster)
	}
	rank := int(fraction * float64(l.Len()))
	graph.SplitAtRank(s.keys, s.ranked, rank)
	for i, cluster := range s.ranked {
		l.side[cluster] = i >= rank
	}
}

// within cuts one side of a level out into the next, calls work, and splices
// the result back.
func (s *Sweeper) within(depth int, side bool, work func()) {
	whole, part := s.level(depth), s.level(depth+1)
	part.clear()
	part.origin = part.origin[:0]
	for p, v := range whole.visits {
		if whole.side[v.Cluster] != side {
			continue
		}
		edge := whole.edges[p]
		if whole.side[whole.visits[whole.Next(p)].Cluster] != side {
			edge = graph.Pinned
		}
		part.push(v, edge)
		part.origin = append(part.origin, int32(p))
	}
	if part.Len() < minWindow {
		return
	}
	work()
	s.splice(whole, part)
}

func (s *Sweeper) splice(whole, part *level) {
	for i, p := range part.origin {
		s.rank[whole.visits[p].Cluster] = int32(i)
	}
	joined := &whole.spare
	joined.clear()
	for i, v := range part.visits {
		if part.edges[i] != graph.Pinned {
			joined.push(v, part.edges[i])
			continue
		}
		from, to := int(s.rank[v.Cluster]), int(s.rank[part.visits[part.Next(i)].Cluster])
		direction := Direction(part.Next(from) == to)
		whole.visits[part.origin[from]] = v // a path's end may change its node and stay pinned
		for p := int(part.origin[from]); p != int(part.origin[to]); {
			next, edge := whole.Step(p, direction)
			joined.push(whole.visits[p], whole.edges[edge])
			p = next
		}
	}
	whole.loop, whole.spare = whole.spare, whole.loop
}
