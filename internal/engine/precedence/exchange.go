package precedence

// exchange swaps the two adjacent stretches that lie between the arcs leaving
// three clusters, given in any order. It reports false, and changes nothing,
// if a cluster of the first stretch must precede one of the second.
//
// It takes time in proportion to the shorter stretch, and looks first where the
// two meet, since clusters that depend on each other are mostly near.
func (c *chain) exchange(i, j, k int32) bool {
	stops := c.stops
	i, j, k = c.inOrder(i, j, k)
	low, middle, high := stops[i].label, stops[j].label, stops[k].label
	early, late, count := j, j, 0
	for ; early != i && late != k; early, count = stops[early].previous, count+1 {
		late = stops[late].next
		if c.anyWithin(c.After[early], middle, high) || c.anyWithin(c.Before[late], low, middle) {
			return false
		}
	}
	afterI, afterJ, afterK := stops[i].next, stops[j].next, stops[k].next
	c.join(i, afterJ)
	c.join(k, afterI)
	c.join(j, afterK)
	if early == i {
		c.relabel(k, count, false)
	} else {
		c.relabel(i, count, false)
	}
	c.touch(i)
	c.touch(j)
	c.touch(k)
	return true
}

// anyWithin reports whether a cluster's label is above low and at most high.
func (c *chain) anyWithin(clusters []int32, low, high int64) bool {
	c.steps += 1 + int64(len(clusters))
	for _, cluster := range clusters {
		if uint64(c.stops[cluster].label-low-1) < uint64(high-low) {
			return true
		}
	}
	return false
}

// improveByExchange looks for an exchange that gains by replacing the arc that
// leaves a. The second new arc is chosen like the first, and the third closes
// the tour; each must leave a gain so far.
func (c *chain) improveByExchange(a int32) bool {
	stops := c.stops
	afterA := stops[a].next
	origin := stops[afterA].label
	for _, first := range c.onward[a] {
		if first.weight >= stops[a].weight {
			break
		}
		c.steps += 2
		afterB := first.cluster
		gain := stops[a].weight - c.arc(a, afterB)
		if gain <= 0 || c.taboo == [2]int32{a, afterB} {
			continue
		}
		b, reached := stops[afterB].previous, uint64(stops[afterB].label-origin)
		gain += stops[b].weight
		for _, second := range c.onward[b] {
			if second.weight >= gain {
				break
			}
			c.steps++
			afterD := second.cluster
			if uint64(stops[afterD].label-origin) <= reached {
				continue // the ring would fall apart
			}
			c.steps += 2
			d := stops[afterD].previous
			if gain-c.arc(b, afterD)+stops[d].weight > c.arc(d, afterA) &&
				c.taboo != [2]int32{b, afterD} && c.taboo != [2]int32{d, afterA} && c.exchange(a, b, d) {
				return true
			}
		}
	}
	return false
}

// inOrder sorts three clusters as the tour has them.
func (c *chain) inOrder(i, j, k int32) (first, second, third int32) {
	stops := c.stops
	if stops[i].label > stops[j].label {
		i, j = j, i
	}
	if stops[j].label > stops[k].label {
		j, k = k, j
	}
	if stops[i].label > stops[j].label {
		i, j = j, i
	}
	return i, j, k
}
