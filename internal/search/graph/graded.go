package graph

import (
	"context"
	"slices"
)

// Graded returns a Tabulated graph in which a forbidden arc weighs the penalty and
// more, the longer the way round it by allowed arcs. Where few arcs are allowed,
// that tells the search which gaps are nearly closed. It returns other graphs as
// they are.
func (g *Graph) Graded(ctx context.Context) *Graph {
	if g.table == nil || g.Placed() || g.Tied() || g.Frame() != nil || !g.instance.Summary().Forbids {
		return g
	}
	exits := g.cheapExits()
	if exits == nil {
		return g
	}
	graded := *g
	graded.table = slices.Clone(g.table)
	around := make([]int64, len(g.table))
	for from := 0; from < g.nodes && ctx.Err() == nil; from++ {
		g.waysRound(int32(from), exits, around[from*g.nodes:][:g.nodes])
	}
	for at, w := range g.table {
		if w != g.penalty {
			continue
		}
		grade := around[at]
		if g.symmetric {
			grade = min(grade, around[at%g.nodes*g.nodes+at/g.nodes])
		}
		graded.table[at] += min(grade, g.instance.Summary().WeightBound, g.penalty/4)
	}
	return &graded
}

// cheapExits lists each node's cheapest allowed arcs, or returns nil unless most
// arcs are forbidden. It leaves out the nodes that lead almost anywhere, such as a
// depot, since a tour can pass through them only once.
func (g *Graph) cheapExits() [][]hop {
	const width = 10
	exits, allowed := make([][]hop, g.nodes), 0
	for from := range int32(g.nodes) {
		var list []hop
		for to, w := range g.Row(from) {
			if w != g.penalty && g.clusterOf[to] != g.clusterOf[from] {
				list = append(list, hop{max(w, 0), int32(to)})
			}
		}
		allowed += len(list)
		if allowed > len(g.table)/8 {
			return nil
		}
		if len(list) < g.nodes/2 {
			slices.SortStableFunc(list, hop.compare)
			exits[from] = list[:min(len(list), width)]
		}
	}
	return exits
}

// waysRound fills lengths by Dijkstra's algorithm for the nodes nearest to one, and
// takes all others to be twice as far as the last of those.
func (g *Graph) waysRound(from int32, exits [][]hop, lengths []int64) {
	const nearest, unknown = 200, -1
	for to := range lengths {
		lengths[to] = unknown
	}
	queue, farthest := hops{{0, from}}, int64(0)
	for left := nearest; left > 0 && len(queue) > 0; {
		next := queue.pop()
		if lengths[next.to] != unknown {
			continue
		}
		lengths[next.to], farthest, left = next.length, next.length, left-1
		for _, exit := range exits[next.to] {
			if lengths[exit.to] == unknown {
				queue.push(hop{min(next.length+exit.length, g.penalty), exit.to})
			}
		}
	}
	for to, length := range lengths {
		if length == unknown {
			lengths[to] = 2 * farthest
			if len(queue) == 0 { // there is no way at all
				lengths[to] = g.penalty
			}
		}
	}
}
