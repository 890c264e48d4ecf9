package shape

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/myrmex-gtsp/myrmex/internal/files/draft"
	"github.com/myrmex-gtsp/myrmex/internal/files/table"
	"github.com/myrmex-gtsp/myrmex/internal/files/text"
)

// termReader reads the columns that say what it means to stop at a node.
type termReader struct {
	*columns
	draft *draft.Draft
	roles []Role
	// clock and number are the first hours that were written in each way.
	clock, number text.Mention
}

// ReadTerms reads a table whose columns all have one of the TermRoles.
func ReadTerms(src *text.Source, t *table.Reader, d *draft.Draft) {
	c := Options{Routed: true}.assign(t.Header)
	c.src, c.table = src, t
	r := newTermReader(c, d)
	t.Rows(r.readRow)
	r.settle()
}

// newTermReader leaves demands and service times as notes, unless there are routes.
func newTermReader(c *columns, d *draft.Draft) *termReader {
	r := &termReader{columns: c, draft: d}
	routed := c.Routed || c.has(Earliest) || c.has(Latest) || c.has(TimeWindow) || c.has(Prize)
	for _, role := range TermRoles {
		if c.has(role) && (routed || role == StopCost || c.Columns[role] != "") {
			r.roles = append(r.roles, role)
		}
	}
	if c.has(TimeWindow) && (c.has(Earliest) || c.has(Latest)) {
		c.fail("give either %s, or earliest and latest", c.header.Describe(c.byRole[TimeWindow]))
	}
	return r
}

// use returns the columns that it reads.
func (r *termReader) use() (columns []int) {
	for _, role := range r.roles {
		columns = append(columns, r.columns.use(role))
	}
	return columns
}

func (r *termReader) readRow() {
	d, inf := r.draft, math.Inf(1)
	for _, role := range r.roles {
		cell := r.table.Field(r.byRole[role])
		add := func(list *[]float64, cell string, blank float64) {
			*list = draft.Push(*list, r.value(role, cell, blank), 0)
		}
		switch role {
		case Demand:
			add(&d.Demands, cell, 0)
		case StopCost:
			add(&d.NodeCosts, cell, 0)
		case Service:
			add(&d.Service, cell, 0)
		case Earliest:
			add(&d.Earliest, cell, -inf)
		case Latest:
			add(&d.Latest, cell, inf)
		case Prize:
			add(&d.NodePrizes, cell, inf)
		case TimeWindow:
			ends := timeRange().FindStringSubmatch(cell)
			if ends == nil && !isBlank(cell) {
				r.refuse(role, "is not two times, such as 08:00-12:00")
			}
			ends = append(ends, "", "", "")
			add(&d.Earliest, ends[1], -inf)
			add(&d.Latest, ends[2], inf)
		}
	}
}

var (
	timeRange = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^([^|–-]+?) *[|–-] *([^|–-]+)$`) })
	clockTime = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(`^(?i)(\d{1,3}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?[\s\x{a0}\x{202f}]*([ap]\.?m\.?)?$`)
	})
)

func (r *termReader) refuse(role Role, why string) {
	column := r.byRole[role]
	r.table.Fail("%s in column %s %s; to solve without the column, add --column %s=", text.Quote(r.table.Field(column)), r.header.Describe(column), why, role)
}

// value returns blank for an empty cell, and takes no other infinity.
func (r *termReader) value(role Role, cell string, blank float64) float64 {
	isHour := role == Earliest || role == Latest || role == TimeWindow
	if isBlank(cell) {
		return blank
	}
	if strings.Contains(cell, ":") && (isHour || role == Service) {
		if isHour {
			r.clock.Note(r.table.Line, cell)
		}
		return r.seconds(role, cell)
	}
	v, ok := r.table.Parse(cell, r.table.Line)
	switch {
	case !ok || !text.Finite(v) && v != blank:
		r.refuse(role, "is not a number")
	case v < 0 && !isHour && role != StopCost:
		r.refuse(role, "is negative")
	case isHour && v != 0 && v != blank:
		r.number.Note(r.table.Line, cell)
	}
	return v
}

// seconds reads a clock time, or a service time as a spreadsheet writes it.
func (r *termReader) seconds(role Role, cell string) (seconds float64) {
	parts := clockTime().FindStringSubmatch(cell)
	switch {
	case parts == nil:
		r.refuse(role, "is neither a number nor a clock time such as 08:30")
		return 0
	case role == Service && (parts[3] == "" || r.unitOf(Service) > 1):
		r.refuse(role, "could be hours and minutes, or minutes and seconds: write a number")
	}
	for _, part := range parts[1:4] {
		v, _ := strconv.ParseFloat(part, 64) // seconds that are left out are 0
		seconds = 60*seconds + v
	}
	const halfDay = 12 * 3600
	switch strings.ToLower(parts[4] + " ")[0] {
	case 'a':
		return math.Mod(seconds, halfDay)
	case 'p':
		return math.Mod(seconds, halfDay) + halfDay
	}
	return seconds
}

// secondsIn holds the units of time that a header may name.
var secondsIn = map[string]float64{
	"s": 1, "sec": 1, "secs": 1, "second": 1, "seconds": 1, "min": 60, "mins": 60, "minute": 60, "minutes": 60,
	"h": 3600, "hr": 3600, "hrs": 3600, "hour": 3600, "hours": 3600,
}

// cutTimeUnit splits a name such as service_min. Without a unit, it returns 0 seconds.
func cutTimeUnit(name string) (rest string, seconds float64) {
	at := strings.LastIndexAny(name, "_ ")
	return name[:max(0, at)], secondsIn[name[at+1:]]
}

// unitOf returns the seconds in the unit that a role's header names, or 0.
func (r *termReader) unitOf(role Role) float64 {
	if !slices.Contains(r.roles, role) {
		return 0
	}
	_, seconds := cutTimeUnit(r.header.Names[r.byRole[role]])
	return cmp.Or(secondsIn[strings.ToLower(r.header.Units[r.byRole[role]])], seconds)
}

// settle puts the service times in the unit of the hours.
func (r *termReader) settle() {
	unit := cmp.Or(r.unitOf(Earliest), r.unitOf(Latest), r.unitOf(TimeWindow))
	switch {
	case r.clock.Line > 0 && r.number.Line > 0:
		r.src.Fail(r.number.Line, "the time %s is a bare number, but line %d has the clock time %s: write all in one way", text.Quote(r.number.Text), r.clock.Line, text.Quote(r.clock.Text))
	case r.clock.Line > 0:
		unit, r.draft.Clock = 1, true
		r.src.ReadAs("clock times, with legs and service times in seconds")
	case unit != cmp.Or(r.unitOf(Latest), unit):
		r.fail("the earliest and latest times have different units")
	}
	if own := r.unitOf(Service); own != 0 && unit != 0 && own != unit {
		for node := range r.draft.Service {
			r.draft.Service[node] *= own / unit
		}
		r.src.ReadAs("column %s is converted to the unit of the hours", r.header.Describe(r.byRole[Service]))
	}
}
