package graph_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testcase"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testgraph"
)

func pathLength(g *graph.Graph, path []int32) (length int64) {
	for i := range path[1:] {
		length += g.Weight(path[i], path[i+1])
	}
	return length
}

// shortestPath tries all nodes for the clusters between the path's ends.
func shortestPath(g *graph.Graph, path []int32) int64 {
	if len(path) == 2 {
		return pathLength(g, path)
	}
	best := int64(math.MaxInt64)
	for node, limit := g.Members(g.ClusterOf(path[1])); node < limit; node++ {
		best = min(best, g.Weight(path[0], node)+shortestPath(g, append([]int32{node}, path[2:]...)))
	}
	return best
}

func TestRefineGainsWhatItPredicts(t *testing.T) {
	testcase.EachKind(t, func(t *testing.T, kind testcase.Kind, random *rand.Rand) {
		for _, size := range []int{6, 30} {
			g, exact := graph.New(kind.Instance(t, random, 10, size)), size == 6
			refiner := graph.Refiner{Graph: g}
			for trial := range 12 {
				before := testgraph.RandomTour(random, g)[:3+trial%3]
				after := slices.Clone(before)
				gain, _ := refiner.Refine(after)
				if gain < 0 || gain != pathLength(g, before)-pathLength(g, after) || exact && pathLength(g, after) != shortestPath(g, before) {
					t.Fatalf("%v became %v for a gain of %d", before, after, gain)
				}
			}
		}
	})
}
