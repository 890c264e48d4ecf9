package shape

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode"

	"github.com/myrmex-gtsp/myrmex/internal/files/draft"
	"github.com/myrmex-gtsp/myrmex/internal/files/table"
	"github.com/myrmex-gtsp/myrmex/internal/files/text"
	"github.com/myrmex-gtsp/myrmex/internal/limit"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// axes reads a row's coordinates: on the globe as latitude, longitude and metres
// of height, and otherwise in one unit. A stroke's are its first end's, and then its second's.
type axes struct {
	*layout
	all    []axis
	values []float64
	flat   bool // the first cells had no height, so none may
}

type axis struct {
	role   Role
	column int
	part   int // which number in the cell, or -1 for all of it
	scale  *scale
	factor float64 // for a cell that names no unit
}

const degrees scale = "deg"

func newAxes(c *columns, l *layout) *axes {
	a := &axes{layout: l}
	a.findColumns(c)
	common := new(scale)
	for i := range a.all {
		x := &a.all[i]
		unit := cmp.Or(c.header.Units[x.column], unitAtEnd(c.header.Names[x.column]))
		switch _, known := findUnit(unit); {
		case !l.spherical:
			x.scale = common
		case x.role[0] == 'z':
			x.scale = new(scale("m"))
		default:
			x.scale = new(degrees)
			if !known { // a remark such as WGS84
				unit = ""
			}
		}
		var ok bool
		x.factor, ok = x.scale.factor(unit)
		if !ok {
			c.fail("we cannot convert %s to %s: write the coordinates in one unit", text.Quote(c.header.Titles[x.column]), text.Quote(string(*x.scale)))
		}
	}
	a.values = make([]float64, len(a.all))
	return a
}

func (a *axes) findColumns(c *columns) {
	roles := a.required
	switch {
	case a.layout == joints:
		roles = jointRoles(c)
	case a.isStrokes() && c.has("z1") != c.has("z2"):
		c.fail("the header has only one of z1 and z2")
	case a.isStrokes() && c.has("z1"):
		roles = []Role{roles[0], roles[1], "z1", roles[2], roles[3], "z2"}
	case slices.Contains(inOneCell, a.layout):
		role, column := roles[0], c.use(roles[0])
		a.all, roles = []axis{{role: role, column: column}, {role: role, column: column, part: 1}}, nil
		if role == LonLat {
			slices.Reverse(a.all)
		}
		_, chosen := c.Columns[Z]
		a.flat = !chosen && !slices.ContainsFunc(c.cellsOf(column), func(cell string) bool { return len(partsOf(cell)) > 2 })
		if !chosen && !a.flat {
			a.all = append(a.all, axis{role: Z, column: column, part: 2})
		}
	}
	for _, role := range roles {
		a.all = append(a.all, axis{role: role, column: c.use(role), part: -1})
	}
	if len(a.all) == 2 && a.layout != joints && c.hasHeights(a.layout) {
		a.all = append(a.all, axis{role: Z, column: c.use(Z), part: -1})
	}
}

// heightWords may stand beside the word that makes a title a height, as in z_coord or "altitude above ground".
var heightWords = strings.Fields("coord coordinate pos position rel relative abs absolute gps flight agl amsl msl above ground sea level in")

// hasHeights looks for z, and else decides on a column that may be the points' heights, or just a note on the ground or the goods.
func (c *columns) hasHeights(l *layout) bool {
	_, chosen := c.Columns[Z]
	for column := 0; column < len(c.header.Names) && !chosen && !c.has(Z) && c.Part != Stops; column++ {
		name := c.header.Names[column]
		name = without(heightWords, strings.TrimSuffix(name, unitAtEnd(name)))
		cells := c.cellsOf(column)
		// A height may have a unit, or be missing; the reading of its row says so.
		numbers := len(slices.DeleteFunc(cells, func(cell string) bool { _, length, _ := text.PlainNumber([]byte(cell)); return length == 0 }))
		flown := slices.Contains([]string{"alt", "altitude", "z"}, name) && 2*numbers > len(cells)
		doubtful := slices.Contains([]string{"height", "elevation", "elev", "ele"}, name) && numbers == len(c.sample())
		if flown || doubtful && c.header.Column("width") < 0 && !slices.Contains(inOneCell, l) {
			c.byRole[Z] = column
			c.src.Decide(c.header.Line, "the column "+c.header.Describe(column)+" is unclear",
				text.Reading{Means: c.header.Describe(column) + " is the height", Settle: c.argument(Z, column)},
				text.Reading{Means: "it is a note", Settle: "--column z=", Unlikely: flown})
		}
	}
	return c.has(Z)
}

func jointRoles(c *columns) (roles []Role) {
	var lacking Role
	for number := range limit.Dimensions + 2 {
		role := joint(number)
		_, switchedOff := c.Columns[role]
		switch {
		case c.has(role) && lacking != "":
			c.fail("the header has %s but no %[2]s; if that is meant, add --column %[2]s=", role, lacking)
		case c.has(role):
			roles = append(roles, role)
		case number > 0 && !switchedOff && lacking == "":
			lacking = role
		}
	}
	if len(roles) > limit.Dimensions || slices.Contains(roles, joint(limit.Dimensions+1)) {
		c.fail("there are more coordinates than the limit of %d", limit.Dimensions)
	}
	return roles
}

// partsOf splits a cell such as "[1, 2]", "(1; 2)" or "POINT (1 2)".
func partsOf(cell string) []string {
	if open := strings.IndexAny(cell, "(["); open >= 0 && (open == 0 || isWKT(cell)) {
		cell = strings.TrimRight(cell[open+1:], ")]")
	}
	for _, separator := range []string{"|", ";", ","} {
		if strings.Contains(cell, separator) {
			return strings.Split(cell, separator)
		}
	}
	return strings.Fields(cell)
}

func isWKT(cell string) bool { return strings.Contains(strings.ToUpper(cell), "POINT") }

// settleOneCell gives a role to the only column whose cells are whole points, if there is one.
func (c *columns) settleOneCell() {
	column := pointColumn(c.header, c.sample())
	if column < 0 || c.Part != Whole {
		return
	}
	name := c.header.Names[column]
	// Degrees come with some decimals, and with more where the title does not hint at them.
	decimals := `\.\d{3}`
	if regexp.MustCompile("loc|geo|gps|wkt|lat").MatchString(name) {
		decimals = `\.\d`
	}
	precise, isDegrees, latFirst, lonFirst := regexp.MustCompile(decimals), false, true, true
	for _, row := range c.sample() {
		first, second := valueOf(partsOf(row[column])[0]), valueOf(partsOf(row[column])[1])
		latFirst = latFirst && draft.OnGlobe(first, second) && !isWKT(row[column])
		lonFirst, isDegrees = lonFirst && draft.OnGlobe(second, first), isDegrees || precise.MatchString(row[column])
	}
	chosen := c.src.Decide(c.header.Line, "the column "+c.header.Describe(column)+" has whole points",
		text.Reading{Means: "each cell of " + c.header.Describe(column) + " has x and y", Settle: c.argument(XY, column)},
		text.Reading{Means: "latitude and longitude", Settle: c.argument(LatLon, column), Unlikely: !isDegrees || !latFirst},
		text.Reading{Means: "longitude and latitude", Settle: c.argument(LonLat, column), Unlikely: !isDegrees || !lonFirst})
	c.byRole[inOneCell[chosen].required[0]] = column
}

// pointColumn returns the only column in which each row has two or three numbers, or -1.
func pointColumn(h table.Header, rows [][]string) int {
	found := -1
	for column := 0; len(rows) > 0 && column < len(h.Names); column++ {
		switch {
		case strings.IndexFunc(h.Names[column], unicode.IsLetter) != 0: // no title, but a piece of a row of numbers
		case slices.ContainsFunc(rows, func(row []string) bool {
			parts := partsOf(cell(row, column))
			numbers, _ := countNumbers(parts)
			// "3,4" is one number, unless the title says otherwise.
			titled := strings.Contains(h.Names[column], "coord") || strings.HasPrefix(h.Names[column], "pos")
			return numbers != len(parts) || numbers < 2 || numbers > 3 || isNumber(row[column]) && !titled ||
				len(row) == 1 && !strings.ContainsAny(row[0], "([,|") // that is a whole row, parted by blanks
		}):
		case found >= 0:
			return -1
		default:
			found = column
		}
	}
	return found
}

// read returns the current row's coordinates, which the next call overwrites.
func (a *axes) read(t *table.Reader) []float64 {
	var parts []string
	for i, x := range a.all {
		field := t.Field(x.column)
		if x.part >= 0 {
			if parts == nil {
				parts = partsOf(field)
			}
			field = strings.Trim(table.Trim(cell(parts, x.part)), `"'`)
		}
		var ok bool
		a.values[i], ok = x.parse(t, field)
		switch {
		case field == "" && x.role == Z, a.flat && len(parts) > 2:
			t.Fail("only some rows have a height in column %s: give all one, or leave all out with --column z=", t.Describe(x.column))
		case !ok || !text.Finite(a.values[i]):
			t.Fail("%s in column %s is not a number", text.Quote(cmp.Or(field, t.Filled(x.column))), t.Describe(x.column))
		}
	}
	for end := 0; a.spherical && end < len(a.values); end += len(a.values) / max(1, len(a.required)/2) {
		if !draft.OnGlobe(a.values[end], a.values[end+1]) {
			t.Fail("latitude %g and longitude %g are not on the globe", a.values[end], a.values[end+1])
		}
	}
	return a.values
}

// sexagesimal matches 33°52'4"S, N 47° 30.5' and 7.3 W.
var sexagesimal = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^([-NSEW]?) *([\d.,]+) *(?:[°º] *(?:([\d.,]+) *['′’] *(?:([\d.,]+) *(?:"|″|”|''))?)?)? *([NSEW]?)$`)
})

// parse reads a number, which may end in its unit or be in degrees, minutes and seconds.
func (x axis) parse(t *table.Reader, field string) (float64, bool) {
	if v, ok := t.Parse(field, t.Line); ok {
		return v * x.factor, true
	}
	if parts := sexagesimal().FindStringSubmatch(field); parts != nil && *x.scale == degrees {
		v, valid := 0.0, true
		for i, size := range []float64{1, 60, 3600} {
			part, ok := t.Parse(cmp.Or(parts[2+i], "0"), t.Line)
			v, valid = v+part/size, valid && ok && (i == 0 || part <= 60)
		}
		if strings.ContainsAny(parts[1]+parts[5], "-SW") {
			v = -v
		}
		return v, valid
	}
	end := strings.LastIndexAny(field, "0123456789") + 1
	unit := table.Trim(field[end:])
	if _, known := findUnit(unit); !known || len(unit) == 1 && strings.ContainsAny(unit, "NSEWnsew") {
		return 0, false
	}
	v, isNumber := t.Parse(field[:end], t.Line)
	factor, fits := x.scale.factor(unit)
	return v * factor, isNumber && fits
}

// ends splits a stroke's or a link's coordinates.
func ends(values []float64) (from, to gtsp.Point) {
	return draft.Point(values[:len(values)/2]), draft.Point(values[len(values)/2:])
}
