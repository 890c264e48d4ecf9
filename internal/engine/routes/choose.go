package routes

import (
	"math"

	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
)

// label is the cheapest way that was found to a node, within a stretch of a route.
type label struct {
	price        float64
	leave        int64
	node, parent int32
}

// chooseNodes picks the nodes anew in each stretch whose legs have changed.
func (a *ant) chooseNodes() {
	for i := range len(a.slotJournal) { // which grows, by slots that have been dealt with
		at := a.slotJournal[i].at
		if !a.changed(at) {
			continue
		}
		from, to := at, at
		for a.changed(from) {
			from = a.slots[from].prev
		}
		for a.changed(to) {
			to = a.slots[to].next
		}
		a.chooseBetween(from, to)
		for at := from; at != to; at = a.slots[at].next {
			a.slots[at].relinked = 0
		}
		a.slots[to].relinked = 0
	}
}

func (a *ant) changed(at int32) bool {
	return a.slots[at].relinked == a.stamp && !a.isEnd(at) && a.serves(at)
}

// chooseBetween finds a shortest path through the clusters between two slots, by nodes
// whose demands are no greater. It takes that if it gains, and returns the gain in
// weight and in fines for lateness. Under hours the path may not be the best.
func (a *ant) chooseBetween(from, to int32) (gain float64) {
	start, end := &a.slots[from], &a.slots[to]
	a.labels = append(a.labels[:0], label{leave: start.leave, node: start.node})
	layer, weight, late := 0, start.out, int64(0)
	for at := start.next; at != to; at = a.slots[at].next {
		slot, next := &a.slots[at], len(a.labels)
		weight, late = weight+slot.out+a.stops[slot.node].Weight, late+slot.late
		for node, limit := a.Members(at); node < limit; node++ {
			if a.stops[node].Demand <= a.stops[slot.node].Demand {
				a.labels = append(a.labels, a.extend(layer, next, node))
			}
		}
		a.narrow(next, a.slots[slot.next].node)
		layer = next
	}
	lateAtEnd := func(leave, leg int64) int64 {
		if !a.Timed {
			return 0
		}
		return max(0, leave+a.travel(leg)-end.latest)
	}
	was := float64(weight) + a.fineFor(lateness, late+lateAtEnd(a.slots[end.prev].leave, end.in))
	best, last := was, nowhere
	for i := layer; i < len(a.labels); i++ {
		l := &a.labels[i]
		leg := a.weightTo(end.node, l.node)
		if price := l.price + float64(leg) + a.fineFor(lateness, lateAtEnd(l.leave, leg)); price < best {
			best, last = price, i
		}
	}
	if last == nowhere {
		return 0
	}
	nodes := a.cut(from, to, a.scratch[0][:0])
	for i := len(nodes) - 1; i >= 0; i-- {
		nodes[i], last = a.labels[last].node, int(a.labels[last].parent)
	}
	a.insert(from, nodes...)
	a.scratch[0] = nodes
	return was - best
}

// extend returns the cheapest way to a node from any of labels[first:limit].
func (a *ant) extend(first, limit int, node int32) label {
	best := label{price: math.Inf(1), node: node}
	for i := first; i < limit; i++ {
		l := &a.labels[i]
		leg := a.weightTo(node, l.node)
		price, leave := l.price+float64(leg), int64(0)
		if a.Timed {
			var late int64
			leave, late = a.serve(node, l.leave+a.travel(leg))
			price += a.fineFor(lateness, late)
		}
		if price < best.price {
			best.price, best.leave, best.parent = price, leave, int32(i)
		}
	}
	best.price += float64(a.stops[node].Weight)
	return best
}

// narrow keeps the few labels of the last layer that are most promising on the way to a node.
func (a *ant) narrow(first int, next int32) {
	layer := a.labels[first:]
	if len(layer) <= beamWidth {
		return
	}
	a.estimates = a.estimates[:0]
	for _, l := range layer {
		a.estimates = append(a.estimates, l.price+float64(a.weightTo(next, l.node)))
	}
	graph.SplitAtRank(a.estimates, layer, beamWidth)
	a.labels = a.labels[:first+beamWidth]
}
