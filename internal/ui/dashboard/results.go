package dashboard

import (
	"context"
	"io"
	"net/http"
	"path"

	"github.com/myrmex-gtsp/myrmex/internal/ui/outcome"
	"github.com/myrmex-gtsp/myrmex/internal/ui/plot"
	"github.com/myrmex-gtsp/myrmex/pkg/format"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

// maxMapNodes is about as many nodes as a browser can take.
const maxMapNodes = 2_000_000

// tourView and mapView count nodes and clusters from 1, as users' files do.
type tourView struct {
	Cost float64 `json:"cost"`
	Tour []int   `json:"tour"`
}

type mapView struct {
	Open       bool      `json:"open"`
	Start      *int      `json:"start"`
	Geographic bool      `json:"geographic"`
	Aspect     float64   `json:"aspect"`
	X          []float64 `json:"x"`
	Y          []float64 `json:"y"`
	Cluster    []int     `json:"cluster"`
	Outlines   [][]int   `json:"outlines"`
	Labels     []string  `json:"labels"`
}

func fromOne(indices []int) []int {
	numbers := make([]int, len(indices))
	for i, index := range indices {
		numbers[i] = index + 1
	}
	return numbers
}

func (a *api) findResult(r *http.Request) (transport.Job, transport.Result, error) {
	job, err := a.findJob(r)
	if err != nil {
		return job, transport.Result{}, err
	}
	result, err := a.client.Result(r.Context(), job.ID)
	return job, result, err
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
	_, result, err := a.findResult(r)
	return tourView{result.Cost, fromOne(result.Tour)}, err
}

func (a *api) jobMap(r *http.Request) (any, error) {
	job, err := a.findJob(r)
	if err != nil {
		return nil, err
	}
	view := mapView{Aspect: 1, X: []float64{}, Y: []float64{}, Cluster: []int{}, Outlines: [][]int{}, Labels: []string{}}
	if !job.Input.Coordinates || job.Input.Nodes > maxMapNodes {
		return view, nil
	}
	return a.withFile(r.Context(), job, func(file *format.File) (any, error) {
		view.fill(file)
		return view, nil
	})
}

func (v *mapView) fill(file *format.File) {
	in := file.Instance
	plane := plot.Flatten(in)
	if plane == nil {
		return
	}
	v.Open, v.Labels = in.Route().Open, orEmpty(file.NodeLabels)
	if start := in.Route().Start; start != nil {
		v.Start = new(*start + 1)
	}
	v.Geographic, v.Aspect, v.X, v.Y = plane.Geographic, plane.Aspect, plane.X, plane.Y
	for node := range in.Nodes() {
		v.Cluster = append(v.Cluster, in.ClusterOf(node)+1)
	}
	for _, outline := range plane.Outlines {
		v.Outlines = append(v.Outlines, fromOne(outline))
	}
}

// jobFile sends what myrmex would have written to a file of that ending.
func (a *api) jobFile(r *http.Request) (any, error) {
	job, found, err := a.findResult(r)
	if err != nil {
		return nil, err
	}
	return a.withFile(r.Context(), job, func(file *format.File) (any, error) {
		result, err := outcome.Describe(file, job, found.Result)
		if err != nil {
			return nil, err
		}
		return newDownload(r, job.Name, func(w io.Writer) error {
			switch path.Ext(r.URL.Path) {
			case ".tour":
				return result.WriteTour(w)
			case ".csv":
				return result.WriteCSV(w)
			case ".svg":
				return plot.Write(w, plot.Solve{Name: job.Name, Instance: file.Instance, Result: found.Result, Seconds: job.Seconds})
			}
			return result.WriteJSON(w)
		})
	})
}
