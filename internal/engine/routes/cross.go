package routes

import (
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/internal/search/repeatable"
)

// graft replaces a few routes with those of a donor that serve much the same clusters, after
// Nagata and Kobayashi's selective route exchange (PPSN 2010). It returns the clusters at
// which that has left a seam, or none if the donor has no route that the plan lacks.
func (a *ant) graft(donor graph.Tour) (seams []int32) {
	theirs := slices.DeleteFunc(a.whole.Routes(donor), a.hasRoute)
	if len(theirs) == 0 {
		return nil
	}
	taken, dropped := a.pickRoutes(theirs)
	var orphans []int32
	for _, r := range dropped {
		orphans = a.cut(a.head(r), a.tail(r), orphans)
	}
	for _, node := range slices.Concat(taken...) {
		if c := a.ClusterOf(node); a.serves(c) {
			slot := a.slots[c]
			a.cut(slot.prev, slot.next, a.scratch[0][:0])
			seams = append(seams, c, slot.prev, slot.next)
		}
	}
	for _, stops := range taken {
		if int(a.spare) < a.Vehicles {
			a.insert(a.head(a.spare), stops...)
		} else {
			orphans = append(orphans, stops...)
		}
		seams = append(seams, a.ClusterOf(stops[a.random.Below(len(stops))]))
	}
	a.commit()
	a.pending, a.gaps, a.thorough = slices.DeleteFunc(orphans, func(node int32) bool { return a.serves(a.ClusterOf(node)) }), a.gaps[:0], false
	slices.Sort(a.pending)
	a.pending = slices.CompactFunc(a.pending, func(u, v int32) bool { return a.ClusterOf(u) == a.ClusterOf(v) })
	for _, node := range a.pending {
		seams = append(seams, a.ClusterOf(node))
	}
	repeatable.Shuffle(a.random, a.pending)
	a.recreate(inf)
	a.commit()
	return slices.DeleteFunc(seams, a.isEnd)
}

// hasRoute reports whether the plan has a route through these nodes, in either direction.
func (s *plan) hasRoute(stops []int32) bool {
	r := s.slots[s.ClusterOf(stops[0])].route
	if r == noRoute || int(s.routes[r].size) != len(stops) {
		return false
	}
	for i, node := range stops {
		if s.slots[s.ClusterOf(node)].node != node || i > 0 && !s.hasLeg(stops[i-1], node) {
			return false
		}
	}
	return true
}

// hasLeg reports whether the clusters of two nodes follow each other, in either order.
func (s *plan) hasLeg(u, v int32) bool {
	slot, other := &s.slots[s.ClusterOf(v)], s.ClusterOf(u)
	return slot.route != noRoute && (slot.prev == other || slot.next == other)
}

// shareMissing returns the share of a tour's legs between stops that the plan lacks.
func (s *plan) shareMissing(t graph.Tour) float64 {
	legs, missing := 0, 0
	for _, stops := range s.whole.Routes(t) {
		for i := 1; i < len(stops); i++ {
			legs, missing = legs+1, missing+oneIf(!s.hasLeg(stops[i-1], stops[i]))
		}
	}
	return float64(missing) / float64(max(1, legs))
}

// pickRoutes grows a set of the donor's routes, and one of the plan's, from a random route.
// Each step adds the route that has the most clusters in the other set. It returns the sets
// as they were when they differed least.
func (a *ant) pickRoutes(theirs [][]int32) (taken [][]int32, dropped []int32) {
	owner := slices.Repeat([]int32{noRoute}, a.Clusters())
	for r, stops := range theirs {
		for _, node := range stops {
			owner[a.ClusterOf(node)] = int32(r)
		}
	}
	// These count each route's clusters in the other set, and are negative once it is picked.
	const picked = -1 << 30
	sharedOurs, sharedTheirs := make([]int, a.high), make([]int, len(theirs))
	fewest := 1 + a.random.Below(min(mostGrafted, (len(theirs)+1)/2))
	most := min(fewest+graftSlack, max(1, len(theirs)-1))
	difference, leastDifference, bestTaken, bestDropped := 0, inf, 0, 0
	for next := a.random.Below(len(theirs)); len(taken) < most; next = argMax(sharedTheirs) {
		difference += len(theirs[next]) - 2*sharedTheirs[next]
		taken, sharedTheirs[next] = append(taken, theirs[next]), picked
		for _, node := range theirs[next] {
			if r := a.slots[a.ClusterOf(node)].route; r != noRoute {
				sharedOurs[r]++
			}
		}
		// A route goes if most of it has been taken, or if its vehicle is needed.
		for r := argMax(sharedOurs); r >= 0 && sharedOurs[r] > 0 && (len(dropped) < len(taken) || 2*sharedOurs[r] > int(a.routes[r].size)); r = argMax(sharedOurs) {
			difference += int(a.routes[r].size) - 2*sharedOurs[r]
			dropped, sharedOurs[r] = append(dropped, int32(r)), picked
			for at := a.slots[a.head(int32(r))].next; !a.isEnd(at); at = a.slots[at].next {
				if owner[at] != noRoute {
					sharedTheirs[owner[at]]++
				}
			}
		}
		if d := float64(difference); (len(taken) >= fewest || difference == 0) && d < leastDifference {
			leastDifference, bestTaken, bestDropped = d, len(taken), len(dropped)
		}
	}
	return taken[:bestTaken], dropped[:bestDropped]
}

// argMax returns the place of the first of the largest, or -1.
func argMax(values []int) int {
	if len(values) == 0 {
		return -1
	}
	return slices.Index(values, slices.Max(values))
}
