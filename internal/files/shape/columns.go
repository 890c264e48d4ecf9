package shape

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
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

	// These are set once the header has been chosen.
	src    *text.Source
	table  *table.Reader
	sample func() [][]string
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
	for column, name := range h.Names {
		own := claimOf(name)
		_, chosen := o.Columns[own.role]
		rival, claimed := c.byRole[own.role]
		// One column may well be both the id and the cluster.
		free := own.role == ID || own.role == Cluster || !slices.Contains(taken, column)
		if own.role != "" && !chosen && free && (!claimed || own.rank < claimOf(h.Names[rival]).rank) {
			c.byRole[own.role] = column
		}
	}
	return c
}

// findTitle returns the column that the user means, with or without its unit, or by its position; or -1.
func findTitle(h table.Header, title string) int {
	same := func(other string) bool {
		return title != "" && strings.EqualFold(norm.NFC.String(other), norm.NFC.String(title))
	}
	for _, titles := range [][]string{h.Titles, h.Names} {
		if column := slices.IndexFunc(titles, same); column >= 0 {
			return column
		}
	}
	if position, err := strconv.Atoi(title); err == nil && position >= 1 && position <= len(h.Names) {
		return position - 1
	}
	return -1
}

func (c *columns) has(roles ...Role) bool {
	return !slices.ContainsFunc(roles, func(role Role) bool { _, found := c.byRole[role]; return !found })
}

func (c *columns) fail(format string, args ...any) { c.src.Fail(c.header.Line, format, args...) }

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
func (c *columns) layout() *layout {
	asked := c.asked()
	for _, role := range asked {
		if !c.has(role) {
			c.fail("%s: there is no such column; the header has %s", c.flag(role), c.describe())
		}
	}
	possible := layouts
	switch c.Part {
	case Costs, Links:
		possible = []*layout{pairs}
	case Stops:
		possible = slices.DeleteFunc(slices.Clone(layouts), func(l *layout) bool { return l == joints || l == pairs })
	}
	for _, l := range possible {
		if i := slices.IndexFunc(asked, func(role Role) bool { return role[0] != 'z' && slices.Contains(l.roles(), role) }); i >= 0 {
			if lacking := c.lacking(l); len(lacking) > 0 {
				c.fail("%s needs a column for %[2]s too: name it with --column %[2]s=HEADER", c.flag(asked[i]), lacking[0])
			}
			return l
		}
	}
	i := slices.IndexFunc(possible, func(l *layout) bool { return c.has(l.required...) })
	switch {
	case i < 0:
		if c.Part != Stops || !c.has(ID) && !c.has(Cluster) {
			c.fail("%s", c.whatLacks())
		}
		return nil
	case c.Part == Whole && c.has(X, Y, Latitude, Longitude):
		c.src.Decide(c.header.Line, "the header has both x, y and lat, lon",
			text.Reading{Means: "the points are in a plane", Settle: "--column lat="}, text.Reading{Means: "on the globe", Settle: "--column x="})
	case possible[i].isStrokes() && c.isMap():
		c.src.Decide(c.header.Line, "the rows have from, to and the coordinates of both ends",
			text.Reading{Means: "they are the links of a map", Settle: "give the file as --network"}, text.Reading{Means: "strokes", Settle: "--column from="})
	}
	return possible[i]
}

// whatLacks says why a header fills no layout.
func (c *columns) whatLacks() string {
	nearly := []*layout{planeStrokes, globeStrokes, pairs}
	switch i := slices.IndexFunc(nearly, func(l *layout) bool { return 2*len(c.lacking(l)) <= len(l.required) }); {
	case c.Part == Stops:
		return fmt.Sprintf("the header needs a column id, but has %s; name it with --column id=HEADER", c.describe())
	case c.Part != Whole:
		return fmt.Sprintf("the header needs the columns from and to, but has %s; name them with --column from=HEADER --column to=HEADER", c.describe())
	case i >= 0 && !c.has(nearly[i].required...) && !c.has(X) && !c.has(Latitude):
		return fmt.Sprintf("the header has %s, but no column %[2]s; name it with --column %[2]s=HEADER", c.describe(), c.lacking(nearly[i])[0])
	default:
		return fmt.Sprintf("the header needs the columns x and y, or lat and lon, but has %s; "+
			"name them with --column x=HEADER --column y=HEADER (or from= and to=, for pairs), or take the costs from another file with --costs or --network", c.describe())
	}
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

// ignored returns the titled columns that the reading does not use. It refuses
// a header in which a used name stands twice, and a --column that has no effect.
func (c *columns) ignored() (ignored []int) {
	for _, role := range c.asked() {
		if !c.used[role] && !slices.Contains(constraints, role) {
			c.fail("%s: this kind of table has no use for %s", c.flag(role), role)
		}
	}
	h := c.header
	for column, title := range h.Titles {
		used, twice := false, false
		for role := range c.used {
			// "cost (m)" beside "cost (s)" is a choice that --column can make.
			other, choice := c.byRole[role], c.Columns[role]
			exact := isNumber(choice) || strings.EqualFold(choice, h.Titles[other]) && !strings.EqualFold(choice, title)
			used, twice = used || other == column, twice || !exact && h.Names[other] == h.Names[column]
		}
		switch {
		case title == "" || used:
		case twice:
			c.fail("the header has the column %s twice: rename one, or choose by its whole title or its position with --column", h.Describe(column))
		default:
			ignored = append(ignored, column)
		}
	}
	return ignored
}

// eachRow calls visit for each row of data. It refuses a constraint that the
// reading does not use, and a mark that may begin either a comment or a name.
func (c *columns) eachRow(visit func()) {
	t, rows, markedRows := c.table, 0, 0
	var marked text.Mention
	unkept := slices.DeleteFunc(slices.Clone(constraints), func(role Role) bool { return !c.has(role) || c.used[role] })
	t.Rows(func() {
		if t.Marked() {
			if lead := table.Unmarked(t.Row[0]); len(t.Row) != len(t.Names) || lead == "" || lead[0] == ' ' {
				c.src.ReadAs("rows that begin with %s are left out", strings.TrimSuffix(t.Row[0], lead))
				return
			}
			markedRows++
			marked.Note(t.Line, t.Row[0])
		}
		for _, role := range unkept {
			if column := c.byRole[role]; t.Field(column) != "" {
				c.src.CannotKeep(t.Line, "the column "+t.Describe(column)+" states a constraint", fmt.Sprintf("add --column %s=", role))
			}
		}
		rows++
		visit()
	})
	if rows == 0 {
		c.fail("there are no rows below the header")
	} else if markedRows > 0 && markedRows < rows {
		c.src.Decide(marked.Line, "the row begins with "+text.Quote(marked.Text),
			text.Reading{Means: "it is commented out", Settle: "put a blank after the mark"}, text.Reading{Means: "that is its name", Settle: "put it in quotes"})
	}
}

// readToDraw reads coordinates that are only for drawing. At a fault it warns, and returns nil.
func (c *columns) readToDraw(a *axes) []float64 {
	failedBefore := c.src.Failed()
	values := a.read(c.table)
	if failedBefore || !c.src.Failed() {
		return values
	}
	c.src.Warnf(c.table.Line, "%v; the coordinates are only for drawing, so they are left out", text.WithoutPlace(c.src.Retract()))
	return nil
}

// cell returns "" for a column that the row lacks.
func cell(row []string, column int) string {
	if column < 0 || column >= len(row) {
		return ""
	}
	return row[column]
}

// cellsOf returns the filled cells of a column's first rows.
func (c *columns) cellsOf(column int) (cells []string) {
	for _, row := range c.sample() {
		if cell(row, column) != "" {
			cells = append(cells, row[column])
		}
	}
	return cells
}

// describe names some columns for a message, or all if it is given none.
func (c *columns) describe(columns ...int) string {
	const most = 20
	var names []string
	for column, title := range c.header.Titles {
		if title != "" && (columns == nil || slices.Contains(columns, column)) {
			names = append(names, c.header.Describe(column))
		}
		if len(names) > most {
			return strings.Join(names[:most], ", ") + " and more"
		}
	}
	return cmp.Or(strings.Join(names, ", "), "no names")
}

// argument spells the --column that gives a column a role.
func (c *columns) argument(role Role, column int) string {
	title := c.header.Titles[column]
	if quoted := text.Quote(title); c.header.Absent {
		title = strconv.Itoa(column + 1)
	} else if strings.ContainsAny(title, " ()[]'$&;|<>*?#") || len(quoted) != len(title)+2 {
		title = quoted
	}
	return fmt.Sprintf("--column %s=%s", role, title)
}
