package colony

import (
	"context"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/internal/search/improve"
	"github.com/myrmex-gtsp/myrmex/internal/search/repeatable"
)

const (
	hacsAnts       = 10
	hacsNeighbours = 20
	// maxHACSNodes bounds the pheromone and nearness tables, of n² entries each.
	maxHACSNodes = 4000
)

var hacsDefaults = rates{beta: 3, rho: 0.4, xi: 0.03, q0: 0}

// hacs is the ant colony system of Reihaneh and Karapetyan, "An Efficient
// Hybrid Ant Colony System for the Generalized Traveling Salesman Problem".
// An ant takes O(m·n) time.
//
// Pheromone is in units of 1/(n·w(NN)), the level that the local update tends to.
type hacs struct {
	*hacsTerrain
	rates
	elite
	optimizeClusters bool
	ants             int64

	random    *repeatable.Random
	nearness  []float32
	pheromone pheromone
	window    *improve.Window
	chooser   graph.Chooser

	ant       graph.Tour
	unvisited []int32   // nodes, in increasing order
	weights   []float32 // of the steps to them
}

func (t *Terrain) runHACS(ctx context.Context, p Params, s *State, e Epoch) (Tally, error) {
	terrain, err := prepare(t, &t.hacs, func() (*hacsTerrain, error) { return newHACSTerrain(ctx, t.graph) })
	if err != nil {
		return Tally{}, err
	}
	n := terrain.Nodes()
	c := &hacs{
		hacsTerrain: terrain, rates: p.rates(hacsDefaults), optimizeClusters: p.Algorithm == HACS, ants: hacsAnts,
		random: &s.Random, window: improve.NewWindow(terrain.Neighbours), chooser: graph.Chooser{Graph: t.graph},
		ant: make(graph.Tour, terrain.Clusters()), unvisited: make([]int32, n), weights: make([]float32, n),
	}
	if p.Ants > 0 {
		c.ants = int64(p.Ants)
	}
	initial := float32(1)
	if p.Tau0 == Paper {
		initial = float32(c.ants) * float32(n)
	}
	if c.pheromone, err = restorePheromone(n*n, initial, s.Snapshot, e.Migrants); err != nil {
		return Tally{}, err
	}
	if s.Best == nil || terrain.Length(terrain.start) < terrain.Length(s.Best) {
		s.Best = terrain.start
	}
	c.elite = newElite(terrain.Graph, s.Best, e.Migrants)
	c.nearness = terrain.nearnessTable(ctx, c.beta)

	for !c.finished(ctx, e) {
		c.sendAnt()
		if c.tally.Ants%c.ants == 0 {
			c.reinforceBest()
		}
	}
	s.Best, s.Snapshot = c.tour, c.pheromone.snapshot()
	return c.tally, nil
}

func (c *hacs) sendAnt() {
	c.walk()
	c.window.Load(c.ant)
	c.window.WakeAll()
	c.window.ImproveOrder()
	c.window.Store(c.ant)
	if c.optimizeClusters {
		c.chooser.OptimizeClusters(c.ant)
	}
	c.tally.Ants++
	if length := c.Length(c.ant); length < c.length {
		copy(c.tour, c.ant)
		c.improved(length)
	}
}

// walk builds the ant's tour, applying the local update at each step.
func (c *hacs) walk() {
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
		c.update(from, c.ant[step], 1, c.xi)
	}
}

func (c *hacs) step(from int32, unvisited []int32) int32 {
	row := int(from) * c.Nodes()
	levels, nearness, weights := c.pheromone.levels[row:], c.nearness[row:], c.weights[:len(unvisited)]
	var total float32
	for i, to := range unvisited {
		weights[i] = float32(levels[to] * nearness[to])
		total += weights[i]
	}
	return unvisited[draw(c.random, weights, total, c.q0)]
}

// reinforceBest is the global update.
func (c *hacs) reinforceBest() {
	level := float32(float64(c.Nodes()) * c.positiveLength(c.start) / c.positiveLength(c.tour))
	for i, from := range c.tour {
		c.update(from, c.tour[(i+1)%len(c.tour)], level, c.rho)
	}
}

func (c *hacs) update(from, to int32, level float32, rate float64) {
	c.pheromone.approach(int(from)*c.Nodes()+int(to), level, float32(rate))
	if c.Symmetric() {
		c.pheromone.approach(int(to)*c.Nodes()+int(from), level, float32(rate))
	}
}
