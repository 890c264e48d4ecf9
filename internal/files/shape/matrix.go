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
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// readMatrix reads a square matrix, with or without names above it and to its left.
func readMatrix(src *text.Source, delimiter byte) (*draft.Draft, error) {
	g := &grid{Reader: table.NewReader(src, table.Header{Delimiter: delimiter}), src: src}
	if err := g.Each(g.readRow); err != nil {
		return nil, err
	}
	g.dropTotals()
	f, err := g.findFrame()
	if err != nil {
		return nil, err
	}
	d := &draft.Draft{CostsLine: g.rows[0].line, GapsAreBlanks: true}
	if err := g.matchNames(&f, d); err != nil {
		return nil, err
	}
	if d.Matrix, err = gtsp.NewMatrix(len(f.rows)); err != nil {
		return nil, src.Errorf(d.CostsLine, "%w", err)
	}
	lines := make([]int, len(f.rows))
	for i, from := range f.nodeOf {
		if err := g.copyRow(f, i, d); err != nil {
			return nil, err
		}
		lines[from], f.rows[i].cells = f.rows[i].line, ""
	}
	d.LineOfCost = func(from, _ int) int { return lines[from] }
	d.NodesAsClusters(len(f.rows))
	return d, g.Check(src)
}

// matchNames finds each row's node: by its name if the names above are the same, and else by its position.
func (g *grid) matchNames(f *frame, d *draft.Draft) error {
	n := len(f.rows)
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
		if above := draft.NewLooseIndex(d.NodeLabels, 0, loose); f.named && !matched && above.HasAll(left) {
			for i, name := range left {
				f.nodeOf[i], _ = above.Find(name) // it is there
			}
			matched = true
		}
	}
	diagonal, odd := f.diagonal()
	d.Diagonal, _ = new(text.Notation).Parse(diagonal, 1)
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
	case f.endsInSums():
		_, err := g.src.Decide(f.rows[n-1].line, "the last row has the sums of the others",
			text.Reading{Means: "it holds totals", Settle: "delete them"}, text.Reading{Means: "it is a place", Settle: "move it up"})
		return err
	case odd < 0:
	case unsure && f.named && words > 0:
		return g.src.Errorf(f.rows[odd].line, "the rows' names, such as %s, are not those above the columns, and the diagonal is not 0: name them alike", text.Quote(left[odd]))
	case unsure:
		_, err := g.src.Decide(f.rows[odd].line, fmt.Sprintf("the diagonal has %s", text.Quote(f.rows[odd].cell(f.first+f.nodeOf[odd]))),
			text.Reading{Means: "this is a matrix", Settle: "write 0 on its diagonal"},
			text.Reading{Means: "the rows are points", Settle: "--column x=N --column y=N, by position"})
		return err
	default:
		g.src.ReadAs("the diagonal is ignored")
	}
	return g.checkNames(*f, d.NodeLabels)
}

// endsInSums reports whether the last row begins with the sums of the first three columns.
func (f frame) endsInSums() bool {
	for column := range 3 {
		var sum, last float64
		for _, row := range f.rows {
			sum += last
			last, _ = new(text.Notation).Parse(row.cell(f.first+column), 1)
		}
		if len(f.rows) < 4 || sum == 0 || !(math.Abs(last-sum) <= sum/1000) || !text.Finite(sum) {
			return false
		}
	}
	return true
}

func (g *grid) checkNames(f frame, labels []string) error {
	lineOf := make([]int, len(f.rows))
	for i, row := range f.rows {
		if first := lineOf[f.nodeOf[i]]; first > 0 {
			return g.src.Errorf(row.line, "the row %s stands here and on line %d", text.Quote(labels[f.nodeOf[i]]), first)
		}
		lineOf[f.nodeOf[i]] = row.line
	}
	if node := slices.Index(labels, ""); node >= 0 {
		return g.src.Errorf(g.rows[0].line, "place %d has no name", node+1)
	}
	return nil
}

// diagonal returns its first cell, and the first row that has another value there, or -1.
func (f frame) diagonal() (first string, odd int) {
	for i, row := range f.rows {
		own := row.cell(f.first + f.nodeOf[i])
		if isBlank(own) || isZero(own) {
			own = ""
		}
		// One cost repeated in a small table is no sign of a diagonal.
		if i == 0 && (len(f.rows) > 2 || !isNumber(own) || strings.EqualFold(own, "inf")) {
			first = own
		}
		if own != first {
			return first, i
		}
	}
	return first, -1
}

var errGap = errors.New("to forbid an arc, write inf or leave its cell empty")

// copyRow sets the costs from one node.
func (g *grid) copyRow(f frame, i int, d *draft.Draft) error {
	row, from, n := f.rows[i], f.nodeOf[i], len(f.rows)
	if row.fields < f.first+n && !f.ragged {
		return g.src.Errorf(row.line, "the row has %d costs where %d are due; %w", row.fields-f.first, n, errGap)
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
			return g.src.Errorf(row.line, "%s in column %d is not a number; %w", text.Quote(g.src.Decode(field, row.line)), f.first+to+1, errGap)
		}
		d.Matrix.Set(from, to, cost)
	}
	return nil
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
