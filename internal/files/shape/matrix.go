package shape

import (
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/myrmex-gtsp/myrmex/internal/files/draft"
	"github.com/myrmex-gtsp/myrmex/internal/files/table"
	"github.com/myrmex-gtsp/myrmex/internal/files/text"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// frame says where in a grid the costs are.
type frame struct {
	names []string // above the columns, or nil
	rows  []gridRow
	// first is the column of the first cost. If named, each row has its name before that.
	first int
	named bool
}

// readMatrix reads a square matrix that is bare, has names above, or has names
// above and to the left. Nodes are numbered by the columns.
func readMatrix(src *text.Source, delimiter byte) (*draft.Draft, error) {
	g := &grid{Reader: table.NewReader(src, table.Header{Delimiter: delimiter}), src: src}
	if err := g.Each(g.readRow); err != nil {
		return nil, err
	}
	f, err := g.findFrame()
	if err != nil {
		return nil, err
	}
	placeOf, err := g.matchNames(f)
	if err != nil {
		return nil, err
	}
	d := &draft.Draft{CostsLine: g.rows[0].line}
	if d.Matrix, err = gtsp.NewMatrix(len(f.rows)); err != nil {
		return nil, src.Errorf(d.CostsLine, "%w", err)
	}
	lines := make([]int, len(f.rows))
	var diagonal text.Mention
	for i, from := range placeOf {
		row := &f.rows[i]
		own, err := g.copyRow(f, row, from, d.Matrix)
		if err != nil {
			return nil, err
		}
		if own != 0 && text.Finite(own) {
			diagonal.Note(row.line, strconv.FormatFloat(own, 'g', -1, 64))
		}
		lines[from], row.whole, row.costs = row.line, nil, nil
	}
	if !f.named && diagonal.Line > 0 {
		draft.WarnOfDiagonal(src, diagonal)
	}
	warnOfTriangle(src, d.Matrix)
	for _, name := range f.names {
		d.NodeLabels = append(d.NodeLabels, src.Decode(strings.Clone(name), g.rows[0].line))
	}
	d.LineOfCost = func(from, _ int) int { return lines[from] }
	d.NodesAsClusters(len(f.rows))
	return d, g.Check(src)
}

// findFrame decides by the grid's size and corner which cells are names.
func (g *grid) findFrame() (frame, error) {
	if len(g.rows) < 2 {
		return frame{}, g.src.Errorf(g.Line, "there is only one row, but %w", errNotSquare)
	}
	top, below := g.rows[0], g.rows[1:]
	names, n := g.top[top.first:top.end], len(below)
	numbers, words := countNumbers(names)
	switch {
	case len(names) == n && g.left == top.first-1 && g.right <= top.end: // an empty corner
		return frame{names: names, rows: below, first: top.first, named: true}, nil
	case len(names) == n+1 && !isNumber(top.lead) && g.left == top.first && g.right <= top.end:
		return frame{names: names[1:], rows: below, first: top.first + 1, named: true}, nil
	case len(names) == n && g.left == top.first && g.right == top.end+1 && (words > 0 || slices.Contains(names, below[0].lead) && g.Delimiter == table.Blanks):
		// No corner at all, as R writes it, and as blanks leave it.
		return frame{names: names, rows: below, first: top.first + 1, named: true}, nil
	case len(names) == n && g.left >= top.first && g.right <= top.end:
		return frame{names: names, rows: below, first: top.first}, nil
	case words > 1 || numbers == 0: // a title
		named := slices.Contains(names, below[0].lead)
		if i := slices.IndexFunc(below, func(row gridRow) bool { return !slices.Contains(names, row.lead) }); named && i >= 0 && !isNumber(below[0].lead) {
			return frame{}, g.unknownRow(below[i], "")
		}
		if g.right-g.left == n {
			return frame{rows: below, first: g.left}, nil
		}
		return frame{}, g.src.Errorf(top.line, "there are %d names above %d rows of %d cells, but %w", len(names), n, g.right-g.left, errNotSquare)
	}
	left, right := min(g.left, top.first), max(g.right, top.end)
	if right-left != n+1 {
		return frame{}, g.src.Errorf(top.line, "there are %d rows of %d cells, but %w", n+1, right-left, errNotSquare)
	}
	if top.first > left { // an empty corner, and a gap among the names
		return frame{names: g.top[left+1 : min(right, len(g.top))], rows: below, first: left + 1, named: true}, nil
	}
	g.parseCells(&g.rows[0], g.top)
	return frame{rows: g.rows, first: left}, nil
}

// matchNames returns the column that belongs to each row.
func (g *grid) matchNames(f frame) ([]int, error) {
	var columns draft.Names
	for i, name := range f.names {
		if name == "" {
			return nil, g.src.Errorf(g.rows[0].line, "column %d has no name%s", f.first+i+1, g.cornerHint(f))
		}
		if columns.Add(name, g.rows[0].line) != i {
			return nil, g.src.Errorf(g.rows[0].line, "two columns have the name %s%s", text.Quote(name), g.cornerHint(f))
		}
	}
	if f.names != nil && len(f.names) < len(f.rows) {
		return nil, g.src.Errorf(g.rows[0].line, "column %d has no name%s", f.first+len(f.names)+1, g.cornerHint(f))
	}
	placeOf, lineOf := make([]int, len(f.rows)), make([]int, len(f.rows))
	for i, row := range f.rows {
		place, found := i, true
		if f.named {
			if place, found = columns.Find(row.lead); !found {
				place, found = findAlike(f.names, row.lead)
			}
		}
		switch {
		case f.named && row.first != f.first-1:
			return nil, g.src.Errorf(row.line, "the row has no name%s", g.cornerHint(f))
		case !found:
			return nil, g.unknownRow(row, g.cornerHint(f))
		case lineOf[place] > 0:
			return nil, g.src.Errorf(row.line, "the row %s stands here and on line %d", text.Quote(row.lead), lineOf[place])
		}
		placeOf[i], lineOf[place] = place, row.line
	}
	if hint := g.cornerHint(f); f.named && hint != "" && (f.rows[0].words != nil || math.IsInf(f.rows[0].cost(f.first+placeOf[0]), 1)) {
		g.src.Warnf(g.rows[0].line, "the diagonal has no numbers%s", hint)
	}
	return placeOf, nil
}

// findAlike returns the only name that differs from name just by its case, or by the spelling of a number.
func findAlike(names []string, name string) (int, bool) {
	number, notNumber := strconv.ParseFloat(name, 64)
	alike := func(other string) bool {
		if notNumber != nil {
			return strings.EqualFold(name, other)
		}
		v, err := strconv.ParseFloat(other, 64)
		return err == nil && v == number
	}
	at := slices.IndexFunc(names, alike)
	return at, at >= 0 && !slices.ContainsFunc(names[at+1:], alike)
}

func (g *grid) unknownRow(row gridRow, hint string) error {
	return g.src.Errorf(row.line, "the row's name %s is not above any column%s", text.Quote(row.lead), hint)
}

// cornerHint explains why a row of numbers was taken for names.
func (g *grid) cornerHint(f frame) string {
	if _, words := countNumbers(f.names); words > 0 {
		return ""
	}
	if f.named {
		return "; the first row and column are read as names because the corner is no number, so write 0 there if they are costs"
	}
	return "; the first row is read as names because there is one more row than columns; to read points, give a header such as x,y or lat,lon"
}

// copyRow sets the costs from one node, and returns what stands on the diagonal.
func (g *grid) copyRow(f frame, row *gridRow, from int, m *gtsp.Matrix) (own float64, err error) {
	advice := errors.New("to forbid an arc, write inf or leave its cell empty")
	if due := f.first + len(f.rows); row.fields < due {
		return 0, g.src.Errorf(row.line, "the row has %d costs where %d are due; %w", row.fields-f.first, len(f.rows), advice)
	}
	words, lead := row.words, math.Inf(1)
	if !f.named {
		var ok bool
		if lead, ok = g.Parse(row.lead, row.line); !ok || math.IsNaN(lead) {
			words, lead = append([]gridWord{{row.first, row.lead}}, words...), 0
		}
	}
	for _, word := range words {
		if word.column != f.first+from {
			return 0, g.notANumber(*row, word, advice)
		}
	}
	for to := range f.rows {
		cost := row.cost(f.first + to)
		if f.first+to == row.first {
			cost = lead
		}
		if m.Set(from, to, cost); from == to {
			own = cost
		}
	}
	return own, nil
}

// warnOfTriangle points out a matrix of which only one half is filled in.
func warnOfTriangle(src *text.Source, m *gtsp.Matrix) {
	var above, below bool
	for from := 0; from < m.Nodes() && (!above || !below); from++ {
		for to := range from {
			below = below || !math.IsInf(m.Cost(from, to), 1)
			above = above || !math.IsInf(m.Cost(to, from), 1)
		}
	}
	if above != below {
		src.Warnf(0, "one half of the matrix is empty, which forbids those arcs; if the costs hold both ways, fill it in")
	}
}
