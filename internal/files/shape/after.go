package shape

import (
	"errors"
	"strings"

	"github.com/myrmex-gtsp/myrmex/internal/files/draft"
	"github.com/myrmex-gtsp/myrmex/internal/files/table"
	"github.com/myrmex-gtsp/myrmex/internal/files/text"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// afterCell is a filled cell of the column after, which can be understood only
// once all clusters are known.
type afterCell struct {
	cluster, line int
	names         string
}

func (r *nodeReader) noteAfter(cluster int) {
	names := r.Field(r.afterColumn)
	// The rows of a cluster often all say the same.
	if last := len(r.after) - 1; names != "" && (last < 0 || r.after[last].cluster != cluster || r.after[last].names != names) {
		r.after = draft.Push(r.after, afterCell{cluster, r.Line, strings.Clone(names)}, 0)
	}
}

// resolveAfter turns the cells into precedences. A column in which no cell
// names a cluster means something else, unless the user has asked for it.
func (r *nodeReader) resolveAfter(asked bool) error {
	if r.afterColumn < 0 {
		return nil
	}
	var unknown error
	clusters := r.ClusterIndex()
	for _, cell := range r.after {
		for _, name := range namesIn(cell.names, clusters) {
			if name = table.Trim(name); name == "" {
				continue
			}
			before, err := clusters.Find(name)
			switch {
			case errors.Is(err, draft.ErrSeveral):
				return r.src.Errorf(cell.line, "%s in column %s is the id of several rows", text.Quote(name), r.Describe(r.afterColumn))
			case err == nil && len(r.Precedence) == gtsp.MaxPrecedences:
				return r.src.Errorf(cell.line, "there are more precedences than the limit of %d", gtsp.MaxPrecedences)
			case err == nil:
				r.Precedence = draft.Push(r.Precedence, gtsp.Precedence{Before: before, After: cell.cluster}, 0)
			case unknown == nil:
				unknown = r.src.Errorf(cell.line, "%s in column %s is not the name of a cluster; part several names by |",
					text.Quote(name), r.Describe(r.afterColumn))
			}
		}
	}
	if len(r.Precedence) > 0 || asked {
		return unknown
	}
	r.src.Warnf(r.Header.Line, "ignoring the column %s, since none of its cells names a cluster", r.Describe(r.afterColumn))
	return nil
}

// namesIn splits a cell at its bars. Where that would leave an unknown name, it
// tries the other ways in which lists and whole numbers get written.
func namesIn(cell string, clusters *draft.Index) []string {
	if _, err := clusters.Find(cell); err == nil || errors.Is(err, draft.ErrSeveral) {
		return []string{cell} // even with a bar in it
	}
	var names []string
	if whole, found := strings.CutSuffix(cell, ".0"); found && isNumber(cell) {
		names = []string{whole} // pandas writes numbers so in a column with empty cells
	} else if !isNumber(cell) && !strings.Contains(cell, "|") {
		for name := range strings.FieldsFuncSeq(strings.Trim(cell, "[]"), func(r rune) bool { return r == ',' || r == ';' }) {
			names = append(names, strings.Trim(table.Trim(name), `'"`))
		}
	}
	if cell == "[]" || names != nil && clusters.HasAll(names) {
		return names
	}
	return strings.Split(cell, "|")
}
