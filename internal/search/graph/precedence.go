package graph

import "slices"

// maxReducedClusters bounds the table of which cluster precedes which, at 8 MiB.
const maxReducedClusters = 8192

// Precedence says which of a Graph's clusters must come before which, counting
// from a Tour's first node. The route's ends are part of it: a path's dummy
// precedes its start, a start precedes the rest, and an end follows the rest.
// So a tour that keeps it fits the route. It is immutable.
type Precedence struct {
	// Before and After list each cluster's predecessors and successors. Pairs
	// that follow from other pairs are left out, unless the graph is huge.
	Before, After [][]int32

	words int
	later []uint64 // a bit for each cluster's successors, direct or not; nil if huge
}

// NewPrecedence returns the order that the graph's instance and route ask for.
// The graph must not be Tied.
func NewPrecedence(g *Graph) *Precedence {
	p := newPrecedence(g)
	for _, pair := range g.instance.Precedence() {
		p.add(g.ClusterFor(pair.Before), g.ClusterFor(pair.After))
	}
	if g.end != NoNode {
		p.putLast(g.end, g.RealClusters())
	}
	if g.start != NoNode {
		p.putFirst(g.start, g.RealClusters())
	}
	if g.dummy != NoNode {
		p.putFirst(g.clusterOf[g.dummy], g.Clusters())
	}
	p.reduce()
	return p
}

// StartingAt returns the precedence that asks only for one cluster to be first.
func StartingAt(g *Graph, cluster int32) *Precedence {
	p := newPrecedence(g)
	p.putFirst(cluster, g.Clusters())
	return p
}

func newPrecedence(g *Graph) *Precedence {
	return &Precedence{Before: make([][]int32, g.Clusters()), After: make([][]int32, g.Clusters())}
}

func (p *Precedence) add(before, after int32) {
	p.After[before], p.Before[after] = append(p.After[before], after), append(p.Before[after], before)
}

// putFirst makes a cluster precede all that are numbered below limit.
func (p *Precedence) putFirst(first int32, limit int) {
	for _, c := range p.Firsts() {
		if c != first && int(c) < limit {
			p.add(first, c)
		}
	}
}

// putLast makes a cluster follow all that are numbered below limit.
func (p *Precedence) putLast(last int32, limit int) {
	for c, after := range p.After[:limit] {
		if len(after) == 0 && int32(c) != last {
			p.add(int32(c), last)
		}
	}
}

// Firsts returns the clusters at which a tour may begin.
func (p *Precedence) Firsts() []int32 {
	var firsts []int32
	for c, before := range p.Before {
		if len(before) == 0 {
			firsts = append(firsts, int32(c))
		}
	}
	return firsts
}

// Sorted returns the clusters in an order that keeps the precedence, and is
// near the wanted one: a cluster that comes too early waits for its last predecessor.
func (p *Precedence) Sorted(wanted []int32) []int32 {
	waits := make([]int, len(p.Before)) // for predecessors, and for its own turn
	for c, before := range p.Before {
		waits[c] = len(before) + 1
	}
	sorted := make([]int32, 0, len(wanted))
	release := func(c int32) {
		waits[c]--
		if waits[c] == 0 {
			sorted = append(sorted, c)
		}
	}
	for _, c := range wanted {
		done := len(sorted)
		for release(c); done < len(sorted); done++ {
			for _, successor := range p.After[sorted[done]] {
				release(successor)
			}
		}
	}
	return sorted
}

// reduce drops the pairs that follow from others, in O(m) bit operations for
// each pair that stays.
func (p *Precedence) reduce() {
	m := len(p.After)
	if m > maxReducedClusters {
		return
	}
	rank := make([]int32, m)
	for c := range rank {
		rank[c] = int32(c)
	}
	sorted := p.Sorted(rank)
	for i, c := range sorted {
		rank[c] = int32(i)
	}
	after := p.After
	p.words = (m + 63) / 64
	p.Before, p.After, p.later = make([][]int32, m), make([][]int32, m), make([]uint64, m*p.words)
	for _, c := range slices.Backward(sorted) {
		slices.SortFunc(after[c], func(a, b int32) int { return int(rank[a] - rank[b]) })
		later := p.later[int(c)*p.words:][:p.words]
		for _, successor := range after[c] {
			if p.precedes(c, successor) {
				continue
			}
			p.add(c, successor)
			later[successor/64] |= 1 << (successor % 64)
			for i := range later {
				later[i] |= p.later[int(successor)*p.words+i]
			}
		}
	}
}

func (p *Precedence) precedes(a, b int32) bool {
	return p.later != nil && p.later[int(a)*p.words+int(b/64)]&(1<<(b%64)) != 0
}

// MayFollow is false if no tour can go straight from one cluster to the other,
// not even by the leg that closes it.
func (p *Precedence) MayFollow(from, to int32) bool {
	switch {
	case from == to:
		return false
	case p.precedes(to, from):
		return len(p.After[from]) == 0 && len(p.Before[to]) == 0
	case p.precedes(from, to):
		return slices.Contains(p.Before[to], from)
	}
	return true
}

// KeptBy reports whether a tour that passes Graph.Check keeps the precedence.
func (p *Precedence) KeptBy(g *Graph, t Tour) bool {
	visited := make([]bool, len(t))
	for _, node := range t {
		c := g.clusterOf[node]
		for _, predecessor := range p.Before[c] {
			if !visited[predecessor] {
				return false
			}
		}
		visited[c] = true
	}
	return true
}

// UnpinnedWeight is Weight for a search that keeps a Precedence. That holds the
// route's ends in place, so their arcs at the dummy weigh nothing.
func (g *Graph) UnpinnedWeight(from, to int32) int64 {
	if w := g.Weight(from, to); w != Pinned {
		return w
	}
	return 0
}
