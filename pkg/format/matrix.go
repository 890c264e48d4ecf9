package format

import (
	"math"

	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// layout says which entries of a matrix a file lists, row by row.
type layout struct{ lower, diagonal, upper bool }

var fullMatrix = layout{lower: true, diagonal: true, upper: true}

// layouts holds TSPLIB's names. A triangle is mirrored, so one listed by
// columns is the opposite one listed by rows.
var layouts = map[string]layout{
	"FULL_MATRIX":    fullMatrix,
	"UPPER_ROW":      {upper: true},
	"LOWER_COL":      {upper: true},
	"LOWER_ROW":      {lower: true},
	"UPPER_COL":      {lower: true},
	"UPPER_DIAG_ROW": {upper: true, diagonal: true},
	"LOWER_DIAG_COL": {upper: true, diagonal: true},
	"LOWER_DIAG_ROW": {lower: true, diagonal: true},
	"UPPER_DIAG_COL": {lower: true, diagonal: true},
}

// columns returns the half-open range of columns that a row lists.
func (l layout) columns(row, side int) (first, end int) {
	first, end = row+1, row
	if l.diagonal {
		first, end = row, row+1
	}
	if l.lower {
		first = 0
	}
	if l.upper {
		end = side
	}
	return first, end
}

// entries counts the entries of the first rows.
func (l layout) entries(rows, side int) int {
	total := 0
	for row := range rows {
		first, end := l.columns(row, side)
		total += end - first
	}
	return total
}

// matrixBuilder fills a matrix from its entries in the file's order. It takes
// them in batches, so that a small file which claims to be a huge matrix never
// has one allocated, and so that a triangle can be mirrored tile by tile.
type matrixBuilder struct {
	side      int
	layout    layout
	due, seen int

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

// newMatrixBuilder takes a side of at most gtsp.MaxMatrixNodes.
func newMatrixBuilder(side int, l layout) *matrixBuilder {
	return &matrixBuilder{side: side, layout: l, due: l.entries(side, side), row: -1}
}

// add takes the next entry. The caller stops at due.
func (b *matrixBuilder) add(cost float64, line int) {
	if !(math.Abs(cost) < suspectCost) && !math.IsInf(cost, 1) {
		if last := len(b.suspects) - 1; last < 0 || b.suspects[last].line != line && last < maxSuspects {
			b.suspects = append(b.suspects, suspectLine{b.seen, line})
		}
	}
	b.seen++
	if b.batch = append(b.batch, cost); len(b.batch) > b.due/matrixBatches {
		b.flush()
	}
}

// rowPart is a run of entries in one row.
type rowPart struct {
	row, column int
	costs       []float64
}

// flush empties the batch into the matrix, which it returns.
func (b *matrixBuilder) flush() *gtsp.Matrix {
	if b.matrix == nil {
		b.matrix, _ = gtsp.NewMatrix(b.side) // the side is in range
	}
	var parts []rowPart
	for rest := b.batch; len(rest) > 0; {
		for b.column >= b.end {
			b.row++
			b.column, b.end = b.layout.columns(b.row, b.side)
		}
		size := min(len(rest), b.end-b.column)
		for i, cost := range rest[:size] {
			b.matrix.Set(b.row, b.column+i, cost)
		}
		parts = append(parts, rowPart{b.row, b.column, rest[:size]})
		b.column, rest = b.column+size, rest[size:]
	}
	if b.layout.lower != b.layout.upper {
		b.mirror(parts)
	}
	b.batch = b.batch[:0]
	return b.matrix
}

// mirror works on a few columns at a time. Writing a whole column would miss
// the cache at every entry.
func (b *matrixBuilder) mirror(parts []rowPart) {
	const tile = 64
	for first := 0; first < b.side; first += tile {
		for _, p := range parts {
			for column := max(first, p.column); column < min(first+tile, p.column+len(p.costs)); column++ {
				b.matrix.Set(column, p.row, p.costs[column-p.column])
			}
		}
	}
}

// lineOf returns the line of a suspect entry, or 0 if that is not known.
func (b *matrixBuilder) lineOf(from, to int) (line int) {
	if first, end := b.layout.columns(from, b.side); to < first || to >= end {
		from, to = to, from
	}
	first, _ := b.layout.columns(from, b.side)
	entry := b.layout.entries(from, b.side) + to - first
	for i, s := range b.suspects {
		if s.entry > entry {
			break
		}
		if line = s.line; i == maxSuspects {
			return 0
		}
	}
	return line
}

// readMatrix reads the numbers up to the next keyword, which must be exactly
// those of the layout. The file calls the matrix's side sideKey.
func readMatrix(s *scanner, side int, sideKey string, l layout) (*matrixBuilder, error) {
	b, line := newMatrixBuilder(side, l), s.line
	for b.seen < b.due {
		cost, ok := s.number()
		if !ok {
			break
		}
		line = s.line
		b.add(cost, line)
	}
	found := b.seen
	for ; found <= side*side; found++ {
		if _, ok := s.number(); !ok {
			break
		}
		if found == b.due {
			line = s.line
		}
	}
	switch {
	case found > side*side:
		return nil, s.errorf(line, "the matrix has more than the %d weights that are due for %s %d", b.due, sideKey, side)
	case !s.atKeyword():
		return nil, s.expected("a weight")
	case found != b.due:
		return nil, s.errorf(line, "the matrix has %d weights where %d are due for %s %d%s", found, b.due, sideKey, side, layoutHint(found, side))
	}
	return b, nil
}

func layoutHint(found, side int) string {
	switch found {
	case side * side:
		return "; that many fit a full matrix"
	case side * (side + 1) / 2:
		return "; that many fit a triangle with its diagonal"
	case side * (side - 1) / 2:
		return "; that many fit a triangle without its diagonal"
	}
	return ""
}
