package graph

import (
	"context"
	"math"
	"slices"
)

// potentials are amounts taken off every arc, one for the node that it leaves
// and one for the node that it enters. That changes all tours alike.
type potentials struct {
	leave, enter []int64
	total        int64 // taken off a tour
	predecessor  []int // in the cheapest assignment
}

// Reduced returns the graph with each weight replaced by what a tour loses
// through that arc, compared with the cheapest way to give every node a
// successor. On asymmetric costs with no geometry that is a far better guide
// than the arc's own cost (Karp, 1979). Other graphs are returned as they are.
func (g *Graph) Reduced(ctx context.Context) *Graph {
	ceiling := 2*g.instance.WeightBound() + 1
	if g.symmetric || g.Placed() || g.nodes != g.Clusters() || float64(ceiling)*float64(g.nodes)*float64(g.nodes) > 1<<56 {
		return g
	}
	p := &potentials{}
	p.leave, p.enter, p.predecessor = Assign(ctx, g.nodes, func(from, to int) int64 {
		if from == to {
			return ceiling
		}
		return max(-ceiling, min(g.Weight(int32(from), int32(to)), ceiling))
	})
	for node := range g.nodes {
		p.total += p.leave[node] + p.enter[node]
	}
	start, end := g.Ends() // nothing is taken off a Pinned arc
	if start != NoNode {
		p.total -= p.of(g.dummy, start)
	}
	if end != NoNode {
		p.total -= p.of(end, g.dummy)
	}
	reduced := *g
	reduced.table, reduced.potentials = nil, p
	return &reduced
}

func (p *potentials) of(from, to int32) int64 { return p.leave[from] + p.enter[to] }

// Assignment returns each node's predecessor in the cheapest assignment, or nil
// unless the graph is Reduced by a complete one.
func (g *Graph) Assignment() []int {
	if g.potentials == nil || slices.Contains(g.potentials.predecessor, -1) {
		return nil
	}
	return slices.Clone(g.potentials.predecessor)
}

// Assign gives each column a row as its owner, at the least total cost, by
// shortest augmenting paths. It returns amounts whose sum for a row and a column
// is at most their cost. If that takes too long, some columns keep the owner -1.
func Assign(ctx context.Context, m int, cost func(row, column int) int64) (rows, columns []int64, owner []int) {
	mostSteps := max(60_000_000, 24*m*m) // a fraction of a second, or a few readings of the matrix
	rows, columns = make([]int64, m), slices.Repeat([]int64{math.MaxInt64}, m)
	for row := range m {
		for column := range m {
			columns[column] = min(columns[column], cost(row, column))
		}
	}
	owner = slices.Repeat([]int{-1}, m)
	distance, before, settled := make([]int64, m), make([]int, m), make([]bool, m)
	for root, steps := 0, 0; root < m && steps < mostSteps && ctx.Err() == nil; root++ {
		clear(settled)
		for column := range distance {
			distance[column] = math.MaxInt64
		}
		last, offset := -1, int64(0)
		for row := root; row >= 0; steps += m {
			nearest := -1
			for column := range m {
				if settled[column] {
					continue
				}
				if d := offset + cost(row, column) - columns[column]; d < distance[column] {
					distance[column], before[column] = d, last
				}
				if nearest < 0 || distance[column] < distance[nearest] || distance[column] == distance[nearest] && owner[column] < 0 {
					nearest = column
				}
			}
			last, settled[nearest] = nearest, true
			if row = owner[last]; row >= 0 {
				offset = distance[last] - cost(row, last) + columns[last]
			}
		}
		for column := range m {
			if settled[column] {
				columns[column] += distance[column] - distance[last]
			}
		}
		for ; before[last] >= 0; last = before[last] {
			owner[last] = owner[before[last]]
		}
		owner[last] = root
	}
	for row := range m {
		rows[row] = math.MaxInt64
		for column := range m {
			rows[row] = min(rows[row], cost(row, column)-columns[column])
		}
	}
	return rows, columns, owner
}
