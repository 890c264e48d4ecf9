// Package construct builds first tours.
package construct

import (
	"context"

	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/internal/search/repeatable"
)

// First returns the tour that a search begins with.
func First(ctx context.Context, n *graph.Neighbours, random *repeatable.Random) (graph.Tour, error) {
	if t := patched(ctx, n); t != nil {
		return t, nil
	}
	if suitsGreedy(n.Graph) {
		return greedy(n, random), nil
	}
	t, err := Insertion(ctx, n, random)
	if err != nil {
		return nil, err
	}
	return orWalked(n, t, random), nil
}

// Quick returns a random tour that is good enough for a population, in the least time.
//
// Nearest neighbour is the quickest on a matrix, but leaves crossings. Unless local
// search can reverse them away, a population of such tours never grows alike.
func Quick(ctx context.Context, n *graph.Neighbours, random *repeatable.Random) (graph.Tour, error) {
	if n.Symmetric() && isPlainMatrix(n) {
		return Walk(n, random), nil
	}
	t, err := insert(ctx, n, random, quickProbes)
	if err != nil {
		return nil, err
	}
	return orWalked(n, t, random), nil
}

// orWalked returns an inserted tour, or nearest neighbour's if that is shorter. It is
// far shorter on a matrix that hides no geometry.
func orWalked(n *graph.Neighbours, inserted graph.Tour, random *repeatable.Random) graph.Tour {
	if isPlainMatrix(n) {
		if walked := Walk(n, random); n.Length(walked) < n.Length(inserted) {
			return walked
		}
	}
	return inserted
}

func isPlainMatrix(n *graph.Neighbours) bool { return !n.Placed() && !n.Tied() }
