package jsonfile

import (
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/myrmex-gtsp/myrmex/internal/files/shape"
	"github.com/myrmex-gtsp/myrmex/internal/files/table"
	"github.com/myrmex-gtsp/myrmex/internal/files/text"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// terms holds the keys about vehicles, and the lists that stand for a table's columns.
type terms struct {
	fleet  gtsp.Fleet
	lists  map[shape.Role][]string
	prizes []float64 // by cluster
}

// readTerm reports whether a key is one of the terms, and reads its value if so.
func (r *reader) readTerm(key string) bool {
	t := &r.terms
	limits := map[string]*float64{"capacity": &t.fleet.Capacity, "max_route": &t.fleet.MaxRoute, "speed": &t.fleet.Speed}
	switch role := shape.Role(strings.TrimSuffix(key, "s")); {
	case limits[key] != nil:
		*limits[key] = r.positive(key)
	case key == "vehicles":
		count, whole := text.Whole(r.positive(key))
		if !whole {
			r.fail(`"vehicles" must be a whole number`)
		}
		t.fleet.Vehicles = count
	case key == "objective":
		t.fleet.Objective = gtsp.Objective(strings.ToLower(r.scalar()))
	case !slices.Contains(shape.TermRoles, role):
		return false
	case role == shape.Prize:
		t.prizes = r.numbers(nil, gtsp.MaxNodes)
	default:
		t.lists[role] = perNode(r.decoder, func() (cell string) {
			r.readField(key+".", func(_, value string) { cell = value }, true)
			return cell
		})
	}
	return true
}

// positive reads a number above 0, or null as 0.
func (r *reader) positive(key string) float64 {
	token := r.scalar()
	v, length, _ := text.PlainNumber([]byte(token))
	if token != "" && (length != len(token) || v <= 0 || !text.Finite(v)) {
		r.fail("%q must be a number above 0, not %s", key, text.Quote(token))
	}
	return v
}

// routed reports whether the keys that have been read ask for routes.
func (t *terms) routed() bool {
	return gtsp.Terms{Fleet: t.fleet, Prizes: t.prizes}.Routed() || t.lists[shape.Earliest] != nil || t.lists[shape.Latest] != nil || t.lists[shape.TimeWindow] != nil
}

// settleTerms reads the lists as a table.
func (r *reader) settleTerms() {
	t := &r.terms
	if (t.prizes != nil || len(t.lists) > 0) && r.HasNodeTerms() {
		r.Fail(0, "give demands, hours, prizes and stop costs either as lists or in the points")
	}
	r.Fleet, r.Prizes = t.fleet, t.prizes
	for c, prize := range r.Prizes {
		if math.IsNaN(prize) { // a gap, as pandas writes it
			r.Prizes[c] = math.Inf(1)
		}
	}
	var titles []string
	for _, role := range slices.Sorted(maps.Keys(t.lists)) {
		titles = append(titles, string(role))
		if len(t.lists[role]) != r.Nodes() {
			r.Fail(r.lineOfList(role), "%q has %d entries for %d nodes", role, len(t.lists[role]), r.Nodes())
		}
	}
	if titles == nil || r.Failed() {
		return
	}
	rows := table.NewRecords(titles)
	for node := range r.Nodes() {
		rows.Begin(r.lineOfList(shape.Role(titles[0])))
		for column, title := range titles {
			rows.Put(column, t.lists[shape.Role(title)][node])
		}
	}
	shape.ReadTerms(r.Source, rows.Reader(r.Source), &r.Draft)
}

func (r *reader) lineOfList(role shape.Role) int {
	return max(r.keyLines[string(role)], r.keyLines[string(role)+"s"])
}
