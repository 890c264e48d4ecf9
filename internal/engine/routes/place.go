package routes

import "math"

// place is where a node can be inserted, and what that adds to a plan's value.
type place struct {
	after, node int32
	price       float64
	fined       bool
}

const (
	nowhere = -1
	// dearest is a price that no insertion reaches, unless it is beside a cluster that is left out.
	dearest = -noLeg / 2
)

func oneIf(condition bool) (one int) {
	if condition {
		one = 1
	}
	return one
}

// findPlace leaves in a.best the cheapest place below a bound for the cluster of a node. It
// looks beside each member's neighbours, in the gaps and at the ends of changed routes. If it is
// to search widely and finds no place without a fine, it goes through whole routes.
func (a *ant) findPlace(node int32, bound float64, widely bool) (found bool) {
	cluster := a.ClusterOf(node)
	first, limit := a.Members(cluster)
	a.best = place{after: nowhere, price: bound}
	for _, gap := range a.gaps {
		if a.slots[gap].route != noRoute {
			a.tryLeg(gap, cluster, node)
		}
	}
	if a.around != nil {
		a.tryAround(cluster)
	} else {
		for member := first; member < limit; member++ {
			a.tryNeighbours(member)
		}
	}
	for i := range a.routeJournal {
		a.tryEnds(a.routeJournal[i].at, cluster, node)
	}
	for member := first; member < limit && int(a.spare) < a.Vehicles; member++ {
		if member == node || a.Timed {
			a.tryLeg(a.head(a.spare), cluster, member)
		}
	}
	if a.thorough || widely && (a.best.after == nowhere || a.best.fined) {
		a.tryRoutes(first, limit)
	}
	if a.best.after == nowhere {
		return false
	}
	for member, chosen := first, a.best.node; member < limit && a.around == nil; member++ {
		if member != chosen {
			a.try(a.best.after, member)
		}
	}
	return true
}

// drawPlace leaves any node and place in a.best, since the best for each cluster in turn may not be the best for all.
func (a *ant) drawPlace(cluster int32) {
	first, limit := a.Members(cluster)
	r := int32(a.random.Below(min(int(a.high)+1, a.Vehicles)))
	a.best = place{after: a.advance(a.head(r), a.random.Below(int(a.routes[r].size)+1)), node: first + int32(a.random.Below(int(limit-first)))}
}

// hasRoom reports whether the fine for one more stop's demand leaves a route worth a look.
func (a *ant) hasRoom(r int32, demand int64) bool {
	over := a.routes[r].load + demand - a.Capacity
	return over <= 0 || a.Fines[overload]*a.emphasis*float64(min(over, demand)) < a.best.price
}

func (a *ant) tryEnds(r, cluster, node int32) {
	if a.routes[r].size > 0 && a.hasRoom(r, a.stops[node].Demand) {
		a.tryLeg(a.head(r), cluster, node)
		a.tryLeg(a.slots[a.tail(r)].prev, cluster, node)
	}
}

// tryLeg tries all of a cluster's nodes if it can rule most legs out at once, and else only one.
func (a *ant) tryLeg(after, cluster, node int32) {
	if a.around == nil {
		a.try(after, node)
		return
	}
	from, gapTo := &a.slots[after], a.gapTo[cluster]
	if float64(gapTo[from.node]+gapTo[a.slots[from.next].node])-float64(from.out) < a.best.price {
		a.tryMembers(after, cluster)
	}
}

// tryMembers tries the cluster's cheapest node on a leg.
func (a *ant) tryMembers(after, cluster int32) {
	from, to := a.slots[after].node, a.slots[a.slots[after].next].node
	first, limit := a.Members(cluster)
	best, least, ins, outs := first, int64(math.MaxInt64), a.Row(from), a.Row(to)
	for node := first; node < limit; node++ {
		out := outs[node]
		if !a.Symmetric() {
			out = a.Weight(node, to)
		}
		weight := ins[node] + out + a.stops[node].Weight
		if a.stops[node].Demand != a.stops[first].Demand {
			a.try(after, node)
			continue
		}
		best, least = best+(node-best)*int32(oneIf(weight < least)), min(least, weight)
	}
	if float64(least-a.slots[after].out) < a.best.price || a.thorough {
		a.try(after, best)
	}
}

// tryAround tries each leg near a cluster from its nearer end.
func (a *ant) tryAround(cluster int32) {
	gapTo, demand := a.gapTo[cluster], a.leastDemand[cluster]
	worthy, count, slots, most := a.worthy, 0, a.slots, min(a.best.price, dearest)
	for _, at := range a.around[cluster] {
		slot := &slots[at]
		worthy[count] = at
		count += oneIf(float64(2*gapTo[slot.node])-float64(max(slot.in, slot.out)) < most)
	}
	for _, at := range worthy[:count] {
		slot := &slots[at]
		gap := gapTo[slot.node]
		if !a.hasRoom(slot.route, demand) {
			continue
		}
		if other := gapTo[a.slots[slot.next].node]; (other >= gap || a.isEnd(slot.next)) && float64(gap+other)-float64(slot.out) < a.best.price {
			a.tryMembers(at, cluster)
		}
		if other := gapTo[a.slots[slot.prev].node]; (other > gap || a.isEnd(slot.prev)) && float64(gap+other)-float64(slot.in) < a.best.price {
			a.tryMembers(slot.prev, cluster)
		}
	}
}

// tryNeighbours tries each leg from its nearer end, so the detour is at least twice the gap to that, less the leg.
func (a *ant) tryNeighbours(node int32) {
	near, stop := a.neighbours(node), &a.stops[node]
	if !a.Timed {
		near = near[:min(len(near), insertionWidth)]
	}
	// Which neighbours are worth a look is too hard to predict for a branch.
	worthy, count, slots, most := a.worthy, 0, a.slots, min(a.best.price, dearest)-float64(stop.Weight)
	for i, n := range near {
		slot := &slots[n.cluster]
		worthy[count] = int32(i)
		count += (oneIf(n.node == slot.node) | oneIf(n.node == anyNode)) & oneIf(float64(2*n.gap)-float64(max(slot.in, slot.out)) < most)
	}
	for _, i := range worthy[:count] {
		n := near[i]
		slot, least := &slots[n.cluster], float64(2*n.gap)+float64(stop.Weight)
		if !a.hasRoom(slot.route, stop.Demand) {
			continue
		}
		if a.hasChoices && n.node == anyNode {
			least = float64(2*min(a.Weight(node, slot.node), a.weightTo(node, slot.node)) + stop.Weight)
		}
		if least-float64(slot.out) < a.best.price {
			a.try(n.cluster, node)
		}
		if least-float64(slot.in) < a.best.price {
			a.try(slot.prev, node)
		}
	}
}

// tryRoutes tries every leg of the routes that have room, up to a bound on its work.
func (a *ant) tryRoutes(first, limit int32) {
	routes := min(int(a.high)+1, a.Vehicles)
	offset, work := a.random.Below(routes), mostTried
	for i := 0; i < routes && work > 0; i++ {
		r := int32((offset + i) % routes)
		for node := first; node < limit; node++ {
			if !a.thorough && !a.hasRoom(r, a.stops[node].Demand) {
				continue
			}
			for at := a.head(r); at != a.tail(r) && work > 0; at, work = a.slots[at].next, work-1 {
				a.try(at, node)
			}
		}
	}
}

// weightTo returns the weight of the arc from another node to this one. It reads this one's row if it can.
func (p *problem) weightTo(node, other int32) int64 {
	if !p.Symmetric() {
		node, other = other, node
	}
	return p.Weight(node, other)
}

// try notes a place if it is the best so far, though it overlooks one now and then.
func (a *ant) try(after, node int32) {
	from := &a.slots[after]
	to, stop := &a.slots[from.next], &a.stops[node]
	if a.Timed && !a.thorough { // most places are ruled out before any weight is looked up
		late := max(from.leave-stop.Latest, stop.Earliest+stop.Service-to.latest-max(0, from.leave+a.travel(from.out)-to.latest))
		if late > 0 && a.fineFor(lateness, late) >= a.best.price {
			return
		}
	}
	var in, out int64
	if row := a.Row(node); row != nil && a.Symmetric() {
		in, out = row[from.node], row[to.node]
	} else {
		in, out = a.Weight(from.node, node), a.Weight(node, to.node)
	}
	weight := in + out - from.out + stop.Weight
	if float64(weight) >= a.best.price && !a.thorough {
		return
	}
	r := &a.routes[from.route]
	if r.size == 0 {
		weight += a.endsWeight
	}
	excess := [limits]int64{overload: beyond(a.Capacity, r.load, stop.Demand), overCost: beyond(a.MaxWeight, r.weight, weight)}
	if a.Timed {
		leave, late := a.serve(node, from.leave+a.travel(in))
		excess[lateness] = late + max(0, leave+a.travel(out)-to.latest) - max(0, from.leave+a.travel(from.out)-to.latest)
	}
	fine := a.fine(&excess)
	price := float64(weight) + fine
	if a.Longest {
		price += float64(a.emphasis * float64(max(0, r.weight+weight-a.longest)))
	}
	if price < a.best.price && (a.best.after == nowhere || !a.chance(blinkOneIn)) {
		a.best = place{after, node, price, fine > 0 || weight > a.Penalty()/2}
	}
}
