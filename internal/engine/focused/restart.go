package focused

import (
	"cmp"
	"context"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/search/construct"
	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
)

// nextCycle gives the current tour a longer cycle, or replaces it.
func (c *colony) nextCycle(ctx context.Context) {
	c.Cooling.Progress = 0
	if c.Race.judge(c.current.length, c.random) || c.sharesTour() || c.Clusters() > maxRacingClusters {
		c.Race.goOn(c.current.length)
		return
	}
	c.nominate(c.current.nodes)
	if start, err := c.newTour(ctx, c.Race.restart()); err == nil {
		c.current = c.descend(ctx, start)
	}
}

// nominate offers a tour to the finalists: the best tours so far that are unlike
// each other, the shortest first.
func (c *colony) nominate(t graph.Tour) {
	inTour := make([]bool, c.Nodes())
	for _, node := range t {
		inTour[node] = true
	}
	isAlike := func(other graph.Tour) bool {
		shared := 0
		for _, node := range other {
			if inTour[node] {
				shared++
			}
		}
		return float64(shared) >= c.Race.rules().alike*float64(len(t))
	}
	length := c.Length(t)
	place, _ := slices.BinarySearchFunc(c.Finalists, length+1, func(other graph.Tour, length int64) int { return cmp.Compare(c.Length(other), length) })
	if !slices.ContainsFunc(c.Finalists[:place], isAlike) {
		c.Finalists = slices.Insert(slices.DeleteFunc(c.Finalists, isAlike), place, slices.Clone(t))
		c.Finalists = c.Finalists[:min(len(c.Finalists), c.Race.rules().finalists)]
	}
}

// newTour sends an ant that builds a whole tour, or most of one.
func (c *colony) newTour(ctx context.Context, from origin) (graph.Tour, error) {
	if from == fresh && c.random.Below(c.Race.rules().insertionOneIn) == 0 {
		return construct.Insertion(ctx, c.Neighbours, c.random)
	} else if from == fresh {
		return construct.Walk(c.Neighbours, c.random), nil
	}
	parent := c.Tour
	if c.random.Float() >= fromBest {
		parent = c.Finalists[c.random.Below(len(c.Finalists))]
	}
	path := c.turned(parent)[:1+c.random.Below(len(parent)*9/10)]
	if c.random.Float() >= withMate {
		return construct.NearestNeighbour(c.Neighbours, path, c.random), nil
	}
	// The other clusters follow as a second tour has them.
	visited := make([]bool, c.Clusters())
	for _, node := range path {
		visited[c.ClusterOf(node)] = true
	}
	rest := c.turned(c.Finalists[c.random.Below(len(c.Finalists))])
	rest = slices.DeleteFunc(rest, func(node int32) bool { return visited[c.ClusterOf(node)] })
	return c.WithEndsInPlace(append(path, rest...)), nil
}

// turned returns a copy of t that begins anywhere, and may run the other way.
func (c *colony) turned(t graph.Tour) graph.Tour {
	first := c.random.Below(len(t))
	t = slices.Concat(t[first:], t[:first])
	if c.Symmetric() && c.ant.coin() {
		slices.Reverse(t)
	}
	return t
}
