package format

import (
	"encoding/csv"
	"io"
	"strconv"

	"github.com/myrmex-gtsp/myrmex/internal/files/table"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// places are the coordinates of a tour's stops.
type places struct {
	titles []string
	values []float64 // stop by stop
}

// placesOf gives a stroke's two ends in the order in which they are drawn.
func placesOf(in *gtsp.Instance, t gtsp.Tour) places {
	_, metric := in.Positions()
	axes := axisNames(in.Dimensions(), metric)
	if axes == nil {
		return places{}
	}
	p, strokes := places{titles: axes}, in.Strokes() != nil
	if strokes {
		p.titles = nil
		for _, end := range []string{"1", "2"} {
			for _, axis := range axes {
				p.titles = append(p.titles, axis+end)
			}
		}
	}
	for _, node := range t {
		p.values = append(p.values, in.Coordinates(node)[:len(axes)]...)
		if strokes {
			exit := in.Exit(node)
			p.values = append(p.values, []float64{exit.X, exit.Y, exit.Z}[:len(axes)]...)
		}
	}
	return p
}

func axisNames(dimensions int, metric gtsp.Metric) (names []string) {
	switch {
	case dimensions == 0:
		return nil
	case metric.Spherical() && metric != gtsp.Geo: // whose degrees.minutes would pass for decimal degrees
		return []string{"lat", "lon"}
	case dimensions <= 3:
		return []string{"x", "y", "z"}[:dimensions]
	}
	for i := range dimensions {
		names = append(names, "q"+strconv.Itoa(i+1))
	}
	return names
}

// csvColumn is a title, and the cell of each stop.
type csvColumn struct {
	title string
	cell  func(stop int) string
}

// WriteCSV writes a row for each stop of the tour: its place in the order, its
// number, and the user's names for it and its cluster, if there are any. For a
// result of File.Result, its leg, a stroke's direction and its coordinates follow.
func (r Result) WriteCSV(w io.Writer) error {
	columns, out := r.csvColumns(), csv.NewWriter(w)
	row := make([]string, len(columns))
	for stop := -1; stop < len(r.Tour); stop++ {
		for i, column := range columns {
			if row[i] = column.title; stop >= 0 {
				row[i] = column.cell(stop)
			}
		}
		if err := out.Write(row); err != nil {
			return err
		}
	}
	out.Flush()
	return out.Error()
}

func (r Result) csvColumns() []csvColumn {
	columns := []csvColumn{
		{"order", func(stop int) string { return strconv.Itoa(stop + 1) }},
		{"node", func(stop int) string { return strconv.Itoa(r.Tour[stop]) }},
	}
	add := func(title string, present bool, cell func(stop int) string) {
		if present {
			columns = append(columns, csvColumn{title, cell})
		}
	}
	add("id", len(r.Labels) == len(r.Tour), func(stop int) string { return Cell(r.Labels[stop]) })
	add("cluster", len(r.Clusters) == len(r.Tour), func(stop int) string { return Cell(r.Clusters[stop]) })
	add("leg", r.Legs != nil, func(stop int) string {
		if stop >= len(r.Legs) {
			return ""
		}
		return plainNumber(r.Legs[stop])
	})
	add("reversed", len(r.Reversed) == len(r.Tour), func(stop int) string { return strconv.FormatBool(r.Reversed[stop]) })
	width := len(r.places.titles)
	for i, title := range r.places.titles {
		add(title, len(r.places.values) == width*len(r.Tour), func(stop int) string { return plainNumber(r.places.values[stop*width+i]) })
	}
	return columns
}

func plainNumber(v float64) string { return strconv.FormatFloat(v, 'f', -1, 64) }

// Cell returns text as a CSV field that no spreadsheet takes for a formula,
// by putting an apostrophe before it where one would.
func Cell(text string) string { return table.Cell(text) }
