package cover

import (
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// cycle is a doubly linked tour of stops that knows which clusters each serves.
// Its edits can be undone until commit.
type cycle struct {
	*problem
	next, previous []int32 // by node; NoNode unless it is a stop
	anchor         int32   // any stop, or the dummy on a path
	stops          int     // with the dummy
	length         int64

	servers []int32 // by cluster: how many stops serve it
	server  []int32 // by cluster: the XOR of those stops, so the stop if there is one
	sole    []int32 // by stop: how many clusters no other stop serves

	// What edits have brought about. Later edits may have undone it.
	unserved []int32 // clusters
	needless []int32 // stops
	touched  []int32 // stops at the tail of a new edge

	journal []edit

	trails  []trail
	trailOf []int32 // by node: its index in trails, unless that is stale
}

type edit struct {
	kind    editKind
	a, b, c int32
}

type editKind uint8

const (
	inserted editKind = iota // a
	removed                  // a, from after b
	reversed                 // from a to b, as they stand afterwards
	moved                    // a to b, from after c
)

func newCycle(p *problem) cycle {
	none := []int32{graph.NoNode}
	return cycle{
		problem: p, next: slices.Repeat(none, len(p.serves)), previous: make([]int32, len(p.serves)), sole: make([]int32, len(p.serves)),
		servers: make([]int32, len(p.members)), server: make([]int32, len(p.members)), trailOf: make([]int32, len(p.serves)),
	}
}

func (c *cycle) has(node int32) bool { return c.next[node] != graph.NoNode }

func (c *cycle) link(from, to int32) { c.next[from], c.previous[to] = to, from }

// load makes a valid tour of the instance the cycle.
func (c *cycle) load(t gtsp.Tour) {
	for ; c.stops > 0; c.stops-- {
		stop := c.anchor
		c.anchor, c.next[stop] = c.next[stop], graph.NoNode
		c.unserve(stop)
	}
	c.anchor = int32(t[len(t)-1])
	if c.instance.Route().Open {
		c.anchor = c.dummy
	}
	c.link(c.anchor, c.anchor)
	c.serve(c.anchor)
	c.stops, c.length = 1, c.weight(c.anchor, c.anchor)
	for _, node := range slices.Backward(t) {
		if int32(node) != c.anchor {
			c.insert(int32(node), c.anchor)
		}
	}
	c.commit()
}

// store returns the cycle as a tour of the instance, in the memory of t.
func (c *cycle) store(t gtsp.Tour) gtsp.Tour {
	t = t[:0]
	for i, stop := 0, c.next[c.anchor]; i < c.stops; i, stop = i+1, c.next[stop] {
		if stop != c.dummy {
			t = append(t, int(stop))
		}
	}
	return t
}

func (c *cycle) fitsRoute() bool {
	return !c.has(c.dummy) || c.allowed(c.dummy, c.next[c.dummy]) && c.allowed(c.previous[c.dummy], c.dummy)
}

// detour returns what a stop at node adds between two others.
func (c *cycle) detour(from, node, to int32) int64 {
	return c.weight(from, node) + c.weight(node, to) - c.weight(from, to)
}

func (c *cycle) insert(node, after int32) {
	c.length += c.detour(after, node, c.next[after])
	c.link(node, c.next[after])
	c.link(after, node)
	c.stops++
	c.serve(node)
	c.touched, c.journal = append(c.touched, after, node), append(c.journal, edit{kind: inserted, a: node})
}

// remove takes out a stop that is not the only one.
func (c *cycle) remove(stop int32) {
	before := c.previous[stop]
	c.length -= c.detour(before, stop, c.next[stop])
	c.link(before, c.next[stop])
	c.next[stop] = graph.NoNode
	if c.anchor == stop {
		c.anchor = before
	}
	c.stops--
	c.unserve(stop)
	c.touched, c.journal = append(c.touched, before), append(c.journal, edit{kind: removed, a: stop, b: before})
}

// reverse turns round the stretch from first to last, which leaves out some stop.
func (c *cycle) reverse(first, last int32) {
	before, after := c.previous[first], c.next[last]
	c.length += c.weight(before, last) + c.weight(first, after) - c.weight(before, first) - c.weight(last, after)
	for stop, next := first, c.next[first]; stop != last; {
		following := c.next[next]
		c.length += c.weight(next, stop) - c.weight(stop, next)
		c.link(next, stop)
		stop, next = next, following
	}
	c.link(before, last)
	c.link(first, after)
	c.touched, c.journal = append(c.touched, before, first), append(c.journal, edit{kind: reversed, a: last, b: first})
}

// move puts the stretch from first to last after a stop that is not in it, nor right before it.
func (c *cycle) move(first, last, after int32) {
	before, behind, next := c.previous[first], c.next[last], c.next[after]
	c.length += c.weight(before, behind) + c.weight(after, first) + c.weight(last, next) -
		c.weight(before, first) - c.weight(last, behind) - c.weight(after, next)
	c.link(before, behind)
	c.link(after, first)
	c.link(last, next)
	c.touched, c.journal = append(c.touched, before, after, last), append(c.journal, edit{moved, first, last, before})
}

func (c *cycle) serve(stop int32) {
	for _, cluster := range c.serves[stop] {
		switch other := c.server[cluster]; c.servers[cluster] {
		case 0:
			c.sole[stop]++
		case 1:
			c.sole[other]--
			if c.sole[other] == 0 {
				c.needless = append(c.needless, other)
			}
		}
		c.servers[cluster]++
		c.server[cluster] ^= stop
	}
}

func (c *cycle) unserve(stop int32) {
	c.sole[stop] = 0
	for _, cluster := range c.serves[stop] {
		c.server[cluster] ^= stop
		switch c.servers[cluster]--; c.servers[cluster] {
		case 0:
			c.unserved = append(c.unserved, cluster)
		case 1:
			c.sole[c.server[cluster]]++
		}
	}
}

func (c *cycle) commit() {
	c.journal, c.unserved, c.needless, c.touched = c.journal[:0], c.unserved[:0], c.needless[:0], c.touched[:0]
}

// rollback undoes the edits since the last commit. Another commit must follow.
func (c *cycle) rollback() {
	for _, e := range slices.Backward(c.journal) { // the range is fixed before undoing adds to it
		switch e.kind {
		case inserted:
			c.remove(e.a)
		case removed:
			c.insert(e.a, e.b)
		case reversed:
			c.reverse(e.a, e.b)
		case moved:
			c.move(e.a, e.b, e.c)
		}
	}
}
