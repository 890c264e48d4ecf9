package run

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/engine"
	"github.com/myrmex-gtsp/myrmex/internal/search/construct"
	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/internal/search/repeatable"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// RunEpoch runs a task, given the values that it Reads, in that order.
//
// When ctx ends, it returns within milliseconds with the work done so far, or
// with ctx's error if there is no tour yet. Such a report is only good for
// Run.Interrupt: passing it to Finish would make the run irreproducible.
func (m *Model) RunEpoch(ctx context.Context, s Settings, t Task, values [][]byte) (Output, error) {
	e, err := m.newEpoch(s, t)
	if err != nil {
		return Output{}, err
	}
	if err := e.resume(values); err != nil {
		return Output{}, err
	}
	r := report{TaskID: t.TaskID}
	switch {
	case e.Sketch && t.Island == 0:
		e.state.Best, err = construct.Sketch(ctx, e.problem.Graph, &e.state.Random)
	case e.problem == nil: // it has nothing to search
		r.Ants = e.Ants
	case !e.Sketch:
		r.Tally, err = e.engine.Step(ctx, e.problem, &e.state, e.forEngine())
	}
	if err == nil {
		err = e.describe(ctx, &r)
	}
	if err != nil {
		return Output{}, err
	}
	return Output{Values: e.encodeValues(), Report: reportFormat.encode(r), Ants: r.Ants}, nil
}

// islandEpoch is a task while it runs.
type islandEpoch struct {
	work
	task     Task
	model    *Model
	settings Settings
	engine   engine.Engine
	problem  *engine.Problem
	// given is the tour of the problem that came with the task, or nil.
	given graph.Tour

	state          engine.State
	moved          bool
	migrants, sent []engine.State
}

func (m *Model) newEpoch(s Settings, t Task) (e *islandEpoch, err error) {
	e = &islandEpoch{task: t, model: m, settings: s}
	if e.engine, err = s.engine(m.Instance(), m.merged.Instance); err != nil {
		return nil, err
	}
	if err := workFormat.decode(t.Work, &e.work); err != nil {
		return nil, err
	}
	if m.merged.Clusters() < 2 || e.Parcels > mostParcels || e.Sketch && (e.Drawing > 0 || !construct.CanRebuild(m.Graph())) {
		return nil, errors.New("the task does not fit the instance")
	}
	switch e.problem = m.problem(); {
	case e.Drawing > 0:
		e.problem, e.given, err = m.parts.get(m.Graph(), drawingID{s.Seed, e.Drawing}, e.Piece)
	case e.Best != nil:
		e.given, err = unpackOne(m.Graph(), nil, e.Best)
	}
	return e, err
}

func unpackOne(g *graph.Graph, base graph.Tour, data []byte) (graph.Tour, error) {
	tours, err := g.Unpack(base, data, 1)
	if len(tours) == 0 {
		return nil, cmp.Or(err, errors.New("the tour is missing"))
	}
	return tours[0], nil
}

// resume takes up the island's state and its migrants. An island that joins reads
// the state of another, and goes on from it with random numbers of its own.
func (e *islandEpoch) resume(values [][]byte) error {
	resumed := false
	for i, read := range e.task.Reads {
		var stored storedState
		if err := stateFormat.decode(values[i], &stored); err != nil {
			return err
		}
		moved := stored.Drawing != e.Drawing || e.problem == nil
		if moved {
			stored.Best, stored.Current, stored.Snapshot = nil, nil, nil
		} else if err := engine.CheckTours(e.problem.Graph, stored.Best, stored.Current); err != nil {
			return err
		}
		switch own := read.Island == e.task.Island; {
		case read.Slot == 0:
			e.state, e.moved, resumed = stored.State, moved, own
		case moved:
		case own:
			e.sent = append(e.sent, stored.State)
		default:
			e.migrants = append(e.migrants, stored.State)
		}
	}
	if !resumed {
		e.state.Random = repeatable.NewRandom(e.settings.Seed, e.task.Epoch*MaxIslands+e.task.Island)
	}
	switch {
	case e.given != nil && (e.Drawing == 0 || e.state.Best == nil):
		e.state.Best = slices.Clone(e.given)
		if e.state.Current == nil && e.Drawing != 1 { // the first regions begin with local search
			e.state.Current = slices.Clone(e.given)
		}
	case e.state.Best == nil && e.Drawing == 0:
		e.state.Best = e.model.warmStart(e.settings, e.engine.Traits())
	}
	return nil
}

func (e *islandEpoch) forEngine() engine.Epoch {
	target := int64(math.MinInt64 / 2) // no piece can tell that the whole tour is good enough
	if e.Drawing == 0 {
		target = e.problem.LengthOf(e.Goal)
	}
	return engine.Epoch{
		Ants: e.Ants, Budget: e.Budget, Breeding: e.Breeding, Target: target, Regions: e.Regions, Moved: e.moved,
		Migrants: e.migrants, Sent: e.sent, NoSnapshots: e.settings.NoSnapshots, Parcels: e.Parcels,
	}
}

// describe adds to a report what the island has found.
func (e *islandEpoch) describe(ctx context.Context, r *report) error {
	tour := e.state.Best
	switch {
	case tour == nil:
		return nil
	case e.Drawing > 0:
		// The next regions go on from the tour that is being annealed, unless there will be none.
		if last := e.Ants == e.Budget || ctx.Err() != nil; e.Breeding.Tours == 0 && !last {
			tour = e.state.Current
		}
		if slices.Equal(tour, e.given) {
			return nil
		}
		r.Claim = &gtsp.Score{Weight: e.problem.Length(tour)}
	default:
		score, err := e.problem.Instance().Score(e.problem.Export(tour))
		r.Claim = &score
		if err != nil || e.ToBeat != nil && !score.Less(*e.ToBeat) {
			return err
		}
	}
	r.Tour = e.problem.Pack(e.given, tour)
	return nil
}

func (e *islandEpoch) encodeValues() [][]byte {
	own := storedState{e.state, e.Drawing}
	if e.DropsBest {
		own.Best = nil
	}
	if e.DropsCurrent {
		own.Current = nil
	}
	values := [][]byte{stateFormat.encode(own)}
	for slot := range e.Parcels {
		var parcel engine.State
		if slot < len(e.state.Parcels) {
			parcel = e.state.Parcels[slot]
		} else if slot == 0 {
			parcel = engine.State{Best: e.state.Best, Snapshot: e.state.Snapshot}
		}
		values = append(values, stateFormat.encode(storedState{parcel, e.Drawing}))
	}
	return values
}
