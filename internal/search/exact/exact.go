// Package exact finds optimal tours of small instances, and proves them so. It is dynamic
// programming over the clusters that a path has covered, in which a lower bound on the rest
// of the tour rules out nearly all paths.
//
// Where clusters overlap, a tour may also stop at nodes that add no cover. The search first
// lets it pass through those as often as it likes. Whenever the best walk repeats a node, it
// tracks that node and searches again (Righini and Salani, 2008).
package exact

import (
	"context"
	"math"
	"runtime"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// running bounds the memory of a coordinator that starts many jobs at once.
var running = make(chan struct{}, runtime.GOMAXPROCS(0))

// Solve returns the best tour that it finds within a fixed effort and before ctx ends, or
// nil. Proved says that the tour is optimal or, if it is nil, that every tour has a
// forbidden arc. It gives up at once on a large instance, or one with precedence.
func Solve(ctx context.Context, g *graph.Graph) (t graph.Tour, proved bool) {
	in := g.Instance()
	if g.RealClusters() == 1 {
		return bestLoneNode(g), true
	}
	if in.Summary().Ordered || in.Nodes() > maxNodes || !in.Summary().Overlaps && g.RealClusters() > maxClusters {
		return nil, false
	}
	p := newProblem(g)
	if p == nil || p.all.size() > maxClusters && in.Nodes() > fewNodes {
		return nil, false
	}
	select {
	case running <- struct{}{}:
		defer func() { <-running }()
	case <-ctx.Done():
		return nil, false
	}
	s := solver{problem: p, effort: effort{ctx, p.steps()}, bestLength: beyondAnyTour}
	proved = s.solve()
	return p.tour(s.best), proved
}

func bestLoneNode(g *graph.Graph) (best graph.Tour) {
	lowest := gtsp.Score{Forbidden: math.MaxInt}
	for node, limit := g.Members(0); node < limit; node++ {
		t := graph.Tour{node}
		if g.Dummy() != graph.NoNode {
			t = append(t, g.Dummy())
		}
		if score, err := g.Instance().Score(g.Export(t)); err == nil && score.Less(lowest) {
			best, lowest = t, score
		}
	}
	return best
}

type solver struct {
	*problem
	effort
	// weights are multiplied by unit, a power of two, so that whole prices are fine enough.
	// Each arc also bears a toll, which adds up to less than a unit: among equal walks,
	// the one with the fewest arcs is the likeliest to be a tour.
	weights    matrix
	unit, toll int64
	heaviest   int64 // in size, of the allowed weights

	// A tracked node is visited at most once, and no way passes through it.
	tracked []int32
	bitOf   []set // by node; 0 unless it is tracked
	ways    ways

	// relaxed are the lengths from which bounds are made. They let ways pass through all
	// nodes, whose arcs are made heavier by a rebate so that none is negative.
	relaxed matrix
	rebates []int64 // for the first of the tracked nodes
	bound   bound

	best       []int32
	bestLength int64
}

// solve tries prices first where they take less work than the table.
func (s *solver) solve() (proved bool) {
	table, prices := s.tableSteps(), float64(4*roundsForWidth*s.pricedSteps())
	if min(table, prices) > float64(s.left) || !s.prepare() {
		return false
	}
	if prices < table && s.heaviest <= maxPricedWeight {
		var reserve int
		if table < float64(s.left)/2 {
			reserve = s.left - int(table/2)
		}
		s.left -= reserve
		if s.widen(s.newPriced()) {
			return true
		}
		s.left += reserve
		if s.overlaps && !s.track() { // the effort may have run out among the ways
			return false
		}
	}
	return table < float64(s.left) && s.widen(s.newTable())
}

func (s *solver) prepare() (ready bool) {
	n := s.nodes()
	if !s.spend(stepsForArc * n * n) {
		return false
	}
	s.unit = 1
	if s.graph.Penalty() <= maxPricedWeight/fineUnit {
		s.unit, s.toll = fineUnit, 1
	}
	s.weights, s.bitOf = newMatrix(n, func(from, to int32) int64 {
		w := s.weight(from, to)
		if w == never {
			return never
		}
		s.heaviest = max(s.heaviest, w*s.unit, -w*s.unit)
		return w*s.unit + s.toll
	}), make([]set, n)
	s.relaxed, s.ways = s.weights, ways{lengths: s.weights}
	if !s.overlaps {
		return true
	}
	rebates := make([]int64, n)
	for node, row := range s.weights {
		if least := slices.Min(row); least < 0 {
			rebates[node], s.rebates = -least, append(s.rebates, -least)
			s.tracked = append(s.tracked, int32(node))
		}
	}
	// With many rebates the bounds are useless, and with huge ones a tour could pass for impossible.
	if len(s.rebates) > mostRebates || s.rebates != nil && s.heaviest > maxPricedWeight {
		return false
	}
	raised := newMatrix(n, func(from, to int32) int64 { return min(never, s.weights[from][to]+rebates[from]) })
	s.relaxed = s.shortestWays(raised, func(node int32) bool { return node != s.dummy }).lengths
	return s.track()
}

// toBeat returns the most that a cycle can weigh if it costs less than one of this length.
func (s *solver) toBeat(length int64) int64 {
	return length&^(s.unit-1) - s.unit + s.toll*int64(s.nodes())
}

// rebatesLeft sums those of the nodes that a path has yet to visit.
func (s *solver) rebatesLeft(visited set) (sum int64) {
	for i, rebate := range s.rebates {
		if visited>>i&1 == 0 {
			sum += rebate
		}
	}
	return sum
}

// track adds to the tracked nodes, and reports whether the search can go on.
func (s *solver) track(nodes ...int32) bool {
	s.tracked = append(s.tracked, nodes...)
	if len(s.tracked) > setSize {
		return false
	}
	for i, node := range s.tracked {
		s.bitOf[node] = 1 << i
	}
	s.ways = s.shortestWays(s.weights, func(node int32) bool { return node != s.dummy && s.bitOf[node] == 0 })
	return s.left > 0
}

// widen searches ever wider, until a search has room for all paths that may beat the best cycle.
func (s *solver) widen(b bound) (proved bool) {
	s.bound = b
	for width := firstWidth; width <= maxWidth && s.left > 0; {
		walk, length, exhaustive := s.search(width)
		if twice := repeated(walk); twice != nil {
			if !s.track(twice...) {
				return false
			}
			continue
		}
		if walk != nil {
			s.best, s.bestLength = walk, length
		}
		if exhaustive {
			return true
		}
		width *= widthGrowth
		b.sharpen(s.bestLength)
	}
	return false
}

func repeated(walk []int32) (nodes []int32) {
	for i, node := range walk {
		if slices.Contains(walk[:i], node) && !slices.Contains(nodes, node) {
			nodes = append(nodes, node)
		}
	}
	return nodes
}
