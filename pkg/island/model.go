package island

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/internal/search/improve"
	"github.com/myrmex-gtsp/myrmex/internal/search/repeatable"
	"github.com/myrmex-gtsp/myrmex/pkg/colony"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// Model is an instance prepared for epochs. Preparation happens in the first
// epoch that needs it, so keep a Model for as long as memory allows. It serves
// any settings and is safe for concurrent use.
type Model struct {
	instance *gtsp.Instance
	prepared func() (*graph.Graph, *colony.Terrain)
	outright func() (t graph.Tour, proved bool) // see solveOutright
}

// NewModel returns a Model of in, at once.
func NewModel(in *gtsp.Instance) *Model {
	m := &Model{instance: in, prepared: sync.OnceValues(func() (*graph.Graph, *colony.Terrain) {
		g := graph.New(in)
		return g, colony.NewTerrain(g)
	})}
	m.outright = sync.OnceValues(func() (graph.Tour, bool) {
		g, _ := m.prepared()
		return solveOutright(g)
	})
	return m
}

// Footprint estimates the bytes that in and its Model take together, and the
// further bytes that each running epoch takes.
func Footprint(in *gtsp.Instance, s Settings) (model, epoch int64) {
	model, epoch = s.Colony.Footprint(in)
	return model + in.Bytes(), epoch
}

// RunEpoch runs one island through one epoch, from its state after the epoch
// before and the states of plan.Sources[island], in that order.
//
// When ctx ends, it returns within milliseconds with the work done so far, or
// with ctx's error if there is no tour yet. Such an outcome is only good for
// Run.Halt: passing it to Advance would make the run irreproducible.
func (m *Model) RunEpoch(ctx context.Context, s Settings, plan Plan, island int, state State, migrants []State) (State, Report, error) {
	if err := s.Validate(m.instance); err != nil {
		return nil, nil, err
	}
	if s = s.resolved(m.instance); island < 0 || island >= s.Islands {
		return nil, nil, fmt.Errorf("there is no island %d among %d", island, s.Islands)
	}
	if m.instance.Clusters() < 2 {
		return nil, nil, errors.New("an instance of one cluster has no epochs")
	}
	var o orders
	if err := ordersFormat.decode(plan.Orders, &o); err != nil {
		return nil, nil, err
	}
	g, terrain := m.prepared()
	own, err := m.resume(g, s, island, state)
	if err != nil {
		return nil, nil, err
	}
	epoch := colony.Epoch{Ants: o.Ants, Budget: o.Budget, Breeding: o.Breeding, Target: g.LengthOf(max(s.Stop.targetWeight(m.instance), unbeatable(m.instance)))}
	if epoch.Migrants, err = s.admit(g, migrants); err != nil {
		return nil, nil, err
	}
	if o.Best != nil {
		own.Current, own.Best = slices.Clone(g.Retied(o.Best)), g.Retied(o.Best)
	}
	if o.Current != nil {
		own.Current = g.Retied(o.Current)
		regions, borders := regionCount(m.instance, s.Islands), repeatable.NewRandom(s.Seed, -1-plan.Epoch)
		epoch.Region = improve.Region{Index: island % regions, Of: regions, Seed: borders.Uint64()}
	}

	tally, err := terrain.Run(ctx, s.Colony, &own, epoch)
	if err != nil {
		return nil, nil, err
	}
	r := report{Epoch: plan.Epoch, Ants: tally.Ants, BestAt: tally.BestAt, Lag: tally.Lag, Variety: tally.Variety, Best: own.Best}
	if o.Regions {
		if o.Breeding.Tours == 0 {
			r.Current = own.Current
		}
		own.Current, own.Best = nil, nil
	}
	return encodeState(g, own), reportFormat.encode(r), nil
}

func (m *Model) resume(g *graph.Graph, s Settings, island int, state State) (colony.State, error) {
	if state != nil {
		return decodeState(g, state)
	}
	return colony.State{Random: repeatable.NewRandom(s.Seed, island), Best: m.warmStart(g, s)}, nil
}

func (s Settings) admit(g *graph.Graph, migrants []State) (states []colony.State, err error) {
	states = make([]colony.State, len(migrants))
	for i, migrant := range migrants {
		if states[i], err = decodeState(g, migrant); err != nil {
			return nil, err
		}
		if s.NoSnapshots {
			states[i] = states[i].WithoutSnapshots()
		}
	}
	return states, nil
}
