package graph

import (
	"math"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/search/repeatable"
)

// Locator searches the nodes of one cluster by place. It is immutable.
type Locator struct {
	*Graph
	trees []*kdTree // by cluster
}

// NewLocator takes O(n log n) time. The graph must be Placed.
func NewLocator(g *Graph) *Locator {
	l := &Locator{Graph: g, trees: make([]*kdTree, g.RealClusters())}
	for c := range l.trees {
		l.trees[c] = newKDTree(g, g.first[c], g.first[c+1])
	}
	return l
}

// Between returns the node of a cluster that is the least way round between two
// nodes, in straight lines.
func (l *Locator) Between(from, cluster, to int32) int32 {
	return l.trees[cluster].between(l.position(from), l.position(to))
}

// Around returns the node of a cluster that is nearest to a random place. That
// lies around one node, within a share of the distance to another.
func (l *Locator) Around(centre, cluster, other int32, share float64, random *repeatable.Random) int32 {
	at, far := l.position(centre), l.position(other)
	radius := share * math.Sqrt(at.squaredDistance(&far))
	for axis := range at {
		at[axis] += float64(radius * (float64(2*random.Float()) - 1))
	}
	return l.trees[cluster].between(at, at)
}

func (t *kdTree) between(a, b position) int32 {
	s := detourSearch{kdTree: t, a: a, b: b, shortest: math.Inf(1), leaves: maxQueryLeaves}
	s.visit(rootCell)
	return s.best
}

// detourSearch looks for the site with the least sum of distances to a and b.
type detourSearch struct {
	*kdTree
	a, b     position
	best     int32
	shortest float64
	leaves   int // left to visit
}

func (s *detourSearch) visit(index int) {
	if c := &s.cells[index]; c.leaf() {
		for i := c.first; i < c.limit; i++ {
			at := &s.sites[i].at
			if d := math.Sqrt(at.squaredDistance(&s.a)) + math.Sqrt(at.squaredDistance(&s.b)); d < s.shortest {
				s.best, s.shortest = s.sites[i].node, d
			}
		}
		s.leaves--
		return
	}
	children := [...]int{2 * index, 2*index + 1}
	var bounds [2]float64
	for i, child := range children {
		bounds[i] = math.Sqrt(s.cells[child].squaredDistance(&s.a)) + math.Sqrt(s.cells[child].squaredDistance(&s.b))
	}
	nearer := 0
	if bounds[1] < bounds[0] {
		nearer = 1
	}
	for _, i := range [...]int{nearer, 1 - nearer} {
		if bounds[i] < s.shortest && s.leaves > 0 {
			s.visit(children[i])
		}
	}
}

// Only returns the graph of some of the nodes, which must be in increasing order,
// and include the dummy and one of every other cluster. Its node i is nodes[i].
func (g *Graph) Only(nodes []int32) *Graph {
	part := *g
	part.table, part.clusterOf = nil, pick(g.clusterOf, nodes)
	part.original, part.exits, part.plane = pick(g.original, nodes), pick(g.exits, nodes), pick(g.plane, nodes)
	part.ties.mate, part.ties.plane = pick(g.ties.mate, nodes), pick(g.ties.plane, nodes)
	part.first, part.nodes = make([]int32, len(g.first)), len(nodes)
	for i, cluster := range part.clusterOf {
		part.first[cluster+1] = int32(i + 1)
	}
	if g.dummy != NoNode {
		part.dummy = int32(len(nodes) - 1)
	}
	for i, mate := range part.ties.mate {
		if mate != NoNode { // it is alone in its cluster
			part.ties.mate[i] = part.first[g.clusterOf[mate]]
		}
	}
	if part.plane == nil && len(nodes) <= maxTabulatedStops {
		return part.withTable()
	}
	return &part
}

// pick returns the values of those nodes that have one.
func pick[T any](values []T, nodes []int32) (picked []T) {
	picked = slices.Grow(picked, min(len(values), len(nodes)))
	for _, node := range nodes {
		if int(node) < len(values) {
			picked = append(picked, values[node])
		}
	}
	return picked
}
