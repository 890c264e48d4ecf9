package run

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/myrmex-gtsp/myrmex/internal/engine"
	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/internal/search/improve"
	"github.com/myrmex-gtsp/myrmex/internal/search/repeatable"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// Model is an instance prepared for epochs. Preparation happens in the first
// epoch that needs it, so keep a Model for as long as memory allows. It serves
// any settings and is safe for concurrent use.
type Model struct {
	instance *gtsp.Instance
	problem  func() *engine.Problem
	outright func() (t graph.Tour, proved bool) // see solveOutright
}

// NewModel returns a Model of in, at once.
func NewModel(in *gtsp.Instance) *Model {
	m := &Model{instance: in, problem: sync.OnceValue(func() *engine.Problem { return engine.NewProblem(graph.New(in)) })}
	m.outright = sync.OnceValues(func() (graph.Tour, bool) { return solveOutright(m.Graph()) })
	return m
}

// Graph returns the instance as the search sees it.
func (m *Model) Graph() *graph.Graph { return m.problem().Graph }

// Footprint estimates the bytes that in and its Model take together, and the
// further bytes that each running epoch takes.
func Footprint(in *gtsp.Instance, s Settings) (model, epoch int64) {
	chosen, err := s.engine(in)
	if err != nil { // no epoch will run
		return in.Bytes(), 0
	}
	traits := chosen.Traits()
	return in.Bytes() + traits.ProblemBytes, traits.EpochBytes
}

// RunEpoch runs one island through one epoch, from its state after the epoch
// before and the states of plan.Sources[island], in that order.
//
// When ctx ends, it returns within milliseconds with the work done so far, or
// with ctx's error if there is no tour yet. Such an outcome is only good for
// Run.Halt: passing it to Advance would make the run irreproducible.
func (m *Model) RunEpoch(ctx context.Context, s Settings, plan Plan, island int, state State, migrants []State) (State, Report, error) {
	chosen, err := s.engine(m.instance)
	if err != nil {
		return nil, nil, err
	}
	if island < 0 || island >= max(1, s.Islands) {
		return nil, nil, fmt.Errorf("there is no island %d among %d", island, s.Islands)
	}
	if m.instance.Clusters() < 2 {
		return nil, nil, errors.New("an instance of one cluster has no epochs")
	}
	var w work
	if err := workFormat.decode(plan.Work, &w); err != nil {
		return nil, nil, err
	}
	states, err := m.decodeStates(append([]State{state}, migrants...))
	if err != nil {
		return nil, nil, err
	}
	own := &states[0]
	epoch := engine.Epoch{
		Ants: w.Ants, Budget: w.Budget, Breeding: w.Breeding, Target: m.Graph().LengthOf(w.Goal), Migrants: states[1:], NoSnapshots: s.NoSnapshots,
	}
	if state == nil {
		own.Random, own.Best = repeatable.NewRandom(s.Seed, island), m.warmStart(s, chosen.Traits())
	}
	if w.Best != nil {
		own.Current, own.Best = slices.Clone(w.Best), w.Best
	}
	if w.Current != nil {
		regions, borders := regionCount(m.instance, max(1, s.Islands)), repeatable.NewRandom(s.Seed, -1-plan.Epoch)
		own.Current, epoch.Region = w.Current, improve.Region{Index: island % regions, Of: regions, Seed: borders.Uint64()}
	}
	if err := engine.CheckTours(m.Graph(), w.Best, w.Current); err != nil {
		return nil, nil, err
	}

	tally, err := chosen.Step(ctx, m.problem(), own, epoch)
	if err != nil {
		return nil, nil, err
	}
	r := report{Epoch: plan.Epoch, Tally: tally, Best: own.Best}
	if w.Regions {
		if w.Breeding.Tours == 0 {
			r.Current = own.Current
		}
		own.Current, own.Best = nil, nil
	}
	return stateFormat.encode(own), reportFormat.encode(r), nil
}

// decodeStates turns a nil State into an empty one.
func (m *Model) decodeStates(encoded []State) ([]engine.State, error) {
	states := make([]engine.State, len(encoded))
	for i, data := range encoded {
		if data == nil {
			continue
		}
		if err := stateFormat.decode(data, &states[i]); err != nil {
			return nil, err
		}
		if err := engine.CheckTours(m.Graph(), states[i].Best, states[i].Current); err != nil {
			return nil, err
		}
	}
	return states, nil
}
