package format

import (
	"encoding/csv"
	"io"
	"slices"
	"strconv"

	"github.com/myrmex-gtsp/myrmex/internal/files/table"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// column is a title, and the cell of each stop.
type column struct {
	title string
	cell  func(stop int) string
	// isText marks the user's words, as against our numbers and truth values.
	isText bool
}

func (r Result) writeCSV(w io.Writer) error {
	columns := slices.Concat(r.stopColumns(), r.coordinateColumns())
	columns = append(columns, r.otherColumns(columns)...)
	out, row := csv.NewWriter(w), make([]string, len(columns))
	for i, c := range columns {
		row[i] = table.Cell(c.title)
	}
	err := out.Write(row)
	for stop := 0; stop < len(r.Tour) && err == nil; stop++ {
		for i, c := range columns {
			row[i] = c.cell(stop)
			if c.isText {
				row[i] = table.Cell(row[i])
			}
		}
		err = out.Write(row)
	}
	out.Flush()
	return out.Error()
}

// stopTitles are those of stopColumns. A reader of tours gives each a meaning.
var stopTitles = []string{"order", "node", "id", "cluster", "leg", "reversed"}

func (r Result) stopColumns() (columns []column) {
	add := func(present bool, c column) {
		if present {
			columns = append(columns, c)
		}
	}
	add(true, column{"order", func(stop int) string { return strconv.Itoa(stop + 1) }, false})
	add(true, column{"node", func(stop int) string { return strconv.Itoa(r.Tour[stop]) }, false})
	add(len(r.Labels) == len(r.Tour), column{"id", func(stop int) string { return r.Labels[stop] }, true})
	add(len(r.Clusters) == len(r.Tour), column{"cluster", func(stop int) string { return r.Clusters[stop] }, true})
	add(r.Legs != nil, column{"leg", func(stop int) string {
		// The last stop of an open route has no leg, unless it has a cost of its own.
		if stop >= len(r.Legs) || r.Open && r.Legs[stop] == 0 && r.Routes != nil && r.Tour[(stop+1)%len(r.Tour)] == r.Tour[0] {
			return ""
		}
		return plainNumber(r.Legs[stop])
	}, false})
	add(len(r.Reversed) == len(r.Tour), column{"reversed", func(stop int) string { return strconv.FormatBool(r.Reversed[stop]) }, false})
	return append(columns, r.routeColumns()...)
}

// coordinateColumns gives a stroke's two ends in the order in which they are drawn.
func (r Result) coordinateColumns() (columns []column) {
	if r.file == nil {
		return nil
	}
	in := r.file.Instance
	add := func(suffix string, coordinates func(node int) []float64) {
		for i, axis := range axisNames(in.Layout()) {
			columns = append(columns, column{axis + suffix, func(stop int) string { return plainNumber(coordinates(r.nodes[stop])[i]) }, false})
		}
	}
	if in.Layout().Strokes == nil {
		add("", in.Coordinates)
		return columns
	}
	add("1", in.Coordinates)
	add("2", func(node int) []float64 {
		exit := in.Layout().Exits[node]
		return []float64{exit.X, exit.Y, exit.Z}
	})
	return columns
}

func axisNames(l gtsp.Layout) (names []string) {
	switch {
	case l.Metric.Spherical() && l.Metric != gtsp.Geo: // whose degrees.minutes would pass for decimal degrees
		return []string{"lat", "lon", "z"}[:l.Dimensions]
	case l.Dimensions <= 3:
		return []string{"x", "y", "z"}[:l.Dimensions]
	}
	for i := range l.Dimensions {
		names = append(names, "q"+strconv.Itoa(i+1))
	}
	return names
}

// otherColumns returns the input's columns that ours do not stand for. A title
// that a reader would take for one of ours gets a prefix.
func (r Result) otherColumns(ours []column) (columns []column) {
	if r.file == nil {
		return nil
	}
	taken := slices.Clone(stopTitles)
	for _, c := range ours {
		taken = append(taken, c.title)
	}
	var row []string
	rowOf := -1
	for i, title := range r.file.rest.Others.Titles() {
		for slices.Contains(taken, table.NewHeader([]string{title}).Names[0]) {
			title = "input_" + title
		}
		columns = append(columns, column{title, func(stop int) string {
			if stop != rowOf {
				row, rowOf = r.file.rest.Others.Row(row[:0], r.Tour[stop]-1), stop
			}
			return row[i]
		}, true})
	}
	return columns
}

func plainNumber(v float64) string { return strconv.FormatFloat(v, 'f', -1, 64) }
