package tourfile

import (
	"slices"

	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// completion is a tour on its way to serving every cluster.
type completion struct {
	*gtsp.Instance
	tour gtsp.Tour
	// earlier and later list, for each cluster, those that must come directly before and after it.
	earlier, later map[int][]int
	// fixed holds the arcs that must not be split.
	fixed map[[2]int]bool
}

// complete gives a part of a tour the route's ends, and each missing cluster at its cheapest node and place.
func complete(in *gtsp.Instance, part gtsp.Tour) gtsp.Tour {
	c := completion{in, slices.Clone(part), map[int][]int{}, map[int][]int{}, map[[2]int]bool{}}
	for _, pair := range in.Precedence() {
		c.earlier[pair.After], c.later[pair.Before] = append(c.earlier[pair.After], pair.Before), append(c.later[pair.Before], pair.After)
	}
	for _, chain := range in.Summary().FixedChains {
		for i := 1; i < len(chain); i++ {
			c.fixed[[2]int{chain[i-1], chain[i]}], c.fixed[[2]int{chain[i], chain[i-1]}] = true, true
		}
	}
	c.placeEnds()
	added := map[int]bool{}
	for _, cluster := range (Named{Instance: in}).unserved(c.tour) {
		if !added[cluster] {
			for _, served := range in.ClustersOf(c.insert(cluster)) {
				added[served] = true
			}
		}
	}
	return c.inOrder()
}

func (c *completion) placeEnds() {
	// take removes the tour's stop among nodes, or else offers the first of them.
	take := func(nodes []int) (node, at int) {
		if at = slices.IndexFunc(c.tour, func(node int) bool { return slices.Contains(nodes, node) }); at < 0 {
			return nodes[0], 0
		}
		node = c.tour[at]
		c.tour = slices.Delete(c.tour, at, at+1)
		return node, at
	}
	if starts := c.Summary().Starts; starts != nil {
		start, at := take(starts)
		if c.Route().Open {
			at = 0
		}
		c.tour = slices.Concat([]int{start}, c.tour[at:], c.tour[:at])
	}
	if ends := c.Summary().Ends; ends != nil {
		end, _ := take(ends)
		c.tour = append(c.tour, end)
	}
}

// insert returns the node that it has chosen.
func (c *completion) insert(cluster int) int {
	first, last := c.places(cluster)
	// A long tour gets a quick choice of its node, which the search soon improves.
	const detoursTried = 50_000
	nodes := c.Choices(cluster)
	nodes = nodes[:min(len(nodes), 1+detoursTried/len(c.tour))]
	bestNode, bestPlace, least := nodes[0], first, gtsp.Score{Forbidden: 3}
	for place := first; place <= last; place++ {
		for _, node := range nodes {
			if detour, allowed := c.detour(node, place); allowed && detour.Less(least) {
				bestNode, bestPlace, least = node, place, detour
			}
		}
	}
	c.tour = slices.Insert(c.tour, bestPlace, bestNode)
	return bestNode
}

// places returns the range of indexes that the ends and the precedences leave to a new stop.
func (c *completion) places(cluster int) (first, last int) {
	last = len(c.tour)
	if c.Summary().Starts != nil {
		first = 1
	}
	if c.Summary().Ends != nil {
		last--
	}
	earlier, later := c.earlier[cluster], c.later[cluster]
	end := last
	for place, node := range c.tour {
		if slices.Contains(earlier, c.ClusterOf(node)) {
			first = place + 1
		} else if slices.Contains(later, c.ClusterOf(node)) {
			last = min(last, place)
		}
	}
	first = min(first, end)
	return first, max(first, last)
}

// detour returns what it adds to visit node before the stop at place.
func (c *completion) detour(node, place int) (_ gtsp.Score, allowed bool) {
	stops := len(c.tour)
	before, after := c.tour[(place+stops-1)%stops], c.tour[place%stops]
	switch open := c.Route().Open; {
	case open && place == 0:
		return gtsp.Score{}.Plus(c.Weight(node, after)), true
	case open && place == stops:
		return gtsp.Score{}.Plus(c.Weight(before, node)), true
	}
	with, without := gtsp.Score{}.Plus(c.Weight(before, node)).Plus(c.Weight(node, after)), gtsp.Score{}
	if stops > 1 {
		without = without.Plus(c.Weight(before, after))
	}
	return gtsp.Score{Forbidden: with.Forbidden - without.Forbidden, Weight: with.Weight - without.Weight}, !c.fixed[[2]int{before, after}]
}

// inOrder returns the tour with each stop that a precedence needs earlier moved forward.
func (c *completion) inOrder() (ordered gtsp.Tour) {
	if len(c.earlier) == 0 {
		return c.tour
	}
	waiting := map[int]int{}
	for _, node := range c.tour {
		waiting[c.ClusterOf(node)] = node
	}
	var visit func(cluster int)
	visit = func(cluster int) {
		if node, waits := waiting[cluster]; waits {
			delete(waiting, cluster)
			for _, earlier := range c.earlier[cluster] {
				visit(earlier)
			}
			ordered = append(ordered, node)
		}
	}
	for _, node := range c.tour {
		visit(c.ClusterOf(node))
	}
	return ordered
}
