package testcase

import (
	"math/rand/v2"
	"testing"

	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// Fixed is Instance with fixed edges: each arc of one random tour is among them
// with the given chance, unless it is forbidden. One in four symmetric instances
// has them one-way.
func (k Kind) Fixed(tb testing.TB, random *rand.Rand, clusters, size int, chance float64) *gtsp.Instance {
	tb.Helper()
	seed := random.Uint64()
	free := k.Instance(tb, rand.New(rand.NewPCG(seed, 0)), clusters, size)
	p, route := k.problem(tb, rand.New(rand.NewPCG(seed, 0)), clusters, size)
	p.FixedOneWay = !free.Summary().Symmetric || random.IntN(4) == 0
	tour := RandomTour(random, free)
	if !free.Route().Open {
		tour = append(tour, tour[0])
	}
	for _, i := range random.Perm(len(tour) - 1) {
		from, to := tour[i], tour[i+1]
		if !p.FixedOneWay && random.IntN(2) == 0 {
			from, to = to, from
		}
		if random.Float64() < chance && from != to && free.Weight(from, to) != gtsp.Forbidden {
			p.FixedEdges = append(p.FixedEdges, [2]int{from, to})
		}
	}
	return build(tb, p, route)
}
