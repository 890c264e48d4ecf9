package colony

import (
	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/internal/search/repeatable"
)

// trails is a focused colony's pheromone, on the edges of the neighbour lists.
// It marks the edges that lead ants to shorter tours. Marking the best tour's
// edges, as HACS does, would only lead them back to the tour they started from.
type trails struct {
	pheromone
	rates
	nearness []float32 // by rank in a list
}

// Levels, relative to the initial one.
const rewardedLevel, wornLevel = 8, 0.2

func restoreTrails(n *graph.Neighbours, p Params, snapshot []byte, migrants []State) (*trails, error) {
	t := &trails{rates: p.rates(focusedDefaults), nearness: make([]float32, n.Width())}
	for rank := range t.nearness {
		t.nearness[rank] = float32(repeatable.Pow(float64(rank+1), -t.beta))
	}
	var err error
	t.pheromone, err = restorePheromone(n.Nodes()*n.Width(), 1, snapshot, migrants)
	return t, err
}

// update rewards the edges that an ant followed if it shortened the tour, and
// wears them otherwise.
func (t *trails) update(followed []int, shortened bool) {
	level, rate := float32(wornLevel), float32(t.xi)
	if shortened {
		level, rate = rewardedLevel, float32(t.rho)
	}
	for _, edge := range followed {
		t.approach(edge, level, rate)
	}
}
