package draft

import (
	"math"

	"github.com/myrmex-gtsp/myrmex/internal/files/text"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// Layout says which entries of a matrix a file lists, row by row.
type Layout struct{ Lower, Diagonal, Upper bool }

// FullMatrix lists every entry.
var FullMatrix = Layout{Lower: true, Diagonal: true, Upper: true}

// columns returns the half-open range of columns that a row lists.
func (l Layout) columns(row, side int) (first, end int) {
	first, end = row+1, row
	if l.Diagonal {
		first, end = row, row+1
	}
	if l.Lower {
		first = 0
	}
	if l.Upper {
		end = side
	}
	return first, end
}

// entries counts the entries of the first rows.
func (l Layout) entries(rows, side int) int {
	total := 0
	for row := range rows {
		first, end := l.columns(row, side)
		total += end - first
	}
	return total
}

// MatrixBuilder fills a matrix from its entries in the file's order. It takes
// them in batches, so that a small file which claims to be a huge matrix never
// has one allocated, and so that a triangle can be mirrored tile by tile.
type MatrixBuilder struct {
	Side      int
	layout    Layout
	Due, Seen int // the entries in all, and so far

	src    *text.Source
	batch  []float64
	matrix *gtsp.Matrix
	// The next batch begins in this row, whose columns up to end are still due.
	row, column, end int

	// suspects holds the lines with entries that gtsp.New may refuse.
	suspects []suspectLine
}

// suspectLine is a line, and the position among all entries of its first suspect.
type suspectLine struct{ entry, line int }

const (
	matrixBatches = 64
	// suspectCost lies below the cost at which even the largest matrix could overflow.
	suspectCost = 1e13
	maxSuspects = 1 << 20
)

// NewMatrixBuilder takes a side of at most gtsp.MaxMatrixNodes.
// If the machine has no room for the matrix, it ends the reading of src.
func NewMatrixBuilder(src *text.Source, side int, l Layout) *MatrixBuilder {
	return &MatrixBuilder{src: src, Side: side, layout: l, Due: l.entries(side, side), row: -1}
}

// Add takes the next entry. The caller stops at Due.
func (b *MatrixBuilder) Add(cost float64, line int) {
	if !(math.Abs(cost) < suspectCost) && !math.IsInf(cost, 1) {
		if last := len(b.suspects) - 1; last < 0 || b.suspects[last].line != line && last < maxSuspects {
			b.suspects = append(b.suspects, suspectLine{b.Seen, line})
		}
	}
	b.Seen++
	b.batch = append(b.batch, cost)
	if len(b.batch) > b.Due/matrixBatches {
		b.flush()
	}
}

// rowPart is a run of entries in one row.
type rowPart struct {
	row, column int
	costs       []float64
}

// flush empties the batch into the matrix.
func (b *MatrixBuilder) flush() {
	var err error
	if b.matrix == nil {
		b.matrix, err = gtsp.NewMatrix(b.Side)
	}
	if err != nil {
		b.src.Fail(0, "%w", err)
		b.batch = b.batch[:0]
		return
	}
	var parts []rowPart
	for rest := b.batch; len(rest) > 0; {
		for b.column >= b.end {
			b.row++
			b.column, b.end = b.layout.columns(b.row, b.Side)
		}
		size := min(len(rest), b.end-b.column)
		for i, cost := range rest[:size] {
			b.matrix.Set(b.row, b.column+i, cost)
		}
		parts = append(parts, rowPart{b.row, b.column, rest[:size]})
		b.column, rest = b.column+size, rest[size:]
	}
	if b.layout.Lower != b.layout.Upper {
		b.mirror(parts)
	}
	b.batch = b.batch[:0]
}

// mirror works on a few columns at a time. Writing a whole column would miss
// the cache at every entry.
func (b *MatrixBuilder) mirror(parts []rowPart) {
	const tile = 64
	for first := 0; first < b.Side; first += tile {
		for _, p := range parts {
			for column := max(first, p.column); column < min(first+tile, p.column+len(p.costs)); column++ {
				b.matrix.Set(column, p.row, p.costs[column-p.column])
			}
		}
	}
}

// lineOf returns the line of a suspect entry, or 0 if that is not known.
func (b *MatrixBuilder) lineOf(from, to int) (line int) {
	if first, end := b.layout.columns(from, b.Side); to < first || to >= end {
		from, to = to, from
	}
	first, _ := b.layout.columns(from, b.Side)
	entry := b.layout.entries(from, b.Side) + to - first
	for i, s := range b.suspects {
		if s.entry > entry {
			break
		}
		line = s.line
		if i == maxSuspects {
			return 0
		}
	}
	return line
}
