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

// readMatrix reads the numbers up to the next keyword, which must be exactly
// those of the layout. The file calls the matrix's side sideKey.
func readMatrix(s *text.Scanner, side int, sideKey string, l draft.Layout) (*draft.MatrixBuilder, error) {
	b, line := draft.NewMatrixBuilder(s.Source, side, l), s.Line
	for b.Seen < b.Due {
		cost, ok := s.Number()
		if !ok {
			break
		}
		line = s.Line
		b.Add(cost, line)
	}
	found := b.Seen
	for ; found <= side*side; found++ {
		if _, ok := s.Number(); !ok {
			break
		}
		if found == b.Due {
			line = s.Line
		}
	}
	switch {
	case found > side*side:
		return nil, s.Errorf(line, "the matrix has more than the %d weights that are due for %s %d", b.Due, sideKey, side)
	case !atKeyword(s):
		return nil, s.Expected("a weight")
	case found != b.Due:
		return nil, s.Errorf(line, "the matrix has %d weights where %d are due for %s %d%s", found, b.Due, sideKey, side, layoutHint(found, side))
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
