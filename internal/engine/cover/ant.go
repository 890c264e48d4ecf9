package cover

import (
	"math"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/internal/search/repeatable"
)

// ant removes a few stops, serves their clusters anew, and repairs the result by
// local search: ruin and recreate, after Schrimpf and others (2000).
type ant struct {
	cycle
	random *repeatable.Random

	window   []int32 // the stops after which a node may go; some may have left the tour
	inWindow []bool
	keys     []float64
	edges    []arc
}

type arc struct {
	from, to int32
	weight   int64
}

// moveWindow centres the window on a random stop, in O(stops) time.
func (a *ant) moveWindow() {
	for _, stop := range a.window {
		a.inWindow[stop] = false
	}
	a.window = append(a.window[:0], a.anchor)
	for stop := a.next[a.anchor]; stop != a.anchor; stop = a.next[stop] {
		a.window = append(a.window, stop)
	}
	if len(a.window) > windowStops {
		a.putNearestFirst(a.randomStop(), windowStops)
		a.window = a.window[:windowStops]
	}
	for _, stop := range a.window {
		a.inWindow[stop] = true
	}
}

func (a *ant) randomStop() int32 {
	stop := a.window[a.random.Below(len(a.window))]
	if stop == a.dummy {
		return a.next[stop]
	}
	return stop
}

// putNearestFirst moves the count stops that are nearest to centre to the window's front.
func (a *ant) putNearestFirst(centre int32, count int) {
	a.keys = a.keys[:0]
	for _, stop := range a.window {
		if stop == a.dummy { // it has no place, so it goes with the path's start
			stop = a.next[stop]
		}
		a.keys = append(a.keys, float64(min(a.weight(centre, stop), a.weight(stop, centre))))
	}
	graph.SplitAtRank(a.keys, a.window, count)
}

// refreshWindow drops the nodes that are no stops, and adds the tails of new edges.
func (a *ant) refreshWindow() {
	a.window = slices.DeleteFunc(a.window, func(node int32) bool {
		a.inWindow[node] = a.has(node)
		return !a.has(node)
	})
	for _, stop := range a.touched {
		if a.has(stop) && !a.inWindow[stop] {
			a.window, a.inWindow[stop] = append(a.window, stop), true
		}
	}
}

// change leaves a cycle that serves every cluster, to commit or roll back.
func (a *ant) change() {
	a.ruin(1 + a.random.Below(1+a.random.Below(a.tuning().ruin)))
	if a.near != nil {
		a.dropLooseEnds()
	}
	a.recreate()
	if a.near != nil {
		a.bridgeNewEdges()
	}
	a.improve()
}

// dropLooseEnds removes the stops that were only on the way to those that are gone.
func (a *ant) dropLooseEnds() {
	for i := 0; i < len(a.touched); i++ { //nolint:intrange // removals add to the list
		for _, stop := range [...]int32{a.touched[i], a.next[a.touched[i]]} {
			if stop != graph.NoNode && stop != a.dummy && a.has(stop) && a.sole[stop] == 0 && a.stops > 2 {
				a.remove(stop)
			}
		}
	}
}

// bridgeNewEdges takes the ways that recreate counted on, before other moves judge the arcs.
func (a *ant) bridgeNewEdges() {
	tries := fewTries
	if a.random.Below(thoroughOneIn) == 0 {
		tries = manyTries
	}
	for _, stop := range a.touched {
		if a.has(stop) {
			a.bridge(stop, tries)
		}
	}
}

// ruin removes stops that follow each other, or that are near each other.
func (a *ant) ruin(count int) {
	take := func(stop int32) {
		if stop != a.dummy && a.stops > 1 {
			a.remove(stop)
		}
	}
	stop := a.randomStop()
	if node := int32(a.random.Below(int(a.dummy))); a.stops == 1 && node != stop { // a cycle cannot be empty
		a.insert(node, stop)
		a.remove(stop)
		return
	}
	if count < len(a.window) && a.random.Below(2) == 0 {
		a.putNearestFirst(stop, count)
		for _, near := range a.window[:count] {
			take(near)
		}
		return
	}
	for range count {
		next := a.next[stop]
		take(stop)
		stop = next
	}
}

// recreate serves the unserved clusters in random order, each by the node that adds
// least for all that it serves. Now and then the first takes any node instead.
func (a *ant) recreate() {
	repeatable.Shuffle(a.random, a.unserved)
	greed, anyNode := a.random.Float(), a.random.Below(3) == 0
	compact := a.random.Below(4) > 0 // whether to take a cluster's nodes to be near each other
	for _, cluster := range a.unserved {
		if a.servers[cluster] > 0 {
			continue
		}
		a.listEdges()
		members, tries := a.members[cluster], min(len(a.members[cluster]), maxCandidates)
		if anyNode {
			tries, anyNode = 1, false
		}
		if tries > 2 && compact {
			a.keepCheapestEdges(members[a.random.Below(len(members))])
		}
		least, best, bestAfter := math.Inf(1), graph.NoNode, graph.NoNode
		for i := range tries {
			if tries < len(members) {
				i = a.random.Below(len(members))
			}
			added, after := a.cheapestEdge(members[i])
			if price := float64(added) / (1 + float64(greed*float64(a.newlyServed(members[i])-1))); price < least {
				least, best, bestAfter = price, members[i], after
			}
		}
		a.insert(best, bestAfter)
	}
}

func (a *ant) listEdges() {
	a.refreshWindow()
	a.edges = a.edges[:0]
	for _, stop := range a.window {
		a.edges = append(a.edges, arc{stop, a.next[stop], a.way(stop, a.next[stop])})
	}
}

// keepCheapestEdges narrows the edges down to the few that suit one node best.
func (a *ant) keepCheapestEdges(node int32) {
	if len(a.edges) <= 2*keptEdges {
		return
	}
	a.keys = a.keys[:0]
	for _, e := range a.edges {
		a.keys = append(a.keys, float64(a.way(e.from, node)+a.way(node, e.to)-e.weight))
	}
	graph.SplitAtRank(a.keys, a.edges, keptEdges)
	a.edges = a.edges[:keptEdges]
}

func (a *ant) cheapestEdge(node int32) (least int64, after int32) {
	least = math.MaxInt64
	for _, e := range a.edges {
		if added := a.way(e.from, node) + a.way(node, e.to) - e.weight; added < least {
			least, after = added, e.from
		}
	}
	return least, after
}

func (a *ant) newlyServed(node int32) (count int) {
	for _, cluster := range a.serves[node] {
		if a.servers[cluster] == 0 {
			count++
		}
	}
	return count
}
