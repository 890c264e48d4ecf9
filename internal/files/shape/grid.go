package shape

import (
	"bytes"
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/myrmex-gtsp/myrmex/internal/files/table"
	"github.com/myrmex-gtsp/myrmex/internal/files/text"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// matrixDelimiter returns the delimiter under which the most of head is
// numbers, or 0 if no row has several fields and a number.
func matrixDelimiter(head []byte) (best byte) {
	var bestScore, mostFields, clean int
	var widest byte
	for _, delimiter := range append([]byte("\t;|,"), table.Blanks) {
		if delimiter == table.Blanks && 2*clean > bytes.Count(head, []byte("\n")) {
			break // the blanks are within names, such as "shop 12"
		}
		score := 0
		for line := range bytes.Lines(head) {
			fields := table.Split(line, delimiter)
			if len(fields) > mostFields {
				mostFields, widest = len(fields), delimiter
			}
			// Only the first field of a row of costs may be a name.
			if numbers, others := countNumbers(fields); len(fields) > 1 && numbers > 0 {
				score += max(0, 2*numbers-others+1)
				if numbers > 1 && (others == 0 || others == 1 && !isNumber(table.Trim(fields[0]))) {
					clean++
				}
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

// valueOf returns 0 for what is no number.
func valueOf(field string) float64 {
	v, _ := new(text.Notation).Parse(table.Trim(field), 1)
	return v
}

func isZero(field string) bool { return isNumber(field) && valueOf(field) == 0 }

// countNumbers also counts the words: the fields that are neither numbers nor blank.
func countNumbers(fields []string) (numbers, words int) {
	for _, field := range fields {
		field = table.Trim(field)
		if isNumber(field) {
			numbers++
		} else if !isBlank(field) {
			words++
		}
	}
	return numbers, words
}

// grid holds the rows of what may be a matrix, as text. Only their number tells
// whether the first of them, and the first cell of each, are names.
type grid struct {
	*table.Reader
	src    *text.Source
	rows   []gridRow
	buffer []byte
}

type gridRow struct {
	line, fields int
	first, end   int    // the range of the filled cells
	cells        string // joined, which takes a third of the memory
}

const between = "\x00"

// join and cut are those of package strings, but quicker for cells of a few bytes.
func (g *grid) join(cells []string) string {
	joined := g.buffer[:0]
	for _, cell := range cells {
		for i := range len(cell) {
			joined = append(joined, cell[i])
		}
		joined = append(joined, between[0])
	}
	g.buffer = joined
	return string(joined[:len(joined)-1])
}

func cut(cells string) (first, rest string) {
	for i := range len(cells) {
		if cells[i] == between[0] {
			return cells[:i], cells[i+1:]
		}
	}
	return cells, ""
}

// from returns the cells from a column on.
func (r gridRow) from(column int) string {
	rest := r.cells
	for range column {
		_, rest = cut(rest)
	}
	return rest
}

func (r gridRow) cell(column int) string {
	cell, _ := cut(r.from(column))
	return cell
}

func (r gridRow) split() []string { return strings.Split(r.cells, between) }

var errNotSquare = errors.New("a matrix must be square; for points or pairs, add a header such as x,y or from,to,cost, " +
	"or give their columns by position, as with --column x=2 --column y=3 or --column from=1 --column to=2 --column cost=3")

func (g *grid) readRow() {
	if g.Delimiter == table.Blanks && g.Row[0] == "#" {
		g.Row = g.Row[1:] // NumPy's header
	}
	row := gridRow{line: g.Line, fields: len(g.Row), end: len(g.Row)}
	row.first = slices.IndexFunc(g.Row, isFilled)
	for g.Row[row.end-1] == "" {
		row.end--
	}
	row.cells = g.join(g.Row[:row.end])
	lone := row.end == row.first+1 && !isNumber(g.Row[row.first])
	switch {
	case len(g.rows) == 1 && g.followsTitle(row):
		g.rows = nil
	case lone && (len(g.rows) == 1 || len(g.rows) > 2 && g.isFull()) && !slices.Contains(g.rows[0].split(), g.Row[row.first]):
		return // a remark below the names, or below all rows
	case row.end-row.first > gtsp.MaxMatrixNodes+2:
		g.Fail("the matrix has more nodes than the limit of %d", gtsp.MaxMatrixNodes)
	case len(g.rows) > 0 && len(g.rows) > min(max(row.fields, g.rows[0].fields), gtsp.MaxMatrixNodes)+2:
		g.Fail("there are more rows than the %d columns, but %w", row.end-row.first, errNotSquare)
	}
	g.rows = append(g.rows, row)
}

// isFull reports whether there are as many rows as the first one has columns.
func (g *grid) isFull() bool { return len(g.rows) >= g.rows[0].end && g.rows[0].end > 2 }

// followsTitle reports whether the one row so far was a title: this row has
// names of its own, or is much the wider.
func (g *grid) followsTitle(row gridRow) bool {
	top := g.rows[0]
	numbers, words := countNumbers(g.Row[row.first+1:])
	if lead := top.cell(top.first); top.end == top.first+1 {
		// A lower triangle begins with 0, or with a name that has no costs yet.
		isTriangle := isZero(lead) || numbers == 1 && words == 0 && !isNumber(g.Row[row.first]) && !isZero(g.Row[row.first+1])
		return !isTriangle && (!isNumber(lead) || top.fields < row.fields || row.fields == 1)
	}
	_, topWords := countNumbers(top.split())
	return words > numbers && (words > 1 || row.first > top.first) || topWords > 0 && 2*top.end < row.end
}

// dropTotals leaves out a last row and a last column that are named as sums, unless they meet in a 0.
func (g *grid) dropTotals() {
	if len(g.rows) < 3 {
		return
	}
	top, last := g.rows[0], g.rows[len(g.rows)-1]
	if isZero(last.cell(last.end-1)) && last.end >= top.end {
		return
	}
	if isTotal(last.cell(last.first)) {
		g.rows = g.rows[:len(g.rows)-1]
		g.src.ReadAs("the row of totals is left out")
	}
	for i := 0; i < len(g.rows) && isTotal(top.cell(top.end-1)); i++ {
		if row := &g.rows[i]; row.end == top.end {
			row.end, row.cells = row.end-1, row.cells[:max(0, strings.LastIndex(row.cells, between))]
		}
		g.src.ReadAs("the column of totals is left out")
	}
}

// frame says where in a grid the costs are.
type frame struct {
	names []string // above the columns, or nil
	rows  []gridRow
	// first is the column of the first cost. If named, each row has its name before that.
	first int
	named bool
	// ragged says that each row ends or begins at the diagonal.
	ragged bool
	nodeOf []int // by row
}

// findFrame decides by the grid's size and its words which cells are names.
func (g *grid) findFrame() frame {
	if len(g.rows) < 2 {
		g.Fail("there is only one row, but %w", errNotSquare)
		return frame{}
	}
	top, below := g.rows[0], g.rows[1:]
	left, right, n := top.first, 0, len(below)
	for _, row := range below {
		left, right = min(left, row.first), max(right, row.end)
	}
	// Of several columns of names, such as a place and its address, the last counts.
	for _, words := g.column(left + 1); words == n && n > 2 && left+2 < top.end; _, words = g.column(left + 1) {
		left++
	}
	leads, leftWords := g.column(left)
	names := top.split()[left:]
	_, topWords := countNumbers(names[1:])
	// A stray word among costs is a typo, and is reported as one.
	wordsAbove, wordsLeft, width := 2*topWords >= len(names)-1 && topWords > 0, 2*leftWords > n, max(right, top.end)-left
	var f frame
	switch {
	case len(names) == n+1 && width == n+1 && (wordsAbove || wordsLeft || !isNumber(names[0])):
		f = frame{names: names[1:], rows: below, first: left + 1, named: true}
	case len(names) == n && names[0] != "" && (width == n+1 && (wordsAbove || slices.Contains(names, leads[0])) || width == n && wordsLeft):
		f = frame{names: names, rows: below, first: left + 1, named: true} // no corner, as R writes it, and as blanks leave it
	case len(names) == n && width == n && !wordsLeft:
		f = frame{names: names, rows: below, first: left}
	case wordsAbove && width > len(names) && right-left <= n+1: // a title
		g.rows = below
		return g.findFrame()
	case !wordsAbove && (width == n+2 || wordsLeft && width == n+1) && names[0] != "":
		f = frame{rows: g.rows, first: left + 1, named: true}
	case !wordsAbove && width == n+1:
		f = frame{rows: g.rows, first: left}
	case wordsAbove:
		g.src.Fail(top.line, "there are %d names, up to %s, above %d rows of %d cells, but %w", top.end-top.first, text.Quote(names[len(names)-1]), n, right-left, errNotSquare)
	default:
		g.src.Fail(top.line, "there are %d rows of %d cells, but %w", n+1, width, errNotSquare)
	}
	if left > top.first && slices.ContainsFunc(top.split()[:left+1], func(title string) bool { return RoleOf(title) == Cluster }) {
		g.src.Fail(top.line, "a matrix cannot have a column of clusters: list ids and clusters in FILE, and give the matrix without that column as --costs")
	}
	f = g.settleCorner(f, names, leads)
	f.alignTriangle()
	return f
}

// column returns a column's cells below the first row, and how many are words.
func (g *grid) column(column int) (cells []string, words int) {
	for _, row := range g.rows[1:] {
		cells = append(cells, row.cell(column))
	}
	_, words = countNumbers(cells)
	return cells, words
}

// alignTriangle recognizes rows that end at the diagonal, and moves those that begin there to their place.
func (f *frame) alignTriangle() {
	n := len(f.rows)
	lower, upper := n > 2, n > 2
	for i, row := range f.rows {
		lower, upper = lower && row.fields <= f.first+i+2, upper && row.end == f.first+n-i && row.fields <= row.end+1
	}
	f.ragged = lower || upper
	for i := 0; upper && i < n; i++ {
		row := &f.rows[i]
		costs := row.from(f.first)
		row.cells = strings.TrimSuffix(row.cells, costs) + strings.Repeat(between, i) + costs
	}
}

// settleCorner decides whether a square of numbers has numbers for names. Its corner is no
// help if the diagonal is blank too, or if it is 0 and the names count on from there.
func (g *grid) settleCorner(f frame, names, leads []string) frame {
	_, words := countNumbers(slices.Concat(names, leads))
	if g.src.Failed() || len(names) != len(leads)+1 || words > 0 || f.named == (f.names == nil) {
		return f
	}
	second, left := g.rows[1], f.first
	if f.named {
		left--
	}
	counting := slices.Equal(names[1:], leads) && countsUp(leads)
	named := text.Reading{Means: "the first row and column are names", Settle: "write a word in the corner"}
	bare := text.Reading{Means: "the first row and column are costs", Settle: "add a row of names above"}
	switch {
	case f.named && isBlank(second.cell(left+1)):
		named.Unlikely, bare.Unlikely = !slices.Equal(names[1:], leads), counting
	case !f.named && counting && len(leads) > 3 && second.cell(left+2) != "1":
	default:
		return f
	}
	if g.src.Decide(g.rows[0].line, "the corner is unclear", named, bare) == 1 {
		return frame{rows: g.rows, first: left}
	}
	return f
}

// countsUp reports whether the names are 0, 1, 2 or 1, 2, 3, and so on.
func countsUp(names []string) bool {
	first, _ := strconv.Atoi(names[0])
	for i, name := range names {
		if name != strconv.Itoa(first+i) {
			return false
		}
	}
	return first <= 1
}
