package construct

import (
	"cmp"
	"context"
	"math"
	"math/bits"
	"slices"
)

// findReach returns, for each node and then each cluster, the clusters that a chain
// of arcs from it can visit. Where all tours begin in one cluster, a chain ends there.
func (b *Beam) findReach() []uint64 {
	g := b.graph
	r := reachFinder{Beam: b, home: -1, sets: make([]uint64, (g.Nodes()+g.Clusters())*b.words), ranks: make([]int, g.Nodes())}
	if firsts := b.precedence.Firsts(); len(firsts) == 1 {
		r.home = firsts[0]
	}
	for node := range int32(g.Nodes()) {
		if r.ranks[node] == 0 {
			r.visit(node)
		}
		for i, word := range r.setOf(node) {
			r.setOf(int32(g.Nodes()) + g.ClusterOf(node))[i] |= word
		}
	}
	return r.sets
}

// visit is one of a cluster's nodes.
type visit struct {
	node int32
	// slack is the most by which an arc from the node listed before costs more than
	// the same arc from this one. It is noSlack if that node lacks such an arc.
	slack int64
}

const noSlack = math.MaxInt64

// orderVisits fills lateness and visits.
func (b *Beam) orderVisits(ctx context.Context) {
	g := b.graph
	b.lateness, b.visits = make([]int32, g.Nodes()), make([][]visit, g.Clusters())
	for c := int32(0); int(c) < g.Clusters() && ctx.Err() == nil; c++ {
		var visits []visit
		for from, limit := g.Members(c); from < limit; from++ {
			for to := range int32(g.Nodes()) {
				if g.ClusterOf(to) != c && b.weight(from, to) >= b.missing {
					b.lateness[from]++
				}
			}
			visits = append(visits, visit{from, noSlack})
		}
		slices.SortStableFunc(visits, func(x, y visit) int { return cmp.Compare(b.lateness[x.node], b.lateness[y.node]) })
		for i := 1; i < len(visits); i++ {
			visits[i].slack = b.slack(visits[i-1].node, visits[i].node)
		}
		b.visits[c] = visits
	}
}

func (b *Beam) slack(early, late int32) int64 {
	g, slack := b.graph, int64(math.MinInt64)
	for to := range int32(g.Nodes()) {
		if w := b.weight(late, to); w < b.missing && g.ClusterOf(to) != g.ClusterOf(late) {
			if b.weight(early, to) >= b.missing {
				return noSlack
			}
			slack = max(slack, b.weight(early, to)-w)
		}
	}
	if slack == math.MinInt64 {
		return noSlack
	}
	return slack
}

// reachFinder is Tarjan's search for strongly connected components: the nodes
// of one component reach the same clusters.
type reachFinder struct {
	*Beam
	home  int32
	sets  []uint64
	ranks []int // 0 before a node's visit, then its height in stack, and at last beyond any
	stack []int32
}

func (r *reachFinder) setOf(node int32) []uint64 { return r.sets[int(node)*r.words:][:r.words] }

func (r *reachFinder) visit(from int32) {
	g, set := r.graph, r.setOf(from)
	r.stack = append(r.stack, from)
	height := len(r.stack)
	r.ranks[from] = height
	put(set, g.ClusterOf(from))
	for to := range int32(g.Nodes()) {
		c := g.ClusterOf(to)
		if c == r.home || r.weight(from, to) >= r.missing || !r.precedence.MayFollow(g.ClusterOf(from), c) {
			continue
		}
		if r.ranks[to] == 0 {
			r.visit(to)
		}
		r.ranks[from] = min(r.ranks[from], r.ranks[to])
		for i, word := range r.setOf(to) {
			set[i] |= word
		}
	}
	if r.ranks[from] == height {
		for _, member := range r.stack[height-1:] {
			copy(r.setOf(member), set)
			r.ranks[member] = g.Nodes() + 1
		}
		r.stack = r.stack[:height-1]
	}
}

// reachesRest reports whether every cluster is visited or can be reached from
// a node, or from a cluster whose number is added to that of the nodes.
func (b *Beam) reachesRest(node int32, visited []uint64) bool {
	count := 0
	for i, word := range b.reach[int(node)*b.words:][:b.words] {
		count += bits.OnesCount64(word | visited[i])
	}
	return count == b.graph.Clusters()
}

// LeadsForward reports whether many nodes cannot reach every cluster, as under
// time windows. Only then does the beam see dead ends before it is in them.
func (b *Beam) LeadsForward() bool {
	if b.reach == nil {
		return false
	}
	firsts, late := make([]uint64, b.words), 0
	for _, c := range b.precedence.Firsts() {
		put(firsts, c)
	}
	for node := range int32(b.graph.Nodes()) {
		if !b.reachesRest(node, firsts) {
			late++
		}
	}
	return late > b.graph.Nodes()/4
}
