package cli

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/myrmex-gtsp/myrmex/internal/ui/outcome"
	"github.com/myrmex-gtsp/myrmex/pkg/format"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

// cancelPatience is how long a coordinator gets to confirm a cancellation.
const cancelPatience = 5 * time.Second

// solution is a tour that is ready to be shown.
type solution struct {
	file   *format.File
	found  island.Result
	result format.Result
}

// follower waits for the solution of what has the id. It downloads a nil file.
type follower func(ctx context.Context, b *backend, id string, file *format.File) (solution, error)

// cancelOnInterrupt calls follow, and when ctx ends, cancels the job while
// follow goes on waiting for its best tour.
func (a *app) cancelOnInterrupt(ctx context.Context, b *backend, id string, file *format.File, follow follower) (solution, error) {
	patient, giveUp := context.WithCancel(context.WithoutCancel(ctx))
	defer giveUp()
	defer context.AfterFunc(ctx, func() {
		a.console.Note("Stopping with the best tour so far; another Ctrl-C gives it up.")
		if b.remote {
			time.AfterFunc(cancelPatience, giveUp)
		}
		if b.Cancel(patient, id) != nil {
			a.console.Warn("job %s could not be cancelled, and may still be running", id)
			giveUp()
		}
	})()
	return follow(patient, b, id, file)
}

// followJob waits for a job's end. If ctx ends first, it makes do with the
// tour that the job has.
func (a *app) followJob(ctx context.Context, b *backend, id string, file *format.File) (solution, error) {
	var progress jobProgress
	stop := b.watch(ctx, a.console, progress.line)
	job, err := b.Wait(ctx, id, progress.update)
	stop()
	if err != nil && ctx.Err() != nil {
		ctx = context.WithoutCancel(ctx)
		brief, cancel := context.WithTimeout(ctx, cancelPatience)
		defer cancel()
		if job, err = b.Job(brief, id); brief.Err() != nil {
			err = fmt.Errorf("NATS does not answer; when it does, 'myrmex wait %s' gives the tour", id)
		}
	}
	if err != nil {
		return solution{}, err
	}
	return fetchSolution(ctx, b, job, file)
}

func fetchSolution(ctx context.Context, b *backend, job transport.Job, file *format.File) (solution, error) {
	stored, err := b.Result(ctx, job.ID)
	if errors.Is(err, transport.ErrNoTour) {
		return solution{}, fmt.Errorf("job %s was stopped before it had a tour", job.ID)
	}
	infeasible, isInfeasible := errors.AsType[*gtsp.InfeasibleError](err)
	if err != nil && !isInfeasible {
		return solution{}, err
	}
	if file == nil {
		if file, err = outcome.Download(ctx, b.Client, job); err != nil {
			return solution{}, err
		}
	}
	if isInfeasible {
		return solution{}, &gtsp.InfeasibleError{Proved: infeasible.Proved, Cause: withLabels(infeasible.Cause, file)}
	}
	found := stored.Result
	if found.StopReason == "" {
		found.StopReason = island.StopCancelled
	}
	result, err := outcome.Describe(file, job, found)
	return solution{file, found, result}, err
}

// followPortfolio waits for all runs, and combines their tours.
func (a *app) followPortfolio(ctx context.Context, b *backend, id string, file *format.File) (solution, error) {
	var progress runsProgress
	stop := b.watch(ctx, a.console, func() string { return progress.line() + progress.bestCost() })
	portfolio, jobs, err := b.WaitCampaign(ctx, id, progress.update)
	stop()
	if err != nil {
		return solution{}, err
	}
	solved, err := a.fetchSolutions(context.WithoutCancel(ctx), b, jobs, file)
	if err != nil {
		return solution{}, err
	}
	best, err := combine(solved)
	best.result.Job = id
	best.result.Seconds = span(jobs).Seconds()
	if portfolio.State == transport.Cancelled {
		best.result.StopReason = string(island.StopCancelled)
	}
	return best, err
}

// fetchSolutions returns those of the jobs' solutions that exist, or else why there is none.
func (a *app) fetchSolutions(ctx context.Context, b *backend, jobs []transport.Job, file *format.File) ([]solution, error) {
	var (
		solved []solution
		failed []transport.Job
	)
	for _, job := range jobs {
		if job.Failure != nil {
			failed = append(failed, job)
		} else if job.Progress.Cost != nil {
			s, err := fetchSolution(ctx, b, job, file)
			if err != nil {
				return nil, err
			}
			solved, file = append(solved, s), s.file
		}
	}
	switch {
	case len(solved) == 0 && len(failed) > 0:
		_, err := fetchSolution(ctx, b, failed[0], file)
		return nil, err
	case len(solved) == 0:
		return nil, errors.New("the portfolio was stopped before it had a tour")
	}
	for _, job := range failed {
		a.console.Warn("seed %d failed: %v", job.Settings.Seed, job.Failure)
	}
	return solved, nil
}

// combine returns the best run's solution, with its tour improved by the others.
func combine(solved []solution) (solution, error) {
	best := solved[0]
	tours, runs := make([]gtsp.Tour, len(solved)), make([]format.Run, len(solved))
	for i, s := range solved {
		r := s.result
		tours[i] = s.found.Tour
		runs[i] = format.Run{Seed: r.Seed, Cost: r.Cost, StopReason: r.StopReason, Iterations: r.Iterations, Seconds: roundSeconds(r.Seconds)}
		if r.Cost < best.result.Cost {
			best = s
		}
	}
	tour, err := island.Combine(best.file.Instance, tours)
	if err != nil {
		return solution{}, err
	}
	combined, err := best.file.Result(best.file.Instance.Canonical(tour))
	if err != nil {
		return solution{}, err
	}
	r := &best.result
	if combined.Cost < r.Cost {
		best.found.History = append(best.found.History,
			island.Improvement{Seconds: r.Seconds, Iteration: r.Iterations, Cost: combined.Cost, Island: -1})
		best.found.Tour, best.found.Cost = tour, combined.Cost
		r.Cost, r.Tour, r.Labels, r.Clusters = combined.Cost, combined.Tour, combined.Labels, combined.Clusters
	}
	r.Runs = runs
	return best, nil
}

// span returns the time from the first job's start to the last one's end.
func span(jobs []transport.Job) time.Duration {
	var first, last time.Time
	for _, job := range jobs {
		if job.Started.IsZero() {
			continue
		}
		if first.IsZero() || job.Started.Before(first) {
			first = job.Started
		}
		if job.Finished.After(last) {
			last = job.Finished
		}
	}
	return max(last.Sub(first), 0)
}
