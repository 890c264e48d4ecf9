package run

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"runtime/debug"
	"sync"
	"time"
)

// Local says how to run a solve on this machine. Without a time limit, it has
// no effect on the tour.
type Local struct {
	// Threads is the number of islands that run at once; 0 means GOMAXPROCS,
	// and a negative number means all.
	Threads int
	// Progress, if not nil, is called after each epoch and when the run ends,
	// with the time since the solve began. The search waits for it to return.
	Progress func(Progress, time.Duration)
}

// Solve runs the islands on this machine's cores, as island.Solve describes. Several
// solves may share the Model. If an epoch fails, the error comes with the best tour until then.
func (m *Model) Solve(ctx context.Context, s Settings, local Local) (Result, error) {
	began := time.Now()
	s = WithDeadline(ctx, m.instance, s)
	run, err := m.startRun(s)
	if err != nil {
		return Result{}, err
	}
	limited := ctx
	if s.Stop.TimeLimit > 0 {
		var cancel context.CancelFunc
		limited, cancel = context.WithDeadline(ctx, began.Add(s.Stop.TimeLimit))
		defer cancel()
	}
	threads, states := cmp.Or(local.Threads, runtime.GOMAXPROCS(0)), make([]State, run.settings.Islands)
	if threads < 0 {
		threads = len(states)
	}
	for {
		if local.Progress != nil && (run.Epoch > 0 || run.Done()) {
			local.Progress(run.Progress(), time.Since(began))
		}
		if run.Done() {
			return run.Result()
		}
		var reports []Report
		states, reports, err = m.runIslands(limited, s, run.Plan(), states, threads)
		switch {
		case errors.Is(ctx.Err(), context.Canceled):
			run.Halt(StopCancelled, reports, time.Since(began))
		case limited.Err() != nil:
			run.Halt(StopTimeLimit, reports, time.Since(began))
		case err == nil:
			err = run.Advance(reports, time.Since(began))
		}
		if err != nil && !run.Done() {
			best, _ := run.Result() // empty if there is no tour yet
			return best, err
		}
	}
}

// runIslands runs an epoch of every island. The caller is one of the threads, so
// that a lone island does not grow a new goroutine's stack in each epoch.
func (m *Model) runIslands(ctx context.Context, s Settings, plan Plan, states []State, threads int) ([]State, []Report, error) {
	next, reports, failures := make([]State, len(states)), make([]Report, len(states)), make([]error, len(states))
	waiting := make(chan int, len(states))
	for island := range states {
		waiting <- island
	}
	close(waiting)
	work := func() {
		for island := range waiting {
			next[island], reports[island], failures[island] = m.runIsland(ctx, s, plan, island, states)
		}
	}
	var others sync.WaitGroup
	for range min(threads, len(states)) - 1 {
		others.Go(work)
	}
	work()
	others.Wait()
	return next, reports, cmp.Or(failures...)
}

func (m *Model) runIsland(ctx context.Context, s Settings, plan Plan, island int, states []State) (_ State, _ Report, err error) {
	defer func() { // the caller could not recover it from another goroutine
		if cause := recover(); cause != nil {
			err = fmt.Errorf("island %d panicked: %v\n%s", island, cause, debug.Stack())
		}
	}()
	if err := ctx.Err(); err != nil {
		return nil, nil, err
	}
	var migrants []State
	for _, source := range plan.Sources[island] {
		migrants = append(migrants, states[source])
	}
	return m.RunEpoch(ctx, s, plan, island, states[island], migrants)
}
