package jsonfile

import (
	"slices"
	"strings"

	"github.com/myrmex-gtsp/myrmex/internal/files/draft"
	"github.com/myrmex-gtsp/myrmex/internal/files/shape"
	"github.com/myrmex-gtsp/myrmex/internal/files/table"
	"github.com/myrmex-gtsp/myrmex/internal/files/text"
	"github.com/myrmex-gtsp/myrmex/internal/limit"
)

// readPoint reads one of "points": an array of coordinates, or an object.
func (r *reader) readPoint() {
	if r.at('{') && r.axes == 0 {
		r.readRecord(true)
		return
	}
	var store [limit.Dimensions]float64
	at, number := r.numbers(store[:0], limit.Dimensions), r.Nodes()+r.records.Len()+1
	if len(at) == 0 || slices.ContainsFunc(at, func(v float64) bool { return !text.Finite(v) }) {
		r.fail("a point needs finite numbers, not null, NaN or infinity")
	} else if number > 1 && len(at) != r.axes {
		r.fail("this point has other keys or coordinates than the first")
	}
	r.axes = len(at)
	draft.LimitNodes(r.Source, r.line(), number)
	r.AddPosition(r.Source, r.line(), at)
}

// eachObject calls read for each of the file's values, or of their elements if they are arrays.
func (r *reader) eachObject(read func()) {
	for r.more() {
		if !r.at('[') {
			read()
			continue
		}
		for range r.elements() {
			read()
		}
	}
	if r.records.Len() == 0 {
		r.Fail(1, "the file has no records or points")
	}
}

// readTable makes the draft of the records.
func (r *reader) readTable(o shape.Options) {
	if d := shape.ReadRows(r.Source, r.records.Reader(r.Source), o); !r.Failed() {
		d.Name, d.Measured, d.Diagonal = r.Name, r.Measured, r.Diagonal
		r.Draft = *d
	}
}

// readRecord reads an object as a row. In our own format, text is taken as it
// stands, and an unknown key is refused unless --column is in use.
func (r *reader) readRecord(own bool) {
	first := true
	for key := range r.members() {
		if first {
			r.beginRecord(r.line())
		}
		if own && len(r.options.Columns) == 0 && shape.RoleOf(key) == "" {
			r.fail("unknown key %s in a point: use x, y and z or lat and lon, cluster, id, after, demand, earliest and the like, or give it a role with --column", text.Quote(key))
		}
		r.readField(key, r.set, !own)
		first = false
	}
	if first {
		r.beginRecord(r.line())
	}
}

func (r *reader) beginRecord(line int) {
	if r.records.Len() == limit.Links {
		r.fail("there are more records than the limit of %d", limit.Links)
	}
	r.Values += table.ValuesPerRow
	r.records.Begin(line)
}

func (r *reader) set(key, value string) {
	if err := r.records.Set(key, value); err != nil {
		r.fail("%w", err)
	}
}

// readField reads any value as a table's cells. An array's elements are parted by |,
// as the column after has them, and an object's members become columns such as location.lat.
func (j *decoder) readField(key string, set func(key, value string), trim bool) {
	switch {
	case j.at('{') && !strings.Contains(key, "."):
		for inner := range j.members() {
			j.readField(key+"."+inner, set, trim)
		}
	case j.at('['):
		var cell []byte
		for range j.elements() {
			cell = append(append(cell, '|'), j.scalar()...)
		}
		set(key, strings.TrimPrefix(string(cell), "|"))
	case trim:
		set(key, table.Trim(j.scalar()))
	default:
		set(key, j.scalar())
	}
}
