package routes

import (
	"math"

	"github.com/myrmex-gtsp/myrmex/internal/search/repeatable"
)

// recreate inserts the pending clusters. It gives up once the value cannot stay below a limit.
//
// A far group of clusters with prizes pays only as a whole. So some ants insert the first
// few whatever they cost, and in the end drop those that still do not pay.
func (a *ant) recreate(limit float64) (done bool) {
	a.sortPending()
	var hoped int64
	forced := 0
	if a.hasPrizes {
		for _, node := range a.pending {
			hoped += a.prize(a.ClusterOf(node))
		}
		if a.chance(boldOneIn) {
			forced = 1 + a.random.Below(mostForced)
		}
	}
	for i, node := range a.pending {
		c, bound := a.ClusterOf(node), math.Inf(1)
		if !a.thorough && !a.penalized() { // no insertion makes a plan cheaper
			bound = limit - a.current() + float64(a.emphasis*float64(hoped))
		}
		prize := a.emphasis * float64(a.prize(c))
		if bound < 0 {
			return false
		} else if a.optional(c) && i >= forced {
			bound = min(bound, prize)
		}
		if a.thorough && a.chance(anyPlaceOneIn) {
			a.drawPlace(c)
		} else {
			a.findPlace(node, bound, !a.optional(c) && (math.IsInf(bound, 1) || a.chance(wideOneIn)))
		}
		if a.best.after != nowhere {
			a.insert(a.best.after, a.best.node)
		} else if !a.optional(c) {
			return false
		}
		hoped -= a.prize(c)
	}
	if forced > 0 && !a.Longest {
		a.dropUnprofitable()
	}
	return true
}

func (a *ant) dropUnprofitable() {
	for _, node := range a.pending {
		c := a.ClusterOf(node)
		slot := &a.slots[c]
		if slot.route == noRoute || !a.optional(c) {
			continue
		}
		if saving := slot.in + slot.out + a.stops[slot.node].Weight - a.Weight(a.slots[slot.prev].node, a.slots[slot.next].node); saving > a.Prizes[c] {
			a.scratch[0] = a.cut(slot.prev, slot.next, a.scratch[0][:0])
		}
	}
}

// sortPending puts the pending clusters in one of a few orders, which are drawn by orderShares.
func (a *ant) sortPending() {
	repeatable.Shuffle(a.random, a.pending)
	order := orderShares[a.random.Below(len(orderShares))]
	if order == atRandom {
		return
	}
	a.keys = a.keys[:0]
	for i, node := range a.pending {
		key := a.sortKey(order, node)
		a.keys = append(a.keys, key)
		for ; i > 0 && a.keys[i-1] > key; i-- {
			a.keys[i], a.pending[i] = a.keys[i-1], a.pending[i-1]
		}
		a.keys[i], a.pending[i] = key, node
	}
}

type order int

const (
	atRandom order = iota
	heavyFirst
	farFirst
	nearFirst
	richFirst
)

func (p *problem) sortKey(by order, node int32) float64 {
	switch by {
	case heavyFirst:
		return -float64(p.stops[node].Demand)
	case farFirst:
		return -float64(p.Weight(p.start, node))
	case nearFirst:
		return float64(p.Weight(p.start, node))
	}
	return -float64(p.Prizes[p.ClusterOf(node)])
}
