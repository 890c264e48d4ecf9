package routes

import "slices"

// join puts two clusters next to each other: by exchanging the tails of their routes, or
// by reversing what lies between them. It declines where that breaks a limit by more
// than a few stops can mend. It returns a cluster at the other new leg.
func (a *ant) join(u, v int32) (seam int32, joined bool) {
	if u == v || !a.serves(u) || !a.serves(v) || a.slots[u].next == v || a.slots[v].next == u {
		return u, false
	}
	if a.chance(2) {
		u, v = v, u
	}
	var ends [2]int32
	switch ru, rv := a.slots[u].route, a.slots[v].route; {
	case ru == rv:
		ends, joined = a.reverse(u, v)
	case a.routes[ru].size+a.routes[rv].size > mostMoved:
	case a.reversible && a.chance(2):
		ends, joined = a.crossHeads(u, v)
	default:
		ends, joined = a.crossTails(u, a.slots[v].prev)
	}
	for _, at := range ends {
		if joined && !a.isEnd(at) {
			return at, true
		}
	}
	return u, joined
}

// crossTails exchanges what follows two slots of different routes.
func (a *ant) crossTails(u, v int32) (seam [2]int32, done bool) {
	su, sv := &a.slots[u], &a.slots[v]
	nu, nv := &a.slots[su.next], &a.slots[sv.next]
	first, second := a.Weight(su.node, nv.node), a.Weight(sv.node, nu.node)
	if !a.worthMending(first+second-su.out-sv.out) ||
		a.Timed && float64(max(su.leave+a.travel(first)-nv.latest, sv.leave+a.travel(second)-nu.latest)) > mendableLegs*a.leg*float64(a.Ticks) {
		return seam, false
	}
	moved := a.loadAfter(v) - a.loadAfter(u)
	if !a.fitsRoughly(su.route, moved) || !a.fitsRoughly(sv.route, -moved) {
		return seam, false
	}
	seam = [2]int32{v, su.next}
	a.scratch[0], a.scratch[1] = a.cut(u, a.tail(su.route), a.scratch[0][:0]), a.cut(v, a.tail(sv.route), a.scratch[1][:0])
	a.insert(u, a.scratch[1]...)
	a.insert(v, a.scratch[0]...)
	return seam, true
}

// crossHeads makes one route of what leads up to two slots, and another of what follows them.
func (a *ant) crossHeads(u, v int32) (seam [2]int32, done bool) {
	su, sv := &a.slots[u], &a.slots[v]
	ru, rv := su.route, sv.route
	seam = [2]int32{su.next, sv.next}
	if !a.worthMending(a.Weight(su.node, sv.node) + a.Weight(a.slots[su.next].node, a.slots[sv.next].node) - su.out - sv.out) {
		return seam, false
	}
	moved := a.routes[rv].load - a.loadAfter(v) - a.loadAfter(u)
	if !a.fitsRoughly(ru, moved) || !a.fitsRoughly(rv, -moved) {
		return seam, false
	}
	a.scratch[0], a.scratch[1] = a.cut(u, a.tail(ru), a.scratch[0][:0]), a.cut(a.head(rv), sv.next, a.scratch[1][:0])
	slices.Reverse(a.scratch[0])
	slices.Reverse(a.scratch[1])
	a.insert(u, a.scratch[1]...)
	a.insert(a.head(rv), a.scratch[0]...)
	return seam, true
}

// reverse turns round the stops after u up to v, if v comes soon after u.
func (a *ant) reverse(u, v int32) (seam [2]int32, done bool) {
	su, sv := &a.slots[u], &a.slots[v]
	seam = [2]int32{su.next, sv.next}
	if !a.Symmetric() || !a.worthMending(a.Weight(su.node, sv.node)+a.Weight(a.slots[su.next].node, a.slots[sv.next].node)-su.out-sv.out) {
		return seam, false
	}
	for at, steps := u, int32(0); at != v; at, steps = a.slots[at].next, steps+1 {
		if a.isEnd(at) || steps == mostMoved || a.Timed && a.slots[at].leave > a.stops[su.node].Latest+a.travel(int64(mendableLegs*a.leg)) {
			return seam, false
		}
	}
	a.scratch[0] = a.cut(u, sv.next, a.scratch[0][:0])
	slices.Reverse(a.scratch[0])
	a.insert(u, a.scratch[0]...)
	return seam, true
}

func (a *ant) worthMending(added int64) bool { return float64(added) < mendableLegs*a.leg }

func (a *ant) fitsRoughly(r int32, added int64) bool {
	return float64(a.routes[r].load+added-a.Capacity) <= mendableStops*a.meanDemand
}

func (s *plan) loadAfter(at int32) (load int64) {
	for at = s.slots[at].next; !s.isEnd(at); at = s.slots[at].next {
		load += s.stops[s.slots[at].node].Demand
	}
	return load
}
