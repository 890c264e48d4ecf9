package search

import (
	"math"

	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// position places a node in a space where nearer means cheaper: as given, or
// on the unit sphere.
type position [3]float64

func (p *position) squaredDistance(q *position) float64 {
	x, y, z := p[0]-q[0], p[1]-q[1], p[2]-q[2]
	return float64(x*x) + float64(y*y) + float64(z*z)
}

func (g *Graph) position(node int32) position {
	p := g.instance.Points()[g.original[node]]
	metric, _ := g.instance.Metric()
	if !metric.Spherical() {
		return position{p.X, p.Y, p.Z}
	}
	return onSphere(metric, p)
}

func onSphere(metric gtsp.Metric, p gtsp.Point) position {
	latitude, longitude := metric.Degrees(p)
	sinLat, cosLat := math.Sincos(latitude * math.Pi / 180)
	sinLon, cosLon := math.Sincos(longitude * math.Pi / 180)
	return position{cosLat * sinLon, sinLat, cosLat * cosLon}
}

type site struct {
	at            position
	node, cluster int32
}

// cell is a box around some sites. The children of cell i are 2i and 2i+1.
type cell struct {
	low, high    position
	first, limit int32
	cluster      int32 // that of all its sites, or mixedClusters
}

const (
	mixedClusters = -1
	rootCell      = 1
	leafSites     = 12
)

func (c *cell) leaf() bool { return c.limit-c.first <= leafSites }

func (c *cell) squaredDistance(p *position) float64 {
	var sum float64
	for axis := range p {
		if d := c.low[axis] - p[axis]; d > 0 {
			sum += float64(d * d)
		} else if d := p[axis] - c.high[axis]; d > 0 {
			sum += float64(d * d)
		}
	}
	return sum
}

// kdTree finds the nodes near a position.
type kdTree struct {
	sites []site
	cells []cell
}

// newKDTree takes O(n log n) time.
func newKDTree(g *Graph) *kdTree {
	t := &kdTree{sites: make([]site, len(g.original))}
	for node := range t.sites {
		t.sites[node] = site{g.position(int32(node)), int32(node), g.clusterOf[node]}
	}
	leaves := 1
	for leaves*leafSites < len(t.sites) {
		leaves *= 2
	}
	t.cells = make([]cell, 2*leaves)
	t.build(rootCell, 0, int32(len(t.sites)), make([]float64, len(t.sites)))
	return t
}

func (t *kdTree) build(index int, first, limit int32, keys []float64) {
	sites := t.sites[first:limit]
	c := cell{low: sites[0].at, high: sites[0].at, first: first, limit: limit, cluster: sites[0].cluster}
	for i := range sites {
		for axis, v := range &sites[i].at {
			if v < c.low[axis] {
				c.low[axis] = v
			} else if v > c.high[axis] {
				c.high[axis] = v
			}
		}
		if sites[i].cluster != c.cluster {
			c.cluster = mixedClusters
		}
	}
	t.cells[index] = c
	if c.leaf() {
		return
	}
	widest := 0
	for axis := range c.low {
		if c.high[axis]-c.low[axis] > c.high[widest]-c.low[widest] {
			widest = axis
		}
	}
	for i := range sites {
		keys[i] = sites[i].at[widest]
	}
	splitAtRank(keys[:len(sites)], sites, len(sites)/2)
	middle := first + int32(len(sites)/2)
	t.build(2*index, first, middle, keys)
	t.build(2*index+1, middle, limit, keys)
}

// splitAtRank reorders keys, and items with them, so that no key before rank
// is greater than one from rank on.
func splitAtRank[T any](keys []float64, items []T, rank int) {
	for low, high := 0, len(keys)-1; low < high; {
		a, b, c := keys[low], keys[rank], keys[high]
		pivot := max(min(a, b), min(max(a, b), c))
		i, j := low, high
		for i <= j {
			for keys[i] < pivot {
				i++
			}
			for keys[j] > pivot {
				j--
			}
			if i <= j {
				keys[i], keys[j] = keys[j], keys[i]
				items[i], items[j] = items[j], items[i]
				i, j = i+1, j-1
			}
		}
		if j < rank {
			low = i
		}
		if rank < i {
			high = j
		}
	}
}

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
	only *siteSet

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

// quadrantOf has bit 0 set if p is right of origin, and bit 1 if it is above.
func quadrantOf(origin, p *position) int {
	quadrant := 0
	for axis := range 2 {
		if p[axis] > origin[axis] {
			quadrant |= 1 << axis
		}
	}
	return quadrant
}

func (c *cell) touches(origin *position, quadrant int) bool {
	return quadrantOf(origin, &c.high)&quadrant == quadrant && quadrantOf(origin, &c.low)&^quadrant == 0
}

// siteSet is a growing subset of a tree's sites.
type siteSet struct {
	tree   *kdTree
	nodes  []bool
	cells  []bool  // whether a cell holds any member
	siteOf []int32 // each node's index in the tree's sites
}

func newSiteSet(t *kdTree) *siteSet {
	s := &siteSet{t, make([]bool, len(t.sites)), make([]bool, len(t.cells)), make([]int32, len(t.sites))}
	for i := range t.sites {
		s.siteOf[t.sites[i].node] = int32(i)
	}
	return s
}

func (s *siteSet) add(node int32) {
	s.nodes[node] = true
	for index := rootCell; ; {
		s.cells[index] = true
		if s.tree.cells[index].leaf() {
			return
		}
		if index *= 2; s.siteOf[node] >= s.tree.cells[index].limit {
			index++
		}
	}
}
