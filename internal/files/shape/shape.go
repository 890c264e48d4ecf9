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
	// Routed says that there are routes, whatever the table's columns.
	Routed bool
}

// For returns the options for one of two files that share the flags.
func (o Options) For(part Part) Options {
	o.Part, o.Columns = part, maps.Clone(o.Columns)
	maps.DeleteFunc(o.Columns, func(role Role, _ string) bool { return role.ofLinks() == (part == Stops) })
	return o
}

// RefuseColumns returns an error if --column names a column, other than for the
// given roles, in a file that has none. Messages call the file what.
func (o Options) RefuseColumns(src *text.Source, what string, except ...Role) {
	for _, role := range o.asked() {
		if !slices.Contains(except, role) {
			src.Fail(0, "%s: %s has no such column", o.flag(role), what)
		}
	}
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
	_, known := table.FindHeader(head, o.hasRole)
	return known || matrixDelimiter(head) != 0
}

func (o Options) hasRole(h table.Header) bool { return len(h.Names) > 1 && len(o.assign(h).byRole) > 0 }

// fewNames is the most columns that are likelier to be a table's than a matrix's.
const fewNames = 4

// Read reads delimited text. The draft means nothing if src has failed.
func Read(src *text.Source, o Options) *draft.Draft {
	if h, found := o.findHeader(src.Head); found {
		t := table.NewReader(src, h)
		if o.headsMatrix(src, t) {
			return readMatrix(src, h.Delimiter)
		}
		return ReadRows(src, t, o)
	}
	delimiter := matrixDelimiter(src.Head)
	if t, o := o.byPosition(src, cmp.Or(delimiter, ',')); t != nil {
		return ReadRows(src, t, o)
	}
	h, known := o.findNearestHeader(src)
	t := table.NewReader(src, h)
	switch sameSplit := delimiter == h.Delimiter || delimiter == table.Blanks; {
	case known && (len(o.asked()) > 0 || delimiter == 0 || sameSplit && pointColumn(h, t.Sample()) >= 0):
		return ReadRows(src, t, o)
	case delimiter == 0:
		src.Fail(1, "unknown format: expected TSPLIB keywords, N: and M:, JSON, a square matrix, or a header such as cluster,x,y")
		return nil
	}
	d := readMatrix(src, delimiter)
	c := o.assign(h)
	if fault, failed := errors.AsType[*text.Error](src.Failure()); failed && known && (errors.Is(fault, errNotSquare) || len(c.byRole) > 1 || len(h.Names) <= fewNames) {
		cause, _, _ := strings.Cut(text.WithoutPlace(cmp.Or(src.Retract(), error(fault))).Error(), "; ")
		src.Fail(h.Line, "%s (nor is it a matrix: line %d: %s)", c.whatLacks(), fault.Line, cause)
	}
	o.RefuseColumns(src, "a matrix")
	return d
}

// headsMatrix reports whether a header that fills a layout is that of a
// matrix, whose places happen to be named like columns.
func (o Options) headsMatrix(src *text.Source, t *table.Reader) bool {
	rows := t.Sample()
	first, end := slices.IndexFunc(t.Titles, isFilled), len(t.Titles)
	for t.Titles[end-1] == "" {
		end--
	}
	if len(o.asked()) > 0 || o.Part == Stops || len(rows) < 2 || len(rows) > end-first || len(rows) < end-first-2 && len(src.Head) < text.HeadBytes {
		return false
	}
	if !slices.ContainsFunc(rows, func(row []string) bool { return !slices.Contains(t.Titles, row[slices.IndexFunc(row, isFilled)]) }) {
		return true // the rows have the same names
	}
	if len(rows) == end-first-1 {
		first++ // the corner
	}
	for i, row := range rows {
		own := cell(row, first+i)
		// Three points may well have a 0 each, but then they have others too.
		zeros := len(slices.DeleteFunc(slices.Clone(row), func(field string) bool { return !isZero(field) }))
		if len(rows) < 3 || own != cell(rows[0], first) || len(rows) == 3 && (zeros != 1 || !isZero(own)) || len(rows) < end-first && len(src.Head) < text.HeadBytes {
			return false
		}
	}
	return src.Decide(t.Header.Line, "the table is square and its diagonal has one value",
		text.Reading{Means: "the header names the places", Settle: "name the rows too"},
		text.Reading{Means: "it names coordinates", Settle: "--column x=x", Unlikely: len(rows) > len(o.assign(t.Header).byRole)}) == 0
}

func isFilled(field string) bool { return field != "" }

// byPosition returns a reader for a table whose columns --column gives by
// number, or that is two columns of numbers and so has x and y. For any other it returns nil.
func (o Options) byPosition(src *text.Source, delimiter byte) (*table.Reader, Options) {
	h, found := table.HeaderAbove(src.Head, delimiter, func(fields []string) bool {
		numbers, _ := countNumbers(fields)
		return o.Part == Stops || numbers > 0 && len(fields) > 1
	})
	t := table.NewReader(src, h)
	if found && slices.ContainsFunc(o.asked(), func(role Role) bool { return isNumber(o.Columns[role]) }) {
		return t, o
	}
	if !found || !h.Absent || o.Part != Whole || len(o.asked()) > 0 {
		return nil, o
	}
	rows := t.Sample()
	if len(rows) < 4 || slices.ContainsFunc(rows[:4], func(row []string) bool { numbers, words := countNumbers(row); return numbers != 2 || words > 0 }) {
		return nil, o
	}
	x := slices.IndexFunc(rows[0], isNumber)
	o.Columns = map[Role]string{X: strconv.Itoa(x + 1), Y: strconv.Itoa(x + 2)}
	src.Decide(h.Line, "the table has no header",
		text.Reading{Means: "the two columns are x and y", Settle: fmt.Sprintf("--column x=%d --column y=%d", x+1, x+2)},
		text.Reading{Means: "the first row is the header that pandas gives", Settle: "write x,y there", Unlikely: !slices.Equal(rows[0], []string{"0", "1"})})
	return t, o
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
	return table.FindHeaderBy(string(table.Blanks), head, func(h table.Header) bool {
		c := o.assign(h)
		return (c.hasLayout() || o.Part == Stops && c.has(ID, Cluster)) && len(c.byRole) >= len(h.Names)-1
	})
}

// findNearestHeader returns the row that was likely meant as a header, to say what it lacks.
func (o Options) findNearestHeader(src *text.Source) (table.Header, bool) {
	allWords := func(h table.Header) bool {
		return len(h.Names) > 1 && !slices.ContainsFunc(h.Names, func(name string) bool { return name == "" || isNumber(name) })
	}
	for _, fits := range []func(table.Header) bool{o.hasRole, allWords} {
		if h, found := table.FindHeader(src.Head, fits); found {
			return h, true
		}
	}
	h, found := table.FindHeader(src.Head, func(table.Header) bool { return true })
	return h, found && pointColumn(h, table.NewReader(src, h).Sample()) == 0
}

// ReadRows reads a table whose header is known.
func ReadRows(src *text.Source, t *table.Reader, o Options) *draft.Draft {
	c := o.assign(t.Header)
	c.src, c.table, c.sample = src, t, sync.OnceValue(t.Sample)
	if !c.hasLayout() {
		c.settleOneCell()
	}
	switch l := c.layout(); {
	case src.Failed():
		return nil
	case l == pairs:
		return readPairs(c)
	default:
		return readNodes(c, l)
	}
}
