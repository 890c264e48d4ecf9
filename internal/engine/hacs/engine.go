// Package hacs is the ant colony system of Reihaneh and Karapetyan, "An Efficient
// Hybrid Ant Colony System for the Generalized Traveling Salesman Problem". An ant
// takes O(m·n) time.
package hacs

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/myrmex-gtsp/myrmex/internal/engine"
	"github.com/myrmex-gtsp/myrmex/internal/engine/focused"
	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/internal/search/improve"
	"github.com/myrmex-gtsp/myrmex/internal/search/pheromone"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// Engine is the published search of one instance.
type Engine struct {
	Instance *gtsp.Instance
	Rates    pheromone.Rates
	Ants     int64 // in an iteration
	// OptimizeClusters chooses the best nodes for each ant's order of the clusters.
	OptimizeClusters bool
	// PaperTau0 starts the pheromone at the level that the paper prints.
	PaperTau0 bool
}

// Check says why the algorithm cannot search an instance, if it cannot.
func Check(in *gtsp.Instance) error {
	if in.Summary().Ordered {
		return errors.New("cannot keep the precedence between this instance's clusters")
	}
	if in.Routing() != nil {
		return errors.New("cannot keep this instance's vehicles, hours or prizes")
	}
	if in.Nodes() > maxNodes {
		return fmt.Errorf("is limited to %d nodes and this instance has %d", maxNodes, in.Nodes())
	}
	return nil
}

func (h Engine) Traits() engine.Traits {
	nodes, visits := int64(graph.MostNodes(h.Instance)), int64(h.Instance.Clusters())*int64(h.Instance.Nodes())
	longest := min(longestEpochVisits/visits, mostIterations*h.Ants)
	return engine.Traits{
		Name:      "the hacs algorithms",
		Honours:   []engine.Setting{engine.Beta, engine.Rho, engine.Xi, engine.Q0, engine.Tau0, engine.NoPheromone, engine.NoSnapshots},
		Iteration: h.Ants, ShortestEpoch: min(firstEpochVisits/visits, longest), LongestEpoch: longest, WholeIterations: true,
		ProblemBytes: engine.GraphBytes(h.Instance) + 4*nodes*nodes, EpochBytes: 20 * nodes * nodes,
	}
}

func (h Engine) Step(ctx context.Context, p *engine.Problem, s *engine.State, e engine.Epoch) (engine.Tally, error) {
	c, err := h.resume(ctx, p, s, e)
	if err != nil {
		return engine.Tally{}, err
	}
	for !c.Finished(ctx, &e) {
		c.sendAnt()
		if c.Ants%h.Ants == 0 {
			c.reinforceBest()
		}
	}
	s.Best, s.Snapshot = c.Tour, c.pheromone.Snapshot(math.MaxInt)
	return c.Tally, nil
}

func (h Engine) resume(ctx context.Context, p *engine.Problem, s *engine.State, e engine.Epoch) (*colony, error) {
	shared, err := engine.Prepared(ctx, p, prepare)
	if err != nil {
		return nil, err
	}
	n := p.Nodes()
	c := &colony{
		problem: shared, settings: h, random: &s.Random, window: improve.NewWindow(shared.Neighbours), chooser: graph.Chooser{Graph: p.Graph},
		ant: make(graph.Tour, p.Clusters()), unvisited: make([]int32, n), weights: make([]float32, n),
	}
	initial := float32(1)
	if h.PaperTau0 {
		initial = float32(h.Ants) * float32(n)
	}
	if c.pheromone, err = pheromone.Restore(n*n, initial, s.Snapshot, e.Snapshots()); err != nil {
		return nil, err
	}
	if s.Best == nil || c.Length(c.start) < c.Length(s.Best) {
		s.Best = c.start
	}
	c.Elite, c.nearness = engine.NewElite(c.Graph, s.Best, e.Migrants), shared.nearnessTable(ctx, h.Rates.Beta)
	return c, nil
}

func (Engine) Combine(ctx context.Context, p *engine.Problem, tours []graph.Tour) (graph.Tour, error) {
	return focused.Engine{}.Combine(ctx, p, tours)
}
