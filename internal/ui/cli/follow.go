package cli

import (
	"context"
	"errors"

	"github.com/myrmex-gtsp/myrmex/internal/job"
	"github.com/myrmex-gtsp/myrmex/internal/ui/outcome"
	"github.com/myrmex-gtsp/myrmex/pkg/format"
)

// follow waits for the solution of a single job or a portfolio, and shows its
// progress meanwhile. It downloads a nil file.
func (a *app) follow(ctx context.Context, b *backend, id string, kind job.Kind, file *format.File) (outcome.Solution, error) {
	var (
		one  jobProgress
		many runsProgress
	)
	status, update := one.line, one.update
	if kind == job.Portfolio {
		status, update = many.lineWithBest, many.update
	}
	stop := b.watch(ctx, a.console, status)
	show := a.hearing(id, 1, 0, update)
	jobs, err := job.Collect(ctx, b.runner, id, func(news job.Job) { show(news.Job) })
	stop()
	switch {
	case errors.Is(err, job.ErrLeave):
		a.console.Say("Stopped waiting, but the job goes on: use 'myrmex wait %[1]s' or 'myrmex cancel %[1]s'.", id)
	case errors.Is(err, job.ErrGoesOn):
		a.console.Warn("%v", err)
	case err != nil:
		return outcome.Solution{}, err
	}
	if err != nil && (kind == job.Portfolio || len(jobs) == 0) { // a single job makes do with the tour that it has
		return outcome.Solution{}, ctx.Err()
	}
	if ctx.Err() != nil {
		ctx = context.WithoutCancel(ctx)
	}
	if kind == job.Single {
		return b.singleSolution(ctx, jobs[0], file)
	}
	return a.portfolioSolution(ctx, b, id, jobs, file)
}
