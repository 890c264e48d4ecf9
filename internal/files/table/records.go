package table

import (
	"encoding/binary"
	"fmt"
	"slices"
	"strings"

	"github.com/myrmex-gtsp/myrmex/internal/files/text"
)

// MaxKeys is the most columns that Set makes.
const MaxKeys = 1 << 12

const chunkBytes = 1 << 20

// Records stores rows, packed so that the garbage collector has nothing to
// follow. A nil *Records has no columns.
type Records struct {
	titles  []string
	columns map[string]int // by title in lower case
	lastRow []int          // for each column, the number of the last row that has it

	// Each filled cell is its column, its length and its text. One growing buffer would be copied again and again.
	chunks [][]byte
	rows   []record
}

type record struct{ line, chunk, start, end int32 }

// NewRecords returns an empty store with the given columns.
func NewRecords(titles []string) *Records {
	return &Records{titles: titles, columns: map[string]int{}, chunks: [][]byte{nil}}
}

// Titles returns the columns' titles, as written.
func (r *Records) Titles() []string {
	if r == nil {
		return nil
	}
	return r.titles
}

// Len returns the number of rows.
func (r *Records) Len() int { return len(r.rows) }

// Begin starts a row.
func (r *Records) Begin(line int) {
	if len(r.chunks[len(r.chunks)-1]) > chunkBytes {
		r.chunks = append(r.chunks, make([]byte, 0, chunkBytes+chunkBytes/16))
	}
	last := len(r.chunks) - 1
	start := int32(len(r.chunks[last]))
	if len(r.rows) == cap(r.rows) {
		r.rows = slices.Grow(r.rows, len(r.rows)) // append would copy more often
	}
	r.rows = append(r.rows, record{int32(line), int32(last), start, start})
}

// Put fills a cell of the current row.
func (r *Records) Put(column int, value string) {
	row := &r.rows[len(r.rows)-1]
	chunk := append(binary.AppendUvarint(binary.AppendUvarint(r.chunks[row.chunk], uint64(column)), uint64(len(value))), value...)
	r.chunks[row.chunk], row.end = chunk, int32(len(chunk))
}

// Set is Put for rows that each name their own columns, as JSON's objects do.
// A title that a row has twice makes a second column.
func (r *Records) Set(title, value string) error {
	key := strings.ToLower(title)
	column, known := r.columns[key]
	for known && r.lastRow[column] == len(r.rows) {
		key += "\x00"
		column, known = r.columns[key]
	}
	if !known {
		if len(r.titles) == MaxKeys {
			return fmt.Errorf("there are more keys than the limit of %d", MaxKeys)
		}
		column = len(r.titles)
		r.columns[key], r.titles, r.lastRow = column, append(r.titles, title), append(r.lastRow, 0)
	}
	r.lastRow[column] = len(r.rows)
	r.Put(column, value)
	return nil
}

// Row appends to cells those of a row, one for each title, as valid UTF-8.
func (r *Records) Row(cells []string, row int) []string {
	if r == nil {
		return cells
	}
	for _, cell := range r.unpack(make([]string, len(r.titles)), row) {
		cells = append(cells, text.UTF8(cell))
	}
	return cells
}

func (r *Records) unpack(fields []string, number int) []string {
	clear(fields)
	row := r.rows[number]
	packed := r.chunks[row.chunk][row.start:row.end]
	for all, at := string(packed), 0; at < len(packed); {
		column, columnSize := binary.Uvarint(packed[at:])
		length, lengthSize := binary.Uvarint(packed[at+columnSize:])
		at += columnSize + lengthSize + int(length)
		fields[column] = all[at-int(length) : at]
	}
	return fields
}

// Reader returns a reader of the rows, of which there must be one. Messages name src.
func (r *Records) Reader(src *text.Source) *Reader {
	t := NewReader(src, NewHeader(r.titles))
	t.records, t.Header.Line = r, int(r.rows[0].line)
	if t.Mark == ',' {
		t.Mark = 0 // JSON's own numbers have points
	}
	return t
}
