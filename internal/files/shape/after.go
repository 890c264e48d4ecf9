package shape

import (
	"strings"

	"github.com/myrmex-gtsp/myrmex/internal/files/draft"
	"github.com/myrmex-gtsp/myrmex/internal/files/table"
	"github.com/myrmex-gtsp/myrmex/internal/files/text"
	"github.com/myrmex-gtsp/myrmex/internal/limit"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// orderColumn collects the filled cells of after or before, which can be
// understood only once all clusters are known.
type orderColumn struct {
	role   Role
	column int
	cells  []orderCell
}

type orderCell struct {
	cluster, line int
	names         string
}

func (o *orderColumn) note(t *table.Reader, cluster int) {
	names := t.Field(o.column)
	// The rows of a cluster often all say the same.
	if last := len(o.cells) - 1; names != "" && (last < 0 || o.cells[last].cluster != cluster || o.cells[last].names != names) {
		o.cells = draft.Push(o.cells, orderCell{cluster, t.Line, strings.Clone(names)}, 0)
	}
}

// resolve turns a column's cells into precedences.
func (r *nodeReader) resolve(o *orderColumn) {
	clusters := draft.NewIndex(r.NamesOfClusters(), len(r.Clusters), r.src.Loose())
	for _, cell := range o.cells {
		for _, name := range namesIn(cell.names, clusters) {
			name = table.Trim(name)
			switch other := clusters.Find(name); {
			case name == "" || r.src.Failed():
			case other == draft.Several:
				r.src.Fail(cell.line, "%s in column %s is the id of several rows", text.Quote(name), r.Describe(o.column))
			case other == draft.Unknown:
				r.src.Fail(cell.line, "%s in column %s is not the name of a cluster: %s; part several names by |, or switch the column off with --column %s=",
					text.Quote(name), r.Describe(o.column), clusters.Hint(name), o.role)
			case len(r.Precedence) == limit.Precedences:
				r.src.Fail(cell.line, "there are more precedences than the limit of %d", limit.Precedences)
			case o.role == After:
				r.Precedence = draft.Push(r.Precedence, gtsp.Precedence{Before: other, After: cell.cluster}, 0)
			default:
				r.Precedence = draft.Push(r.Precedence, gtsp.Precedence{Before: cell.cluster, After: other}, 0)
			}
		}
	}
}

// namesIn splits a cell at its bars. Where that would leave an unknown name, it
// tries the other ways in which lists get written.
func namesIn(cell string, clusters *draft.Index) []string {
	if clusters.Find(cell) != draft.Unknown {
		return []string{cell} // even with a bar in it
	}
	var names []string
	for name := range strings.FieldsFuncSeq(strings.Trim(cell, "[]"), func(r rune) bool { return r == ',' || r == ';' }) {
		names = append(names, strings.Trim(table.Trim(name), `'"`))
	}
	switch {
	case isBlank(cell):
		return nil
	case !isNumber(cell) && clusters.HasAll(names):
		return names
	}
	return strings.Split(cell, "|")
}
