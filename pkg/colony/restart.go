package colony

import (
	"cmp"
	"context"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/search/construct"
	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
)

// maxRacingClusters is the size beyond which a new tour cannot catch up.
const maxRacingClusters = 2500

const (
	mostFinalists = 8
	// alike is the share of their nodes from which two tours count as one.
	alike = 0.7
	// An offshoot begins with a stretch of the best tour, by the chance fromBest, or
	// else of a finalist. By the chance withMate it goes on as another finalist does.
	fromBest, withMate = 0.3, 0.7
)

// nextCycle gives the current tour a longer cycle, or replaces it.
func (c *focused) nextCycle(ctx context.Context) {
	c.Cooling.Progress = 0
	if c.Race.judge(c.current.length, &c.Random) || c.sharesTour() || c.Clusters() > maxRacingClusters {
		c.Race.climb(c.current.length)
		return
	}
	c.nominate(c.current.nodes)
	if start, err := c.newTour(ctx, c.Race.restart()); err == nil {
		c.current = c.descend(ctx, start)
	}
}

// nominate offers a tour to the finalists: the best tours so far that are unlike
// each other, the shortest first.
func (c *focused) nominate(t graph.Tour) {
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
		return float64(shared) >= alike*float64(len(t))
	}
	length := c.Length(t)
	place, _ := slices.BinarySearchFunc(c.Finalists, length+1, func(other graph.Tour, length int64) int { return cmp.Compare(c.Length(other), length) })
	if !slices.ContainsFunc(c.Finalists[:place], isAlike) {
		c.Finalists = slices.Insert(slices.DeleteFunc(c.Finalists, isAlike), place, slices.Clone(t))
		c.Finalists = c.Finalists[:min(len(c.Finalists), mostFinalists)]
	}
}

// newTour sends an ant that builds a whole tour, or most of one.
func (c *focused) newTour(ctx context.Context, from origin) (graph.Tour, error) {
	if from == fresh && c.Random.Below(4) == 0 {
		return construct.Insertion(ctx, c.Neighbours, &c.Random)
	} else if from == fresh {
		return construct.Walk(c.Neighbours, &c.Random), nil
	}
	parent := c.tour
	if c.Random.Float() >= fromBest {
		parent = c.Finalists[c.Random.Below(len(c.Finalists))]
	}
	path := c.turned(parent)[:1+c.Random.Below(len(parent)*9/10)]
	if c.Random.Float() >= withMate {
		return construct.NearestNeighbour(c.Neighbours, path, &c.Random), nil
	}
	// The other clusters follow as a second tour has them.
	visited := make([]bool, c.Clusters())
	for _, node := range path {
		visited[c.ClusterOf(node)] = true
	}
	rest := c.turned(c.Finalists[c.Random.Below(len(c.Finalists))])
	rest = slices.DeleteFunc(rest, func(node int32) bool { return visited[c.ClusterOf(node)] })
	return c.WithEndsInPlace(append(path, rest...)), nil
}

// turned returns a copy of t that begins anywhere, and may run the other way.
func (c *focused) turned(t graph.Tour) graph.Tour {
	first := c.Random.Below(len(t))
	if t = slices.Concat(t[first:], t[:first]); c.Symmetric() && c.ant.coin() {
		slices.Reverse(t)
	}
	return t
}
