package colony

import (
	"context"
	"math"
	"slices"
	"sync"

	"github.com/myrmex-gtsp/myrmex/internal/repeatable"
	"github.com/myrmex-gtsp/myrmex/internal/search"
)

// hacsTerrain is what all HACS colonies on one instance share.
type hacsTerrain struct {
	*search.Neighbours
	start search.Tour // the shortest nearest-neighbour tour
	// lowest is the lowest weight if that is negative, and else 0.
	lowest int64

	mutex    sync.Mutex
	lastBeta float64
	lastNear []float32 // the nearness table for lastBeta
}

func newHACSTerrain(ctx context.Context, g *search.Graph) (*hacsTerrain, error) {
	neighbours, err := search.NewNeighbours(ctx, g.Tabulated(), hacsNeighbours, false)
	if err != nil {
		return nil, err
	}
	t := &hacsTerrain{Neighbours: neighbours}
	tour, visited := make(search.Tour, g.Clusters()), make([]bool, g.Clusters())
	for node := range int32(g.Nodes()) {
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		for _, near := range t.Of(node) {
			if t.Ordinary(near.Weight) {
				t.lowest = min(t.lowest, near.Weight)
			}
		}
		t.nearestNeighbourTour(tour, node, visited)
		if t.start == nil || t.Length(tour) < t.Length(t.start) {
			t.start = slices.Clone(tour)
		}
	}
	return t, nil
}

func (t *hacsTerrain) nearestNeighbourTour(tour search.Tour, start int32, visited []bool) {
	clear(visited)
	tour[0] = start
	for step := 1; step < len(tour); step++ {
		visited[t.ClusterOf(tour[step-1])] = true
		tour[step] = t.nearestUnvisited(tour[step-1], visited)
	}
}

func (t *hacsTerrain) nearestUnvisited(from int32, visited []bool) (nearest int32) {
	for _, near := range t.Of(from) {
		if !visited[near.Cluster] {
			return near.Node
		}
	}
	shortest := int64(math.MaxInt64)
	for cluster, done := range visited {
		if done {
			continue
		}
		if node, weight := t.NearestMember(from, int32(cluster)); weight < shortest {
			nearest, shortest = node, weight
		}
	}
	return nearest
}

// positive is the distance that the published formulas divide by: a weight,
// shifted if any is negative, and half a unit where it would be zero.
func (t *hacsTerrain) positive(weight int64) float64 { return max(float64(weight-t.lowest), 0.5) }

func (t *hacsTerrain) positiveLength(tour search.Tour) float64 {
	var length float64
	for i, from := range tour {
		length += t.positive(t.Weight(from, tour[(i+1)%len(tour)]))
	}
	return length
}

// nearnessTable returns 1/d^β for every arc, scaled so that the largest in each
// row is 1. It returns nil if ctx ends.
func (t *hacsTerrain) nearnessTable(ctx context.Context, beta float64) []float32 {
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
