package shape

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/myrmex-gtsp/myrmex/internal/files/draft"
	"github.com/myrmex-gtsp/myrmex/internal/files/table"
	"github.com/myrmex-gtsp/myrmex/internal/files/text"
)

// readMatrix reads a square matrix, with or without names above it and to its left.
func readMatrix(src *text.Source, delimiter byte) *draft.Draft {
	g, d := &grid{Reader: table.NewReader(src, table.Header{Delimiter: delimiter}), src: src}, &draft.Draft{GapsAreBlanks: true}
	var f frame
	g.Rows(g.readRow)
	src.Do(g.dropTotals, func() { f = g.findFrame() }, func() { g.matchNames(&f, d) }, func() { g.copyCosts(f, d) })
	return d
}

func (g *grid) copyCosts(f frame, d *draft.Draft) {
	d.Matrix = draft.NewMatrix(g.src, len(f.rows))
	lines := make([]int, len(f.rows))
	for i := 0; i < len(f.rows) && !g.src.Failed(); i++ {
		from := f.nodeOf[i]
		if lines[from] > 0 {
			g.src.Fail(f.rows[i].line, "the row %s stands here and on line %d", text.Quote(d.NodeLabels[from]), lines[from])
		}
		g.copyRow(f, i, d)
		lines[from], f.rows[i].cells = f.rows[i].line, ""
	}
	d.LineOfCost = func(from, _ int) int { return lines[from] }
	d.NodesAsClusters(len(f.rows))
	g.src.FailWith(0, g.Check(g.src))
}

// matchNames finds each row's node: by its name if the names above are the same, and else by its position.
func (g *grid) matchNames(f *frame, d *draft.Draft) {
	n := len(f.rows)
	d.CostsLine = g.rows[0].line
	var left []string
	for i, row := range f.rows {
		f.nodeOf = append(f.nodeOf, i)
		if f.named {
			left = append(left, g.src.Decode(strings.Clone(row.cell(f.first-1)), row.line))
		}
	}
	for _, name := range f.names {
		d.NodeLabels = append(d.NodeLabels, g.src.Decode(strings.Clone(name), d.CostsLine))
	}
	matched := false
	for _, loose := range []bool{false, true} {
		if above := draft.NewIndex(d.NodeLabels, 0, loose); f.named && !matched && above.HasAll(left) {
			for i, name := range left {
				f.nodeOf[i] = above.Find(name)
			}
			matched = true
		}
	}
	diagonal, odd, margin := f.diagonal()
	d.Diagonal = valueOf(diagonal)
	if numbers, _ := countNumbers(left); f.named && !matched && (f.names == nil || numbers < n) {
		d.NodeLabels = left
	}
	if f.named && f.names != nil && !matched {
		d.NamesAreRemarks = true
		g.src.ReadAs("the rows are in the order of the columns, though their names differ")
	}
	// Any table could pass for a small matrix, or one whose names tell nothing, but for its diagonal.
	_, words := countNumbers(f.names)
	switch unsure := !matched && (n <= 4 || f.named || 2*words < len(f.names) || f.ragged); {
	case f.endsInSums() || margin && !unsure:
		g.src.Decide(d.CostsLine, "the first or last row does not look like the others",
			text.Reading{Means: "it holds totals or averages", Settle: "delete them"}, text.Reading{Means: "it is a place", Settle: "move it, and write 0 on its diagonal"})
	case odd < 0:
	case unsure && f.named && words > 0:
		g.src.Fail(f.rows[odd].line, "the rows' names, such as %s, are not those above the columns, and the diagonal is not 0: name them alike", text.Quote(left[odd]))
	case unsure:
		g.src.Decide(f.rows[odd].line, fmt.Sprintf("the diagonal has %s", text.Quote(f.rows[odd].cell(f.first+f.nodeOf[odd]))),
			text.Reading{Means: "this is a matrix", Settle: "write 0 on its diagonal"},
			text.Reading{Means: "the rows are points", Settle: "--column x=N --column y=N, by position"})
	default:
		g.src.ReadAs("the diagonal is ignored")
	}
	if node := slices.Index(d.NodeLabels, ""); node >= 0 {
		g.src.Fail(d.CostsLine, "place %d has no name", node+1)
	}
}

// endsInSums reports whether the last row begins with the sums of the first three columns.
func (f frame) endsInSums() bool {
	for column := range 3 {
		var sum, last float64
		for _, row := range f.rows {
			sum += last
			last = valueOf(row.cell(f.first + column))
		}
		if len(f.rows) < 4 || sum == 0 || !(math.Abs(last-sum) <= sum/1000) || !text.Finite(sum) {
			return false
		}
	}
	return true
}

// diagonal returns its first cell, and the first row that has another value there, or -1.
// Margin says that it has a number only in the first row or only in the last.
func (f frame) diagonal() (first string, odd int, margin bool) {
	var cells []string
	var filled []int
	for i, row := range f.rows {
		cells = append(cells, row.cell(f.first+f.nodeOf[i]))
		if isBlank(cells[i]) || isZero(cells[i]) {
			cells[i] = ""
		} else {
			filled = append(filled, i)
		}
	}
	// One cost repeated in a small table is no sign of a diagonal.
	if len(cells) > 2 || !isNumber(cells[0]) || strings.EqualFold(cells[0], "inf") {
		first = cells[0]
	}
	odd = slices.IndexFunc(cells, func(own string) bool { return own != first })
	return first, odd, len(cells) > 3 && len(filled) == 1 && (filled[0] == 0 || filled[0] == len(cells)-1) && isNumber(cells[filled[0]])
}

var errGap = errors.New("to forbid an arc, write inf or leave its cell empty")

// copyRow sets the costs from one node.
func (g *grid) copyRow(f frame, i int, d *draft.Draft) {
	row, from, n := f.rows[i], f.nodeOf[i], len(f.rows)
	if row.fields < f.first+n && !f.ragged {
		g.src.Fail(row.line, "the row has %d costs where %d are due; %w", row.fields-f.first, n, errGap)
	}
	rest := row.from(f.first)
	for to := range n {
		var field string
		field, rest = cut(rest)
		cost, ok := g.Parse(field, row.line)
		switch {
		case from == to:
		case ok && !math.IsNaN(cost):
			d.GapsAreBlanks = d.GapsAreBlanks && cost <= math.MaxFloat64
		case isBlank(field):
			cost = math.Inf(1)
			stateBlank(g.src, field)
		default:
			g.src.Fail(row.line, "%s in column %d is not a number; %w", text.Quote(g.src.Decode(field, row.line)), f.first+to+1, errGap)
		}
		d.Matrix.Set(from, to, cost)
	}
}

// isBlank reports whether a cell has no value, in the words of spreadsheets, R, SQL and Python.
func isBlank(field string) bool {
	return field == "" || len(field) <= 4 && slices.ContainsFunc([]string{"na", "n/a", "#n/a", "<na>", "nan", "null", `\n`, "none", "-", "--", "–", "—", "x"},
		func(blank string) bool { return strings.EqualFold(field, blank) })
}

func stateBlank(src *text.Source, field string) {
	if field != "" && !slices.ContainsFunc(src.Stated, func(part string) bool { return strings.HasPrefix(part, field) }) {
		src.ReadAs("%s means no route", field)
	}
}
