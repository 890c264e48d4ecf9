package precedence

import "github.com/myrmex-gtsp/myrmex/internal/search/graph"

// Labels lie between 0 and lastLabel. A cluster that is out of the tour has
// the label absent.
const (
	lastLabel int64 = 1 << 62
	absent    int64 = -1
	// leastSpacing leaves room for all clusters between any two labels.
	leastSpacing int64 = 1 << 24
)

// stop is a cluster's place in a chain.
type stop struct {
	// label rises along the tour, so that two clusters are compared in one
	// step. It falls only on the leg that closes the tour.
	label          int64
	weight         int64 // of the arc to next
	next, previous int32 // clusters
	node           int32
	saved          bool // the journal has its last committed value
}

type savedStop struct {
	stop
	cluster int32
}

// chain is a tour as a ring of clusters, with changes that can be undone.
type chain struct {
	*problem
	stops []stop
	// length is the tour's Length. While clusters are out, it is less.
	length    int64
	committed int64 // the length before the changes in the journal
	journal   []savedStop
	// steps counts the work done, in units of a few nanoseconds.
	steps int64

	// awake lists the clusters at which local search has yet to look, and
	// unsettled those whose nodes have yet to be chosen anew.
	awake, unsettled clusterSet
	// taboo is an arc that local search must not bring back.
	taboo [2]int32

	// The rest is scratch space.
	stretch, removed []int32
	passed           clusterSet
	ways             []way
	keys             []float64
	rows             [2][]int64
	notes            []note
	insertions       int64 // so far, to stamp the notes
}

func newChain(p *problem) *chain {
	m := p.Clusters()
	largest := 0
	for cluster := range int32(m) {
		largest = max(largest, p.Size(cluster))
	}
	return &chain{
		problem: p, stops: make([]stop, m), awake: newClusterSet(m), unsettled: newClusterSet(m),
		passed: newClusterSet(m), notes: make([]note, m), rows: [2][]int64{make([]int64, largest), make([]int64, largest)},
	}
}

// load takes up a tour that keeps the precedence.
func (c *chain) load(t graph.Tour) {
	c.length = c.Length(t)
	c.committed = c.length
	c.link(t)
}

// link makes a ring of some nodes, and leaves the other clusters out.
func (c *chain) link(t graph.Tour) {
	c.awake.clear()
	c.unsettled.clear()
	for i := range c.stops {
		c.stops[i] = stop{label: absent}
	}
	for i, node := range t {
		next, previous := t[(i+1)%len(t)], t[(i+len(t)-1)%len(t)]
		c.stops[c.ClusterOf(node)] = stop{
			label: c.evenLabel(i), weight: c.weight(node, next), node: node,
			next: c.ClusterOf(next), previous: c.ClusterOf(previous),
		}
	}
	c.journal, c.taboo = c.journal[:0], [2]int32{}
	c.steps += 4 * int64(len(c.stops))
}

func (c *chain) evenLabel(position int) int64 {
	return int64(position+1) * (lastLabel / int64(len(c.stops)+1))
}

// store writes the tour into t, from its first cluster on.
func (c *chain) store(t graph.Tour) graph.Tour {
	t = t[:0]
	for at := c.first(0); len(t) < len(c.stops); at = c.stops[at].next {
		t = append(t, c.stops[at].node)
	}
	c.steps += int64(len(t))
	return t
}

// first finds the tour's first cluster, from any that is in the tour.
func (c *chain) first(from int32) int32 {
	for !c.isFirst(from) {
		from = c.stops[from].previous
	}
	return from
}

func (c *chain) isFirst(at int32) bool { return c.isLast(c.stops[at].previous) }
func (c *chain) isLast(at int32) bool  { return c.stops[c.stops[at].next].label <= c.stops[at].label }

// edit returns a stop that may be changed.
func (c *chain) edit(cluster int32) *stop {
	s := &c.stops[cluster]
	if !s.saved {
		c.journal = append(c.journal, savedStop{*s, cluster})
		s.saved = true
	}
	return s
}

func (c *chain) commit() {
	for _, old := range c.journal {
		c.stops[old.cluster].saved = false
	}
	c.journal, c.committed = c.journal[:0], c.length
}

func (c *chain) rollback() {
	for _, old := range c.journal {
		c.stops[old.cluster] = old.stop
	}
	c.journal, c.length = c.journal[:0], c.committed
}

// join makes one cluster follow another.
func (c *chain) join(from, to int32) {
	a, b := c.edit(from), c.edit(to)
	weight := c.weight(a.node, b.node)
	c.length += weight - a.weight
	a.next, a.weight, b.previous = to, weight, from
	c.steps += 4
}

// choose changes a cluster's node.
func (c *chain) choose(cluster, node int32) {
	s := c.edit(cluster)
	s.node = node
	c.join(s.previous, cluster)
	c.join(cluster, s.next)
}

// arc returns the weight between the nodes of two clusters.
func (c *chain) arc(from, to int32) int64 { return c.weight(c.stops[from].node, c.stops[to].node) }

// relabel labels count clusters that were put into the ring after one cluster.
// If that was the last, they become the first if asFirst is set.
func (c *chain) relabel(after int32, count int, asFirst bool) {
	following := c.stops[after].next
	for range count {
		following = c.stops[following].next
	}
	low, high := c.stops[after].label, c.stops[following].label
	switch {
	case high > low:
	case asFirst:
		low = 0
	default:
		high = lastLabel
	}
	spacing := (high - low) / int64(count+1)
	for at := c.stops[after].next; at != following; at = c.stops[at].next {
		low += spacing
		c.edit(at).label = low
	}
	c.steps += 2 * int64(count)
	if spacing < leastSpacing {
		c.spreadLabels(after)
	}
}

func (c *chain) spreadLabels(from int32) {
	from = c.first(from)
	for i, at := 0, from; i == 0 || at != from; i, at = i+1, c.stops[at].next {
		c.edit(at).label = c.evenLabel(i)
	}
	c.steps += 3 * int64(len(c.stops))
}

// clusterSet is a stack without repeats.
type clusterSet struct {
	list []int32
	has  []bool
}

func newClusterSet(clusters int) clusterSet { return clusterSet{has: make([]bool, clusters)} }

func (s *clusterSet) add(cluster int32) {
	if !s.has[cluster] {
		s.has[cluster], s.list = true, append(s.list, cluster)
	}
}

func (s *clusterSet) pop() int32 {
	cluster := s.list[len(s.list)-1]
	s.has[cluster], s.list = false, s.list[:len(s.list)-1]
	return cluster
}

func (s *clusterSet) clear() {
	for len(s.list) > 0 {
		s.pop()
	}
}
