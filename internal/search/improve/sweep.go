package improve

import (
	"context"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/internal/search/repeatable"
)

// Smaller windows make reversals cheaper and fit the cache; larger ones have less border,
// which matters the more the farther chains reach. A window holds at most narrowWindow
// clusters, or clustersPerReach times the reach, up to wideWindow.
const narrowWindow, clustersPerReach, wideWindow = 1200, 25, 20_000

// mostMended is the most clusters that Descend takes into one window to mend a border.
const mostMended = 300_000

// minWindow is the fewest clusters in which a part of a tour is worth searching.
const minWindow = 8

// Sweeper moves a window over a tour. It halves the tour again and again, by
// borders drawn anew each time, so a sweep takes O(m log m) time.
type Sweeper struct {
	window *Window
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
	return &Sweeper{window: NewWindow(n), rank: make([]int32, n.Clusters())}
}

// pass is what one sweep does.
type pass struct {
	limit  int // the most clusters in a window
	random *repeatable.Random
	work   func(w *Window, share float64)
	// mend, unless it is nil, is called with a level whose two sides are done.
	mend func(*level)
}

// Sweep calls work with each window of t, and with the share of the sweep that
// the window holds. It writes the committed changes back to t.
//
// With a reach, local search looks for moves of any depth, and gives up after extending
// so many chains. With 0, it goes no deeper than 3-opt.
func (s *Sweeper) Sweep(t graph.Tour, reach int, random *repeatable.Random, work func(w *Window, share float64)) {
	s.run(t, reach, pass{limit: s.limitFor(reach), random: random, work: work})
}

// Descend applies local search to all of t, or to as much as it reaches before ctx ends.
func (s *Sweeper) Descend(ctx context.Context, t graph.Tour, reach int, random *repeatable.Random) {
	p := pass{limit: s.limitFor(0), random: random, work: func(w *Window, _ float64) {
		w.WakeAll()
		w.settle(ctx)
		w.Commit()
	}}
	if reach > 0 {
		p.limit, p.mend = max(p.limit, wideWindow), func(l *level) {
			if ctx.Err() == nil && l.Len() <= mostMended {
				s.mendBorder(ctx, l)
			}
		}
	}
	s.run(t, reach, p)
}

// mendBorder applies local search to the edges between a level's sides. The long edges
// of a first tour cross most borders, so no window would ever hold them.
func (s *Sweeper) mendBorder(ctx context.Context, l *level) {
	w := s.window
	w.load(&l.loop)
	for p, v := range w.visits {
		if next := w.visits[w.Next(p)].Cluster; l.side[v.Cluster] != l.side[next] {
			w.unsettle(v.Cluster)
			w.unsettle(next)
		}
	}
	w.settle(ctx)
	l.set(&w.loop)
}

// limitFor returns the most clusters in a window that suits a reach.
func (s *Sweeper) limitFor(reach int) int {
	if !s.window.Placed() { // a part of a matrix may hold hardly any of its clusters' neighbours
		return s.window.Clusters()
	}
	return min(max(narrowWindow, clustersPerReach*reach), wideWindow)
}

func (s *Sweeper) run(t graph.Tour, reach int, p pass) {
	s.window.reach = reach
	top := s.level(0)
	top.fill(s.window.Graph, t)
	s.halve(0, 1, &p)
	top.Store(t)
}

func (s *Sweeper) level(depth int) *level {
	if depth == len(s.levels) {
		s.levels = append(s.levels, &level{side: make([]bool, len(s.rank))})
	}
	return s.levels[depth]
}

func (s *Sweeper) halve(depth int, share float64, p *pass) {
	l := s.level(depth)
	if l.Len() <= p.limit {
		s.window.load(&l.loop)
		p.work(s.window, share)
		l.set(&s.window.committed)
		return
	}
	s.divide(l, 0.35+float64(0.3*p.random.Float()), p.random)
	for _, side := range [...]bool{false, true} {
		s.within(depth, side, func() {
			s.halve(depth+1, share*float64(s.level(depth+1).Len())/float64(l.Len()), p)
		})
	}
	if p.mend != nil {
		p.mend(l)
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
	part.reserve(whole.Len())
	part.origin = slices.Grow(part.origin[:0], whole.Len())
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
	joined.reserve(whole.Len())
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
