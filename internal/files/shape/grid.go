package shape

import (
	"bytes"
	"errors"
	"math"
	"slices"
	"strings"

	"github.com/myrmex-gtsp/myrmex/internal/files/table"
	"github.com/myrmex-gtsp/myrmex/internal/files/text"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// matrixDelimiter returns the delimiter under which the most of head is
// numbers, or 0 if no row has several fields and a number.
func matrixDelimiter(head []byte) (best byte) {
	var bestScore, mostFields int
	var widest byte
	for _, delimiter := range append([]byte("\t;|,"), table.Blanks) {
		score := 0
		for line := range bytes.Lines(head) {
			fields := table.Split(line, delimiter)
			if len(fields) > mostFields {
				mostFields, widest = len(fields), delimiter
			}
			// Only the first field of a row of costs may be a name.
			if numbers, others := countNumbers(fields); len(fields) > 1 && numbers > 0 {
				score += max(0, 2*numbers-others+1)
			}
		}
		if score > bestScore {
			best, bestScore = delimiter, score
		}
	}
	// The names above a large matrix may fill all of head, and have numbers in them.
	if len(head) > text.HeadBytes/2 && bytes.Count(head, []byte("\n")) < 10 && mostFields > 100 && bestScore < mostFields {
		for _, delimiter := range []byte("\t;|,") {
			if bytes.Count(head, []byte{delimiter}) > mostFields/10 {
				return delimiter
			}
		}
		return widest
	}
	return best
}

func isNumber(field string) bool {
	_, ok := new(text.Notation).Parse(field, 1)
	return ok
}

func countNumbers(fields []string) (numbers, others int) {
	for _, field := range fields {
		if field = table.Trim(field); isNumber(field) {
			numbers++
		} else if field != "" {
			others++
		}
	}
	return numbers, others
}

// grid holds the rows of what may be a matrix. Only their number tells whether
// the first of them, and the first cell of each, are names.
type grid struct {
	*table.Reader
	src *text.Source

	// top holds the text of the first row, which may be the names above. Its numbers
	// are read only if it is not, since a name must not count as a decimal mark.
	top  []string
	rows []gridRow // the first has only its shape
	// left and right bound the filled cells of the rows below the first.
	left, right int
}

// gridRow is one row. Its first filled cell, which may be a name, stays text.
type gridRow struct {
	line, fields int
	first, end   int // the range of the filled cells
	lead         string
	// The cells after lead: in whole while they fit, which halves the memory, else in costs.
	whole []int32
	costs []float64
	// words holds the cells after lead that are no numbers. Only the diagonal may have one.
	words []gridWord
}

type gridWord struct {
	column int
	text   string
}

const emptyCell = math.MinInt32

var errNotSquare = errors.New("a matrix must be square; to read points, give a header such as x,y or lat,lon")

func (g *grid) shapeOfRow() gridRow {
	row := gridRow{line: g.Line, fields: len(g.Row), end: len(g.Row)}
	row.first = slices.IndexFunc(g.Row, func(field string) bool { return field != "" })
	for g.Row[row.end-1] == "" {
		row.end--
	}
	row.lead = strings.Clone(g.Row[row.first])
	return row
}

func (g *grid) readRow() error {
	if g.Delimiter == table.Blanks && g.Row[0] == "#" {
		g.Row = g.Row[1:] // NumPy's header
	}
	row := g.shapeOfRow()
	if len(g.rows) == 0 || g.followsTitle(row) {
		g.top, g.rows, g.left, g.right = slices.Clone(g.Row), []gridRow{row}, math.MaxInt, 0
		return nil
	}
	if len(g.rows) == 1 && row.end == row.first+1 && !isNumber(row.lead) && !slices.Contains(g.top, row.lead) {
		return nil // a remark below the names
	}
	g.left, g.right = min(g.left, row.first), max(g.right, row.end)
	switch width := max(g.right, g.rows[0].end); {
	case width-g.left > gtsp.MaxMatrixNodes+1:
		return g.Errorf("the matrix has more nodes than the limit of %d", gtsp.MaxMatrixNodes)
	case len(g.rows) > max(width, row.fields)+1:
		return g.Errorf("there are more rows than the %d columns, but %w", width-g.left, errNotSquare)
	}
	g.parseCells(&row, g.Row)
	if g.rows = append(g.rows, row); len(row.words) > 1 {
		return g.notANumber(row, row.words[0], errNotSquare)
	}
	return nil
}

// followsTitle reports whether the rows so far were a title: this row has names
// of its own, or is much the wider.
func (g *grid) followsTitle(row gridRow) bool {
	if len(g.rows) > 1 {
		return false
	}
	numbers, words := countNumbers(g.Row[row.first+1:])
	top := g.rows[0]
	if top.end == top.first+1 && (!isNumber(top.lead) || top.fields < row.fields) {
		return true
	}
	_, topWords := countNumbers(g.top)
	return words > numbers && (words > 1 || row.first > top.first) || topWords > 0 && 2*top.end < row.end
}

func (g *grid) parseCells(row *gridRow, fields []string) {
	row.whole = make([]int32, 0, row.end-row.first-1)
	for column := row.first + 1; column < row.end; column++ {
		cost, ok := math.Inf(1), true
		if fields[column] != "" {
			cost, ok = g.Parse(fields[column], row.line)
		}
		if !ok || math.IsNaN(cost) {
			if cost = 0; len(row.words) < 2 {
				row.words = append(row.words, gridWord{column, strings.Clone(fields[column])})
			}
		}
		switch {
		case row.costs != nil:
			row.costs = append(row.costs, cost)
		case math.IsInf(cost, 1):
			row.whole = append(row.whole, emptyCell)
		case math.Abs(cost) <= math.MaxInt32 && cost == math.Trunc(cost):
			row.whole = append(row.whole, int32(cost))
		default:
			costs := make([]float64, 0, cap(row.whole))
			for i := range row.whole {
				costs = append(costs, row.cost(row.first+1+i))
			}
			costs = append(costs, cost)
			row.costs, row.whole = costs, nil
		}
	}
}

// cost returns a cell other than lead. An empty one is infinite.
func (r *gridRow) cost(column int) float64 {
	switch at := column - r.first - 1; {
	case at < 0 || column >= r.end:
	case r.costs != nil:
		return r.costs[at]
	case r.whole[at] != emptyCell:
		return float64(r.whole[at])
	}
	return math.Inf(1)
}

func (g *grid) notANumber(row gridRow, word gridWord, advice error) error {
	return g.src.Errorf(row.line, "%s in column %d is not a number; %w", text.Quote(word.text), word.column+1, advice)
}
