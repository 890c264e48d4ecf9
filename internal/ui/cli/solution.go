package cli

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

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
	if infeasible, ok := errors.AsType[*gtsp.InfeasibleError](withLabels(failure, file)); ok {
		named := *infeasible
		if job.Progress.Unsearched() {
			named.Cause += "; the time ran out before any search"
		}
		return solution{}, &named
	}
	if errors.Is(failure, transport.ErrNoTour) {
		return solution{}, fmt.Errorf("job %s was stopped before it had a tour", job.ID)
	}
	if failure != nil && found.Tour == nil {
		return solution{}, failure
	}
	result, err := outcome.Describe(file, job, found)
	return solution{file, found, result}, err
}

// portfolioSolution combines the tours of a portfolio's jobs, which have ended.
func (a *app) portfolioSolution(id string, cancelled bool, jobs []transport.Job, solutionOf func(transport.Job) (solution, error)) (solution, error) {
	var (
		file   *format.File
		found  = map[string]island.Result{}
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
			file, found[job.ID] = s.file, s.found
		}
	}
	switch {
	case len(found) == 0 && len(failed) > 0:
		return solutionOf(slices.MinFunc(failed, byCost))
	case len(found) == 0:
		return solution{}, errors.New("the portfolio was stopped before it had a tour")
	}
	for _, job := range failed {
		a.console.Say("Seed %d has no tour: %v", job.Settings.Seed, job.Failure)
	}
	best, result, err := outcome.Portfolio{ID: id, Cancelled: cancelled, Jobs: jobs, Found: found}.Combine(file)
	return solution{file, best, result}, err
}

// byCost puts the jobs with no tour last.
func byCost(a, b transport.Job) int {
	none := new(math.Inf(1))
	return cmp.Compare(*cmp.Or(a.Progress.Cost, none), *cmp.Or(b.Progress.Cost, none))
}
