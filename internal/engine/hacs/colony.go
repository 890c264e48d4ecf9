package hacs

import (
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/engine"
	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/internal/search/improve"
	"github.com/myrmex-gtsp/myrmex/internal/search/pheromone"
	"github.com/myrmex-gtsp/myrmex/internal/search/repeatable"
)

// colony is one island while an epoch runs. Its pheromone is in units of
// 1/(n·w(NN)), the level that the local update tends to.
type colony struct {
	*problem
	settings Engine
	engine.Elite

	random    *repeatable.Random
	nearness  []float32
	pheromone pheromone.Table
	window    *improve.Window
	chooser   graph.Chooser

	ant       graph.Tour
	unvisited []int32   // nodes, in increasing order
	weights   []float32 // of the steps to them
}

func (c *colony) sendAnt() {
	c.walk()
	c.window.Load(c.ant)
	c.window.WakeAll()
	c.window.ImproveOrder()
	c.window.Store(c.ant)
	if c.settings.OptimizeClusters {
		c.chooser.OptimizeClusters(c.ant)
	}
	c.Ants++
	if length := c.Length(c.ant); length < c.TourLength {
		copy(c.Tour, c.ant)
		c.Gained(c.TourLength - length)
	}
}

// walk builds the ant's tour, applying the local update at each step.
func (c *colony) walk() {
	unvisited := c.unvisited
	for node := range unvisited {
		unvisited[node] = int32(node)
	}
	c.ant[0] = int32(c.random.Below(c.Nodes()))
	for step := 1; step < len(c.ant); step++ {
		from := c.ant[step-1]
		first, limit := c.Members(c.ClusterOf(from))
		at, _ := slices.BinarySearch(unvisited, first)
		unvisited = slices.Delete(unvisited, at, at+int(limit-first))
		c.ant[step] = c.step(from, unvisited)
		c.update(from, c.ant[step], 1, c.settings.Rates.Xi)
	}
}

func (c *colony) step(from int32, unvisited []int32) int32 {
	row := int(from) * c.Nodes()
	levels, nearness, weights := c.pheromone.Levels[row:], c.nearness[row:], c.weights[:len(unvisited)]
	var total float32
	for i, to := range unvisited {
		weights[i] = float32(levels[to] * nearness[to])
		total += weights[i]
	}
	return unvisited[pheromone.Draw(c.random, weights, total, c.settings.Rates.Q0)]
}

// reinforceBest is the global update.
func (c *colony) reinforceBest() {
	level := float32(float64(c.Nodes()) * c.positiveLength(c.start) / c.positiveLength(c.Tour))
	for i, from := range c.Tour {
		c.update(from, c.Tour[(i+1)%len(c.Tour)], level, c.settings.Rates.Rho)
	}
}

func (c *colony) update(from, to int32, level float32, rate float64) {
	c.pheromone.Approach(int(from)*c.Nodes()+int(to), level, float32(rate))
	if c.Symmetric() {
		c.pheromone.Approach(int(to)*c.Nodes()+int(from), level, float32(rate))
	}
}
