package table

import (
	"encoding/binary"

	"github.com/myrmex-gtsp/myrmex/internal/files/text"
)

// Kept holds some columns of every row, packed so that the garbage collector
// has nothing to follow. A nil *Kept has no columns.
type Kept struct {
	titles  []string
	columns []int
	// Each cell is its length and its text. One growing buffer would be copied again and again.
	chunks [][]byte
	rows   []keptRow
}

type keptRow struct{ chunk, offset int32 }

// NewKept returns an empty store for the given columns of h, or nil if there are none.
func NewKept(h Header, columns []int) *Kept {
	if len(columns) == 0 {
		return nil
	}
	k := &Kept{columns: columns, chunks: [][]byte{nil}}
	for _, column := range columns {
		k.titles = append(k.titles, h.Titles[column])
	}
	return k
}

// Titles returns the columns' titles, as written.
func (k *Kept) Titles() []string {
	if k == nil {
		return nil
	}
	return k.titles
}

// Add keeps the next row's cells.
func (k *Kept) Add(row []string) {
	if k == nil {
		return
	}
	if len(k.chunks[len(k.chunks)-1]) > chunkBytes {
		k.chunks = append(k.chunks, make([]byte, 0, chunkBytes+chunkBytes/16))
	}
	chunk := &k.chunks[len(k.chunks)-1]
	k.rows = append(k.rows, keptRow{int32(len(k.chunks) - 1), int32(len(*chunk))})
	for _, column := range k.columns {
		cell := ""
		if column < len(row) {
			cell = row[column]
		}
		*chunk = append(binary.AppendUvarint(*chunk, uint64(len(cell))), cell...)
	}
}

// Row appends to cells those of a row, one for each title, as valid UTF-8.
func (k *Kept) Row(cells []string, row int) []string {
	if k == nil {
		return cells
	}
	rest := k.chunks[k.rows[row].chunk][k.rows[row].offset:]
	for range k.columns {
		length, size := binary.Uvarint(rest)
		cells, rest = append(cells, text.UTF8(string(rest[size:][:length]))), rest[size:][length:]
	}
	return cells
}
