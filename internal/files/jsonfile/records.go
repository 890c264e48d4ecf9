package jsonfile

import (
	"strings"

	"github.com/myrmex-gtsp/myrmex/internal/files/draft"
	"github.com/myrmex-gtsp/myrmex/internal/files/shape"
	"github.com/myrmex-gtsp/myrmex/internal/files/table"
	"github.com/myrmex-gtsp/myrmex/internal/files/text"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// readPoint reads one of "points": an array of coordinates, or an object.
func (r *reader) readPoint() error {
	if r.at('{') && r.axes == 0 {
		return r.readFields(r.beginRecord(), true)
	}
	line, number := r.Line, r.Nodes()+r.records.Len()+1
	if number > gtsp.MaxNodes {
		return draft.TooManyNodes(r.Source, line)
	}
	var store [gtsp.MaxDimensions]float64
	at, err := r.coordinates(store[:0])
	switch {
	case err != nil:
		return err
	case len(at) == 0:
		return r.Errorf(line, "point %d has no coordinates", number)
	case number > 1 && len(at) != r.axes:
		return r.Errorf(line, "point %d has other keys or coordinates than point 1", number)
	}
	r.axes = len(at)
	return r.AddPosition(r.Source, line, at)
}

// coordinates appends an array of numbers to at.
func (j scanner) coordinates(at []float64) ([]float64, error) {
	err := j.array(func() error {
		if len(at) == gtsp.MaxDimensions {
			return j.Errorf(j.Line, "a point has more coordinates than the limit of %d", gtsp.MaxDimensions)
		}
		v, err := j.finiteNumber()
		at = append(at, v)
		return err
	})
	return at, err
}

func (r *reader) readRecord() error { return r.readFields(r.beginRecord(), false) }

// beginRecord starts a row at the next value, and returns its line.
func (r *reader) beginRecord() int {
	r.More()
	r.Values += table.ValuesPerRow
	r.records.Begin(r.Line)
	return r.Line
}

// readFields reads an object into the current row. In our own format, text is
// taken as it stands, and an unknown key is refused unless --column is in use.
func (r *reader) readFields(line int, own bool) error {
	if r.records.Len() > gtsp.MaxNodes {
		return draft.TooManyNodes(r.Source, line)
	}
	return r.object(func(key string) error {
		if _, known := shape.RoleOf(key); own && !known && len(r.options.Columns) == 0 {
			return r.Errorf(r.Line, "unknown key %s in a point: use x, y and z or lat and lon, cluster, id and after, or give it a role with --column", text.Quote(key))
		}
		value, err := r.field()
		if err != nil {
			return err
		}
		if !own {
			value = table.Trim(value)
		}
		return r.set(key, value)
	})
}

func (r *reader) set(key, value string) error {
	if err := r.records.Set(key, value); err != nil {
		return r.Errorf(r.Line, "%w", err)
	}
	return nil
}

// field reads any value as a table's cell. An array's elements are parted by |,
// as the column after has them, and null is an empty cell.
func (j scanner) field() (string, error) {
	if !j.at('[') {
		return j.scalar()
	}
	var cell strings.Builder
	err := j.array(func() error {
		element, err := j.scalar()
		if cell.Len() > table.MaxRowBytes {
			return j.Errorf(j.Line, "the array is longer than the limit of %d MiB", table.MaxRowBytes>>20)
		} else if cell.Len() > 0 {
			cell.WriteByte('|')
		}
		cell.WriteString(element)
		return err
	})
	return cell.String(), err
}

func (j scanner) scalar() (string, error) {
	switch {
	case j.at('"'):
		return j.quoted()
	case j.at('{') || j.at('['):
		return "{...}", j.skip(1)
	}
	token, err := j.bare("a value")
	if token == "null" {
		return "", nil
	}
	return j.Decode(token, j.Line), err
}
