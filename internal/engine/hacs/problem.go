package hacs

import (
	"context"
	"math"
	"sync"

	"github.com/myrmex-gtsp/myrmex/internal/search/construct"
	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/internal/search/repeatable"
)

// problem is what all HACS colonies on one instance share.
type problem struct {
	*graph.Neighbours
	start graph.Tour // the shortest nearest-neighbour tour
	// lowest is the lowest weight if that is negative, and else 0.
	lowest int64

	mutex    sync.Mutex
	lastBeta float64
	lastNear []float32 // the nearness table for lastBeta
}

func prepare(ctx context.Context, g *graph.Graph) (*problem, error) {
	neighbours, err := graph.NewNeighbours(ctx, g.Tabulated(), neighbourCount, 0)
	if err != nil {
		return nil, err
	}
	t := &problem{Neighbours: neighbours}
	for node := range int32(g.Nodes()) {
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		for _, near := range t.Of(node) {
			if t.Ordinary(near.Weight) {
				t.lowest = min(t.lowest, near.Weight)
			}
		}
		if tour := construct.NearestNeighbour(t.Neighbours, graph.Tour{node}, nil); t.start == nil || t.Length(tour) < t.Length(t.start) {
			t.start = tour
		}
	}
	return t, nil
}

// positive is the distance that the published formulas divide by: a weight,
// shifted if any is negative, and half a unit where it would be zero.
func (t *problem) positive(weight int64) float64 { return max(float64(weight-t.lowest), 0.5) }

func (t *problem) positiveLength(tour graph.Tour) float64 {
	var length float64
	for i, from := range tour {
		length += t.positive(t.Weight(from, tour[(i+1)%len(tour)]))
	}
	return length
}

// nearnessTable returns 1/d^β for every arc, scaled so that the largest in each
// row is 1. It returns nil if ctx ends.
func (t *problem) nearnessTable(ctx context.Context, beta float64) []float32 {
	const faintest = 1e-30 // keeps sums clear of slow subnormal numbers
	t.mutex.Lock()
	defer t.mutex.Unlock()
	if t.lastNear != nil && t.lastBeta == beta {
		return t.lastNear
	}
	n := int32(t.Nodes())
	table := make([]float32, 0, n*n)
	for from := range n {
		if ctx.Err() != nil {
			return nil
		}
		nearest := math.Inf(1)
		for to := range n {
			if t.ClusterOf(to) != t.ClusterOf(from) {
				nearest = min(nearest, t.positive(t.Weight(from, to)))
			}
		}
		for to := range n {
			table = append(table, float32(max(faintest, repeatable.Pow(min(1, nearest/t.positive(t.Weight(from, to))), beta))))
		}
	}
	t.lastBeta, t.lastNear = beta, table
	return table
}
