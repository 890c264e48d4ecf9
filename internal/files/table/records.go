package table

import (
	"fmt"
	"slices"
	"strings"

	"github.com/myrmex-gtsp/myrmex/internal/files/text"
)

// Records collects a table whose rows each name their own columns, as JSON's
// objects do, so that its header is known only at the end.
type Records struct {
	titles  []string
	columns map[string]int32 // by title in lower case
	lastRow []int            // for each column, the number of the last row that has it

	rows  []record
	cells []recordCell
	// The cells' text is in chunks, and then in values. One growing buffer would be copied again and again.
	chunks []string
	values []byte
}

const chunkBytes = 1 << 20

type (
	record     struct{ line, firstCell int }
	recordCell struct{ column, length int32 }
)

// Begin starts a row.
func (r *Records) Begin(line int) { r.rows = append(r.rows, record{line, len(r.cells)}) }

// Len returns the number of rows.
func (r *Records) Len() int { return len(r.rows) }

// Header returns the columns so far.
func (r *Records) Header() Header {
	h := NewHeader(r.titles)
	if len(r.rows) > 0 {
		h.Line = r.rows[0].line
	}
	return h
}

// Set fills a cell of the current row.
func (r *Records) Set(title, value string) error {
	key := strings.ToLower(title)
	column, known := r.columns[key]
	switch {
	case known && r.lastRow[column] == len(r.rows):
		return fmt.Errorf("the key %s appears twice", text.Quote(title))
	case known:
	case len(r.titles) == MaxColumns:
		return fmt.Errorf("there are more keys than the limit of %d", MaxColumns)
	default:
		if r.columns == nil {
			r.columns = map[string]int32{}
		}
		column = int32(len(r.titles))
		r.columns[key], r.titles, r.lastRow = column, append(r.titles, title), append(r.lastRow, 0)
	}
	r.lastRow[column], r.cells = len(r.rows), append(r.cells, recordCell{column, int32(len(value))})
	if len(r.values) > chunkBytes {
		r.chunks, r.values = append(r.chunks, string(r.values)), r.values[:0]
	}
	r.values = append(r.values, value...)
	return nil
}

// Reader returns a reader of the rows. Messages name src.
func (r *Records) Reader(src *text.Source) *Reader {
	t := NewReader(src, r.Header())
	t.records = r
	return t
}

// each calls visit with each row's fields, which the next row overwrites.
func (r *Records) each(visit func(fields []string, line int) error) error {
	fields, values, chunks := make([]string, len(r.titles)), "", append(slices.Clip(r.chunks), string(r.values))
	for i, row := range r.rows {
		cells := r.cells[row.firstCell:]
		if i+1 < len(r.rows) {
			cells = r.cells[row.firstCell:r.rows[i+1].firstCell]
		}
		for _, cell := range cells {
			if values == "" && cell.length > 0 {
				values, chunks = chunks[0], chunks[1:]
			}
			fields[cell.column], values = values[:cell.length], values[cell.length:]
		}
		if err := visit(fields, row.line); err != nil {
			return err
		}
		for _, cell := range cells {
			fields[cell.column] = ""
		}
	}
	return nil
}
