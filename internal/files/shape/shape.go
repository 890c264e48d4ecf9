// Package shape makes an instance of a table, by what its columns hold: points,
// strokes, poses, pairs of places, or a matrix.
package shape

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/myrmex-gtsp/myrmex/internal/files/draft"
	"github.com/myrmex-gtsp/myrmex/internal/files/table"
	"github.com/myrmex-gtsp/myrmex/internal/files/text"
)

// Part says how much of an instance a file must give.
type Part int

// The parts of an instance.
const (
	Whole Part = iota
	Stops      // the nodes and clusters; any coordinates are for drawing
	Costs      // the file of --costs: a matrix or pairs
	Links      // the file of --network
)

// Options says how to read a table.
type Options struct {
	// Columns gives a role the column with some header, or none if that is empty.
	Columns map[Role]string
	Part    Part
	// Grouped says that the clusters come from outside the table.
	Grouped bool
	// Directed makes a stroke one-way unless its row says otherwise.
	Directed bool
}

// For returns the options for one of two files that share the flags.
func (o Options) For(part Part) Options {
	o.Part, o.Columns = part, maps.Clone(o.Columns)
	maps.DeleteFunc(o.Columns, func(role Role, _ string) bool { return role.ofLinks() == (part == Stops) })
	return o
}

// RefuseColumns returns an error if --column names a column, other than for the
// given roles, in a file that has none. Messages call the file what.
func (o Options) RefuseColumns(src *text.Source, what string, except ...Role) error {
	for _, role := range o.asked() {
		if !slices.Contains(except, role) {
			return src.Errorf(0, "%s: %s has no such column", o.flag(role), what)
		}
	}
	return nil
}

// IsHeader reports whether line is the header of a table that Read can read.
func (o Options) IsHeader(line []byte) bool {
	return table.IsHeader(line, func(h table.Header) bool {
		c := o.assign(h)
		return c.hasLayout() || o.Part == Stops && c.has(ID) && len(h.Names) > 1
	})
}

// MayBeTable reports whether the start of a file has a column that we know, or
// rows of numbers.
func (o Options) MayBeTable(head []byte) bool {
	_, known := table.FindHeader(head, func(h table.Header) bool { return len(h.Names) > 1 && len(o.assign(h).byRole) > 0 })
	return known || matrixDelimiter(head) != 0
}

// fewNames is the most columns that are likelier to be a table's than a matrix's.
const fewNames = 4

// Read reads delimited text.
func Read(src *text.Source, o Options) (*draft.Draft, error) {
	h, found := o.findHeader(src.Head)
	if found {
		t := table.NewReader(src, h)
		if isMatrix, err := o.settleMatrix(src, t); err != nil {
			return nil, err
		} else if isMatrix {
			return readMatrix(src, h.Delimiter)
		}
		return ReadRows(src, t, o)
	}
	delimiter := matrixDelimiter(src.Head)
	if t, o, err := o.byPosition(src, cmp.Or(delimiter, ',')); err != nil {
		return nil, err
	} else if t != nil {
		return ReadRows(src, t, o)
	}
	headerErr := src.Errorf(1, "unknown format: expected TSPLIB keywords, N: and M:, JSON, a square matrix, or a header such as cluster,x,y")
	h, known := o.findNearestHeader(src.Head)
	if lone, found := table.FindHeader(src.Head, func(table.Header) bool { return true }); found && !known && pointColumn(lone, table.NewReader(src, lone).Sample()) == 0 {
		h, known = lone, true
	}
	if known {
		t := table.NewReader(src, h)
		sameSplit := delimiter == h.Delimiter || delimiter == table.Blanks
		if len(o.asked()) > 0 || delimiter == 0 || sameSplit && pointColumn(h, t.Sample()) >= 0 {
			return ReadRows(src, t, o)
		}
		c := o.assign(h)
		c.src = src
		headerErr = cmp.Or(c.noLayout(), headerErr)
	}
	if delimiter == 0 {
		return nil, headerErr
	}
	d, err := readMatrix(src, delimiter)
	if fault, ok := errors.AsType[*text.Error](err); ok && known && (errors.Is(err, errNotSquare) || len(o.assign(h).byRole) > 1 || len(h.Names) <= fewNames) {
		cause, _, _ := strings.Cut(fault.Err.Error(), "; ")
		return nil, src.Errorf(h.Line, "%w (nor is it a matrix: line %d: %s)", text.WithoutPlace(headerErr), fault.Line, cause)
	} else if err != nil {
		return nil, err
	}
	return d, o.RefuseColumns(src, "a matrix")
}

// settleMatrix reports whether a header that fills a layout is that of a
// matrix, whose places happen to be named like columns.
func (o Options) settleMatrix(src *text.Source, t *table.Reader) (bool, error) {
	rows := t.Sample()
	first, end := slices.IndexFunc(t.Titles, isFilled), len(t.Titles)
	for t.Titles[end-1] == "" {
		end--
	}
	if len(o.asked()) > 0 || o.Part == Stops || len(rows) < 2 || len(rows) > end-first || len(rows) < end-first-2 && len(src.Head) < text.HeadBytes {
		return false, nil
	}
	if !slices.ContainsFunc(rows, func(row []string) bool { return !slices.Contains(t.Titles, row[slices.IndexFunc(row, isFilled)]) }) {
		return true, nil // the rows have the same names
	}
	if len(rows) == end-first-1 {
		first++ // the corner
	}
	for i, row := range rows {
		own := cell(row, first+i)
		// Three points may well have a 0 each, but then they have others too.
		zeros := len(slices.DeleteFunc(slices.Clone(row), func(field string) bool { return !isZero(field) }))
		if len(rows) < 3 || own != cell(rows[0], first) || len(rows) == 3 && (zeros != 1 || !isZero(own)) || len(rows) < end-first && len(src.Head) < text.HeadBytes {
			return false, nil
		}
	}
	chosen, err := src.Decide(t.Header.Line, "the table is square and its diagonal has one value",
		text.Reading{Means: "the header names the places", Settle: "name the rows too"},
		text.Reading{Means: "it names coordinates", Settle: "--column x=x", Unlikely: len(rows) > len(o.assign(t.Header).byRole)})
	return chosen == 0, err
}

func isFilled(field string) bool { return field != "" }

// byPosition returns a reader for a table whose columns --column gives by
// number, or that is two columns of numbers and so has x and y. For any other it returns nil.
func (o Options) byPosition(src *text.Source, delimiter byte) (*table.Reader, Options, error) {
	h, found := table.HeaderAbove(src.Head, delimiter, func(fields []string) bool {
		numbers, _ := countNumbers(fields)
		return o.Part == Stops || numbers > 0 && len(fields) > 1
	})
	t := table.NewReader(src, h)
	if found && slices.ContainsFunc(o.asked(), func(role Role) bool { return isNumber(o.Columns[role]) }) {
		return t, o, nil
	}
	if !found || !h.Absent || o.Part != Whole || len(o.asked()) > 0 {
		return nil, o, nil
	}
	rows := t.Sample()
	if len(rows) < 4 || slices.ContainsFunc(rows[:4], func(row []string) bool { numbers, words := countNumbers(row); return numbers != 2 || words > 0 }) {
		return nil, o, nil
	}
	x := slices.IndexFunc(rows[0], isNumber)
	o.Columns = map[Role]string{X: strconv.Itoa(x + 1), Y: strconv.Itoa(x + 2)}
	_, err := src.Decide(h.Line, "the table has no header",
		text.Reading{Means: "the two columns are x and y", Settle: fmt.Sprintf("--column x=%d --column y=%d", x+1, x+2)},
		text.Reading{Means: "the first row is the header that pandas gives", Settle: "write x,y there", Unlikely: !slices.Equal(rows[0], []string{"0", "1"})})
	return t, o, err
}

// findHeader looks for the likeliest kind of header first, since a title above
// it may have a column's name in it.
func (o Options) findHeader(head []byte) (table.Header, bool) {
	// A position is in every row, so it is no sign of a header.
	o.Columns = maps.Clone(o.Columns)
	maps.DeleteFunc(o.Columns, func(_ Role, title string) bool { return isNumber(title) })
	tests := []func(*columns) bool{
		func(c *columns) bool {
			return c.hasLayout() && c.has(Cluster) && (c.has(X, Y) || c.has(Latitude, Longitude))
		},
		(*columns).hasLayout,
	}
	if o.Part == Stops {
		tests = append(tests,
			func(c *columns) bool { return c.has(ID, Cluster) },
			func(c *columns) bool { return c.has(ID) },
			func(c *columns) bool { return c.has(Cluster) })
	}
	for _, test := range tests {
		if h, found := table.FindHeader(head, func(h table.Header) bool { return test(o.assign(h)) }); found {
			return h, true
		}
	}
	// A sentence has blanks too, so here nearly every word must be a role.
	return table.FindSpacedHeader(head, func(h table.Header) bool {
		c := o.assign(h)
		return (c.hasLayout() || o.Part == Stops && c.has(ID, Cluster)) && len(c.byRole) >= len(h.Names)-1
	})
}

// findNearestHeader returns the row that was likely meant as a header, to say what it lacks.
func (o Options) findNearestHeader(head []byte) (table.Header, bool) {
	if h, found := table.FindHeader(head, func(h table.Header) bool { return len(h.Names) > 1 && len(o.assign(h).byRole) > 0 }); found {
		return h, true
	}
	return table.FindHeader(head, func(h table.Header) bool {
		return len(h.Names) > 1 && !slices.ContainsFunc(h.Names, func(name string) bool { return name == "" || isNumber(name) })
	})
}

// ReadRows reads a table whose header is known.
func ReadRows(src *text.Source, t *table.Reader, o Options) (*draft.Draft, error) {
	c := o.assign(t.Header)
	c.src, c.table, c.sample = src, t, sync.OnceValue(t.Sample)
	if !c.hasLayout() {
		if err := c.settleOneCell(); err != nil {
			return nil, err
		}
	}
	l, err := c.layout()
	switch {
	case err != nil:
		return nil, err
	case l == pairs:
		return readPairs(c)
	case l.isStrokes() && o.Part == Stops:
		return nil, c.errorf("strokes cannot take their costs from --costs or --network")
	}
	return readNodes(c, l)
}
