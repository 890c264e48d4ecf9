package cli

import (
	"errors"
	"fmt"
	"time"

	"github.com/myrmex-gtsp/myrmex/internal/ui/outcome"
	"github.com/myrmex-gtsp/myrmex/pkg/format"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

// solution is a tour that is ready to be shown.
type solution struct {
	file   *format.File
	found  island.Result
	result format.Result
}

// newSolution describes what a job found, or says why it has no tour.
func newSolution(file *format.File, job transport.Job, found island.Result, failure error) (solution, error) {
	if infeasible, ok := errors.AsType[*gtsp.InfeasibleError](failure); ok {
		return solution{}, &gtsp.InfeasibleError{Proved: infeasible.Proved, Cause: withLabels(infeasible.Cause, file)}
	}
	if errors.Is(failure, transport.ErrNoTour) {
		return solution{}, fmt.Errorf("job %s was stopped before it had a tour", job.ID)
	}
	if failure != nil {
		return solution{}, failure
	}
	if found.StopReason == "" {
		found.StopReason = island.StopCancelled
	}
	result, err := outcome.Describe(file, job, found)
	return solution{file, found, result}, err
}

// portfolioSolution combines the tours of a portfolio's jobs, which have ended.
func (a *app) portfolioSolution(id string, cancelled bool, jobs []transport.Job, solutionOf func(transport.Job) (solution, error)) (solution, error) {
	var (
		solved []solution
		failed []transport.Job
	)
	for _, job := range jobs {
		if job.Failure != nil {
			failed = append(failed, job)
		} else if job.Progress.Cost != nil {
			s, err := solutionOf(job)
			if err != nil {
				return solution{}, err
			}
			solved = append(solved, s)
		}
	}
	switch {
	case len(solved) == 0 && len(failed) > 0:
		return solutionOf(failed[0])
	case len(solved) == 0:
		return solution{}, errors.New("the portfolio was stopped before it had a tour")
	}
	for _, job := range failed {
		a.console.Warn("seed %d failed: %v", job.Settings.Seed, job.Failure)
	}
	best, err := combine(solved)
	best.result.Job, best.result.Seconds = id, span(jobs).Seconds()
	if cancelled {
		best.result.StopReason = string(island.StopCancelled)
	}
	return best, err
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
