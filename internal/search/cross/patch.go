package cross

import (
	"cmp"
	"math"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
)

// Patch replaces some of a tour's pieces: old[i] by changed[i], which has the same
// clusters and the same ends. Changes that are each sound can together split the tour
// into several cycles. Patch joins those again, so no change is dropped. It takes O(m) time.
func Patch(g *graph.Graph, base graph.Tour, old, changed []graph.Piece) graph.Tour {
	before := make(links, g.Clusters())
	linkTour(g, before, base)
	patched := slices.Clone(before)
	for i := range old {
		for path := range old[i].Each {
			for step, node := range path[1:] {
				patched[g.ClusterOf(path[step])].next, patched[g.ClusterOf(node)].previous = unlinked, unlinked
			}
		}
		for path := range changed[i].Each {
			for step, node := range path[1:] {
				patched[g.ClusterOf(node)].node = node
				patched.connect(g.ClusterOf(path[step]), g.ClusterOf(node))
			}
		}
	}
	for joinCycles(g, patched, before) {
	}
	return g.WithEndsInPlace(trace(g, make(graph.Tour, 0, len(base)), patched, 0))
}

const unlinked = -1

// connect adds an edge between two clusters that each have a side unlinked. In an
// asymmetric graph, those must be the sides that face each other.
func (l links) connect(from, to int32) {
	replace(unlinked, to, &l[from].next, &l[from].previous)
	replace(unlinked, from, &l[to].previous, &l[to].next)
}

func replace(old, with int32, preferred, other *int32) {
	if *preferred == old {
		*preferred = with
	} else {
		*other = with
	}
}

// swap exchanges the edges a-c and d-b for a-b and d-c.
type swap struct {
	a, b, c, d int32
	added      int64
}

// joinCycles joins the cycles of l by the cheapest swaps at places where the tour
// before passed between them. It reports whether there was more than one.
func joinCycles(g *graph.Graph, l, before links) bool {
	cycleOf, joinedTo := slices.Repeat([]int32{unlinked}, len(l)), []int32(nil)
	var cycle graph.Tour
	for c := range int32(len(l)) {
		if cycleOf[c] != unlinked {
			continue
		}
		cycle = trace(g, cycle[:0], l, c)
		for _, node := range cycle {
			cycleOf[g.ClusterOf(node)] = int32(len(joinedTo))
		}
		joinedTo = append(joinedTo, int32(len(joinedTo)))
	}
	if len(joinedTo) == 1 {
		return false
	}
	var swaps []swap
	for a := range int32(len(l)) {
		if b := before[a].next; cycleOf[a] != cycleOf[b] {
			swaps = append(swaps, cheapestSwap(g, l, a, b))
		}
	}
	slices.SortStableFunc(swaps, func(s, t swap) int { return cmp.Compare(s.added, t.added) })
	root := func(cluster int32) int32 {
		cycle := cycleOf[cluster]
		for joinedTo[cycle] != cycle {
			cycle = joinedTo[cycle]
		}
		return cycle
	}
	for _, s := range swaps {
		if root(s.a) == root(s.b) || cheapestSwap(g, l, s.a, s.b) != s { // an earlier swap has come between
			continue
		}
		joinedTo[root(s.a)] = root(s.b)
		replace(s.c, s.b, &l[s.a].next, &l[s.a].previous)
		replace(s.b, s.c, &l[s.d].next, &l[s.d].previous)
		replace(s.d, s.a, &l[s.b].previous, &l[s.b].next)
		replace(s.a, s.d, &l[s.c].previous, &l[s.c].next)
	}
	return true
}

// cheapestSwap returns the one that adds an edge from a to b.
func cheapestSwap(g *graph.Graph, l links, a, b int32) swap {
	weight := func(from, to int32) int64 { return g.Weight(l[from].node, l[to].node) }
	afterA, beforeB := []int32{l[a].next, l[a].previous}, []int32{l[b].previous, l[b].next}
	if !g.Symmetric() {
		afterA, beforeB = afterA[:1], beforeB[:1]
	}
	best := swap{added: math.MaxInt64}
	for _, c := range afterA {
		for _, d := range beforeB {
			if added := weight(a, b) + weight(d, c) - weight(a, c) - weight(d, b); added < best.added {
				best = swap{a, b, c, d, added}
			}
		}
	}
	return best
}
