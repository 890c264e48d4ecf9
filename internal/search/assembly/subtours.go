package assembly

import (
	"math"
	"slices"
)

// segment is a stretch of the unchanged tour between two cuts, by position.
type segment struct{ first, last, size, subtour int32 }

// leg is a segment as a subtour passes through it.
type leg struct {
	segment  int32
	backward bool
}

// subtour is one of the child's cycles: route[first:limit].
type subtour struct{ first, limit, size int32 }

// findSubtours takes O(k log k) time for k cuts.
func (c *child) findSubtours() {
	slices.Sort(c.cuts)
	c.cuts = slices.Compact(c.cuts)
	c.segments, c.route, c.subtours = c.segments[:0], c.route[:0], c.subtours[:0]
	cut := c.cuts[len(c.cuts)-1] - int32(len(c.order))
	for i, last := range c.cuts {
		first := cut + 1
		if first < 0 {
			first += int32(len(c.order))
		}
		c.segments = append(c.segments, segment{first, last, last - cut, none})
		c.segmentAt[c.order[first]], c.segmentAt[c.order[last]], cut = int32(i), int32(i), last
	}
	for i := range c.segments {
		if c.segments[i].subtour == none {
			c.follow(int32(i))
		}
	}
	c.work += 10 * len(c.cuts)
}

func (c *child) follow(index int32) {
	tour := subtour{first: int32(len(c.route))}
	entry := c.order[c.segments[index].first]
	from := c.links[entry].beside[before]
	for c.segments[index].subtour == none {
		s := &c.segments[index]
		s.subtour, tour.size = int32(len(c.subtours)), tour.size+s.size
		exit, backward := entry, entry != c.order[s.first]
		switch {
		case backward:
			exit, from = c.order[s.first], c.order[c.next(s.first)]
		case s.size > 1:
			exit, from = c.order[s.last], c.order[c.previous(s.last)]
		}
		c.route = append(c.route, leg{index, backward})
		entry, from = c.links[exit].onward(from), exit
		index = c.segmentAt[entry]
	}
	tour.limit = int32(len(c.route))
	c.subtours = append(c.subtours, tour)
}

// exchange is a cycle of four clusters that joins two subtours.
type exchange struct {
	cycle [4]int32
	added int64
}

// joinSmallest joins the smallest subtour to another, by the cheapest exchange
// of two edges between neighbours. It fails if none adds less than most.
func (c *child) joinSmallest(most int64) bool {
	smallest := int32(0)
	for i, t := range c.subtours {
		if t.size < c.subtours[smallest].size {
			smallest = int32(i)
		}
	}
	c.spare = c.spare[:0]
	for _, l := range c.route[c.subtours[smallest].first:c.subtours[smallest].limit] {
		c.spare = c.appendSegment(c.spare, l.segment)
	}
	inside := c.inside
	for _, cluster := range c.spare {
		inside[cluster] = true
	}
	best := exchange{added: most}
	for _, cluster := range c.spare {
		l := &c.links[cluster]
		farthest := int64(math.MinInt64) // until a neighbour is outside, which few are
		for _, n := range c.Of(l.node) {
			if inside[n.Cluster] {
				continue
			}
			if farthest == math.MinInt64 {
				farthest = most + max(c.weight(l.beside[before], cluster), c.weight(cluster, l.beside[after]))
			}
			if n.Weight >= farthest {
				break
			}
			c.tryExchanges(cluster, n.Cluster, &best)
		}
	}
	for _, cluster := range c.spare {
		inside[cluster] = false
	}
	c.work += c.Width() * len(c.spare) / 2
	if best.added == most {
		return false
	}
	c.swap(best.cycle[:])
	return true
}

// tryExchanges tries the exchanges that add an edge from one cluster to another.
func (c *child) tryExchanges(from, to int32, best *exchange) {
	heads, tails := c.links[from].beside[:], c.links[to].beside[:]
	if !c.Symmetric() {
		heads, tails = heads[after:], tails[:after]
	}
	added := c.weight(from, to)
	var opened [2]int64
	for i, tail := range tails {
		opened[i] = added - c.weight(tail, to)
	}
	for _, head := range heads {
		removed := c.weight(from, head)
		for i, tail := range tails {
			if total := opened[i] - removed + c.weight(tail, head); total < best.added {
				*best = exchange{[4]int32{from, head, tail, to}, total}
			}
		}
	}
	c.work += 20
}

func (c *child) appendSegment(clusters []int32, index int32) []int32 {
	s := c.segments[index]
	limit := min(int(s.first+s.size), len(c.order))
	return append(append(clusters, c.order[s.first:limit]...), c.order[:int(s.first+s.size)-limit]...)
}
