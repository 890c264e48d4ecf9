package dashboard

import (
	"cmp"
	"context"

	"github.com/myrmex-gtsp/myrmex/internal/lists"
	"github.com/myrmex-gtsp/myrmex/internal/ui/outcome"
	"github.com/myrmex-gtsp/myrmex/internal/ui/plot"
	"github.com/myrmex-gtsp/myrmex/pkg/format"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// maxMapNodes is about as many nodes as a browser can take.
const maxMapNodes = 2_000_000

// mapView counts nodes and clusters from 1, as users' files do.
type mapView struct {
	Open       bool        `json:"open" doc:"Whether the tour lacks a return leg"`
	Start      *int        `json:"start" doc:"Its fixed first node"`
	Geographic bool        `json:"geographic" doc:"Whether x is longitude and y latitude, in degrees. x runs past 180 where the nodes straddle that meridian"`
	Aspect     float64     `json:"aspect" doc:"The length of a unit of x in units of y"`
	X          []float64   `json:"x" doc:"For each node, as are y, cluster and labels"`
	Y          []float64   `json:"y"`
	Cluster    []int       `json:"cluster"`
	Outlines   [][]int     `json:"outlines" doc:"For each cluster, the nodes on its convex hull; empty where a plot would draw none"`
	Labels     []string    `json:"labels"`
	Ends       [][]float64 `json:"ends" doc:"For each stroke, x and y of its far end. The stroke is then the node, and x and y are where it begins"`
	Links      [][]float64 `json:"links" doc:"For each link of a network, x and y of its two ends"`
	Precedence [][]int     `json:"precedence" doc:"Pairs of clusters, before and after; empty if there are too many to draw"`
}

func (a *api) jobMap(ctx context.Context, in *ByID) (mapView, error) {
	stored, err := a.find(ctx, in.ID)
	if err != nil {
		return mapView{}, err
	}
	job := stored.Job
	view := mapView{
		Aspect: 1, X: []float64{}, Y: []float64{}, Cluster: []int{}, Outlines: [][]int{}, Labels: []string{},
		Ends: [][]float64{}, Links: [][]float64{}, Precedence: [][]int{},
	}
	if !job.Input.Coordinates || job.Input.Nodes > maxMapNodes {
		return view, nil
	}
	err = a.holdingInstance(ctx, job, func() error {
		file, err := outcome.Download(ctx, a.client, job)
		if err == nil {
			view.fill(file)
		}
		return err
	})
	return view, err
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
		v.Precedence = lists.Map(pairs, func(pair gtsp.Precedence) []int { return []int{pair.Before + 1, pair.After + 1} })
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
