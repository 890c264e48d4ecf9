package graph

import (
	"math"
	"slices"
)

type match struct {
	site     *site
	distance float64 // squared
}

// query finds the nearest site of each of the nearest clusters but its own.
type query struct {
	tree *kdTree
	from site
	want int
	// quadrant, unless anyQuadrant, keeps to one quarter of the plane.
	quadrant int
	// only, if set, keeps to some of the nodes.
	only *NodeSet

	found  []match // nearest first
	radius float64 // squared; no farther site can be a match
	leaves int     // left to visit
}

const (
	anyQuadrant = -1
	// maxQueryLeaves bounds a query among a few huge, interleaved clusters.
	maxQueryLeaves = 200
)

func (q *query) run(from site, want, quadrant int) []match {
	q.from, q.want, q.quadrant = from, want, quadrant
	q.found, q.radius, q.leaves = q.found[:0], math.Inf(1), maxQueryLeaves
	q.visit(rootCell, 0)
	return q.found
}

// spread gives the quadrants that have too few of the last run's matches their nearest
// sites, in place of the farthest from those that have more than enough.
func (q *query) spread(matches []match, perQuadrant int) {
	var counts [4]int
	countOf := func(m match) *int { return &counts[quadrantOf(&q.from.at, &m.site.at)] }
	for _, m := range matches {
		*countOf(m)++
	}
	last := len(matches) - 1
	for quadrant := range counts {
		if counts[quadrant] >= perQuadrant {
			continue
		}
		for _, far := range q.run(q.from, perQuadrant, quadrant) {
			if counts[quadrant] == perQuadrant || slices.ContainsFunc(matches, func(m match) bool { return m.site.cluster == far.site.cluster }) {
				continue
			}
			for *countOf(matches[last]) <= perQuadrant {
				last--
			}
			*countOf(matches[last])--
			matches[last] = far
			counts[quadrant]++
		}
	}
}

func (q *query) visit(index int, distance float64) {
	c := &q.tree.cells[index]
	if distance >= q.radius || q.leaves == 0 || q.excludes(index, c, distance) {
		return
	}
	if c.leaf() {
		q.leaves--
		for i := c.first; i < c.limit; i++ {
			s := &q.tree.sites[i]
			if d := s.at.squaredDistance(&q.from.at); d < q.radius && s.cluster != q.from.cluster {
				q.offer(match{s, d})
			}
		}
		return
	}
	near, far := 2*index, 2*index+1
	toNear, toFar := q.tree.cells[near].squaredDistance(&q.from.at), q.tree.cells[far].squaredDistance(&q.from.at)
	if toFar < toNear {
		near, far, toNear, toFar = far, near, toFar, toNear
	}
	q.visit(near, toNear)
	q.visit(far, toFar)
}

func (q *query) excludes(index int, c *cell, distance float64) bool {
	if q.only != nil && !q.only.cells[index] || q.quadrant != anyQuadrant && !c.touches(&q.from.at, q.quadrant) {
		return true
	}
	if c.cluster == mixedClusters {
		return false
	}
	for _, m := range q.found {
		if m.site.cluster == c.cluster {
			return m.distance <= distance
		}
	}
	return c.cluster == q.from.cluster
}

func (q *query) offer(m match) {
	if q.only != nil && !q.only.nodes[m.site.node] || q.quadrant != anyQuadrant && quadrantOf(&q.from.at, &m.site.at) != q.quadrant {
		return
	}
	at := 0
	for at < len(q.found) && q.found[at].site.cluster != m.site.cluster {
		at++
	}
	switch {
	case at == q.want:
		at--
	case at == len(q.found):
		q.found = append(q.found, m)
	case q.found[at].distance <= m.distance:
		return
	}
	for ; at > 0 && q.found[at-1].distance > m.distance; at-- {
		q.found[at] = q.found[at-1]
	}
	q.found[at] = m
	if len(q.found) == q.want {
		q.radius = q.found[q.want-1].distance
	}
}

// quadrantOf has bit 0 set if p is right of origin, and bit 1 if it is above. Each
// quadrant has one half of an axis, so that on a grid they are all alike.
func quadrantOf(origin, p *position) (quadrant int) {
	x, y := p[0]-origin[0], p[1]-origin[1]
	if x > 0 || x == 0 && y < 0 {
		quadrant = 1
	}
	if y > 0 || y == 0 && x > 0 {
		quadrant |= 2
	}
	return quadrant
}

func (c *cell) touches(origin *position, quadrant int) bool {
	for axis := range 2 {
		if beyond := quadrant>>axis&1 == 1; beyond && c.high[axis] < origin[axis] || !beyond && c.low[axis] > origin[axis] {
			return false
		}
	}
	return true
}
