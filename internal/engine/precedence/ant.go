package precedence

import (
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/search/repeatable"
)

// ant changes a chain in one place, whatever that costs.
type ant struct {
	*chain
	random *repeatable.Random
}

// pick returns one of a list's clusters, more often an early one, or rarely any cluster.
func (a ant) pick(list []neighbour) int32 {
	if len(list) == 0 || a.random.Below(anyClusterOneIn) == 0 {
		return int32(a.random.Below(len(a.stops)))
	}
	if a.random.Below(4) > 0 {
		list = list[:min(len(list), nearestPicks)]
	}
	return list[a.random.Below(1+a.random.Below(len(list)))].cluster
}

// leap takes an arc from start to one of its neighbours, by an exchange whose
// second arc is a near one too. The arc that it gives up becomes taboo, or local
// search would mostly just undo the leap.
func (a ant) leap(start int32, forced bool) {
	stops := a.stops
	afterStart, afterB := stops[start].next, a.pick(a.onward[start])
	if afterB == afterStart || afterB == start {
		return
	}
	b, origin := stops[afterB].previous, stops[afterStart].label
	for range leapTries {
		a.steps += 6
		var afterD int32
		if a.random.Below(2) == 0 {
			afterD = a.pick(a.onward[b])
		} else {
			afterD = stops[a.pick(a.inward[afterStart])].next
		}
		if uint64(stops[afterD].label-origin) <= uint64(stops[afterB].label-origin) {
			continue // the ring would fall apart
		}
		if d := stops[afterD].previous; a.exchange(start, b, d) || forced && a.force(start, b, d) {
			a.taboo = [2]int32{start, afterStart}
			return
		}
	}
}

// force makes an exchange that the precedence forbids: it takes out the clusters
// in the way, and inserts them anew afterwards. It reports false, and changes
// nothing, if there are too many.
func (a ant) force(i, j, k int32) bool {
	i, j, k = a.inOrder(i, j, k)
	if a.random.Below(2) == 0 {
		a.findInTheWay(i, j, a.After, a.stops[j].label, a.stops[k].label)
	} else {
		a.findInTheWay(j, k, a.Before, a.stops[i].label, a.stops[j].label)
	}
	if len(a.removed) == 0 {
		return false
	}
	for _, cluster := range a.removed {
		switch a.remove(cluster); cluster {
		case j:
			j = a.stops[j].previous
		case k:
			k = a.stops[k].previous
		}
	}
	if i != j && j != k {
		a.exchange(i, j, k)
	}
	a.reinsert(i, false)
	return true
}

// findInTheWay lists as removed the clusters with labels above low and up to
// high that pairs lead to from the stretch after i and up to j. It lists none
// if they are too many, or the stretch is too long to look through.
func (a ant) findInTheWay(i, j int32, pairs [][]int32, low, high int64) {
	way := &a.passed
	defer way.clear()
	few := func(cluster int32) bool {
		a.steps += 2 + int64(len(pairs[cluster]))
		for _, other := range pairs[cluster] {
			if label := a.stops[other].label; label > low && label <= high {
				way.add(other)
			}
		}
		return len(way.list) <= maxForced
	}
	a.removed = a.removed[:0]
	for at, count := i, 0; at != j; count++ {
		at = a.stops[at].next
		if !few(at) || count > maxStretch {
			return
		}
	}
	for n := 0; n < len(way.list); n++ { //nolint:intrange // the list grows
		if !few(way.list[n]) {
			return
		}
	}
	a.removed = append(a.removed, way.list...)
}

// turn reverses the stretch between start and one of its neighbours, if it is short.
func (a ant) turn(start int32) {
	i, j := start, a.pick(a.onward[start])
	if a.stops[i].label > a.stops[j].label {
		i, j = j, i
	}
	if a.random.Below(2) == 0 && !a.isFirst(i) {
		i, j = a.stops[i].previous, a.stops[j].previous
	}
	count := 0
	for at := i; at != j && count <= maxTurned; at = a.stops[at].next {
		count++
	}
	a.steps += int64(count)
	if count >= 2 && count <= maxTurned {
		a.reverse(i, j)
	}
}

// rebuild takes out a few short stretches near start, and inserts their
// clusters one by one, after Christiaens and Vanden Berghe's string removals.
func (a ant) rebuild(start int32) {
	want, present := min(1+a.random.Below(maxRebuilt), len(a.stops)-1), start
	a.removed = a.removed[:0]
	for at, tries := start, 0; len(a.removed) < want && tries < want; tries++ {
		if a.stops[at].label != absent {
			count := 1 + a.random.Below(min(maxString, want-len(a.removed)))
			for range a.random.Below(count) {
				at = a.stops[at].previous
			}
			for range count {
				a.remove(at)
				a.removed, at = append(a.removed, at), a.stops[at].next
			}
			present = at
		}
		lists := [...][][]neighbour{a.onward, a.inward}[a.random.Below(2)]
		at = a.pick(lists[a.removed[a.random.Below(len(a.removed))]])
	}
	switch a.random.Below(4) {
	case 0:
	case 1:
		slices.Reverse(a.removed)
	default:
		repeatable.Shuffle(a.random, a.removed)
	}
	a.reinsert(present, false)
}

// scatter takes out so many clusters, at random or as one stretch, and inserts
// them in random order. It must leave at least one.
func (a ant) scatter(count int) {
	a.removed = a.removed[:0]
	for at := int32(a.random.Below(len(a.stops))); len(a.removed) < len(a.stops); at = a.stops[at].next {
		a.removed = append(a.removed, at)
	}
	if a.random.Below(2) == 0 {
		repeatable.Shuffle(a.random, a.removed)
	}
	present := a.removed[count]
	a.removed = a.removed[:count]
	a.choose(present, a.anyNode(present, a.random))
	for _, cluster := range a.removed {
		a.remove(cluster)
	}
	repeatable.Shuffle(a.random, a.removed)
	a.reinsert(present, true)
}

// reinsert puts the removed clusters back, and marks the arcs that have changed.
func (a ant) reinsert(present int32, everyGap bool) {
	for _, cluster := range a.removed {
		a.insert(cluster, present, everyGap, a.random)
	}
	for _, old := range a.journal {
		if now := &a.stops[old.cluster]; now.next != old.next || now.node != old.node {
			a.touch(old.cluster)
		}
	}
}

// rotate lets a closed tour begin at another stop, if no precedence spans the
// cut before it. It is there because no exchange reaches across the beginning.
func (a ant) rotate() {
	t, cut, choices := a.store(a.stretch), 0, 1
	var latest int64 // the label of the last successor of the stops so far
	for i, node := range t {
		cluster := a.ClusterOf(node)
		if i > 0 && latest < a.stops[cluster].label {
			choices++
			if a.random.Below(choices) == 0 {
				cut = i
			}
		}
		for _, successor := range a.After[cluster] {
			latest = max(latest, a.stops[successor].label)
		}
	}
	a.stretch = t
	if cut > 0 {
		a.link(slices.Concat(t[cut:], t[:cut]))
	}
}
