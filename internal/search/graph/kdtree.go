package graph

// position places a node in a space where nearer means cheaper: as given, or
// on the unit sphere.
type position [3]float64

func (p *position) squaredDistance(q *position) float64 {
	x, y, z := p[0]-q[0], p[1]-q[1], p[2]-q[2]
	return float64(x*x) + float64(y*y) + float64(z*z)
}

func (g *Graph) position(node int32) position {
	return g.places.position(g.places.points[g.original[node]])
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

// newKDTree holds the nodes from first to limit-1. It takes O(n log n) time.
func newKDTree(g *Graph, first, limit int32) *kdTree {
	t := &kdTree{sites: make([]site, limit-first)}
	for node := first; node < limit; node++ {
		t.sites[node-first] = site{g.position(node), node, g.clusterOf[node]}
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
	SplitAtRank(keys[:len(sites)], sites, len(sites)/2)
	middle := first + int32(len(sites)/2)
	t.build(2*index, first, middle, keys)
	t.build(2*index+1, middle, limit, keys)
}

// SplitAtRank reorders keys, and items with them, so that no key before rank
// is greater than one from rank on.
func SplitAtRank[T any](keys []float64, items []T, rank int) {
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

// lean says how much nearer node is to a than to b. The difference of squares
// makes straight borders in the plane.
func (g *Graph) lean(node, a, b int32) float64 {
	toA, toB := g.Weight(a, node), g.Weight(b, node)
	if g.plane == nil && g.Placed() {
		// Forbidden arcs all weigh the same, but their ends still have places.
		p, pa, pb := g.position(node), g.position(a), g.position(b)
		return p.squaredDistance(&pa) - p.squaredDistance(&pb)
	}
	return float64(toA-toB) * float64(toA+toB)
}
