// Package shape makes an instance of a table, by what its columns hold: points,
// strokes, poses, pairs of places, or a matrix.
package shape

import (
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/myrmex-gtsp/myrmex/internal/files/draft"
	"github.com/myrmex-gtsp/myrmex/internal/files/table"
	"github.com/myrmex-gtsp/myrmex/internal/files/text"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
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
	if h, found := o.findHeader(src.Head); found {
		return ReadRows(src, table.NewReader(src, h), o)
	}
	h, known := o.findNearestHeader(src.Head)
	delimiter := matrixDelimiter(src.Head)
	headerErr := src.Errorf(1, "unknown format: expected TSPLIB keywords, N: and M:, JSON, a square matrix, or a header such as cluster,x,y")
	if known {
		if _, err := o.assign(h).layout(); err != nil {
			headerErr = src.Errorf(h.Line, "%w", err)
		}
	}
	if delimiter == 0 || len(o.asked()) > 0 && known {
		return nil, headerErr
	}
	d, err := readMatrix(src, delimiter)
	if fault, ok := errors.AsType[*text.Error](err); ok && known && (errors.Is(err, errNotSquare) || slices.ContainsFunc(h.Names[1:], hasRole) || len(h.Names) <= fewNames) {
		cause, _, _ := strings.Cut(fault.Err.Error(), "; ")
		return nil, src.Errorf(h.Line, "%w (nor is it a matrix: line %d: %s)", text.WithoutPlace(headerErr), fault.Line, cause)
	} else if err != nil {
		return nil, err
	}
	return d, o.RefuseColumns(src, "a matrix")
}

// findHeader looks for the likeliest kind of header first, since a title above
// it may have a column's name in it.
func (o Options) findHeader(head []byte) (table.Header, bool) {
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
	l, err := c.layout()
	switch {
	case err != nil:
		return nil, src.Errorf(t.Header.Line, "%w", err)
	case l == pairs:
		return readPairs(src, t, c)
	case l.isStrokes() && o.Part == Stops:
		return nil, src.Errorf(t.Header.Line, "strokes cannot take their costs from --costs or --network")
	}
	return readNodes(src, t, c, l)
}

func hasRole(name string) bool { return roleByHeader[name] != "" }

func metricOf(l *layout) gtsp.Metric {
	if l.spherical {
		return gtsp.GreatCircle
	}
	return gtsp.Euclidean
}
