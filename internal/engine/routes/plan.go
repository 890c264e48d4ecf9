package routes

import (
	"math"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
)

// plan holds routes as linked lists, and can undo all changes since the last commit.
//
// It may break the limits on loads, times and costs, and counts by how much. A vehicle
// that is late has its clock set back, and the sum of that is the lateness (Nagata, Bräysy
// and Dullaert, 2010). So the effect of a change follows from the slots at its two ends.
type plan struct {
	*problem
	// slots has one for each cluster, and then a head and a tail for each route.
	slots  []slot
	routes []route
	totals

	// stamp marks what the journals hold.
	stamp         uint32
	slotJournal   []savedSlot
	routeJournal  []savedRoute
	totalsJournal totals
}

// slot is a cluster's place in a route, or one end of a route.
type slot struct {
	prev, next, node, route int32
	// in and out are the weights of the legs on both sides.
	in, out int64
	// leave is the earliest time at which the vehicle can go on, and latest the last
	// at which it may arrive without adding lateness. late is what it adds here.
	leave, latest, late int64
	// relinked is the last stamp under which a leg changed.
	stamp, relinked uint32
}

type route struct {
	weight, load int64
	size         int32
	stamp        uint32
}

// The limits that a plan can break.
const (
	overload = iota
	lateness
	overCost
	limits
)

type totals struct {
	// weight is the sum of the routes, and prizes that of the clusters left out.
	// longest is known only if it is the objective.
	weight, prizes, longest int64
	excess                  [limits]int64
	// spare is the first route with no stops, and no route from high on has any.
	spare, high int32
	served      int32
}

type savedSlot struct {
	slot
	at int32
}

type savedRoute struct {
	route
	at int32
}

const (
	noRoute = -1
	// noLeg is so low that no insertion beside a cluster that is left out seems worth a look.
	noLeg = math.MinInt64 / 4
	// unknown marks a time that retime must compute.
	unknown = math.MinInt64
)

// newPlan returns one that serves nobody.
func newPlan(p *problem) *plan {
	s := &plan{problem: p, slots: make([]slot, p.Clusters()+2*p.Vehicles), routes: make([]route, p.Vehicles), stamp: 1}
	for c := range int32(p.Clusters()) {
		first, _ := p.Members(c)
		s.slots[c] = slot{node: first, route: noRoute, in: noLeg, out: noLeg}
		s.prizes += s.prize(c)
	}
	start := p.stops[p.start]
	for r := range int32(p.Vehicles) {
		head, tail := s.head(r), s.tail(r)
		s.slots[head] = slot{node: p.start, route: r, leave: start.Departure() + start.Service}
		s.slots[tail] = slot{node: p.end, route: r, latest: p.stops[p.end].Latest}
		s.link(head, tail)
		s.retime(head, tail)
	}
	s.commit()
	return s
}

func (s *plan) head(r int32) int32 { return int32(len(s.Prizes)) + 2*r }
func (s *plan) tail(r int32) int32 { return s.head(r) + 1 }

// isEnd reports whether a slot is a route's head or tail.
func (s *plan) isEnd(at int32) bool { return int(at) >= len(s.Prizes) }

func (s *plan) serves(cluster int32) bool { return s.slots[cluster].route != noRoute }

// prize returns 0 for a cluster that must be served.
func (p *problem) prize(cluster int32) int64 {
	if p.optional(cluster) {
		return p.Prizes[cluster]
	}
	return 0
}

func (s *plan) edit(at int32) *slot {
	slot := &s.slots[at]
	if slot.stamp != s.stamp {
		s.slotJournal = append(s.slotJournal, savedSlot{*slot, at})
		slot.stamp = s.stamp
	}
	return slot
}

func (s *plan) commit() {
	s.stamp++
	s.slotJournal, s.routeJournal, s.totalsJournal = s.slotJournal[:0], s.routeJournal[:0], s.totals
}

func (s *plan) undo() {
	for i := range s.slotJournal {
		s.slots[s.slotJournal[i].at] = s.slotJournal[i].slot
	}
	for _, saved := range s.routeJournal {
		s.routes[saved.at] = saved.route
	}
	s.totals = s.totalsJournal
	s.commit()
}

// link makes two slots follow each other, and returns the weight of the leg. An unused vehicle has none.
func (s *plan) link(from, to int32) int64 {
	a, b := s.edit(from), s.edit(to)
	var leg int64
	if !s.isEnd(from) || !s.isEnd(to) {
		leg = s.Weight(a.node, b.node)
	}
	a.next, a.out, a.latest, a.relinked = to, leg, unknown, s.stamp
	b.prev, b.in, b.leave, b.relinked = from, leg, unknown, s.stamp
	return leg
}

// adjust adds to a route's sums. The stops at its two ends count only while it has others.
func (s *plan) adjust(r int32, weight, load int64, size int32) {
	now := &s.routes[r]
	if now.stamp != s.stamp {
		s.routeJournal = append(s.routeJournal, savedRoute{*now, r})
	}
	was := *now
	weight += s.endsWeight * int64(min(was.size+size, 1)-min(was.size, 1))
	*now = route{was.weight + weight, was.load + load, was.size + size, s.stamp}
	s.weight, s.served = s.weight+weight, s.served+size
	s.excess[overload] += beyond(s.Capacity, was.load, load)
	s.excess[overCost] += beyond(s.MaxWeight, was.weight, weight)
	if now.size == 0 {
		s.spare = min(s.spare, r)
	} else {
		s.high = max(s.high, r+1)
	}
	for s.spare < s.high && s.routes[s.spare].size > 0 {
		s.spare++
	}
	if s.Longest && (now.weight > s.longest || was.weight == s.longest) {
		s.findLongest()
	}
}

func (s *plan) findLongest() {
	if s.longest = 0; s.served > 0 {
		s.longest = math.MinInt64
	}
	for _, r := range s.routes[:s.high] {
		if r.size > 0 {
			s.longest = max(s.longest, r.weight)
		}
	}
}

// beyond returns by how much more a sum passes a limit once more is added to it.
func beyond(limit, sum, more int64) int64 { return max(0, sum+more-limit) - max(0, sum-limit) }

// retime brings the times up to date after all legs between two slots have been linked.
// It stops where a time stays as it was.
func (s *plan) retime(from, to int32) {
	if !s.Timed {
		return
	}
	for before := &s.slots[from]; ; {
		at := before.next
		here := &s.slots[at]
		leave, late := s.serve(here.node, before.leave+s.travel(before.out))
		same := leave == here.leave
		if same && late == here.late {
			break
		}
		s.excess[lateness] += late - s.edit(at).late
		here.leave, here.late, before = leave, late, here
		if same || s.isEnd(at) {
			break
		}
	}
	for after := &s.slots[to]; !s.isEnd(after.prev); {
		here := &s.slots[after.prev]
		stop := &s.stops[here.node]
		latest := max(stop.Earliest, min(stop.Latest, after.latest-s.travel(after.in)-stop.Service))
		if latest == here.latest {
			break
		}
		s.edit(after.prev).latest, after = latest, here
	}
}

// serve returns when a vehicle that arrives at a node can leave it, and how late it is.
func (p *problem) serve(node int32, arrival int64) (leave, late int64) {
	stop := &p.stops[node]
	return min(max(arrival, stop.Earliest), stop.Latest) + stop.Service, max(0, arrival-stop.Latest)
}

// insert puts nodes, whose clusters are not served, after a slot.
func (s *plan) insert(after int32, nodes ...int32) {
	r, next, last := s.slots[after].route, s.slots[after].next, after
	weight, load := -s.slots[after].out, int64(0)
	for _, node := range nodes {
		c, stop := s.ClusterOf(node), &s.stops[node]
		slot := s.edit(c)
		slot.node, slot.route = node, r
		weight, load, last = weight+s.link(last, c)+stop.Weight, load+stop.Demand, c
		s.prizes -= s.prize(c)
	}
	s.adjust(r, weight+s.link(last, next), load, int32(len(nodes)))
	s.retime(after, next)
}

// cut takes out the stops between two slots of a route, and appends their nodes to a list.
func (s *plan) cut(from, to int32, nodes []int32) []int32 {
	weight, load, size := s.slots[from].out, int64(0), int32(0)
	for at := s.slots[from].next; at != to; at = s.slots[at].next {
		slot := s.edit(at)
		stop := &s.stops[slot.node]
		weight, load, size, nodes = weight+slot.out+stop.Weight, load+stop.Demand, size+1, append(nodes, slot.node)
		s.prizes, s.excess[lateness] = s.prizes+s.prize(at), s.excess[lateness]-slot.late
		slot.route, slot.in, slot.out, slot.late = noRoute, noLeg, noLeg, 0
	}
	s.adjust(s.slots[from].route, s.link(from, to)-weight, -load, -size)
	s.retime(from, to)
	return nodes
}

// load replaces all routes, and commits.
func (s *plan) load(t graph.Tour) {
	var nodes []int32
	for r := range s.high {
		nodes = s.cut(s.head(r), s.tail(r), nodes[:0])
	}
	s.high = 0
	for r, stops := range s.whole.Routes(t) {
		s.insert(s.head(int32(r)), stops...)
	}
	s.commit()
}

// tour returns the routes as the graph has them.
func (s *plan) tour() graph.Tour {
	nodes, routes := make([]int32, 0, s.served), make([][]int32, 0, s.high)
	for r := range s.high {
		first := len(nodes)
		for at := s.slots[s.head(r)].next; !s.isEnd(at); at = s.slots[at].next {
			nodes = append(nodes, s.slots[at].node)
		}
		routes = append(routes, nodes[first:])
	}
	return s.whole.Join(routes)
}

// penalized reports whether a route has a forbidden arc.
func (s *plan) penalized() bool { return s.weight > s.Penalty()/2 }

// typicalLeg returns the mean weight of the legs that lead to a stop, less the longest few.
func (s *plan) typicalLeg() float64 {
	var legs []int64
	for _, c := range s.customers {
		if leg := s.slots[c].in; s.serves(c) && leg < s.Penalty() {
			legs = append(legs, max(leg, -leg))
		}
	}
	slices.Sort(legs)
	legs = legs[:len(legs)-len(legs)/10]
	var sum float64
	for _, leg := range legs {
		sum += float64(leg)
	}
	if sum == 0 {
		return float64(s.longestLeg)/10 + 1
	}
	return sum / float64(len(legs))
}
