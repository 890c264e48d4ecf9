package draft

import (
	"cmp"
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

// MatrixBuilder fills a matrix from its entries in the file's order.
type MatrixBuilder struct {
	Side      int
	Due, Seen int // the entries in all, and so far

	src    *text.Source
	layout Layout
	// early holds the first entries, so that a small file which claims to be a huge matrix never has one allocated.
	early  []entry
	matrix *gtsp.Matrix
	// The next entry is in this row, unless its column has reached end.
	row, column, end int
	// suspects holds the lines of the first entries that gtsp.New may refuse, by row and column.
	suspects map[[2]int]int
}

type entry struct {
	cost float64
	line int
}

const (
	earlyShare = 128
	// suspectCost lies below the cost at which even the largest matrix could overflow.
	suspectCost = 1e13
	maxSuspects = 1 << 16
)

// NewMatrixBuilder takes a side of at most gtsp.MaxMatrixNodes.
func NewMatrixBuilder(src *text.Source, side int, l Layout) *MatrixBuilder {
	b := &MatrixBuilder{src: src, Side: side, layout: l, row: -1, suspects: map[[2]int]int{}}
	for row := range side {
		first, end := l.columns(row, side)
		b.Due += end - first
	}
	return b
}

// Add takes the next entry. The caller stops at Due.
func (b *MatrixBuilder) Add(cost float64, line int) {
	b.Seen++
	if b.matrix != nil {
		b.place(cost, line)
		return
	}
	b.early = append(b.early, entry{cost, line})
	if len(b.early) > b.Due/earlyShare {
		b.allocate()
	}
}

func (b *MatrixBuilder) allocate() {
	b.matrix = NewMatrix(b.src, b.Side)
	for i := 0; b.matrix != nil && i < len(b.early); i++ {
		b.place(b.early[i].cost, b.early[i].line)
	}
	b.early = nil
}

func (b *MatrixBuilder) place(cost float64, line int) {
	for b.column >= b.end {
		b.row++
		b.column, b.end = b.layout.columns(b.row, b.Side)
	}
	if !(math.Abs(cost) < suspectCost) && !math.IsInf(cost, 1) && len(b.suspects) < maxSuspects {
		b.suspects[[2]int{b.row, b.column}] = line
	}
	b.matrix.Set(b.row, b.column, cost)
	b.column++
}

// AdoptMatrix takes the costs from a builder that has had all its entries, unless the reading has failed.
func (d *Draft) AdoptMatrix(b *MatrixBuilder) {
	if b.Due == 0 {
		b.allocate()
	}
	if !b.src.Failed() && b.layout.Lower != b.layout.Upper {
		mirror(b.matrix, b.layout)
	}
	d.Matrix, d.LineOfCost = b.matrix, func(from, to int) int { return cmp.Or(b.suspects[[2]int{from, to}], b.suspects[[2]int{to, from}]) }
}

// reserveMatrix counts both of a matrix's forms, which it holds together when it meets its first decimal.
func reserveMatrix(src *text.Source, side int) { src.Reserve((4 + 8) * int64(side) * int64(side)) }

// NewMatrix returns nil if src has failed, as it does if there is no room for the matrix.
func NewMatrix(src *text.Source, side int) *gtsp.Matrix {
	reserveMatrix(src, side)
	if src.Failed() {
		return nil
	}
	m, err := gtsp.NewMatrix(side)
	src.FailWith(0, err)
	return m
}

// mirror copies the triangle that l lists to the other. It works on a few
// columns at a time, since a whole column would miss the cache at every entry.
func mirror(m *gtsp.Matrix, l Layout) {
	const tile = 64
	for left := 0; left < m.Nodes(); left += tile {
		for row := range m.Nodes() {
			first, end := l.columns(row, m.Nodes())
			for column := max(first, left); column < min(end, left+tile); column++ {
				m.Set(column, row, m.Cost(row, column))
			}
		}
	}
}
