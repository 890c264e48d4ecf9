package routes

import "slices"

// ruin removes strings of stops at a cluster, at its partner, and at the clusters
// nearest to one of its nodes. Those that are left out near there become pending too.
func (a *ant) ruin(seed, node, partner int32) {
	used := max(1, a.spare)
	longest := max(1, min(longestString, int(a.served/used)))
	strings := 1 + a.random.Below(max(1, 4*meanRemoved/(1+longest)-1))
	offers := 1 + a.random.Below(mostOffered)
	a.scratch[0] = a.scratch[0][:0] // the routes that have lost a string
	take := func(c int32) {
		switch slot := &a.slots[c]; {
		case slot.route != noRoute:
			if strings > 0 && (!slices.Contains(a.scratch[0], slot.route) || a.chance(min(sameRouteOneIn, int(used*used)))) {
				a.scratch[0] = append(a.scratch[0], slot.route)
				a.removeString(c, longest)
				strings--
			}
		case offers > 0 && slot.stamp != a.stamp && a.listed[c] != a.stamp:
			a.pending, a.listed[c] = append(a.pending, slot.node), a.stamp
			offers--
		}
	}
	if !a.hasPrizes {
		offers = 0
	}
	take(seed)
	take(partner)
	for _, n := range a.neighbours(node) {
		if strings == 0 && offers == 0 {
			return
		}
		// The cluster may be served at another node, far from here.
		if slot := &a.slots[n.cluster]; !a.hasChoices || slot.route == noRoute || slot.node == n.node ||
			n.node == anyNode && float64(a.Weight(node, slot.node)) <= float64(farNode*max(float64(n.gap), a.leg)) {
			take(n.cluster)
		}
	}
	// Neighbours are not all that count where few arcs are allowed, or where hours decide.
	if a.thorough {
		for range strings + offers {
			take(a.customers[a.random.Below(len(a.customers))])
		}
	}
}

// removeString removes stops that follow each other, around a slot. Now and then a piece in their middle stays.
func (a *ant) removeString(at int32, longest int) {
	size := int(a.routes[a.slots[at].route].size)
	length, spared := 1+a.random.Below(min(size, longest)), 0
	if length > 1 && length < size && a.chance(splitOneIn) {
		spared = 1 + a.random.Below(min(size-length, mostSpared))
	}
	// The string grows from the slot, backwards by a random share and as far as the route lets it.
	from, to, missing := a.slots[at].prev, a.slots[at].next, length+spared-1
	for back := a.random.Below(missing + 1); missing > 0; missing-- {
		if back > 0 && !a.isEnd(from) || a.isEnd(to) {
			from, back = a.slots[from].prev, back-1
		} else {
			to = a.slots[to].next
		}
	}
	if spared > 0 {
		middle := a.advance(from, 2+a.random.Below(length-1))
		a.remove(from, middle)
		from = a.advance(middle, spared-1)
	}
	a.remove(from, to)
}

func (a *ant) remove(from, to int32) {
	a.pending, a.gaps = a.cut(from, to, a.pending), append(a.gaps, from)
}

func (s *plan) advance(at int32, steps int) int32 {
	for range steps {
		at = s.slots[at].next
	}
	return at
}
