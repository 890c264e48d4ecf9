package dashboard

import (
	"context"
	"io"
	"net/http"
	"path"

	"github.com/myrmex-gtsp/myrmex/internal/ui/outcome"
	"github.com/myrmex-gtsp/myrmex/internal/ui/plot"
	"github.com/myrmex-gtsp/myrmex/pkg/format"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

// resultFiles are the downloads of a job or a portfolio.
var resultFiles = []string{"result.json", "result.tour", "result.csv", "plot.svg"}

// tourView counts nodes from 1, as users' files do.
type tourView struct {
	Cost     float64     `json:"cost"`
	Tour     []int       `json:"tour"`
	Reversed []bool      `json:"reversed,omitempty"`
	Ways     [][]float64 `json:"ways,omitempty"`
	Fleet    *fleetView  `json:"fleet,omitempty"`
}

func viewTour(file *format.File, found island.Result) tourView {
	in, view := file.Instance, tourView{Cost: found.Cost, Fleet: viewFleet(file, found.Tour)}
	for _, node := range found.Tour {
		row, reversed := in.StrokeOf(node)
		view.Tour = append(view.Tour, row+1)
		if in.Layout().Strokes != nil {
			view.Reversed = append(view.Reversed, reversed)
		}
	}
	if in.Layout().Network != nil {
		plane := plot.Flatten(in)
		view.Ways = viewAll(plane.Ways(in, found.Tour), func(way []int) []float64 { return coordinates(plane, way...) })
	}
	return view
}

func fromOne(indices []int) []int { return viewAll(indices, func(index int) int { return index + 1 }) }

func (a *api) findResult(r *http.Request) (transport.Job, transport.Result, error) {
	job, err := a.findJob(r)
	if err != nil {
		return job, transport.Result{}, err
	}
	result, err := a.bestTour(r.Context(), job)
	return job, result, err
}

// bestTour also returns the tour that a job had when it failed.
func (a *api) bestTour(ctx context.Context, job transport.Job) (transport.Result, error) {
	result, err := a.client.Result(ctx, job.ID)
	if result.Tour != nil {
		return result, nil
	}
	return result, err
}

func (a *api) withFile(ctx context.Context, job transport.Job, use func(*format.File) (any, error)) (any, error) {
	if err := a.instances.Acquire(ctx, 1); err != nil {
		return nil, err
	}
	defer a.instances.Release(1)
	file, err := outcome.Download(ctx, a.client, job)
	if err != nil {
		return nil, err
	}
	return use(file)
}

func (a *api) tour(r *http.Request) (any, error) {
	job, found, err := a.findResult(r)
	if err != nil || (job.Input.Strokes == 0 && !job.Input.Network && !job.Input.Routed) { // spares the download of a large instance
		return tourView{Cost: found.Cost, Tour: fromOne(found.Tour)}, err
	}
	return a.withFile(r.Context(), job, func(file *format.File) (any, error) {
		if _, err := file.Instance.Cost(found.Tour); err != nil {
			return nil, err
		}
		return viewTour(file, found.Result), nil
	})
}

func (a *api) jobFile(r *http.Request) (any, error) {
	job, found, err := a.findResult(r)
	if err != nil {
		return nil, err
	}
	return a.withFile(r.Context(), job, func(file *format.File) (any, error) {
		solved, err := outcome.Describe(file, job, found.Result)
		if err != nil {
			return nil, err
		}
		return resultFile(r, solved)
	})
}

// resultFile is what myrmex would have written to a file of the request's ending.
func resultFile(r *http.Request, s outcome.Solution) (any, error) {
	return newDownload(r, s.File.Name, func(w io.Writer) error {
		if ending := path.Ext(r.URL.Path); ending != ".svg" {
			return s.Result.Write(w, ending)
		}
		return s.Plot(w)
	})
}

func (a *api) portfolioTour(r *http.Request) (any, error) {
	return a.withPortfolio(r, func(s outcome.Solution) (any, error) { return viewTour(s.File, s.Found), nil })
}

func (a *api) portfolioFile(r *http.Request) (any, error) {
	return a.withPortfolio(r, func(s outcome.Solution) (any, error) { return resultFile(r, s) })
}

// withPortfolio combines the runs' tours, as solve and wait do.
func (a *api) withPortfolio(r *http.Request, use func(outcome.Solution) (any, error)) (any, error) {
	ctx := r.Context()
	c, err := a.findCampaign(ctx, r.PathValue("id"))
	switch {
	case err != nil:
		return nil, err
	case !c.Portfolio:
		return nil, problem{http.StatusNotFound, "only a portfolio has a combined tour; a campaign's runs each have their own"}
	case !c.State.Final():
		return nil, problem{http.StatusConflict, "the tours are combined when all runs have ended"}
	}
	runs, err := a.runs.of(ctx, c)
	if err != nil {
		return nil, err
	}
	portfolio := outcome.Portfolio{ID: c.ID, Cancelled: c.State == transport.Cancelled, Jobs: runs.jobs, Found: map[string]island.Result{}}
	var withTour transport.Job
	for _, job := range runs.jobs {
		if result, err := a.client.Result(ctx, job.ID); err == nil {
			withTour, portfolio.Found[job.ID] = job, result.Result
		} else if !hasNoTour(err) {
			return nil, err
		}
	}
	if len(portfolio.Found) == 0 {
		return nil, problem{http.StatusConflict, "no run of the portfolio has a tour"}
	}
	return a.withFile(ctx, withTour, func(file *format.File) (any, error) {
		solved, err := portfolio.Combine(file)
		if err != nil {
			return nil, err
		}
		return use(solved)
	})
}
