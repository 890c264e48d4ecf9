package format

import (
	"encoding/json"
	"errors"
	"io"
	"slices"

	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

type feature struct {
	Type       string         `json:"type"`
	Geometry   geometry       `json:"geometry"`
	Properties map[string]any `json:"properties"`
}

type geometry struct {
	Type        string `json:"type"`
	Coordinates any    `json:"coordinates"`
}

// writeGeoJSON writes each route as a line, and then each stop as a point with
// the cells of its CSV row. The fields of r stand beside the features, so the
// file reads back as a result.
func (r Result) writeGeoJSON(w io.Writer) error {
	if r.file == nil || r.file.Instance.Layout().Dimensions == 0 {
		return errors.New("GeoJSON needs coordinates, and the instance has none")
	}
	layout := r.file.Instance.Layout()
	position := func(p gtsp.Point) []float64 {
		if layout.Metric.Spherical() { // GeoJSON puts the longitude first
			p.Y, p.X = layout.Metric.Degrees(p)
		}
		return []float64{p.X, p.Y, p.Z}[:min(max(layout.Dimensions, 2), 3)]
	}
	var features []feature
	ways := r.ways
	for i, stops := range r.file.Instance.Split(r.nodes) {
		var line [][]float64
		for _, point := range r.passed(stops, ways) {
			line = append(line, position(point))
		}
		properties := map[string]any{"instance": r.Instance, "cost": r.Cost}
		if r.Routes != nil {
			properties["route"], properties["cost"], properties["load"] = i+1, r.Routes[i].Cost, r.Routes[i].Load
		}
		features, ways = append(features, feature{"Feature", geometry{"LineString", line}, properties}), ways[min(len(ways), len(stops)):]
	}
	columns := r.stopColumns()
	columns = append(columns, r.otherColumns(columns)...)
	for stop, node := range r.nodes {
		properties := map[string]any{}
		for _, c := range columns {
			if cell := c.cell(stop); c.isText {
				properties[c.title] = cell
			} else if cell != "" {
				properties[c.title] = json.RawMessage(cell)
			}
		}
		features = append(features, feature{"Feature", geometry{"Point", position(layout.Positions[node])}, properties})
	}
	return json.NewEncoder(w).Encode(struct {
		Type string `json:"type"`
		Result
		Features []feature `json:"features"`
	}{"FeatureCollection", r, features})
}

// passed returns a route's points, at least two. It follows strokes, and the
// links of a network whose junctions have positions.
func (r Result) passed(stops gtsp.Tour, ways [][]int) []gtsp.Point {
	layout := r.file.Instance.Layout()
	var passed []gtsp.Point
	for stop, node := range stops {
		passed = append(passed, layout.Positions[node], layout.Exits[node])
		if network := layout.Network; network != nil && stop < len(ways) {
			for _, junction := range ways[stop] {
				passed = append(passed, network.Positions[junction])
			}
		}
	}
	if !r.Open {
		passed = append(passed, passed[0])
	}
	passed = slices.Compact(passed)
	if len(passed) == 1 {
		return append(passed, passed[0])
	}
	return passed
}
