package precedence

import (
	"cmp"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
)

// merge returns the shorter of two tours, improved by those parts of the other
// that can be taken over alone: it is partition crossover, with a check of the
// precedence for each part. It changes neither tour.
func (c *chain) merge(a, b graph.Tour) graph.Tour {
	if c.Length(b) < c.Length(a) {
		a, b = b, a
	}
	mine, theirs := c.linksOf(a), c.linksOf(b)
	child, steps := slices.Clone(a), 20*int64(len(a))
	swap := func(clusters []int32) {
		for _, at := range clusters {
			mine[at], theirs[at] = theirs[at], mine[at]
		}
	}
	var trial graph.Tour
	for _, part := range c.gainingParts(mine, theirs) {
		swap(part.clusters)
		trial = c.follow(mine, c.ClusterOf(child[0]), trial[:0])
		if len(trial) == len(a) && c.KeptBy(c.Graph, trial) {
			child, trial = trial, child
		} else {
			swap(part.clusters)
		}
		steps += 3 * int64(len(a))
		if steps > maxMergeSteps {
			break
		}
	}
	c.steps += steps
	return child
}

// link is a cluster's node in a tour, and the node after it.
type link struct{ node, next int32 }

func (p *problem) linksOf(t graph.Tour) []link {
	links := make([]link, len(t))
	for i, node := range t {
		links[p.ClusterOf(node)] = link{node, t[(i+1)%len(t)]}
	}
	return links
}

// follow appends the nodes of the ring that a cluster is in.
func (p *problem) follow(links []link, first int32, t graph.Tour) graph.Tour {
	for c := first; len(t) == 0 || c != first; c = p.ClusterOf(links[c].next) {
		t = append(t, links[c].node)
	}
	return t
}

// part is a set of clusters whose links can be taken from another tour, such
// that every cluster is still entered once, at the node where it is left.
type part struct {
	clusters []int32
	gain     int64
}

// gainingParts returns the least such sets that gain, the best first.
func (p *problem) gainingParts(mine, theirs []link) []part {
	myPrevious, theirPrevious := make([]int32, len(mine)), make([]int32, len(mine))
	for c := range int32(len(mine)) {
		myPrevious[p.ClusterOf(mine[c].next)], theirPrevious[p.ClusterOf(theirs[c].next)] = c, c
	}
	var parts []part
	found := newClusterSet(len(mine))
	for seed := range int32(len(mine)) {
		if found.has[seed] || mine[seed] == theirs[seed] {
			continue
		}
		first, gain := len(found.list), int64(0)
		found.add(seed)
		for i := first; i < len(found.list); i++ {
			c := found.list[i]
			gain += p.weight(mine[c].node, mine[c].next) - p.weight(theirs[c].node, theirs[c].next)
			for _, entered := range [...]int32{p.ClusterOf(mine[c].next), p.ClusterOf(theirs[c].next), c} {
				changed := mine[entered].node != theirs[entered].node
				if changed {
					found.add(entered)
				}
				if changed || entered != c {
					found.add(myPrevious[entered])
					found.add(theirPrevious[entered])
				}
			}
		}
		if gain > 0 {
			parts = append(parts, part{slices.Clone(found.list[first:]), gain})
		}
	}
	slices.SortStableFunc(parts, func(a, b part) int { return cmp.Compare(b.gain, a.gain) })
	return parts
}
