package precedence

import (
	"math"

	"github.com/myrmex-gtsp/myrmex/internal/search/repeatable"
)

// remove takes a cluster out of the ring, which must keep at least one.
func (c *chain) remove(cluster int32) {
	s := c.edit(cluster)
	c.join(s.previous, s.next)
	c.length -= s.weight
	s.label, s.weight = absent, 0
}

// insertion is the search for a cluster's best gap between two others.
type insertion struct {
	cluster int32
	// low and high are the labels of its last predecessor and first successor.
	low, high int64
	// after is the cluster before the best gap so far, where node adds least.
	after, node int32
	added       int64
	// random, if set, makes it overlook some gaps.
	random *repeatable.Random
	// noted says that the chain's notes are about this cluster. Arcs to and
	// from clusters without a note are taken to weigh at least farthest.
	noted    bool
	farthest [2]int64
}

// The two sides of an inserted cluster.
const (
	inward = iota
	onward
)

// note is what one insertion knows of another cluster. Each stamp is the
// number of the insertion for which it holds.
type note struct {
	least, stamp [2]int64 // the least weight of an arc, for each side
	triedStamp   int64    // for the gap after the cluster
}

// insert puts an absent cluster where it adds least, between its last
// predecessor and its first successor. It tries the gaps beside those two, and
// those beside the cluster's neighbours or else every gap.
func (c *chain) insert(cluster, anyPresent int32, everyGap bool, random *repeatable.Random) {
	s := insertion{cluster: cluster, high: lastLabel, added: math.MaxInt64}
	predecessor, successor := c.nearestBound(cluster, c.Before, 1), c.nearestBound(cluster, c.After, -1)
	if predecessor >= 0 {
		s.low, anyPresent = c.stops[predecessor].label, predecessor
	}
	if successor >= 0 {
		s.high = c.stops[successor].label
		c.try(&s, c.stops[successor].previous)
	}
	if predecessor >= 0 || successor < 0 || everyGap {
		c.try(&s, anyPresent)
	}
	s.random = random
	if everyGap {
		for at := c.stops[anyPresent].next; at != anyPresent; at = c.stops[at].next {
			c.try(&s, at)
		}
	} else {
		c.tryNearGaps(&s)
	}
	following := c.stops[s.after].next
	c.edit(cluster).node = s.node
	c.join(s.after, cluster)
	c.join(cluster, following)
	c.relabel(s.after, 1, successor >= 0 || predecessor < 0 && random.Below(2) == 0)
}

// tryNearGaps tries the gaps beside the cluster's neighbours, nearest first. If
// the cluster has several nodes, the neighbours' weights rule most gaps out
// before a node is looked at.
func (c *chain) tryNearGaps(s *insertion) {
	count, lists := max(4, insertLookUps/(2+c.Size(s.cluster))), [...][]neighbour{c.inward[s.cluster], c.onward[s.cluster]}
	for side, list := range lists {
		lists[side] = list[:min(count, len(list))]
	}
	s.noted = c.Size(s.cluster) > 1
	if s.noted {
		c.insertions++
		for side, list := range lists {
			c.steps += int64(len(list))
			for _, near := range list {
				n := &c.notes[near.cluster]
				n.least[side], n.stamp[side], s.farthest[side] = near.weight, c.insertions, near.weight
			}
		}
	}
	for i := range max(len(lists[inward]), len(lists[onward])) {
		if i < len(lists[inward]) {
			c.try(s, lists[inward][i].cluster)
		}
		if i < len(lists[onward]) {
			if near := &c.stops[lists[onward][i].cluster]; near.label != absent {
				c.try(s, near.previous)
			}
		}
	}
}

// try considers the gap after a cluster.
func (c *chain) try(s *insertion, after int32) {
	c.steps++
	from := &c.stops[after]
	if from.label < s.low {
		return
	}
	// The gap that closes the tour is also the one before its first cluster.
	if from.label >= s.high && (s.low > 0 || !c.isLast(after)) {
		return
	}
	if s.random != nil && s.random.Below(overlookOneIn) == 0 || s.noted && c.ruledOut(s, after) {
		return
	}
	if node, weight := c.bestBetween(from.node, s.cluster, c.stops[from.next].node); weight-from.weight < s.added {
		s.after, s.node, s.added = after, node, weight-from.weight
	}
}

// ruledOut reports whether a gap has been tried, or cannot beat the best.
func (c *chain) ruledOut(s *insertion, after int32) bool {
	if c.notes[after].triedStamp == c.insertions {
		return true
	}
	c.notes[after].triedStamp = c.insertions
	c.steps += 2
	added := -c.stops[after].weight
	for side, cluster := range [...]int32{after, c.stops[after].next} {
		if n := &c.notes[cluster]; n.stamp[side] == c.insertions {
			added += n.least[side]
		} else {
			added += s.farthest[side]
		}
	}
	return added >= s.added
}

// nearestBound follows pairs from an absent cluster through other absent ones,
// and returns the present one whose label times sign is greatest, or -1.
func (c *chain) nearestBound(cluster int32, pairs [][]int32, sign int64) int32 {
	bound, greatest, passed := int32(-1), int64(math.MinInt64), &c.passed
	passed.add(cluster)
	for i := 0; i < len(passed.list); i++ { //nolint:intrange // the list grows
		others := pairs[passed.list[i]]
		c.steps += 2 + int64(len(others))
		for _, other := range others {
			if label := c.stops[other].label; label == absent {
				passed.add(other)
			} else if sign*label > greatest {
				bound, greatest = other, sign*label
			}
		}
	}
	passed.clear()
	return bound
}
