package construct

import (
	"math"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
)

// Patched joins the cycles of a graph's Assignment into one tour, each time the
// smallest with another by the cheapest exchange of two arcs. It returns nil if
// there is no assignment, and takes O(m² log m) time at worst.
func Patched(g *graph.Graph) graph.Tour {
	predecessor := g.Assignment()
	if predecessor == nil {
		return nil
	}
	weight := func(from, to int) int64 { return g.Weight(int32(from), int32(to)) }
	for {
		cycle, inside := smallestCycle(predecessor), make([]bool, len(predecessor))
		if len(cycle) == len(predecessor) {
			slices.Reverse(cycle)
			return g.WithEndsInPlace(cycle)
		}
		for _, node := range cycle {
			inside[node] = true
		}
		cheapest, first, second := int64(math.MaxInt64), 0, 0
		for _, node := range cycle {
			a := int(node)
			for b, beforeB := range predecessor {
				if inside[b] {
					continue
				}
				if added := weight(predecessor[a], b) + weight(beforeB, a) - weight(beforeB, b) - weight(predecessor[a], a); added < cheapest {
					cheapest, first, second = added, a, b
				}
			}
		}
		predecessor[first], predecessor[second] = predecessor[second], predecessor[first]
	}
}

// smallestCycle returns the nodes of the smallest cycle, from last to first.
func smallestCycle(predecessor []int) (smallest graph.Tour) {
	seen := make([]bool, len(predecessor))
	for node := range predecessor {
		var cycle graph.Tour
		for ; !seen[node]; node = predecessor[node] {
			cycle, seen[node] = append(cycle, int32(node)), true
		}
		if cycle != nil && (smallest == nil || len(cycle) < len(smallest)) {
			smallest = cycle
		}
	}
	return smallest
}
