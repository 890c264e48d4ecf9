package assembly

import "slices"

const reach = 2

// chooseNodes picks the best nodes for the clusters within reach steps of the
// edges that changed.
func (c *child) chooseNodes() {
	if c.Nodes() == c.Clusters() {
		return
	}
	for _, cluster := range c.loose {
		if !c.isLoose[cluster] {
			continue
		}
		c.isLoose[cluster] = false
		c.spare = append(c.spare[:0], cluster)
		c.extend(c.links[cluster].beside[before], cluster)
		slices.Reverse(c.spare)
		if c.spare[0] != cluster {
			c.extend(c.links[cluster].onward(c.spare[len(c.spare)-2]), c.spare[0])
		}
		c.chooseAlong(c.spare)
	}
	c.loose = c.loose[:0]
}

// extend lengthens the stretch in spare from next on, until it is reach steps
// past its last loose cluster, or has come round to stop.
func (c *child) extend(next, stop int32) {
	for left := reach; left > 0; left-- {
		from := c.spare[len(c.spare)-1]
		c.spare = append(c.spare, next)
		if next == stop {
			return
		}
		if c.isLoose[next] {
			c.isLoose[next], left = false, reach+1
		}
		next = c.links[next].onward(from)
	}
}

// chooseAlong picks the best nodes between the two ends of a stretch of clusters.
func (c *child) chooseAlong(stretch []int32) {
	var nodes [64]int32
	for len(stretch) > 2 {
		// A cluster of one node parts the problem in two.
		last := 1
		for last < min(len(stretch), len(nodes))-1 && c.Size(stretch[last]) > 1 {
			last++
		}
		if last > 1 {
			for i, cluster := range stretch[:last+1] {
				nodes[i] = c.links[cluster].node
			}
			gain, steps := c.refiner.Refine(nodes[:last+1])
			c.change, c.work = c.change-gain, c.work+steps
			for i := 1; i < last && gain > 0; i++ {
				c.edit(stretch[i]).node = nodes[i]
			}
		}
		stretch = stretch[last:]
	}
}
