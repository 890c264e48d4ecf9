package precedence

import (
	"math"

	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
)

// way is the shortest path found to a node.
type way struct {
	length int64
	node   int32
	before int32 // an index into ways
}

// settle chooses nodes anew around the unsettled clusters.
func (c *chain) settle() {
	set := &c.unsettled
	for _, cluster := range set.list { // only those that were there before the loop
		set.add(c.stops[cluster].previous)
		set.add(c.stops[cluster].next)
	}
	if len(set.list) == len(c.stops) {
		set.pop() // a path needs ends
	}
	for _, cluster := range set.list {
		if before := c.stops[cluster].previous; !set.has[before] {
			c.stretch = c.stretch[:0]
			for at := cluster; set.has[at]; at = c.stops[at].next {
				c.stretch = append(c.stretch, at)
			}
			c.chooseAlong(c.stretch, settleLookUps)
		}
	}
	set.clear()
}

// chooseEverywhere picks the best nodes for the whole tour. It is exact, but for
// huge clusters, if the smallest cluster has one node.
func (c *chain) chooseEverywhere() {
	fixed := int32(0)
	for cluster := range int32(len(c.stops)) {
		if c.Size(cluster) < c.Size(fixed) {
			fixed = cluster
		}
	}
	c.stretch = c.stretch[:0]
	for at := c.stops[fixed].next; at != fixed; at = c.stops[at].next {
		c.stretch = append(c.stretch, at)
	}
	c.chooseAlong(c.stretch, everywhereLookUps)
}

// chooseAlong picks the best nodes for a stretch of the tour, between the nodes
// before and after it. Where a step from one cluster to the next would take
// more than lookUps, it goes on only from the nodes that are reached cheapest,
// and from the one that the tour has.
func (c *chain) chooseAlong(stretch []int32, lookUps int) {
	before, after := &c.stops[c.stops[stretch[0]].previous], &c.stops[c.stops[stretch[len(stretch)-1]].next]
	ways, layer, current := c.ways[:0], 0, before.weight
	ways = append(ways, way{node: before.node})
	for _, cluster := range stretch {
		stop, next := &c.stops[cluster], len(ways)
		for node, limit := c.Members(cluster); node < limit; node++ {
			ways = append(ways, way{length: math.MaxInt64, node: node})
		}
		c.extend(ways, layer, next)
		if room := max(3, lookUps/c.Size(stop.next)); len(ways)-next > room {
			ways = ways[:next+c.narrow(ways[next:], room, stop)]
		}
		layer, current = next, current+stop.weight
	}
	ways = append(ways, way{length: math.MaxInt64, node: after.node})
	c.extend(ways, layer, len(ways)-1)
	c.ways = ways
	if ways[len(ways)-1].length >= current {
		return
	}
	for i, w := len(stretch)-1, ways[len(ways)-1]; i >= 0; i-- {
		w = ways[w.before]
		if w.node != c.stops[stretch[i]].node {
			c.choose(stretch[i], w.node)
			c.awake.add(stretch[i])
			c.awake.add(c.stops[stretch[i]].previous)
		}
	}
}

// extend finds the shortest ways to the consecutive nodes of ways[next:] from
// those of ways[layer:next].
func (c *chain) extend(ways []way, layer, next int) {
	targets := ways[next:]
	c.steps += int64((next-layer)*len(targets)) + 4
	for i := layer; i < next; i++ {
		from := ways[i]
		for t, w := range c.weightsFrom(from.node, targets[0].node, len(targets), c.rows[0]) {
			length, before := targets[t].length, targets[t].before
			w += from.length
			if w < length {
				length, before = w, int32(i)
			}
			targets[t].length, targets[t].before = length, before
		}
	}
}

// narrow moves to the front the way to a stop's own node and the ways that are
// shortest on to the next stop's node, and returns how many these are.
func (c *chain) narrow(ways []way, room int, s *stop) int {
	own := s.node - ways[0].node
	ways[0], ways[own] = ways[own], ways[0]
	keys := c.keys[:0]
	for _, w := range ways[1:] {
		keys = append(keys, float64(w.length+c.weight(w.node, c.stops[s.next].node)))
	}
	graph.SplitAtRank(keys, ways[1:], room-1)
	c.keys, c.steps = keys, c.steps+4*int64(len(ways))
	return room
}

// weightsFrom returns the weights from a node to count consecutive nodes of one
// cluster, in the table or else in the given space.
func (c *chain) weightsFrom(from, first int32, count int, space []int64) []int64 {
	if c.table != nil {
		return c.table[int(from)*c.nodes+int(first):][:count]
	}
	c.WeightsFrom(from, first, space[:count])
	return space[:count]
}

// bestBetween returns the node of a cluster that is cheapest between two nodes.
func (c *chain) bestBetween(from, cluster, to int32) (best int32, weight int64) {
	first, limit := c.Members(cluster)
	weight, c.steps = math.MaxInt64, c.steps+2*int64(limit-first)
	inward := c.weightsFrom(from, first, int(limit-first), c.rows[0])
	if c.Symmetric() {
		for i, w := range c.weightsFrom(to, first, len(inward), c.rows[1]) {
			w += inward[i]
			if w < weight {
				best, weight = first+int32(i), w
			}
		}
		return best, weight
	}
	for i, w := range inward {
		w += c.weight(first+int32(i), to)
		if w < weight {
			best, weight = first+int32(i), w
		}
	}
	return best, weight
}
