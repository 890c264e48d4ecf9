package assembly

import (
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
)

// link is a cluster's place in a set of cycles: its node, and the clusters
// before and after it. In a symmetric graph those two may be in either order.
type link struct {
	node   int32
	beside [2]int32
}

const before, after = 0, 1

// onward returns the cluster on the other side from one that is beside this.
func (l *link) onward(from int32) int32 { return l.beside[0] ^ l.beside[1] ^ from }

// child is a tour with changes that can be kept or undone. Until its subtours
// are joined, it may be several cycles.
type child struct {
	*graph.Neighbours
	links  []link // by cluster
	change int64  // of the length

	// order and position describe the tour without the changes.
	order    []int32
	position []int32

	saved   []savedLink
	isSaved []bool  // by cluster
	cuts    []int32 // the positions after which an edge is removed
	loose   []int32 // the clusters whose edges changed since nodes were last chosen
	isLoose []bool

	segments  []segment
	segmentAt []int32 // by the cluster at a segment's end
	route     []leg
	subtours  []subtour
	spare     []int32
	inside    []bool // by cluster
	refiner   graph.Refiner
	work      int
}

type savedLink struct {
	cluster int32
	link
}

func newChild(n *graph.Neighbours) child {
	m := n.Clusters()
	return child{
		Neighbours: n, links: make([]link, m), order: make([]int32, m), position: make([]int32, m),
		inside: make([]bool, m), isSaved: make([]bool, m), isLoose: make([]bool, m), segmentAt: make([]int32, m), refiner: graph.Refiner{Graph: n.Graph},
	}
}

func linkTour(g *graph.Graph, links []link, t graph.Tour) {
	node := t[len(t)-1]
	previous, cluster := g.ClusterOf(t[len(t)-2]), g.ClusterOf(node)
	for _, nextNode := range t {
		next := g.ClusterOf(nextNode)
		links[cluster] = link{node, [2]int32{previous, next}}
		previous, cluster, node = cluster, next, nextNode
	}
}

func (c *child) load(t graph.Tour) {
	linkTour(c.Graph, c.links, t)
	for p, node := range t {
		cluster := c.ClusterOf(node)
		c.order[p], c.position[cluster] = cluster, int32(p)
	}
}

func (c *child) store(t graph.Tour) {
	for p, cluster := range c.order {
		t[p] = c.links[cluster].node
	}
}

func (c *child) next(p int32) int32 {
	p++
	if int(p) == len(c.order) {
		return 0
	}
	return p
}

func (c *child) previous(p int32) int32 {
	if p == 0 {
		p = int32(len(c.order))
	}
	return p - 1
}

func (c *child) weight(from, to int32) int64 { return c.Weight(c.links[from].node, c.links[to].node) }

// cutBetween returns the position after which the unchanged tour has an edge, or none.
func (c *child) cutBetween(from, to int32) int32 {
	switch p, q := c.position[from], c.position[to]; {
	case c.next(p) == q:
		return p
	case c.Symmetric() && c.next(q) == p:
		return q
	}
	return none
}

func (c *child) edit(cluster int32) *link {
	if !c.isSaved[cluster] {
		c.isSaved[cluster], c.saved = true, append(c.saved, savedLink{cluster, c.links[cluster]})
	}
	return &c.links[cluster]
}

// swap removes the edges from the even places of a cycle to the odd ones, and
// adds those from each even place to the odd one before it.
func (c *child) swap(cycle []int32) {
	head := cycle[len(cycle)-1]
	for i := 0; i < len(cycle); i += 2 {
		from, to := cycle[i], cycle[i+1]
		c.change += c.weight(from, head) - c.weight(from, to)
		c.relink(from, after, to, head)
		c.relink(to, before, from, cycle[(i+2)%len(cycle)])
		if cut := c.cutBetween(from, to); cut != none {
			c.cuts = append(c.cuts, cut)
		}
		head = to
	}
	c.work += 8 * len(cycle)
}

func (c *child) relink(cluster int32, side int, old, with int32) {
	l := c.edit(cluster)
	if l.beside[side] != old {
		side ^= 1
	}
	l.beside[side] = with
	if !c.isLoose[cluster] {
		c.isLoose[cluster], c.loose = true, append(c.loose, cluster)
	}
}

func (c *child) undo() {
	for _, s := range c.saved {
		c.links[s.cluster] = s.link
	}
	c.forget()
}

func (c *child) forget() {
	for _, s := range c.saved {
		c.isSaved[s.cluster], c.isLoose[s.cluster] = false, false
	}
	c.saved, c.cuts, c.loose, c.change = c.saved[:0], c.cuts[:0], c.loose[:0], 0
}

// keep makes the child, which must be one cycle, the tour. Its longest segment
// stays where it is.
func (c *child) keep() {
	longest := 0
	for i, l := range c.route {
		if c.segments[l.segment].size > c.segments[c.route[longest].segment].size {
			longest = i
		}
	}
	step, turned := 1, c.route[longest].backward
	if turned {
		step = len(c.route) - 1
	}
	c.spare = c.spare[:0]
	for i := (longest + step) % len(c.route); i != longest; i = (i + step) % len(c.route) {
		from := len(c.spare)
		c.spare = c.appendSegment(c.spare, c.route[i].segment)
		if c.route[i].backward != turned {
			slices.Reverse(c.spare[from:])
		}
	}
	p := c.segments[c.route[longest].segment].last
	for _, cluster := range c.spare {
		p = c.next(p)
		c.order[p], c.position[cluster] = cluster, p
	}
	c.work += len(c.spare) / 2
	c.forget()
}

// differences lists the edges that the changes add and remove.
func (c *child) differences(added, removed []edge) (_, _ []edge) {
	for _, s := range c.saved {
		old, now := s.beside, c.links[s.cluster].beside
		if !c.Symmetric() {
			if old[after] != now[after] {
				added, removed = append(added, edge{s.cluster, now[after]}), append(removed, edge{s.cluster, old[after]})
			}
			continue
		}
		for side := range old {
			if to := now[side]; to > s.cluster && to != old[0] && to != old[1] {
				added = append(added, edge{s.cluster, to})
			}
			if to := old[side]; to > s.cluster && to != now[0] && to != now[1] {
				removed = append(removed, edge{s.cluster, to})
			}
		}
	}
	return added, removed
}
