package job

import (
	"context"
	"errors"
	"time"

	"github.com/myrmex-gtsp/myrmex/internal/run"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
)

// Solve submits one job and returns its tour, as Job.Result does. It plans for
// ctx's deadline as for a time limit.
func Solve(ctx context.Context, runner Runner, spec Spec, changed func(Job)) (id string, found island.Result, err error) {
	if deadline, limited := ctx.Deadline(); limited {
		// The search ends a little earlier, so that its result is back in time.
		const share, most = 20, 500 * time.Millisecond
		early, cancel := context.WithDeadline(ctx, deadline.Add(-min(time.Until(deadline)/share, most)))
		defer cancel()
		spec.Settings = run.WithDeadline(early, spec.Instance, spec.Settings)
	}
	if id, err = runner.Submit(ctx, Batch{Specs: []Spec{spec}}); err != nil {
		return "", found, err
	}
	found, err = Finish(ctx, runner, id, changed)
	return id, found, err
}

// Finish waits for a single job, and returns its tour as Job.Result does.
func Finish(ctx context.Context, runner Runner, id string, changed func(Job)) (found island.Result, err error) {
	jobs, err := Collect(ctx, runner, id, changed)
	if err != nil && (!errors.Is(err, ErrGoesOn) || len(jobs) == 0) {
		return found, err
	}
	found, failure := jobs[0].Result()
	if found.StopReason == island.StopCancelled && errors.Is(ctx.Err(), context.DeadlineExceeded) {
		found.StopReason = island.StopTimeLimit // which a job that was queued meets before its own limit
	}
	return found, errors.Join(failure, err)
}
