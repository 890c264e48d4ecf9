package exact

import (
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
)

// ways holds the shortest way between each two nodes. Where clusters overlap, a tour
// may pass through nodes that add no cover, and elsewhere a way is one arc.
type ways struct {
	lengths matrix
	via     []int32 // for each two nodes, one on the way or NoNode; nil if all ways are arcs
}

// shortestWays finds the ways through the passable nodes, whose arcs must not be
// negative (Floyd and Warshall). They are of no use once the effort is spent.
func (e *effort) shortestWays(weights matrix, passable func(node int32) bool) ways {
	n := len(weights)
	w := ways{newMatrix(n, func(from, to int32) int64 { return weights[from][to] }), slices.Repeat([]int32{graph.NoNode}, n*n)}
	for node, onward := range w.lengths {
		if !passable(int32(node)) || !e.spend(n*n) {
			continue
		}
		for from, row := range w.lengths {
			if row[node] >= beyondAnyTour {
				continue
			}
			there, via, row := row[node], w.via[from*n:][:len(onward)], row[:len(onward)]
			for to, rest := range onward {
				if there+rest < row[to] {
					row[to], via[to] = there+rest, int32(node)
				}
			}
		}
	}
	return w
}

// appendBetween appends the nodes on a way, without its ends.
func (w ways) appendBetween(walk []int32, from, to int32) []int32 {
	if w.via == nil {
		return walk
	}
	via := w.via[int(from)*len(w.lengths)+int(to)]
	if via == graph.NoNode {
		return walk
	}
	return w.appendBetween(append(w.appendBetween(walk, from, via), via), via, to)
}
