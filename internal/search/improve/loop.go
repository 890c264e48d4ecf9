package improve

import (
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
)

// Visit is a cluster and the node by which the tour visits it.
type Visit struct{ Cluster, Node int32 }

// loop is a cycle with its weights: edges[i] leads from visits[i] to the next.
type loop struct {
	visits []Visit
	edges  []int64
}

func (l *loop) clear() { l.visits, l.edges = l.visits[:0], l.edges[:0] }

func (l *loop) reserve(count int) {
	l.visits, l.edges = slices.Grow(l.visits, count), slices.Grow(l.edges, count)
}

func (l *loop) push(v Visit, edge int64) {
	l.visits, l.edges = append(l.visits, v), append(l.edges, edge)
}

func (l *loop) set(from *loop) {
	l.visits, l.edges = append(l.visits[:0], from.visits...), append(l.edges[:0], from.edges...)
}

// Len returns the number of clusters in the cycle.
func (l *loop) Len() int { return len(l.visits) }

// At returns the visit at a position.
func (l *loop) At(p int) Visit { return l.visits[p] }

// Edge returns the weight of the edge after p.
func (l *loop) Edge(p int) int64 { return l.edges[p] }

// Next returns the position after p.
func (l *loop) Next(p int) int {
	p++
	if p == len(l.visits) {
		return 0
	}
	return p
}

// previous returns the position before p.
func (l *loop) previous(p int) int {
	if p == 0 {
		p = len(l.visits)
	}
	return p - 1
}

// ahead returns the number of steps forward from one position to another.
func (l *loop) ahead(from, to int) int {
	steps := to - from
	return steps + len(l.visits)&(steps>>63)
}

// Pinned reports whether an edge at p must stay, and with it the node.
func (l *loop) Pinned(p int) bool {
	return l.edges[p] == graph.Pinned || l.edges[l.previous(p)] == graph.Pinned
}

func (l *loop) fill(g *graph.Graph, t graph.Tour) {
	l.clear()
	l.reserve(len(t))
	for i, node := range t {
		weight := g.Weight(node, t[(i+1)%len(t)])
		if g.IsBypass(weight) {
			weight = graph.Pinned
		}
		l.push(Visit{g.ClusterOf(node), node}, weight)
	}
}

// Store writes the cycle's nodes to t.
func (l *loop) Store(t graph.Tour) {
	for p, v := range l.visits {
		t[p] = v.Node
	}
}

// Direction is a way round the window.
type Direction bool

// The directions. Only a symmetric graph can be searched backward.
const (
	forward  Direction = true
	backward Direction = false
)

// Step returns the position one step from p, and the position after which the
// edge between the two lies.
func (l *loop) Step(p int, d Direction) (to, edge int) {
	if d == forward {
		return l.Next(p), p
	}
	p = l.previous(p)
	return p, p
}

// steps returns the number of steps in direction d from one position to another.
func (l *loop) steps(from, to int, d Direction) int {
	if d == backward {
		from, to = to, from
	}
	return l.ahead(from, to)
}
