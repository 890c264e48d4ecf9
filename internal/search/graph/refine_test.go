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

func TestBlendTakesTheBestOfTwoNodesAtEachStop(t *testing.T) {
	testcase.EachKind(t, func(t *testing.T, kind testcase.Kind, random *rand.Rand) {
		g := graph.New(kind.Instance(t, random, 10, 4))
		for trial := range 24 {
			before := testgraph.RandomTour(random, g)[:3+trial%6]
			other := slices.Clone(before)
			for i := 1; i < len(other)-1; i++ {
				first, limit := g.Members(g.ClusterOf(other[i]))
				other[i] = first + random.Int32N(limit-first)
			}
			shortest := int64(math.MaxInt64)
			for taken := range 1 << len(before) {
				mixed := slices.Clone(before)
				for i := range mixed {
					if taken>>i&1 == 1 {
						mixed[i] = other[i]
					}
				}
				shortest = min(shortest, pathLength(g, mixed))
			}
			after := slices.Clone(before)
			if gain := g.Blend(after, other); pathLength(g, after) != shortest || gain != pathLength(g, before)-shortest {
				t.Fatalf("%v and %v became %v for a gain of %d", before, other, after, gain)
			}
		}
	})
}

func BenchmarkBlend(b *testing.B) {
	random := rand.New(rand.NewPCG(1, 1))
	g := graph.New(testcase.Kind{}.Instance(b, random, 100, 5))
	path, other := testgraph.RandomTour(random, g)[:8], testgraph.RandomTour(random, g)[:8]
	for b.Loop() {
		g.Blend(path, other)
	}
}
