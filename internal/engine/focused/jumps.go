package focused

import (
	"cmp"
	"context"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/search/cross"
	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/internal/search/improve"
)

// mendJumps returns t with its longest edges rearranged among each other. Their ends are
// seldom neighbours, so no ant would try that. In a problem of their own they are: first
// the very longest, and then more and more.
func (c *colony) mendJumps(ctx context.Context, t graph.Tour) graph.Tour {
	if !c.Placed() || !c.Symmetric() || c.Frame() != nil || c.Clusters() < jumpsFrom {
		return t
	}
	for count, jumps := fewestJumps, c.jumps(t); len(jumps) > 1; count *= 4 {
		if shorter := c.rearrange(ctx, t, jumps[:min(count, len(jumps))]); shorter != nil {
			t, jumps = shorter, c.jumps(shorter)
		}
		if count >= len(jumps) {
			break
		}
	}
	return t
}

// jumps returns the positions after which an edge is far longer than most, the longest first.
func (c *colony) jumps(t graph.Tour) []int {
	edge := func(p int) int64 { return c.Weight(t[p], t[(p+1)%len(t)]) }
	var found []int
	for p := range t {
		if float64(edge(p)) > shortestJump*c.Cooling.Unit {
			found = append(found, p)
		}
	}
	slices.SortStableFunc(found, func(p, q int) int { return cmp.Compare(edge(q), edge(p)) })
	return found[:min(len(found), len(t)/clustersPerJump, mostJumps)]
}

// rearrange applies local search to the edges after some positions, and to no others.
// It returns nil if that gains nothing.
func (c *colony) rearrange(ctx context.Context, t graph.Tour, positions []int) graph.Tour {
	var piece graph.Piece
	for _, p := range slices.Sorted(slices.Values(positions)) {
		from, to := t[p], t[(p+1)%len(t)]
		switch {
		case piece.Nodes != nil && piece.Nodes[0] == to: // it would close the piece's first path
		case piece.Nodes != nil && piece.Nodes[len(piece.Nodes)-1] == from:
			piece.Nodes = append(piece.Nodes, to)
			piece.Paths[len(piece.Paths)-1]++
		default:
			piece.Nodes, piece.Paths = append(piece.Nodes, from, to), append(piece.Paths, 2)
		}
	}
	part, err := c.Part(piece)
	if err != nil || len(piece.Paths) < 2 {
		return nil
	}
	near, err := graph.NewNeighbours(ctx, part.Graph, mostNeighbours, 1)
	if err != nil { // ctx has ended
		return nil
	}
	order := slices.Clone(part.Start)
	improve.NewSweeper(near).Descend(ctx, order, jumpReach, c.random)
	changed, whole := part.Piece(order)
	if !whole || part.Length(order) >= part.Length(part.Start) {
		return nil
	}
	return cross.Patch(c.Graph, t, []graph.Piece{piece}, []graph.Piece{changed})
}
