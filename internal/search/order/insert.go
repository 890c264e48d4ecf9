package order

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

// gap is a place between two clusters, and the best way to fill it.
type gap struct {
	after, node int32
	added       int64
}

// insertion is the search for a cluster's best gap.
type insertion struct {
	cluster int32
	// low and high are the labels of its last predecessor and first successor.
	low, high int64
	best      gap
	// random, if set, makes it overlook some gaps.
	random *repeatable.Random
}

const (
	insertLookUps = 100 // about, for each of the two neighbour lists
	overlookOneIn = 16
)

// insert puts an absent cluster where it adds least, between its last
// predecessor and its first successor. It tries the gaps beside those two and
// beside the cluster's neighbours, or else every gap.
func (c *chain) insert(cluster, anyPresent int32, everyGap bool, random *repeatable.Random) {
	s := insertion{cluster: cluster, low: 0, high: lastLabel, best: gap{added: math.MaxInt64}}
	predecessor, successor := c.limitsOf(cluster)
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
	for at := c.stops[anyPresent].next; everyGap && at != anyPresent; at = c.stops[at].next {
		c.try(&s, at)
	}
	tries := max(4, insertLookUps/(2+c.Size(cluster)))
	for _, near := range c.inward[cluster][:min(tries, len(c.inward[cluster]))] {
		c.try(&s, near.cluster)
	}
	for _, near := range c.onward[cluster][:min(tries, len(c.onward[cluster]))] {
		if stop := &c.stops[near.cluster]; stop.label != absent {
			c.try(&s, stop.previous)
		}
	}
	after, following := s.best.after, c.stops[s.best.after].next
	c.edit(cluster).node = s.best.node
	c.join(after, cluster)
	c.join(cluster, following)
	c.relabel(after, 1, successor >= 0 || predecessor < 0 && random.Below(2) == 0)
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
	if s.random != nil && s.random.Below(overlookOneIn) == 0 {
		return
	}
	c.steps += 2 * int64(c.Size(s.cluster))
	if node, weight := c.bestBetween(from.node, s.cluster, c.stops[from.next].node); weight-from.weight < s.best.added {
		s.best = gap{after, node, weight - from.weight}
	}
}

// limitsOf returns the last cluster in the ring that must precede an absent
// one, and the first that must follow it. Each is -1 if there is none.
func (c *chain) limitsOf(cluster int32) (predecessor, successor int32) {
	return c.nearestBound(cluster, c.Before, 1), c.nearestBound(cluster, c.After, -1)
}

// nearestBound follows pairs through absent clusters, and returns the present
// one whose label times sign is greatest.
func (c *chain) nearestBound(cluster int32, pairs [][]int32, sign int64) int32 {
	bound, greatest, passed := int32(-1), int64(math.MinInt64), &c.passed
	passed.add(cluster)
	for i := 0; i < len(passed.list); i++ {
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
