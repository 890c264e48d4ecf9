// Package colony runs one island's ants for one epoch. It does no I/O and reads
// no clock.
//
// Programs set its Params and solve with package island. The rest is that
// package's means, and takes types from the solver's internals.
package colony

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"github.com/myrmex-gtsp/myrmex/internal/search/cover"
	"github.com/myrmex-gtsp/myrmex/internal/search/cross"
	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/internal/search/improve"
	"github.com/myrmex-gtsp/myrmex/internal/search/order"
	"github.com/myrmex-gtsp/myrmex/internal/search/repeatable"
	"github.com/myrmex-gtsp/myrmex/internal/search/shortlist"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// State is a colony between epochs. Before the first, only Random is set. It is
// for Myrmex's own packages.
type State struct {
	Random repeatable.Random `json:"random"`
	Best   graph.Tour        `json:"best"`
	// Snapshot holds the pheromone that differs from its initial level.
	Snapshot []byte `json:"snapshot"`

	// The rest belongs to Focused.
	Current    graph.Tour   `json:"current"`
	Cooling    cooling      `json:"cooling"`
	Race       race         `json:"race"`
	Mix        mix          `json:"mix"`
	Finalists  []graph.Tour `json:"finalists,omitempty"`
	Roaming    roaming      `json:"roaming,omitzero"`
	Population *population  `json:"population,omitempty"`

	// Ordered takes the place of all but Random and Best under precedence.
	Ordered *order.State `json:"ordered,omitempty"`
	// Cover takes the place of Cooling, Race and Mix among overlapping clusters.
	Cover cover.Schedule `json:"cover,omitzero"`
}

// Epoch is what a colony is to do. It is for Myrmex's own packages.
type Epoch struct {
	Ants int64
	// Budget is the number of ants left in the run, this epoch's included, or 0
	// if that is not known.
	Budget int64
	// Target ends the epoch once the best tour's length is no more than it.
	Target int64
	// Region is the part of the current tour that a focused colony may change.
	Region improve.Region
	// Migrants are other colonies' states. Their best tours are merged into
	// this colony's, and their snapshots blended into its pheromone.
	Migrants []State
	// Breeding, unless it is zero, makes a focused colony breed a population
	// instead of annealing.
	Breeding Breeding
}

// Breeding is an epoch's part in a round, which takes a population from its first
// tours to its last. It is for Myrmex's own packages.
type Breeding struct {
	// Round tells a population from those of earlier rounds.
	Round int `json:"round"`
	// Tours is the size of this colony's population.
	Tours int `json:"tours"`
	// From and To say how far the round has come, from 0 to 1, when the epoch
	// begins and when it ends.
	From float64 `json:"from"`
	To   float64 `json:"to"`
}

// Tally counts an epoch's ants.
type Tally struct {
	Ants int64
	// BestAt is the number of ants after which the best tour last improved.
	BestAt int64
	// Lag is how far a population's median tour is behind the best, in typical
	// edges for each cluster. It is 0 without a population.
	Lag float64
	// Variety is the mean share of edges in which the tours that were crossed differed.
	Variety float64
}

// Terrain is an instance prepared for colonies: its graph and neighbour lists.
// It is safe for concurrent use, and is for Myrmex's own packages.
type Terrain struct {
	graph *graph.Graph

	coverOnce sync.Once
	cover     *cover.Problem

	mutex   sync.Mutex
	focused *graph.Neighbours
	hacs    *hacsTerrain
	ordered *order.Problem
	picker  *shortlist.Picker
}

// NewTerrain returns at once: the first epoch prepares what it needs.
func NewTerrain(g *graph.Graph) *Terrain { return &Terrain{graph: g} }

// Footprint estimates the bytes of a Terrain, and those of each running epoch.
func (p Params) Footprint(in *gtsp.Instance) (terrain, epoch int64) {
	nodes, clusters := int64(graph.MostNodes(in)), int64(in.Clusters())
	terrain = graph.TableBytes(in) + 400*nodes
	if in.Ordered() {
		return order.Footprint(in)
	}
	if p.IsFocused() {
		return terrain, 100*nodes + 600*clusters + populationBytes(clusters)
	}
	return terrain + 4*nodes*nodes, 20 * nodes * nodes
}

// Run takes a colony through an epoch and updates s. When ctx ends it stops
// early; that is an error only if there is no tour yet.
func (t *Terrain) Run(ctx context.Context, p Params, s *State, e Epoch) (Tally, error) {
	for _, state := range slices.Concat(e.Migrants, []State{*s}) {
		for _, tour := range append([]graph.Tour{state.Best, state.Current}, state.Finalists...) {
			if tour == nil {
				continue
			}
			if err := t.graph.Check(tour); err != nil {
				return Tally{}, fmt.Errorf("a colony's state does not fit the instance: %w", err)
			}
		}
	}
	if t.graph.Instance().Ordered() {
		return t.runOrdered(ctx, s, e)
	}
	if p.IsFocused() && e.Region.Of == 0 && t.coverProblem() != nil {
		return runCovering(ctx, t.coverProblem(), s, e), nil
	}
	if p.IsFocused() && e.Region.Of == 0 && shortlist.Suits(t.graph.Instance()) {
		return t.runShortlisted(ctx, p, s, e)
	}
	if p.IsFocused() {
		return t.runFocused(ctx, p, s, e)
	}
	return t.runHACS(ctx, p, s, e)
}

// prepare fills *slot once. An attempt that was cancelled leaves it empty.
func prepare[T any](t *Terrain, slot **T, build func() (*T, error)) (*T, error) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	var err error
	if *slot == nil {
		*slot, err = build()
	}
	return *slot, err
}

// elite is a colony's best tour while an epoch runs.
type elite struct {
	tour      graph.Tour
	length    int64
	crossover *cross.Partition
	tally     Tally
}

func newElite(g *graph.Graph, best graph.Tour, migrants []State) elite {
	e := elite{tour: slices.Clone(best), length: g.Length(best), crossover: cross.NewPartition(g)}
	for _, migrant := range migrants {
		if migrant.Best != nil {
			e.merge(migrant.Best)
		}
	}
	return e
}

func (e *elite) merge(t graph.Tour) {
	if gain := e.crossover.Merge(e.tour, t); gain > 0 {
		e.improved(e.length - gain)
	}
}

func (e *elite) improved(length int64) { e.length, e.tally.BestAt = length, e.tally.Ants }

func (e *elite) finished(ctx context.Context, epoch Epoch) bool {
	return e.tally.Ants >= epoch.Ants || e.length <= epoch.Target || ctx.Err() != nil
}
