package dashboard

import (
	"cmp"
	"net/http"

	"github.com/myrmex-gtsp/myrmex/internal/ui/plot"
	"github.com/myrmex-gtsp/myrmex/pkg/format"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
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
	// Ends holds x and y of each stroke's far end, and Links those of each link's two ends.
	Ends       [][]float64 `json:"ends"`
	Links      [][]float64 `json:"links"`
	Precedence [][]int     `json:"precedence"`
}

func (a *api) jobMap(r *http.Request) (any, error) {
	job, err := a.findJob(r)
	if err != nil {
		return nil, err
	}
	view := mapView{
		Aspect: 1, X: []float64{}, Y: []float64{}, Cluster: []int{}, Outlines: [][]int{}, Labels: []string{},
		Ends: [][]float64{}, Links: [][]float64{}, Precedence: [][]int{},
	}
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
	nodes := cmp.Or(len(in.Layout().Strokes), in.Nodes())
	v.Geographic, v.Aspect, v.X, v.Y = plane.Geographic, plane.Aspect, plane.X[:nodes], plane.Y[:nodes]
	for node := range nodes {
		v.Cluster = append(v.Cluster, in.ClusterOf(node)+1)
	}
	for stroke := range in.Layout().Strokes {
		v.Ends = append(v.Ends, coordinates(plane, plane.Exits[stroke]))
	}
	for _, link := range plane.Links[:min(len(plane.Links), maxMapNodes)] {
		v.Links = append(v.Links, coordinates(plane, link[:]...))
	}
	if pairs := in.Precedence(); len(pairs) <= plot.MaxPrecedences {
		v.Precedence = viewAll(pairs, func(pair gtsp.Precedence) []int { return []int{pair.Before + 1, pair.After + 1} })
	}
	for _, outline := range plane.Outlines {
		v.Outlines = append(v.Outlines, fromOne(outline))
	}
}

// coordinates returns x and y of each point in turn.
func coordinates(plane *plot.Plane, points ...int) (xy []float64) {
	for _, point := range points {
		xy = append(xy, plane.X[point], plane.Y[point])
	}
	return xy
}
