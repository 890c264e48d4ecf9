// Package cross makes one tour from several.
package cross

import (
	"cmp"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
)

// Partition merges tours by partition crossover (Whitley, Hains and Howe). The
// edges in which two tours differ fall into connected parts, and a child takes
// each part from the parent in which it is cheaper, if that leaves one cycle.
type Partition struct {
	*graph.Graph
	a, b  links
	child links
	part  []int32 // by cluster: a union-find forest, or sameInBoth
	parts []part  // by the cluster at a part's root
	// inA and inB list the clusters of the unsettled parts in each tour's order.
	inA, inB []int32
	exit     []int32
	gaining  []int32
	traced   graph.Tour
}

type part struct {
	gain    int64 // of b's edges over a's
	tangled bool  // whether the tours pair its entries and exits differently
}

const (
	sameInBoth = -1
	// maxTangledTries bounds the parts that are tested by tracing the whole tour.
	maxTangledTries = 6
)

// NewPartition returns a Partition that reuses its memory from one merge to the next.
func NewPartition(g *graph.Graph) *Partition {
	m := g.Clusters()
	return &Partition{
		Graph: g, a: make(links, m), b: make(links, m), child: make(links, m),
		part: make([]int32, m), parts: make([]part, m), exit: make([]int32, m),
	}
}

// Merge improves a with parts of b, to at most the length of either, and returns how
// much shorter it became. It takes O(m) time.
func (x *Partition) Merge(a, b graph.Tour) int64 {
	if len(a) < 4 { // too few edges to tell apart
		gain := max(0, x.Length(a)-x.Length(b))
		if gain > 0 {
			copy(a, b)
		}
		return gain
	}
	linkTour(x.Graph, x.a, a)
	linkTour(x.Graph, x.b, b)
	x.findParts(a, b)
	copy(x.child, x.a)
	gain := x.takeUntangled()
	gain += x.takeTangled()
	if gain > 0 {
		trace(x.Graph, a[:0], x.child, x.ClusterOf(a[0]))
	}
	return gain
}

func (x *Partition) findParts(a, b graph.Tour) {
	for c := range x.part {
		x.part[c] = sameInBoth
	}
	x.joinAlong(x.a, x.b, +1)
	x.joinAlong(x.b, x.a, -1)
	x.inA, x.inB = x.differing(x.inA[:0], a), x.differing(x.inB[:0], b)
}

// joinAlong joins the ends of each edge that is in l and not in other.
func (x *Partition) joinAlong(l, other links, sign int64) {
	for c := range int32(len(l)) {
		if shares(x.Graph, other, l, c) {
			continue
		}
		from, to := x.root(c), x.root(l[c].next)
		if from != to {
			x.part[to] = from
			x.parts[from].gain += x.parts[to].gain
		}
		x.parts[from].gain += sign * x.Weight(l[c].node, l[l[c].next].node)
	}
}

func (x *Partition) root(c int32) int32 {
	if x.part[c] == sameInBoth {
		x.part[c], x.parts[c] = c, part{}
	}
	for x.part[c] != c {
		x.part[c] = x.part[x.part[c]]
		c = x.part[c]
	}
	return c
}

func (x *Partition) differing(clusters []int32, t graph.Tour) []int32 {
	for _, node := range t {
		if c := x.ClusterOf(node); x.part[c] != sameInBoth {
			x.part[c] = x.root(c)
			clusters = append(clusters, c)
		}
	}
	return clusters
}

// takeUntangled settles the parts that both tours enter and leave by the same
// pairs of clusters: those can be swapped whatever becomes of the others.
// Leaving them out may untangle the parts around them.
func (x *Partition) takeUntangled() (gain int64) {
	const passes = 4
	for range passes {
		for _, c := range x.inA {
			x.exit[c], x.parts[c].tangled = sameInBoth, false
		}
		for entry, exit := range x.runs(x.inA) {
			x.exit[entry] = exit
			if x.Symmetric() {
				x.exit[exit] = entry
			}
		}
		for entry, exit := range x.runs(x.inB) {
			if x.exit[entry] != exit {
				x.parts[x.part[entry]].tangled = true
			}
		}
		before := len(x.inA)
		for _, c := range x.inA {
			if p := x.parts[x.part[c]]; !p.tangled && p.gain > 0 {
				x.child[c] = x.b[c]
				if x.part[c] == c {
					gain += p.gain
				}
			}
		}
		settled := func(c int32) bool { return !x.parts[x.part[c]].tangled }
		x.inA, x.inB = slices.DeleteFunc(x.inA, settled), slices.DeleteFunc(x.inB, settled)
		if len(x.inA) == before {
			break
		}
	}
	return gain
}

// runs yields the first and last cluster of each run of one part in a cyclic list.
func (x *Partition) runs(clusters []int32) func(yield func(entry, exit int32) bool) {
	return func(yield func(entry, exit int32) bool) {
		first, entry := sameInBoth, int32(sameInBoth)
		for i := 1; i < len(clusters)+1+max(first, 0); i++ {
			last, c := clusters[(i-1)%len(clusters)], clusters[i%len(clusters)]
			if x.part[last] == x.part[c] {
				continue
			}
			if first == sameInBoth {
				first = i
			} else if !yield(entry, last) {
				return
			}
			entry = c
		}
	}
}

// takeTangled tries the most promising of the other parts one by one, or takes
// them all together, which is always a tour.
func (x *Partition) takeTangled() (gain int64) {
	var together int64
	x.gaining = x.gaining[:0]
	for _, c := range x.inA {
		if x.part[c] == c {
			together += x.parts[c].gain
			if x.parts[c].gain > 0 {
				x.gaining = append(x.gaining, c)
			}
		}
	}
	slices.SortStableFunc(x.gaining, func(p, q int32) int { return cmp.Compare(x.parts[q].gain, x.parts[p].gain) })
	for _, root := range x.gaining[:min(len(x.gaining), maxTangledTries)] {
		x.adopt(root, x.b)
		x.traced = trace(x.Graph, x.traced[:0], x.child, root)
		if len(x.traced) == len(x.child) {
			gain += x.parts[root].gain
		} else {
			x.adopt(root, x.a)
		}
	}
	if together <= gain {
		return gain
	}
	for _, c := range x.inA {
		x.child[c] = x.b[c]
	}
	return together
}

func (x *Partition) adopt(root int32, parent links) {
	for _, c := range x.inA {
		if x.part[c] == root {
			x.child[c] = parent[c]
		}
	}
}
