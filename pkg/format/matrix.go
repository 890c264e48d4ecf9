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

// matrixBuilder fills a matrix from its entries in the file's order. It sets
// the first of them aside, so that a small file which claims to be a huge
// matrix never has one allocated.
type matrixBuilder struct {
	side      int
	layout    layout
	due, seen int

	early  []float64
	matrix *gtsp.Matrix

	row, column, end int

	// suspects holds the lines of the entries that gtsp.New may refuse.
	suspects []suspectLine
}

// suspectCost lies below the cost at which even the largest matrix could overflow.
const suspectCost = 1e13

// suspectLine is a line, and the position among all entries of its first suspect.
type suspectLine struct{ entry, line int }

func (b *matrixBuilder) suspect(line int) {
	const most = 1 << 20
	if last := len(b.suspects) - 1; last < 0 || b.suspects[last].line != line && last < most {
		b.suspects = append(b.suspects, suspectLine{b.seen, line})
	}
}

// lineOf returns the line of an entry that was suspect, or 0.
func (b *matrixBuilder) lineOf(from, to int) (line int) {
	if first, end := b.layout.columns(from, b.side); to < first || to >= end {
		from, to = to, from
	}
	first, _ := b.layout.columns(from, b.side)
	entry := b.layout.entries(from, b.side) + to - first
	for _, s := range b.suspects {
		if s.entry <= entry {
			line = s.line
		}
	}
	return line
}

// newMatrixBuilder takes a side of at most gtsp.MaxMatrixNodes.
func newMatrixBuilder(side int, l layout) *matrixBuilder {
	return &matrixBuilder{side: side, layout: l, due: l.entries(side, side), row: -1}
}

// add takes the next entry. The caller stops at due.
func (b *matrixBuilder) add(cost float64, line int) {
	const earlyShare = 64
	if !(math.Abs(cost) < suspectCost) && !math.IsInf(cost, 1) {
		b.suspect(line)
	}
	b.seen++
	if b.matrix != nil {
		b.place(cost)
	} else if b.early = append(b.early, cost); b.seen > b.due/earlyShare {
		b.allocated()
	}
}

func (b *matrixBuilder) allocated() *gtsp.Matrix {
	if b.matrix == nil {
		b.matrix, _ = gtsp.NewMatrix(b.side) // the side is in range
		for _, cost := range b.early {
			b.place(cost)
		}
		b.early = nil
	}
	return b.matrix
}

func (b *matrixBuilder) place(cost float64) {
	for b.column >= b.end {
		b.row++
		b.column, b.end = b.layout.columns(b.row, b.side)
	}
	b.matrix.Set(b.row, b.column, cost)
	if b.layout.lower != b.layout.upper {
		b.matrix.Set(b.column, b.row, cost)
	}
	b.column++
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
