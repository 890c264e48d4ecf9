package tsplib

import (
	"github.com/myrmex-gtsp/myrmex/internal/files/draft"
	"github.com/myrmex-gtsp/myrmex/internal/files/text"
)

// layouts holds TSPLIB's names. A triangle is mirrored, so one listed by
// columns is the opposite one listed by rows.
var layouts = map[string]draft.Layout{
	"FULL_MATRIX":    draft.FullMatrix,
	"UPPER_ROW":      {Upper: true},
	"LOWER_COL":      {Upper: true},
	"LOWER_ROW":      {Lower: true},
	"UPPER_COL":      {Lower: true},
	"UPPER_DIAG_ROW": {Upper: true, Diagonal: true},
	"LOWER_DIAG_COL": {Upper: true, Diagonal: true},
	"LOWER_DIAG_ROW": {Lower: true, Diagonal: true},
	"UPPER_DIAG_COL": {Lower: true, Diagonal: true},
}

// readMatrix gives d the numbers up to the next keyword, which must be exactly
// those of the layout. The file calls the matrix's side sideKey.
func readMatrix(s *text.Scanner, d *draft.Draft, side int, sideKey string, l draft.Layout) {
	b, line, found := draft.NewMatrixBuilder(s.Source, side, l), s.Line, 0
	for cost := range numbers(s, "a weight") {
		if found <= b.Due {
			line = s.Line
		}
		if found < b.Due {
			b.Add(cost, line)
		} else if found == side*side {
			s.Fail(line, "the matrix has more than the %d weights that are due for %s %d", b.Due, sideKey, side)
		}
		found++
	}
	if found != b.Due {
		hints := map[int]string{
			side * side:           "; that many fit a full matrix",
			side * (side + 1) / 2: "; that many fit a triangle with its diagonal",
			side * (side - 1) / 2: "; that many fit a triangle without its diagonal",
		}
		s.Fail(line, "the matrix has %d weights where %d are due for %s %d%s", found, b.Due, sideKey, side, hints[found])
	}
	d.AdoptMatrix(b)
}
