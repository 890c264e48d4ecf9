package dashboard

import (
	"net/http"

	"github.com/myrmex-gtsp/myrmex/internal/ui/plot"
	"github.com/myrmex-gtsp/myrmex/pkg/format"
)

// maxMapNodes is about as many nodes as a browser can take.
const maxMapNodes = 2_000_000

// mapView counts nodes and clusters from 1, as users' files do.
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
