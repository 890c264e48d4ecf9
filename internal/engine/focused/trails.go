package focused

import (
	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/internal/search/pheromone"
	"github.com/myrmex-gtsp/myrmex/internal/search/repeatable"
)

// trails is a focused colony's pheromone, on the edges of the neighbour lists.
// It marks the edges that lead ants to shorter tours. Marking the best tour's
// edges, as HACS does, would only lead them back to the tour they started from.
type trails struct {
	pheromone.Table
	pheromone.Rates
	nearness []float32 // by rank in a list
}

func restoreTrails(n *graph.Neighbours, rates pheromone.Rates, snapshot []byte, others [][]byte) (*trails, error) {
	t := &trails{Rates: rates, nearness: make([]float32, n.Width())}
	for rank := range t.nearness {
		t.nearness[rank] = float32(repeatable.Pow(float64(rank+1), -t.Beta))
	}
	var err error
	t.Table, err = pheromone.Restore(n.Nodes()*n.Width(), 1, snapshot, others)
	return t, err
}

// update rewards the edges that an ant followed if it shortened the tour, and
// wears them otherwise.
func (t *trails) update(followed []int, shortened bool) {
	level, rate := float32(wornLevel), float32(t.Xi)
	if shortened {
		level, rate = rewardedLevel, float32(t.Rho)
	}
	for _, edge := range followed {
		t.Approach(edge, level, rate)
	}
}
