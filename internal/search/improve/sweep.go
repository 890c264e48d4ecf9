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

// Sweeper moves a window over a tour. It halves the tour again and again, by
// borders drawn anew each time, so a sweep takes O(m log m) time.
type Sweeper struct {
	window *Window
	limit  int // the most clusters in a window
	levels []*level
	keys   []float64
	ranked []int32
	rank   []int32 // by cluster: its position in a part when that was cut out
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

// Sweep calls work with each window of t, and with the share of the sweep that
// the window holds. It writes the committed changes back to t.
func (s *Sweeper) Sweep(t graph.Tour, random *repeatable.Random, work func(w *Window, share float64)) {
	top := s.level(0)
	top.fill(s.window.Graph, t)
	s.halve(0, 1, random, work)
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

// divide puts a fraction of l's clusters on one side of a random border.
func (s *Sweeper) divide(l *level, fraction float64, random *repeatable.Random) {
	s.keys, s.ranked = slices.Grow(s.keys[:0], l.Len())[:l.Len()], s.ranked[:0]
	s.window.Leanings(s.keys, func(p, step int) int32 {
		if step != 0 {
			p, _ = l.Step(p, step > 0)
		}
		return l.visits[p].Node
	}, random)
	for _, v := range l.visits {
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
