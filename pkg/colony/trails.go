package colony

import (
	"github.com/myrmex-gtsp/myrmex/internal/repeatable"
	"github.com/myrmex-gtsp/myrmex/internal/search"
)

// trails is a focused colony's pheromone, on the edges of the neighbour lists.
type trails struct {
	*search.Neighbours
	pheromone
	rates
	nearness []float32 // by rank in a list
}

var (
	peak     = float32(P("peak", 8))
	pDeposit = int(P("deposit", 0))
	pEvap    = float32(P("evap", 0.02))
)

func restoreTrails(n *search.Neighbours, p Params, snapshot []byte, migrants []State) (*trails, error) {
	t := &trails{Neighbours: n, rates: p.rates(focusedDefaults), nearness: make([]float32, n.Width())}
	if p.NoPheromone {
		t.rho, t.xi = 0, 0
	}
	for rank := range t.nearness {
		t.nearness[rank] = float32(repeatable.Pow(float64(rank+1), -t.beta))
	}
	var err error
	t.pheromone, err = restorePheromone(n.Nodes()*n.Width(), 1, snapshot, migrants)
	return t, err
}

func (t *trails) reinforce(current, best search.Tour) {
	if pDeposit&3 == 0 || t.rho == 0 {
		return
	}
	for edge := range t.levels {
		t.approach(edge, 1, pEvap)
	}
	for i, tour := range [...]search.Tour{current, best} {
		if pDeposit>>i&1 == 0 {
			continue
		}
		from := tour[len(tour)-1]
		for _, to := range tour {
			t.lay(from, to)
			if t.Symmetric() {
				t.lay(to, from)
			}
			from = to
		}
	}
}

func (t *trails) lay(from, to int32) {
	for rank, near := range t.Of(from) {
		if near.Cluster == t.ClusterOf(to) {
			t.approach(int(from)*t.Width()+rank, peak, float32(t.rho))
			return
		}
	}
}
