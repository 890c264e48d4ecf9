package assembly

import "github.com/myrmex-gtsp/myrmex/internal/search/repeatable"

// Sizes of cycles count the edges of both tours.
const (
	// alwaysSmall is the size of cycle that is tried under any rules.
	alwaysSmall = 10
	// largestShortcut is the size of the largest piece cut from a cycle.
	largestShortcut = 30
)

// A share of the groups are full: they take every cycle that fits. The others
// take one more for as long as a chance comes up.
const fullShare, anotherChance = 0.5, 0.6

// addShortcuts adds short pieces of the large cycles, each closed by an edge
// that some other tour has. Half of all differences lie in cycles that are too
// large ever to pay as a whole.
func (x *Crossover) addShortcuts(counts *Counts) {
	for index := range int32(x.cycles.len()) {
		cycle := x.cycles.get(index)
		if len(cycle) <= alwaysSmall {
			continue
		}
		for first := 0; first < len(cycle); first += 2 {
			for last := first + 3; last < min(len(cycle)-4, first+largestShortcut); last += 2 {
				x.work += 3
				if e := (edge{cycle[first], cycle[last]}); counts.of(e) > 0 && x.cutBetween(e.from, e.to) == none {
					x.cycles.add(cycle[first : last+1])
					break
				}
			}
		}
	}
}

// intact reports whether the tour still has all the edges that a cycle removes.
func (x *Crossover) intact(cycle int32) bool {
	clusters := x.cycles.get(cycle)
	for i := 0; i < len(clusters); i += 2 {
		if x.cutBetween(clusters[i], clusters[i+1]) == none {
			return false
		}
	}
	return true
}

func (x *Crossover) forgetGroups() {
	x.offeredTo, x.inFullGroup = x.offeredTo[:0], x.inFullGroup[:0]
	for range x.cycles.len() {
		x.offeredTo, x.inFullGroup = append(x.offeredTo, none), append(x.inFullGroup, false)
	}
}

// gather returns a random group of cycles that touch each other, up to a total
// size. A change of order often pays only together with the changes beside it,
// because they need the same nodes.
func (x *Crossover) gather(first int32, room int, random *repeatable.Random) []int32 {
	size := len(x.cycles.get(first))
	largest := 2 * size
	if x.cycles.isShortcut(first) { // leave out the cycle that it was cut from
		largest = min(largest, alwaysSmall)
	}
	x.group, x.touching, x.offeredTo[first] = append(x.group[:0], first), x.touching[:0], first
	// Each cycle of a full group would gather much the same one again.
	full := random.Float() < fullShare && !x.inFullGroup[first]
	for full || random.Float() < anotherChance {
		for _, cluster := range x.cycles.get(x.group[len(x.group)-1]) {
			x.offer(cluster, largest)
			for _, next := range x.links[cluster].beside {
				if tied := x.tiedByNodes(cluster, next); tied != none {
					x.offer(tied, largest)
				}
			}
			x.work += 8
		}
		if len(x.touching) == 0 {
			break
		}
		i, last := random.Below(len(x.touching)), len(x.touching)-1
		size += len(x.cycles.get(x.touching[i]))
		if size > room {
			break
		}
		x.group = append(x.group, x.touching[i])
		x.touching[i], x.touching = x.touching[last], x.touching[:last]
	}
	if full {
		for _, cycle := range x.group {
			x.inFullGroup[cycle] = true
		}
	}
	return x.group
}

// offer makes the cycles through a cluster candidates for the group.
func (x *Crossover) offer(cluster int32, largest int) {
	for _, cycle := range x.cycles.at[cluster] {
		if cycle == none || x.offeredTo[cycle] == x.group[0] {
			continue
		}
		x.offeredTo[cycle] = x.group[0]
		if len(x.cycles.get(cycle)) <= largest && x.intact(cycle) {
			x.touching = append(x.touching, cycle)
		}
	}
}

// tiedByNodes follows edges that both tours have, from a cluster through next,
// and returns the first cluster on a cycle. It returns none if the tours agree on
// a node before that, since the two sides are then independent.
func (x *Crossover) tiedByNodes(from, next int32) int32 {
	const farthest = 6
	if beside := x.donor[from].beside; next != beside[before] && next != beside[after] || x.links[from].node == x.donor[from].node {
		return none
	}
	for range farthest {
		if x.links[next].node == x.donor[next].node {
			break
		}
		if x.cycles.at[next][0] != none {
			return next
		}
		from, next = next, x.links[next].onward(from)
	}
	return none
}
