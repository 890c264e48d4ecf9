package campaign

import (
	"bytes"
	"cmp"
	"context"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/myrmex-gtsp/myrmex/internal/files/table"
	"github.com/myrmex-gtsp/myrmex/internal/files/text"
	"github.com/myrmex-gtsp/myrmex/pkg/format"
)

// BestKnown holds the best known costs of instances. The zero value holds none.
type BestKnown struct {
	// Warnings are about the table's text, for the user's eyes.
	Warnings []string
	folder   string // where the entries' paths start
	entries  []entry
}

// entry is a row of the table. Its name or its file may be empty.
type entry struct {
	name, file string   // composed, and with forward slashes
	cost       *float64 // nil if the row says that none is known
}

var (
	nameTitles = []string{"name", "instance", "problem", "file", "path"}
	fileTitles = []string{"file", "path"}
	costTitles = []string{"best_known", "best-known", "best known", "bks", "best", "optimum", "cost"}
	// noCost is what people write where they know none.
	noCost = []string{"", "-", "–", "—", "?", "na", "n/a", "unknown"}
)

// ReadBestKnown reads a table whose header has "name" and "best_known", and
// perhaps "file" with paths from the table's folder; or else lines of a name
// and a cost. A remark may follow a cost, and an instance with a blank cost has
// none. Of the options, it takes the encoding and the decimal mark.
func ReadBestKnown(ctx context.Context, path string, o format.Options) (BestKnown, error) {
	dialect := text.Dialect{Encoding: o.Encoding}
	if o.Decimal != "" {
		dialect.Decimal = o.Decimal[0]
	}
	return text.ReadFile(ctx, dialect, path, readBestKnown)
}

func readBestKnown(src *text.Source) (BestKnown, error) {
	h, titled := table.FindHeader(src.Head, hasNameAndCost)
	name, cost, file := h.Column(nameTitles...), h.Column(costTitles...), h.Column(fileTitles...)
	if !titled {
		h, name, cost, file = table.Header{Delimiter: guessDelimiter(src.Head)}, 0, 1, -1
	}
	t := openTable(src, h)
	b, anyCost := BestKnown{folder: filepath.Dir(src.File)}, false
	var firstErr error
	err := t.Each(func() error {
		if strings.HasPrefix(t.Row[0], "#") {
			return nil
		}
		if own := table.NewHeader(t.Row); !anyCost && hasNameAndCost(own) { // titles between blanks
			name, cost, file = own.Column(nameTitles...), own.Column(costTitles...), own.Column(fileTitles...)
			titled, h.Names = true, own.Names
			return nil
		}
		e := entry{name: slashed(t.Field(name)), file: slashed(t.Field(file))}
		var err error
		e.cost, err = costIn(t, cost, len(h.Names))
		if err != nil && !titled && !anyCost && !startsWithDigit(t.Field(cost)) {
			firstErr = cmp.Or(firstErr, err) // a title, if costs follow
			return nil
		}
		b.entries, anyCost = append(b.entries, e), anyCost || e.cost != nil
		return err
	})
	if err == nil && !anyCost {
		err = cmp.Or(firstErr, src.Errorf(0, "it lists no best-known cost"))
	}
	b.Warnings = src.Warnings
	return b, err
}

// openTable returns a reader that lets remarks stand to the right of the titled columns.
func openTable(src *text.Source, h table.Header) *table.Reader {
	const remarks = 64
	if h.Names != nil {
		h.Names = slices.Concat(h.Names, make([]string, remarks))
	}
	return table.NewReader(src, h)
}

func hasNameAndCost(h table.Header) bool {
	return h.Column(nameTitles...) >= 0 && h.Column(costTitles...) >= 0
}

func slashed(path string) string {
	return strings.Clone(composed(strings.ReplaceAll(table.Uncell(path), `\`, "/")))
}

func startsWithDigit(field string) bool { return strings.IndexFunc(field, unicode.IsDigit) == 0 }

// costIn returns the cost in a column of the current row, which has so many titled columns.
func costIn(t *table.Reader, column, titled int) (*float64, error) {
	field, next := withoutRemark(t.Field(column)), t.Field(column+1)
	if slices.Contains(noCost, strings.ToLower(field)) {
		return nil, nil
	}
	cost, ok := t.Parse(field, t.Line)
	if !ok || !text.Finite(cost) {
		return nil, t.Errorf("%s is not a cost; give a name and a cost on each line, or a header with name and best_known", text.Quote(t.Field(column)))
	}
	// A comma or a blank inside a cost would have cut it in two.
	mayBeCut := t.Delimiter == ',' || t.Delimiter == table.Blanks
	overflows := titled > 0 && startsWithDigit(t.Field(titled))
	thousands := titled == 0 && len(field) <= 3 && len(withoutRemark(next)) == 3 && startsWithDigit(next)
	if mayBeCut && startsWithDigit(next) && (overflows || thousands) {
		return nil, t.Errorf("%s and %s could be one cost or two columns: write costs with a decimal point and no mark between thousands, and give each column a title",
			text.Quote(field), text.Quote(next))
	}
	return &cost, nil
}

// withoutRemark returns the "7542" of "7542 (optimal)" or "7542*".
func withoutRemark(field string) string {
	if !strings.ContainsFunc(field, unicode.IsDigit) {
		return field
	}
	afterBlank := false
	for i, r := range field {
		if i > 0 && (strings.ContainsRune("([#*†", r) || afterBlank && !unicode.IsDigit(r)) {
			return strings.TrimRight(table.Trim(field[:i]), ",;")
		}
		afterBlank = unicode.IsSpace(r)
	}
	return field
}

// guessDelimiter returns the one under which most lines are a name and a cost.
// A comma loses a tie if it could be part of the cost, as in "a 10,5".
func guessDelimiter(head []byte) byte {
	best, mostCosts, fewestDoubts := byte(table.Blanks), 0, 0
	for _, delimiter := range []byte(table.Delimiters + ":" + string(table.Blanks)) {
		costs, doubts := 0, 0
		for line := range bytes.Lines(head) {
			fields := table.Split(line, delimiter)
			if len(fields) < 2 || strings.HasPrefix(fields[0], "#") {
				continue
			}
			if _, ok := new(text.Notation).Parse(withoutRemark(table.Trim(fields[1])), 1); ok {
				costs++
				if delimiter == ',' && strings.ContainsAny(table.Trim(fields[0]), " \t;|") {
					doubts++
				}
			}
		}
		if costs > mostCosts || costs == mostCosts && doubts < fewestDoubts {
			best, mostCosts, fewestDoubts = delimiter, costs, doubts
		}
	}
	return best
}
