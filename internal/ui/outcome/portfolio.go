package outcome

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/myrmex-gtsp/myrmex/internal/settings"
	"github.com/myrmex-gtsp/myrmex/pkg/format"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

// Portfolio is the runs of one instance with several seeds, once all have ended.
type Portfolio struct {
	ID        string
	Cancelled bool
	Jobs      []transport.Job
	// Found holds the results of those jobs that have a tour, by id. There must be one.
	Found map[string]island.Result
}

// Collect fills Found with the result of each job that has a tour and has not failed. It passes the job's place in Jobs.
func (p *Portfolio) Collect(result func(run int) (island.Result, error)) (err error) {
	p.Found = map[string]island.Result{}
	for i, job := range p.Jobs {
		if job.Failure == nil && job.Progress.Cost != nil {
			if p.Found[job.ID], err = result(i); err != nil {
				return err
			}
		}
	}
	return nil
}

// Combine returns the best run's result, with its tour improved by the others.
func (p Portfolio) Combine(file *format.File) (Solution, error) {
	var (
		tours []gtsp.Tour
		runs  []format.Run
		job   transport.Job
		best  island.Result
	)
	for _, run := range p.Jobs {
		found, ok := p.Found[run.ID]
		if !ok {
			continue
		}
		if tours == nil || found.Cost < best.Cost {
			job, best = run, found
		}
		tours = append(tours, found.Tour)
		runs = append(runs, format.Run{
			Seed: run.Settings.Seed, Cost: found.Cost, StopReason: string(found.StopReason), Iterations: found.Iterations, Seconds: RoundSeconds(run.Seconds),
			Unsearched: found.Unsearched(),
		})
	}
	tour, err := island.Combine(file.Instance, tours)
	if err != nil {
		return Solution{}, err
	}
	if cost, err := file.Instance.Cost(tour); err == nil && cost < best.Cost {
		step := island.Improvement{Seconds: job.Seconds, Iteration: best.Iterations, Cost: cost, Island: -1}
		best.Tour, best.Cost, best.History = tour, cost, append(slices.Clip(best.History), step)
	}
	solved, err := Describe(file, job, best)
	if err != nil {
		return Solution{}, err
	}
	result := &solved.Result
	result.Job, result.Seconds, result.Runs, result.Error = p.ID, span(p.Jobs).Seconds(), runs, p.breakdown()
	result.Settings["seeds"], result.Settings["seed"] = len(p.Jobs), p.Jobs[0].Settings.Seed
	if p.Jobs[0].Settings.Seed == settings.DefaultSeed {
		delete(result.Settings, "seed")
	}
	if p.Cancelled {
		result.StopReason = string(island.StopCancelled)
	}
	return solved, nil
}

// breakdown says why the first failed run failed, since with it the tour might
// have been better. A search that found no feasible tour has not failed.
func (p Portfolio) breakdown() string {
	for _, job := range p.Jobs {
		if job.Failure != nil && job.Failure.Kind != transport.Infeasible {
			return fmt.Sprintf("seed %d: %v", job.Settings.Seed, job.Failure)
		}
	}
	return ""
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

// RoundSeconds keeps the digits of a time that mean anything.
func RoundSeconds(seconds float64) float64 { return math.Round(seconds*1e4) / 1e4 }
