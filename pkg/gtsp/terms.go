package gtsp

import (
	"cmp"
	"math"
	"slices"
)

// Objective says what the cost of several routes is.
type Objective string

// The objectives. Each adds the prizes of the clusters that are left out.
const (
	// Total is the sum of the routes' costs.
	Total Objective = "total"
	// Longest is the cost of the dearest route. Among equals, the lower sum wins.
	Longest Objective = "longest"
)

// Fleet describes the vehicles, which are all alike. The zero value is one with no limits.
type Fleet struct {
	// Vehicles is the most routes. It defaults to 1, or with a Capacity to as many as it takes.
	Vehicles int
	// Capacity is the most demand on one route, and MaxRoute the most that one may cost. 0 is no limit.
	Capacity, MaxRoute float64
	// Objective defaults to Total.
	Objective Objective
	// Speed, which defaults to 1, divides a leg's cost to give its time.
	Speed float64
}

// Or returns f with what it leaves out taken from other.
func (f Fleet) Or(other Fleet) Fleet {
	return Fleet{
		cmp.Or(f.Vehicles, other.Vehicles), cmp.Or(f.Capacity, other.Capacity), cmp.Or(f.MaxRoute, other.MaxRoute),
		cmp.Or(f.Objective, other.Objective), cmp.Or(f.Speed, other.Speed),
	}
}

// Terms are what a Problem asks beyond one tour through all clusters. Each list is
// nil, or has an entry for every node or cluster. The start and the end are stops of
// every route, with their own demands, hours and NodeCosts.
type Terms struct {
	Fleet
	// Demands is the load that a stop at each node adds, and Service the time that it takes.
	Demands, Service []float64
	// Earliest and Latest say when service at each node may begin; an infinity is no
	// limit. Waiting is free. At the start they say when routes leave, which is at 0
	// by default, and when they must be back.
	Earliest, Latest []float64
	// Prizes is what it costs to leave each cluster out; +Inf forbids that.
	Prizes []float64
}

// Routed reports whether the terms make a problem one of routes; see [Instance.Trips].
// Demands, service times and a speed do not, since they constrain nothing by themselves.
func (t Terms) Routed() bool { return t.feature() != "" }

// Timed reports whether any node has hours.
func (t Terms) Timed() bool {
	return slices.ContainsFunc(t.Earliest, finite) || slices.ContainsFunc(t.Latest, finite)
}

// feature names one reason for which the terms are Routed.
func (t Terms) feature() string {
	switch {
	case t.Vehicles > 1:
		return "several vehicles"
	case t.Capacity != 0:
		return "a capacity"
	case t.MaxRoute != 0:
		return "a limit on a route's cost"
	case t.Timed():
		return "opening hours"
	case slices.ContainsFunc(t.Prizes, func(prize float64) bool { return !math.IsInf(prize, 1) }):
		return "prizes"
	}
	return ""
}

func finite(v float64) bool { return !math.IsInf(v, 0) }

// terms holds Terms, and those NodeCosts that no matrix holds, as they were given.
type terms struct {
	Terms
	nodeCosts []float64
}

// nodeLists returns the lists that have an entry for each node, in the order of their encoding.
func (t *terms) nodeLists() []*[]float64 {
	return []*[]float64{&t.Demands, &t.Service, &t.Earliest, &t.Latest, &t.nodeCosts}
}

// costs returns the prizes and nodes' costs, which the instance's scale must suit.
func (t *terms) costs() []float64 {
	if t == nil {
		return nil
	}
	return slices.DeleteFunc(slices.Concat(t.nodeCosts, t.Prizes), func(cost float64) bool { return !finite(cost) })
}

// adoptTerms comes before the costs are adopted, since it narrows their range. It
// takes the NodeCosts out of p, unless they go into a matrix.
func (in *Instance) adoptTerms(p *Problem) error {
	t := &terms{p.Terms, p.NodeCosts}
	if err := cmp.Or(t.checkFleet(), in.checkLists(t)); err != nil {
		return err
	}
	feature := t.feature()
	switch {
	case feature != "":
		in.routing = &Routing{}
	case p.Matrix != nil || p.Network != nil || !slices.ContainsFunc(t.nodeCosts, func(cost float64) bool { return cost != 0 }):
		return nil
	case len(p.Strokes) > 0:
		return invalid("NodeCosts", "stop costs cannot be kept together with strokes; leave out one or the other")
	default:
		t.Terms = Terms{}
	}
	for _, other := range []struct {
		name string
		used bool
	}{{"strokes", len(p.Strokes) > 0}, {"precedence", len(p.Precedence) > 0}, {"fixed edges", in.fixed != nil}, {"overlapping clusters", in.overlaps()}} {
		if other.used && feature != "" {
			return invalid("Terms", "%s cannot be kept together with %s; leave out one or the other", feature, other.name)
		}
	}
	in.terms, p.NodeCosts = t, nil
	return nil
}

func (t *terms) checkFleet() error {
	for i, v := range []float64{float64(t.Vehicles), t.Capacity, t.MaxRoute, t.Speed} {
		if !(v >= 0 && finite(v)) {
			return invalid("Fleet", "the %s must be above 0, not %g", [...]string{"number of vehicles", "capacity", "limit on a route's cost", "speed"}[i], v)
		}
	}
	switch {
	case t.Objective != "" && t.Objective != Total && t.Objective != Longest:
		return invalid("Fleet", "unknown objective %.40q: use total or longest", t.Objective)
	case t.Capacity > 0 && len(t.Demands) == 0:
		return invalid("Fleet", "there is a capacity, but the nodes have no demand")
	}
	return nil
}

func (in *Instance) checkLists(t *terms) error {
	for i, list := range []struct {
		field, name string
		low, high   float64
	}{
		{"Demands", "demand", 0, math.MaxFloat64}, {"Service", "service time", 0, math.MaxFloat64},
		{"Earliest", "earliest time", math.Inf(-1), math.MaxFloat64}, {"Latest", "latest time", -math.MaxFloat64, math.Inf(1)},
		{"NodeCosts", "cost", -math.MaxFloat64, math.MaxFloat64},
	} {
		values := *t.nodeLists()[i]
		if len(values) > 0 && len(values) != in.Nodes() {
			return invalid(list.field, "%d nodes have %d %ss", in.Nodes(), len(values), list.name)
		}
		for node, v := range values {
			if !(v >= list.low && v <= list.high) {
				return invalid(list.field, "the %s of %v cannot be %g", list.name, numbered("node", node), v)
			}
		}
	}
	for node := range min(len(t.Earliest), len(t.Latest)) {
		if t.Earliest[node] > t.Latest[node] {
			return invalid("Latest", "the latest time of %v, %s, is before its earliest, %s", numbered("node", node), plain(t.Latest[node]), plain(t.Earliest[node]))
		}
	}
	if len(t.Prizes) > 0 && len(t.Prizes) != in.Clusters() {
		return invalid("Prizes", "%d clusters have %d prizes", in.Clusters(), len(t.Prizes))
	}
	for c, prize := range t.Prizes {
		if !(prize >= 0) {
			return invalid("Prizes", "the prize of %v cannot be %g", in.mentionCluster(c), prize)
		}
	}
	return nil
}

// Terms returns the Problem's if they are Routed, and otherwise none. The caller
// must not change their lists.
func (in *Instance) Terms() Terms {
	if in.terms == nil {
		return Terms{}
	}
	return in.terms.Terms
}
