package precedence

// improveByReversal looks for a stretch to turn round, so that a cheaper arc
// replaces the one that leaves a.
func (c *chain) improveByReversal(a int32) bool {
	stops := c.stops
	for _, near := range c.onward[a] {
		if near.weight >= stops[a].weight {
			break
		}
		c.steps += 3
		i, j := a, near.cluster
		if stops[i].label > stops[j].label {
			i, j = j, i
		}
		gain := stops[i].weight + stops[j].weight - c.arc(i, j) - c.arc(stops[i].next, stops[j].next)
		if gain > 0 && stops[i].next != j && c.taboo != [2]int32{i, j} && c.reversalCost(i, j, gain) < gain {
			c.reverse(i, j)
			return true
		}
	}
	return false
}

// reversalCost returns what the arcs inside the stretch after i and up to j
// cost more when turned round. It returns limit if the precedence forbids the
// turn, or the cost is far above limit on the way.
func (c *chain) reversalCost(i, j int32, limit int64) (cost int64) {
	low, high := c.stops[i].label, c.stops[j].label
	for at := c.stops[i].next; at != j; at = c.stops[at].next {
		if c.anyWithin(c.After[at], low, high) || cost/2 > limit {
			return limit
		}
		cost += c.arc(c.stops[at].next, at) - c.stops[at].weight
		c.steps += 2
	}
	return cost
}

// reverse turns round the stretch after i and up to j, as far as the precedence
// allows: a cluster that would come too early waits for its last predecessor.
func (c *chain) reverse(i, j int32) {
	const waiting = absent - 1
	following := c.stops[j].next
	c.stretch = c.stretch[:0]
	for at := j; at != i; at = c.stops[at].previous {
		c.stretch = append(c.stretch, at)
		c.edit(at).label = absent
	}
	placed := c.removed[:0]
	place := func(cluster int32) {
		if c.stops[cluster].label == waiting && !c.anyWithin(c.Before[cluster], waiting-1, absent) {
			c.stops[cluster].label, placed = 0, append(placed, cluster)
		}
	}
	for _, cluster := range c.stretch {
		done := len(placed)
		c.stops[cluster].label = waiting
		for place(cluster); done < len(placed); done++ {
			for _, successor := range c.After[placed[done]] {
				place(successor)
			}
		}
	}
	c.removed = placed
	c.removed = append(c.removed, following)
	from := i
	for _, to := range c.removed {
		turned := c.stops[to].next == from
		c.join(from, to)
		if !turned || from == i || to == following {
			c.touch(from)
		}
		from = to
	}
	c.relabel(i, len(placed), false)
}
