package focused

import "github.com/myrmex-gtsp/myrmex/internal/search/graph"

// depth is how the search treats one kind of graph.
type depth struct {
	neighbours, perQuadrant int
	// The reach of local search in each pass over the first tour, over a tour for the
	// population, and after an ant. The last grows with each sweep.
	firstReaches          []int
	quickReach            int
	antReach, reachGrowth float64
	// warmth scales all temperatures.
	warmth float64
	// The rules of crossing loosen as breeding goes on, so that the tours stay unlike each
	// other for as long as there is time to profit from it. The price of a common edge, in
	// typical edges, falls to 0. The share of the differing edges that a child may take grows.
	firstPrice, firstShare, lastShare float64
	// bridgeHops is the most steps between two cuts of a bridge.
	bridgeHops int
}

func depthFor(g *graph.Graph) *depth {
	switch {
	case !g.Symmetric():
		return &oneWay
	case g.Nodes() < 2*g.Clusters():
		return &orderOnly
	}
	return &choosing
}

// reach returns that of the next ants. A run that is short for its size is best spent on
// many cheap ones, and so is a population.
func (c *colony) reach() int {
	most := longestReach
	if c.Population != nil {
		most = breedingReach
	}
	return min(most, int(c.depth.antReach+float64(c.depth.reachGrowth*c.Sweeps)))
}
