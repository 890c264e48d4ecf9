package assembly

import "github.com/myrmex-gtsp/myrmex/internal/search/repeatable"

const none = -1

// cycles splits the edges that only one parent has into closed walks that take
// an edge of the tour and one of the donor in turn.
type cycles struct {
	// clusters holds the walks one after another. In each, the tour's edges lead
	// from the even places to the odd ones.
	clusters []int32
	starts   []int32    // cycle i is clusters[starts[i]:starts[i+1]]
	at       [][2]int32 // by cluster: the cycles through it, or none
	whole    int32      // the number of cycles that are not shortcuts, which come last

	unused [][2][2]int32 // by cluster and parent: the far ends of edges not yet walked
	open   []int32       // the clusters that have such edges
	walk   []int32
	onWalk [][2]int32 // by cluster and parity: its place in walk, or none
}

func newCycles(clusters int) cycles {
	c := cycles{at: make([][2]int32, clusters), unused: make([][2][2]int32, clusters), onWalk: make([][2]int32, clusters)}
	for cluster := range clusters {
		c.at[cluster], c.onWalk[cluster] = [2]int32{none, none}, [2]int32{none, none}
	}
	return c
}

func (c *cycles) len() int { return len(c.starts) - 1 }

func (c *cycles) get(i int32) []int32 { return c.clusters[c.starts[i]:c.starts[i+1]] }

func (c *cycles) add(cycle []int32) {
	c.clusters = append(c.clusters, cycle...)
	c.starts = append(c.starts, int32(len(c.clusters)))
}

func (c *cycles) isShortcut(i int32) bool { return i >= c.whole }

// trace takes O(m) time.
func (c *cycles) trace(tour, donor []link, symmetric bool, random *repeatable.Random) {
	for _, cluster := range c.open {
		c.at[cluster] = [2]int32{none, none}
	}
	c.clusters, c.starts, c.open = c.clusters[:0], append(c.starts[:0], 0), c.open[:0]
	donor, c.whole = donor[:len(tour)], 0
	for cluster := range tour {
		a, b := tour[cluster].beside, donor[cluster].beside
		if a == b || symmetric && a == [2]int32{b[1], b[0]} {
			continue
		}
		if symmetric && (a[0] == b[1] || a[1] == b[0]) {
			b[0], b[1] = b[1], b[0]
		}
		for side := range a {
			if a[side] == b[side] {
				a[side], b[side] = none, none
			}
		}
		c.unused[cluster], c.open = [2][2]int32{a, b}, append(c.open, int32(cluster))
	}
	for _, cluster := range c.open {
		for left := &c.unused[cluster][0]; left[after] != none || symmetric && left[before] != none; {
			c.walkFrom(cluster, symmetric, random)
		}
	}
}

// walkFrom walks until it is back at start, and cuts off each cycle that it closes.
func (c *cycles) walkFrom(start int32, symmetric bool, random *repeatable.Random) {
	c.walk, c.onWalk[start][0] = append(c.walk[:0], start), 0
	for {
		from, parent := c.walk[len(c.walk)-1], (len(c.walk)-1)&1
		// Directed edges are walked forward in the tour and backward in the donor.
		ends, side := &c.unused[from][parent], after-parent
		if symmetric && c.preferSecond(ends[side], ends[side^1], parent^1, random) {
			side ^= 1
		}
		to := ends[side]
		ends[side] = none
		ends, side = &c.unused[to][parent], parent
		if ends[side] != from {
			side ^= 1
		}
		ends[side] = none

		place := c.onWalk[to][parent^1]
		if place == none {
			c.onWalk[to][parent^1], c.walk = int32(len(c.walk)), append(c.walk, to)
			continue
		}
		c.cutOff(int(place))
		if place == 0 {
			c.onWalk[start][0] = none
			return
		}
	}
}

// preferSecond chooses between two ways on, for the one that closes the shorter cycle.
func (c *cycles) preferSecond(first, second int32, parity int, random *repeatable.Random) bool {
	if first == none || second == none {
		return first == none
	}
	a, b := c.onWalk[first][parity], c.onWalk[second][parity]
	return b > a || b == a && random.Uint64()&1 == 0
}

// cutOff makes a cycle of the walk from a place on.
func (c *cycles) cutOff(place int) {
	cycle := int32(c.len())
	if place%2 == 0 {
		c.add(c.walk[place:])
	} else { // a cycle begins with an edge of the tour
		c.add(append(c.walk[place+1:], c.walk[place]))
	}
	c.whole++
	for i := place; i < len(c.walk); i++ {
		cluster := c.walk[i]
		c.at[cluster] = [2]int32{cycle, c.at[cluster][0]}
		if i > place {
			c.onWalk[cluster][i&1] = none
		}
	}
	c.walk = c.walk[:place+1]
}
