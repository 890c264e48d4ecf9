package cli

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/job"
	"github.com/myrmex-gtsp/myrmex/internal/ui/outcome"
	"github.com/myrmex-gtsp/myrmex/pkg/format"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

// follow waits for the solution of a single job or a portfolio, and shows its
// progress meanwhile. It downloads a nil file.
func (a *app) follow(ctx context.Context, b *backend, id string, kind job.Kind, file *format.File) (solution, error) {
	var (
		one  jobProgress
		many runsProgress
	)
	status, update := one.line, one.update
	if kind == job.Portfolio {
		status, update = many.lineWithBest, many.update
	}
	stop := b.watch(ctx, a.console, status)
	jobs, err := job.Collect(ctx, b.runner, id, warningOfWaits(a.console, update))
	stop()
	switch {
	case errors.Is(err, job.ErrLeave):
		a.console.Say("Stopped waiting, but the job goes on: use 'myrmex wait %[1]s' or 'myrmex cancel %[1]s'.", id)
	case errors.Is(err, job.ErrGoesOn):
		a.console.Warn("%v", err)
	case err != nil:
		return solution{}, err
	}
	if err != nil && (kind == job.Portfolio || len(jobs) == 0) { // a single job makes do with the tour that it has
		return solution{}, ctx.Err()
	}
	if ctx.Err() != nil {
		ctx = context.WithoutCancel(ctx)
	}
	if kind == job.Single {
		return b.solutionOf(ctx, jobs[0], file)
	}
	runs := mapped(jobs, func(run job.Job) transport.Job { return run.Job })
	cancelled := slices.ContainsFunc(runs, func(run transport.Job) bool { return run.State == transport.Cancelled })
	return a.portfolioSolution(id, cancelled, runs, func(run transport.Job) (solution, error) {
		s, err := b.solutionOf(ctx, jobs[run.Index], file)
		file = cmp.Or(file, s.file)
		return s, err
	})
}

func (b *backend) solutionOf(ctx context.Context, ended job.Job, file *format.File) (solution, error) {
	found, err := ended.Result()
	if _, failed := errors.AsType[*transport.Failure](err); err != nil && !failed && !errors.Is(err, transport.ErrNoTour) {
		return solution{}, err
	}
	if file == nil && (found.Tour != nil || exitCode(err) == exitInfeasible) {
		var downloadErr error
		file, downloadErr = outcome.Download(ctx, b.Client, ended.Job)
		if downloadErr != nil {
			return solution{}, cmp.Or(err, downloadErr)
		}
	}
	return newSolution(file, ended.Job, found, err)
}
