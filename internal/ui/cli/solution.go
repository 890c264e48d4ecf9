package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/job"
	"github.com/myrmex-gtsp/myrmex/internal/ui/outcome"
	"github.com/myrmex-gtsp/myrmex/pkg/format"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

// singleSolution describes what a job has found. It downloads a nil file.
func (b *backend) singleSolution(ctx context.Context, ended job.Job, file *format.File) (outcome.Solution, error) {
	found, err := ended.Result()
	_, failed := errors.AsType[*transport.Failure](err)
	switch {
	case errors.Is(err, transport.ErrNoTour):
		return outcome.Solution{}, fmt.Errorf("job %s was stopped before it had a tour", ended.ID)
	case exitCode(err) == exitInfeasible:
		return outcome.Solution{}, b.explainInfeasible(ctx, err, ended.Job, file)
	case err != nil && (!failed || found.Tour == nil):
		return outcome.Solution{}, err
	}
	file, downloadErr := b.fileOf(ctx, ended.Job, file)
	if downloadErr != nil {
		return outcome.Solution{}, cmp.Or(err, downloadErr)
	}
	return outcome.Describe(file, ended.Job, found)
}

// fileOf returns known, or if that is nil, the file that a job was made from.
func (b *backend) fileOf(ctx context.Context, of transport.Job, known *format.File) (*format.File, error) {
	if known != nil {
		return known, nil
	}
	return outcome.Download(ctx, b.Client, of)
}

func (b *backend) explainInfeasible(ctx context.Context, failure error, ended transport.Job, file *format.File) error {
	if file, err := b.fileOf(ctx, ended, file); err == nil {
		failure = file.Explain(failure)
	}
	infeasible, _ := errors.AsType[*gtsp.InfeasibleError](failure)
	if ended.Progress.Unsearched() {
		return fmt.Errorf("%w; the time ran out before any search", infeasible)
	}
	return infeasible
}

// portfolioSolution combines the tours of a portfolio's jobs, which have ended. It downloads a nil file.
func (a *app) portfolioSolution(ctx context.Context, b *backend, id string, jobs []job.Job, file *format.File) (outcome.Solution, error) {
	portfolio := outcome.Portfolio{ID: id}
	var failed []job.Job
	for _, run := range jobs {
		portfolio.Jobs = append(portfolio.Jobs, run.Job)
		portfolio.Cancelled = portfolio.Cancelled || run.State == transport.Cancelled
		if run.Failure != nil {
			failed = append(failed, run)
		}
	}
	if err := portfolio.Collect(func(run int) (island.Result, error) { return jobs[run].Result() }); err != nil {
		return outcome.Solution{}, err
	}
	switch {
	case len(portfolio.Found) == 0 && len(failed) > 0:
		return b.singleSolution(ctx, slices.MinFunc(failed, func(a, b job.Job) int { return outcome.ByCost(a.Job, b.Job) }), file)
	case len(portfolio.Found) == 0:
		return outcome.Solution{}, errors.New("the portfolio was stopped before it had a tour")
	}
	for _, run := range failed {
		a.console.Say("Seed %d failed: %v", run.Settings.Seed, run.Failure)
	}
	file, err := b.fileOf(ctx, jobs[0].Job, file)
	if err != nil {
		return outcome.Solution{}, err
	}
	return portfolio.Combine(file)
}
