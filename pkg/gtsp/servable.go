package gtsp

import (
	"errors"
	"slices"
)

// checkServable is CheckReachable under Routing. It looks for a cluster that must be
// served and that no vehicle can serve, and for more demand than all can carry.
func (in *Instance) checkServable() error {
	r, start := in.routing, *in.route.Start
	ends := Tour{start}
	if in.route.End != nil {
		ends = append(ends, *in.route.End)
	}
	room, demand := r.Capacity, int64(0)
	for _, node := range ends {
		room -= r.Stops[node].Demand
	}
	var bounds *routeBounds
	for c, members := range in.clusters {
		if r.Prizes[c] != Forbidden || c == in.summary.StartCluster || c == in.summary.EndCluster {
			continue
		}
		least := Unlimited
		for _, node := range members {
			least = min(least, r.Stops[node].Demand)
		}
		if least > room {
			return unservable("no vehicle can serve %v: its demand of %s does not fit the capacity of %s", in.mentionCluster(c), plain(r.load(least)), plain(in.terms.Capacity))
		}
		demand += least
		if slices.ContainsFunc(members, func(node int) bool { return in.keepsAll(slices.Insert(slices.Clone(ends), 1, node)) }) {
			continue
		}
		if bounds == nil {
			bounds = in.boundRoutes()
		}
		if why := bounds.obstacle(members, room); why != "" {
			return unservable("no vehicle can serve %v: %s", in.mentionCluster(c), why)
		}
	}
	if demand > 0 && (demand-1)/room >= int64(r.Vehicles) {
		return unservable("the demands add up to %s, which is more than %d times the capacity of %s", plain(r.load(demand)), r.Vehicles, plain(r.load(room)))
	}
	return nil
}

func unservable(format string, args ...any) error {
	err := impossible(format, args...)
	err.Routes = true
	return err
}

func (in *Instance) keepsAll(route Tour) bool {
	kept := true
	in.drive(route, func(vehicle) {}, func(string, ...any) { kept = false })
	return kept
}

// routeBounds holds, for each node, the least weight of any way there from the start,
// and on from there to the route's end. A way round may be cheaper than the arc.
type routeBounds struct {
	*Instance
	there, back []int64 // nil if they are not known
}

func (in *Instance) boundRoutes() *routeBounds {
	b := &routeBounds{Instance: in}
	negative := in.matrix != nil && in.matrix.hasNegative() || slices.ContainsFunc(in.routing.Stops, func(s Stop) bool { return s.Weight < 0 })
	if negative {
		return b
	}
	b.there, b.back = in.leastWeights(*in.route.Start, in.Weight), make([]int64, in.Nodes())
	if end := in.route.End; end != nil || !in.route.Open {
		if end == nil {
			end = in.route.Start
		}
		b.back = in.leastWeights(*end, func(from, to int) int64 { return in.Weight(to, from) })
	}
	return b
}

// leastWeights bounds the weight of the ways from origin to each node. It is Unlimited where there is none.
func (in *Instance) leastWeights(origin int, weight func(from, to int) int64) []int64 {
	least, open := slices.Repeat([]int64{Unlimited}, in.Nodes()), make([]int, in.Nodes())
	if in.space != nil && in.Nodes()*in.Nodes() > maxReachLookUps {
		for node := range least { // a way round gains only what its legs lose by rounding
			least[node] = max(0, in.space.weight(origin, node)-int64(in.Clusters()))
		}
		return least
	}
	for node := range open {
		open[node] = node
	}
	least[origin] = 0
	for at := origin; at >= 0; { // Dijkstra's algorithm; at is a place in open
		from := open[at]
		open[at] = open[len(open)-1]
		open, at = open[:len(open)-1], -1
		for i, to := range open {
			if w := weight(from, to); w != Forbidden && in.ClusterOf(from) != in.ClusterOf(to) {
				least[to] = min(least[to], least[from]+w)
			}
			if least[to] < Unlimited && (at < 0 || least[to] < least[open[at]]) {
				at = i
			}
		}
	}
	return least
}

// obstacle says why no route can stop at any of the nodes, or is empty.
func (b *routeBounds) obstacle(nodes []int, room int64) (why string) {
	if b.there == nil {
		return ""
	}
	r, start, due := b.routing, b.routing.Stops[*b.route.Start], Unlimited
	if end := b.route.End; end != nil {
		due = r.Stops[*end].Latest
	} else if !b.route.Open {
		due = start.Latest
	}
	for _, node := range nodes {
		stop, there, back := r.Stops[node], b.there[node], b.back[node]
		switch arrival := max(start.Departure()+start.Service+there*r.Ticks, stop.Earliest); {
		case stop.Demand > room:
		case there == Unlimited || back == Unlimited:
			why = "every route through it needs a forbidden arc"
		case start.Weight+there+stop.Weight+back > r.MaxWeight:
			why = "every route through it costs more than the limit of " + plain(b.terms.MaxRoute)
		case arrival > stop.Latest:
			why = "it cannot be reached by its latest time"
		case arrival+stop.Service+back*r.Ticks > due:
			why = "no route through it can end in time"
		default:
			return ""
		}
	}
	return why
}

// Unsolved returns the *InfeasibleError of a search whose best tour is t, which Cost refuses.
func (in *Instance) Unsolved(t Tour) error {
	score, breach, _ := in.score(t)
	fault, routed := errors.AsType[*InputError](breach)
	if !routed {
		return &InfeasibleError{Cause: word("the best tour uses %d of them", score.Forbidden).text}
	}
	const lead = "in the best attempt, "
	for i := range fault.Mentions {
		fault.Mentions[i].At += len(lead)
	}
	return &InfeasibleError{Routes: true, Cause: lead + fault.Cause, Subjects: fault.Subjects}
}
