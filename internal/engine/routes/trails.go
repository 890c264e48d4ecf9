package routes

import (
	"github.com/myrmex-gtsp/myrmex/internal/search/pheromone"
	"github.com/myrmex-gtsp/myrmex/internal/search/repeatable"
)

// trails is a colony's pheromone. It lies between each node and its nearest
// neighbours, and marks the pairs at which ants have lately improved the plan.
type trails struct {
	table    pheromone.Table
	rates    pheromone.Rates
	nearness [trailWidth]float32 // by rank in a list
}

func restoreTrails(p *problem, rates pheromone.Rates, snapshot []byte, others [][]byte) (t *trails, err error) {
	t = &trails{rates: rates}
	for rank := range t.nearness {
		t.nearness[rank] = float32(repeatable.Pow(float64(rank+1), -rates.Beta))
	}
	t.table, err = pheromone.Restore(p.Nodes()*trailWidth, 1, snapshot, others)
	return t, err
}

// follow draws a neighbour of a node, or returns the node's own cluster if it has none.
func (t *trails) follow(p *problem, node int32, random *repeatable.Random) (cluster int32, trail int) {
	near, first := p.neighbours(node), int(node)*trailWidth
	if len(near) == 0 {
		return p.ClusterOf(node), first
	}
	var store [trailWidth]float32
	weights, total := store[:min(len(near), trailWidth)], float32(0)
	for rank := range weights {
		weights[rank] = float32(t.nearness[rank] * t.table.Levels[first+rank])
		total += weights[rank]
	}
	rank := pheromone.Draw(random, weights, total, t.rates.Q0)
	return near[rank].cluster, first + rank
}

// reward strengthens a trail that led to a better plan, and wears any other.
func (t *trails) reward(trail int, improved bool) {
	if improved {
		t.table.Approach(trail, rewardedLevel, float32(t.rates.Rho))
	} else {
		t.table.Approach(trail, wornLevel, float32(t.rates.Xi))
	}
}
