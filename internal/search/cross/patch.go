package cross

import (
	"errors"
	"math"

	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
)

// Patch applies to base the changes that each variant made to it, each in a
// region of its own. Changes that are each sound can together split the tour
// into several cycles; Patch joins those again, so no change is dropped.
// It takes O(m) time for each variant and for each join.
func Patch(g *graph.Graph, base graph.Tour, variants []graph.Tour) (graph.Tour, error) {
	m := g.Clusters()
	old, patched, variant := make(links, m), make(links, m), make(links, m)
	linkTour(g, old, base)
	copy(patched, old)
	for _, t := range variants {
		linkTour(g, variant, t)
		for c, l := range variant {
			if l != old[c] && (!g.Symmetric() || l != link{old[c].node, old[c].next, old[c].previous}) {
				patched[c] = l
			}
		}
	}
	if !mutual(g, patched) {
		return nil, errors.New("the changes of two regions overlap")
	}
	for {
		cycle := trace(g, make(graph.Tour, 0, m), patched, 0)
		if len(cycle) == m {
			return g.WithEndsInPlace(cycle), nil
		}
		join(g, patched, old, cycle)
	}
}

// mutual reports whether both ends of every edge know of it.
func mutual(g *graph.Graph, l links) bool {
	for c, own := range l {
		next, previous := l[own.next], l[own.previous]
		if next.previous != int32(c) && (!g.Symmetric() || next.next != int32(c)) ||
			previous.next != int32(c) && (!g.Symmetric() || previous.previous != int32(c)) {
			return false
		}
	}
	return true
}

// join connects cycle to another by the cheapest swap of two edges at a place
// where the old tour passed between the two.
func join(g *graph.Graph, l, old links, cycle graph.Tour) {
	inside := make([]bool, len(l))
	for _, node := range cycle {
		inside[g.ClusterOf(node)] = true
	}
	weight := func(from, to int32) int64 { return g.Weight(l[from].node, l[to].node) }
	best, ends := int64(math.MaxInt64), [4]int32{}
	for a := range int32(len(l)) {
		b := old[a].next
		if inside[a] == inside[b] {
			continue
		}
		afterA, beforeB := []int32{l[a].next}, []int32{l[b].previous}
		if g.Symmetric() {
			afterA, beforeB = append(afterA, l[a].previous), append(beforeB, l[b].next)
		}
		for _, c := range afterA {
			for _, d := range beforeB {
				if added := weight(a, b) + weight(d, c) - weight(a, c) - weight(d, b); added < best {
					best, ends = added, [4]int32{a, b, c, d}
				}
			}
		}
	}
	a, b, c, d := ends[0], ends[1], ends[2], ends[3]
	replace := func(old, with int32, preferred, other *int32) {
		if *preferred == old {
			*preferred = with
		} else {
			*other = with
		}
	}
	replace(c, b, &l[a].next, &l[a].previous)
	replace(b, c, &l[d].next, &l[d].previous)
	replace(d, a, &l[b].previous, &l[b].next)
	replace(a, d, &l[c].previous, &l[c].next)
}
