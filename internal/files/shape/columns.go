package shape

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/myrmex-gtsp/myrmex/internal/files/table"
	"github.com/myrmex-gtsp/myrmex/internal/files/text"
)

// columns says which column of a header has each role.
type columns struct {
	header table.Header
	Options
	byRole map[Role]int
	// used holds the roles that the reading has asked for.
	used map[Role]bool
}

// assign gives out the roles: first as --column says, then by the columns' names.
func (o Options) assign(h table.Header) *columns {
	c := &columns{header: h, Options: o, byRole: map[Role]int{}, used: map[Role]bool{}}
	var taken []int
	for role, title := range o.Columns {
		if column := findTitle(h, title); column >= 0 {
			c.byRole[role], taken = column, append(taken, column)
		}
	}
	for _, name := range h.Names {
		role, known := roleByHeader[name]
		if _, chosen := o.Columns[role]; !known || chosen {
			continue
		}
		// One column may well be both the id and the cluster.
		if column := h.Column(role.headers()...); role == ID || role == Cluster || !slices.Contains(taken, column) {
			c.byRole[role] = column
		}
	}
	return c
}

// findTitle returns the column that the user means, with or without its unit, or -1.
func findTitle(h table.Header, title string) int {
	if title = norm.NFC.String(title); title == "" {
		return -1
	}
	same := func(other string) bool { return strings.EqualFold(norm.NFC.String(other), title) }
	if column := slices.IndexFunc(h.Titles, same); column >= 0 {
		return column
	}
	return slices.IndexFunc(h.Names, same)
}

func (c *columns) has(roles ...Role) bool {
	return !slices.ContainsFunc(roles, func(role Role) bool { _, found := c.byRole[role]; return !found })
}

// use returns the column with a role, or -1, and notes that it is not ignored.
func (c *columns) use(role Role) int {
	column, found := c.byRole[role]
	if !found {
		return -1
	}
	c.used[role] = true
	return column
}

// asked returns the roles to which --column gives a header, in a fixed order.
func (o Options) asked() []Role {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(o.Columns)), func(role Role) bool { return o.Columns[role] == "" })
}

// flag spells the --column that asks for a role.
func (o Options) flag(role Role) string {
	return fmt.Sprintf("--column %s=%s", role, strings.Trim(text.Quote(o.Columns[role]), `"`))
}

// layout returns the layout that the header fills. It is nil for a table of
// stops that has no coordinates.
func (c *columns) layout() (*layout, error) {
	asked := c.asked()
	for _, role := range asked {
		if !c.has(role) {
			return nil, fmt.Errorf("%s: there is no such column; the header has %s", c.flag(role), c.list())
		}
	}
	possible := layouts
	switch c.Part {
	case Costs, Links:
		possible = []*layout{pairs}
	case Stops:
		possible = []*layout{globePoints, planePoints, planeStrokes, globeStrokes}
	}
	for _, l := range possible {
		if i := slices.IndexFunc(asked, func(role Role) bool { return slices.Contains(l.roles(), role) }); i >= 0 {
			if lacking := c.lacking(l); len(lacking) > 0 {
				return nil, fmt.Errorf("%s needs a column for %[2]s too: name it with --column %[2]s=HEADER", c.flag(asked[i]), lacking[0])
			}
			return l, nil
		}
	}
	if c.Part == Whole && c.has(X, Y, Latitude, Longitude) {
		return nil, errors.New("the header has both x, y and lat, lon: switch one pair off, as with --column x=")
	}
	for _, l := range possible {
		if l.isStrokes() && c.isMap() {
			return nil, errors.New("the rows have from, to and the coordinates of both ends, like the links of a map: " +
				"give the file as --network, or add --column from= if they are strokes")
		}
		if c.has(l.required...) {
			return l, nil
		}
	}
	return nil, c.noLayout()
}

// noLayout says what a header lacks that fills no layout. A table of stops needs none.
func (c *columns) noLayout() error {
	switch {
	case c.Part == Stops && (c.has(ID) || c.has(Cluster)):
		return nil
	case c.Part == Stops:
		return fmt.Errorf("the header needs a column id, but has %s; name it with --column id=HEADER", c.list())
	case c.Part != Whole:
		return fmt.Errorf("the header needs the columns from and to, but has %s; name them with --column from=HEADER --column to=HEADER", c.list())
	}
	for _, l := range []*layout{planeStrokes, globeStrokes, pairs} {
		if lacking := c.lacking(l); 2*len(lacking) <= len(l.required) && !c.has(X) && !c.has(Latitude) {
			return fmt.Errorf("the header has %s, but no column %[2]s; name it with --column %[2]s=HEADER", c.list(), lacking[0])
		}
	}
	return fmt.Errorf("the header needs the columns x and y, or lat and lon, but has %s; "+
		"name them with --column x=HEADER --column y=HEADER (or from= and to=, for pairs), or take the costs from another file with --costs or --network", c.list())
}

func (c *columns) lacking(l *layout) []Role {
	return slices.DeleteFunc(slices.Clone(l.required), func(role Role) bool { return c.has(role) })
}

// IsMapHeader reports whether h heads a file that can only be a --network.
func IsMapHeader(h table.Header) bool { return Options{}.assign(h).isMap() }

// isMap reports whether the rows are links with coordinates, which would otherwise pass for strokes.
func (c *columns) isMap() bool {
	return c.has(From, To) && (c.has(planeStrokes.required...) || c.has(globeStrokes.required...))
}

// hasLayout reports whether the header fills any layout, usable or not.
func (c *columns) hasLayout() bool {
	if c.Part == Costs || c.Part == Links {
		return c.has(From, To)
	}
	// A title may well mention the first quarter.
	return slices.ContainsFunc(layouts, func(l *layout) bool {
		return c.has(l.required...) && (l != joints || c.has(joint(2)) || c.has(Cluster) || c.has(ID))
	})
}

// ignored returns the named columns that the reading does not use. It refuses
// a header in which a used name stands twice, and a --column that has no effect.
func (c *columns) ignored() ([]int, error) {
	for _, role := range c.asked() {
		if !c.used[role] {
			return nil, fmt.Errorf("%s: this kind of table has no use for %s", c.flag(role), role)
		}
	}
	usedColumns, usedNames, usedTitles := map[int]bool{}, map[string]bool{}, map[string]bool{}
	for role := range c.used {
		column := c.byRole[role]
		usedColumns[column] = true
		// "cost (m)" beside "cost (s)" is a choice that --column can make.
		if title := c.header.Titles[column]; strings.EqualFold(c.Columns[role], title) {
			usedTitles[strings.ToLower(title)] = true
		} else {
			usedNames[c.header.Names[column]] = true
		}
	}
	var ignored []int
	for column, name := range c.header.Names {
		switch {
		case name == "" || usedColumns[column]:
		case usedNames[name] || usedTitles[strings.ToLower(c.header.Titles[column])]:
			return nil, fmt.Errorf("the header has the column %s twice: rename one, or choose by its whole title with --column", text.Quote(name))
		default:
			ignored = append(ignored, column)
		}
	}
	return ignored, nil
}

// list names all columns for a message.
func (c *columns) list() string {
	var named []int
	for column, name := range c.header.Names {
		if name != "" {
			named = append(named, column)
		}
	}
	if named == nil {
		return "no names"
	}
	return describe(c.header, named)
}

func describe(h table.Header, columns []int) string {
	const most = 20
	var names []string
	for _, column := range columns[:min(len(columns), most)] {
		names = append(names, h.Describe(column))
	}
	if len(columns) > most {
		names = append(names, fmt.Sprintf("and %d more", len(columns)-most))
	}
	return strings.Join(names, ", ")
}

// argument spells a column's title as the HEADER of a --column that we suggest.
func argument(h table.Header, role Role, column int) string {
	title := h.Titles[column]
	if quoted := text.Quote(title); strings.ContainsAny(title, " ()[]'$&;|<>*?#") || len(quoted) != len(title)+2 {
		title = quoted
	}
	return fmt.Sprintf("--column %s=%s", role, title)
}
