package jsonfile

import (
	"slices"
	"strings"

	"github.com/myrmex-gtsp/myrmex/internal/files/draft"
	"github.com/myrmex-gtsp/myrmex/internal/files/table"
	"github.com/myrmex-gtsp/myrmex/internal/files/text"
)

// ReadTour reads what a result says about its tour. Its routes go before their
// summary in "tour", but of one route the two must agree.
func ReadTour(src *text.Source) *draft.Tour {
	t, routes := newDecoder(src).tour(true)
	if len(routes) == 1 && t.Nodes != nil && !slices.Equal(t.Nodes, routes[0].Nodes) {
		src.Decide(0, `"tour" differs from the one of "routes"`,
			text.Reading{Means: `"tour" holds`, Settle: `delete "routes"`}, text.Reading{Means: `"routes" holds`, Settle: `delete "tour"`})
	}
	if routes != nil {
		t.Nodes, t.IDs, t.Clusters = nil, nil, nil
	}
	for number, route := range routes {
		t.Nodes, t.IDs, t.Clusters = append(t.Nodes, route.Nodes...), append(t.IDs, route.IDs...), append(t.Clusters, route.Clusters...)
		t.Routes = append(t.Routes, slices.Repeat([]int{number}, len(route.Nodes))...)
	}
	return t
}

// tour reads a result, or one of its routes.
func (j *decoder) tour(whole bool) (t *draft.Tour, routes []*draft.Tour) {
	t = &draft.Tour{}
	ours := false
	for key := range j.members() {
		switch key = strings.ToLower(key); {
		case key == "tour":
			t.Nodes = perNode(j, j.node)
		case key == "routes" && whole && j.at('['):
			routes = perNode(j, func() *draft.Tour { route, _ := j.tour(false); return route })
		case key == "labels" && j.at('['):
			t.IDs = perNode(j, j.scalar)
		case key == "clusters" && j.at('['):
			t.Clusters = perNode(j, j.scalar)
		case key == "reversed" && j.at('['):
			t.Reversed = perNode(j, j.flag)
		case key == "open":
			t.Open = new(j.flag())
		case key == "cost" && j.at('0'):
			cost, _, _ := text.PlainNumber(j.value())
			t.Cost = &cost
		default:
			ours = ours || key == "stop_reason"
			j.skip()
		}
	}
	if t.Nodes == nil {
		t.IDs = nil // these are an instance's labels
	}
	if ours && t.Open == nil {
		t.Open = new(false) // our results leave the key out of a closed tour
	}
	return t, routes
}

func perNode[T any](j *decoder, read func() T) (list []T) {
	for range j.elements() {
		j.Values++
		list = append(list, read())
		draft.LimitNodes(j.Source, j.line(), len(list))
	}
	return list
}

func (j *decoder) node() int {
	number := j.spelled(`"` + j.label() + `"`)
	return draft.NodeNumbered(j.Source, j.line(), number)
}

func (j *decoder) flag() bool {
	token := j.scalar()
	yes, ok := table.Flag(token)
	if !ok {
		j.fail("expected true or false, but found %s", text.Quote(token))
	}
	return yes
}
