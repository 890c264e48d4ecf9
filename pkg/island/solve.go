package island

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/myrmex-gtsp/myrmex/internal/search/cross"
	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// Solve runs the islands on this machine's cores until a stop rule holds.
// Cancelling ctx returns the best tour so far, with StopCancelled. If no tour
// avoids the forbidden arcs, the error is a *gtsp.InfeasibleError.
func Solve(ctx context.Context, in *gtsp.Instance, s Settings) (Result, error) {
	began := time.Now()
	run, err := NewRun(in, s)
	if err != nil {
		return Result{}, err
	}
	limited := ctx
	if s.Stop.TimeLimit > 0 {
		var cancel context.CancelFunc
		limited, cancel = context.WithDeadline(ctx, began.Add(s.Stop.TimeLimit))
		defer cancel()
	}
	model, states := NewModel(in), make([]State, run.settings.Islands)
	for !run.Done() {
		var reports []Report
		states, reports, err = model.runIslands(limited, s, run.Plan(), states)
		switch {
		case ctx.Err() != nil:
			run.Halt(StopCancelled, reports, time.Since(began))
		case limited.Err() != nil:
			run.Halt(StopTimeLimit, reports, time.Since(began))
		case err != nil:
			return Result{}, err
		default:
			if err := run.Advance(reports, time.Since(began)); err != nil {
				return Result{}, err
			}
		}
	}
	return run.Result()
}

func (m *Model) runIslands(ctx context.Context, s Settings, plan Plan, states []State) ([]State, []Report, error) {
	next, reports := make([]State, len(states)), make([]Report, len(states))
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for island, state := range states {
		var migrants []State
		for _, source := range plan.Sources[island] {
			migrants = append(migrants, states[source])
		}
		group.Go(func() (err error) {
			if err = ctx.Err(); err == nil {
				next[island], reports[island], err = m.RunEpoch(ctx, s, plan, island, state, migrants)
			}
			return err
		})
	}
	err := group.Wait()
	return next, reports, err
}

// Combine returns the best of several tours, improved by crossing over the others.
func Combine(in *gtsp.Instance, tours []gtsp.Tour) (gtsp.Tour, error) {
	if len(tours) == 0 {
		return nil, errors.New("there are no tours to combine")
	}
	g := graph.New(in)
	cycles := make([]graph.Tour, len(tours))
	var best graph.Tour
	for i, t := range tours {
		if _, err := in.Score(t); err != nil {
			return nil, fmt.Errorf("tour %d: %w", i+1, err)
		}
		if cycles[i] = g.Import(t); best == nil || g.Length(cycles[i]) < g.Length(best) {
			best = slices.Clone(cycles[i])
		}
	}
	crossover := cross.NewPartition(g)
	for improved := true; improved; {
		improved = false
		for _, cycle := range cycles {
			improved = crossover.Merge(best, cycle) > 0 || improved
		}
	}
	return in.Canonical(g.Export(best)), nil
}
