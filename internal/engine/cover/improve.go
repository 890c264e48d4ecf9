package cover

import "slices"

// improve applies improving moves at the new edges until none is left.
func (c *cycle) improve() {
	for i := 0; i < len(c.touched); i++ { //nolint:intrange // moves add to the list
		c.dropNeedless()
		stop := c.touched[i]
		if !c.has(stop) || slices.Contains(c.touched[i+1:min(len(c.touched), i+touchedAhead)], stop) {
			continue
		}
		_ = c.swap(stop) || c.swap(c.next[stop]) || c.reverseAfter(stop) || c.reverseUpTo(stop) ||
			c.near != nil && (c.exchange(stop) > 0 || c.bridge(stop, fewTries) > 0)
	}
}

// dropNeedless removes the stops whose clusters others serve, unless they are short cuts.
func (c *cycle) dropNeedless() {
	for _, stop := range c.needless {
		c.drop(stop)
	}
	c.needless = c.needless[:0]
}

func (c *cycle) drop(stop int32) bool {
	if !c.has(stop) || c.sole[stop] > 0 || c.stops < 2 || c.detour(c.previous[stop], stop, c.next[stop]) < 0 {
		return false
	}
	c.remove(stop)
	return true
}

// swap drops a stop, or replaces it with the cheapest node that serves all that only it serves.
func (c *cycle) swap(stop int32) bool {
	if stop == c.dummy {
		return false
	}
	if c.sole[stop] == 0 {
		return c.drop(stop)
	}
	var candidates []int32
	for _, cluster := range c.serves[stop] {
		if c.servers[cluster] == 1 && (candidates == nil || len(c.members[cluster]) < len(candidates)) {
			candidates = c.members[cluster]
		}
	}
	between := func(node int32) int64 {
		if c.stops == 1 {
			return c.weight(node, node)
		}
		return c.weight(c.previous[stop], node) + c.weight(node, c.next[stop])
	}
	best, least := stop, between(stop)
	for _, node := range candidates {
		if weight := between(node); weight < least && c.canReplace(node, stop) {
			best, least = node, weight
		}
	}
	if best == stop {
		return false
	}
	c.insert(best, stop)
	c.remove(stop)
	return true
}

func (c *cycle) canReplace(node, stop int32) bool {
	missing := c.sole[stop]
	for _, cluster := range c.serves[node] {
		if c.servers[cluster] == 1 && c.server[cluster] == stop {
			missing--
		}
	}
	return missing == 0
}

// reverseAfter tries the 2-opt moves that turn round the stops after one.
func (c *cycle) reverseAfter(before int32) bool {
	first := c.next[before]
	gain := c.weight(before, first)
	for size, last := 1, first; size < maxReversal && last != c.dummy && last != before; size++ {
		after := c.next[last]
		edge := c.weight(last, after)
		if last != first && gain+edge > c.weight(before, last)+c.weight(first, after) {
			c.reverse(first, last)
			return true
		}
		if !c.weights.Symmetric() {
			gain += edge - c.weight(after, last)
		}
		last = after
	}
	return false
}

// reverseUpTo tries those that turn round the stops that end with one.
func (c *cycle) reverseUpTo(last int32) bool {
	after := c.next[last]
	gain := c.weight(last, after)
	for size, first := 1, last; size < maxReversal && first != c.dummy && first != after; size++ {
		before := c.previous[first]
		edge := c.weight(before, first)
		if first != last && gain+edge > c.weight(before, last)+c.weight(first, after) {
			c.reverse(first, last)
			return true
		}
		if !c.weights.Symmetric() {
			gain += edge - c.weight(first, before)
		}
		first = before
	}
	return false
}
