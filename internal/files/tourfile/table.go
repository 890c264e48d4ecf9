package tourfile

import (
	"cmp"
	"slices"
	"strings"

	"github.com/myrmex-gtsp/myrmex/internal/files/draft"
	"github.com/myrmex-gtsp/myrmex/internal/files/table"
	"github.com/myrmex-gtsp/myrmex/internal/files/text"
)

// isResultHeader accepts a table of nodes, or of ids alone or in a stated order.
func isResultHeader(h table.Header) bool {
	return h.Column("node") >= 0 || h.Column("id") >= 0 && (h.Column("order") >= 0 || len(h.Names) == 1)
}

type stop struct {
	order       float64
	node, route int
	id, cluster string
	reversed    bool
	leg         string
}

// readTable reads the rows in the file's order, or by their order column if a
// spreadsheet has sorted them since.
func readTable(r *table.Reader, src *text.Source) *Tour {
	order, node, id, cluster := r.Column("order"), r.Column("node"), r.Column("id"), r.Column("cluster")
	reversed, leg := r.Column("reversed"), r.Column("leg")
	var stops []stop
	route, routes := r.Column("route"), draft.Names{}
	r.Rows(func() {
		s := stop{id: strings.Clone(r.Field(id)), cluster: strings.Clone(r.Field(cluster)), leg: strings.Clone(r.Field(leg))}
		if node >= 0 {
			s.node = draft.NodeNumbered(src, r.Line, r.Number(node))
		}
		s.route = routes.Add(r.Field(route), r.Line)
		var ok bool
		s.reversed, ok = table.Flag(r.Field(reversed))
		if !ok {
			r.Fail("%s in column \"reversed\" is neither true nor false", text.Quote(r.Field(reversed)))
		}
		if order >= 0 {
			s.order = r.Number(order)
		}
		stops = append(stops, s)
		draft.LimitNodes(src, r.Line, len(stops))
	})
	slices.SortStableFunc(stops, func(a, b stop) int { return cmp.Compare(a.order, b.order) })
	t := &Tour{
		Nodes:    columnOf(stops, node, func(s stop) int { return s.node }),
		IDs:      columnOf(stops, id, func(s stop) string { return s.id }),
		Clusters: columnOf(stops, cluster, func(s stop) string { return s.cluster }),
		Reversed: columnOf(stops, reversed, func(s stop) bool { return s.reversed }),
		Routes:   columnOf(stops, route, func(s stop) int { return s.route }),
	}
	switch ofRoutes := route >= 0 && r.Column("arrival") >= 0; {
	case leg < 0 || len(stops) == 0:
	case ofRoutes && stops[len(stops)-1].leg == "":
		t.Open = new(true)
	case !ofRoutes: // whose legs leave out the prizes
		readLegs(t, stops, src)
	}
	return t
}

func columnOf[T any](stops []stop, column int, field func(stop) T) (values []T) {
	if column >= 0 {
		for _, s := range stops {
			values = append(values, field(s))
		}
	}
	return values
}

// readLegs takes the cost from the column leg, and the shape: only a path has a stop without one.
func readLegs(t *Tour, stops []stop, src *text.Source) {
	var cost, leg float64
	empty, readable := 0, true
	for _, s := range stops {
		var ok bool
		leg, ok = new(text.Notation).Parse(s.leg, 0)
		if s.leg == "" {
			empty++
		} else if !ok {
			readable = false
		}
		cost += leg
	}
	switch {
	case empty == len(stops) && empty != 1: // the column has been cleared
	case stops[len(stops)-1].leg == "":
		t.Open = new(true)
		if readable && empty == 1 {
			t.Cost = &cost
		}
	case empty == 0 && readable:
		t.Open, t.Cost, t.LastLeg = new(false), &cost, &leg
	case empty == 1:
		src.Fail(0, "the stop with an empty leg ends a path, but it is not the last: restore the rows' order, or delete the column leg")
	}
}
