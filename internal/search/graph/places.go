package graph

import (
	"math"

	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// places puts the instance's nodes where near ones are cheap to travel between.
// A matrix has none, since its positions may say nothing of its costs.
type places struct {
	points    []gtsp.Point
	metric    gtsp.Metric
	projected bool // from more than three dimensions, so that near is only a hint
}

func placesOf(in *gtsp.Instance) places {
	layout := in.Layout()
	switch {
	case in.Points() != nil || layout.Strokes != nil:
		return places{points: layout.Positions, metric: layout.Metric}
	case layout.Dimensions > len(position{}):
		return places{points: project(in), metric: layout.Metric, projected: true}
	}
	return places{}
}

// Placed reports whether the nodes can be searched by place.
func (g *Graph) Placed() bool { return g.places.points != nil }

// earthMetres is the globe's radius, which a position has as 1.
const earthMetres = 6_371_000

func (p *places) position(at gtsp.Point) position {
	if !p.metric.Spherical() {
		return position{at.X, at.Y, at.Z}
	}
	latitude, longitude := p.metric.Degrees(at)
	sinLat, cosLat := math.Sincos(latitude * math.Pi / 180)
	sinLon, cosLon := math.Sincos(longitude * math.Pi / 180)
	radius := 1 + at.Z/earthMetres
	return position{radius * cosLat * sinLon, radius * sinLat, radius * cosLat * cosLon}
}

// departure returns where the arcs from a site begin, which for a whole stroke or
// a one-way chain is not where the arcs to it end.
func (g *Graph) departure(s site) position {
	switch {
	case g.symmetric:
		return s.at
	case g.instance.Layout().Strokes != nil:
		return g.places.position(g.instance.Layout().Exits[g.original[s.node]])
	}
	return g.places.position(g.places.points[g.exits[s.node]])
}
