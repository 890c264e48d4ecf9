package graph

import (
	"slices"

	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// chains holds the paths that an instance's fixed edges form. The search never
// sees the inside of one, so it cannot break it. A chain that may run either way
// becomes its two ends, with a tie between them. Any other becomes one node: a
// one-way chain, which is entered at its first end and left at its last, or one
// that begins or ends a path, of which only the inner end counts.
type chains struct {
	// from has, for the instance's number of each such node, the chain that it
	// stands for, in the order of a tour that meets that node before its mate.
	from   map[int32][]int
	weight int64 // of all their edges
}

// addChainEnds is addClusters for an instance with fixed edges.
func (g *Graph) addChainEnds() {
	in := g.instance
	g.chains.from = map[int32][]int{}
	chainIn := make([][]int, in.Clusters())
	for _, chain := range in.Summary().FixedChains {
		for i, node := range chain {
			chainIn[in.ClusterOf(node)] = chain
			if i > 0 {
				g.chains.weight += in.Weight(chain[i-1], node)
			}
		}
	}
	start, end := in.Summary().StartCluster, in.Summary().EndCluster
	if !in.Route().Open {
		start = -1 // a cycle can begin anywhere
	}
	for _, c := range g.places.alongCurve(in.Clusters(), func(c int) int { return in.Choices(c)[0] }) {
		first, last := int(c), int(c)
		switch chain := chainIn[c]; {
		case chain == nil:
			g.addCluster(in.Choices(first)...)
		case in.ClusterOf(chain[0]) == first:
			last = in.ClusterOf(chain[len(chain)-1])
			g.addChain(chain, start == first || start == last, end == first || end == last, start == last || end == first)
		default:
			continue
		}
		switch added := int32(g.Clusters() - 1); {
		case start == first || start == last:
			g.start = added
		case end == first || end == last:
			g.end = added
		}
	}
	if g.symmetric {
		g.tieChainEnds()
		return
	}
	g.exits = slices.Clone(g.original)
	for node, entry := range g.original {
		if chain := g.chains.from[entry]; chain != nil {
			g.exits[node] = int32(chain[len(chain)-1])
		}
	}
}

// addChain adds the nodes for a chain, which may hold a path's start or end. If
// so, backwards says that the path runs against the chain's order.
func (g *Graph) addChain(chain []int, starts, ends, backwards bool) {
	add := func(entry int, visits []int) {
		g.addCluster(entry)
		g.chains.from[int32(entry)] = visits
	}
	reversed := slices.Clone(chain)
	slices.Reverse(reversed)
	if backwards {
		chain = reversed
	}
	switch first, last := chain[0], chain[len(chain)-1]; {
	case g.symmetric && starts:
		add(last, chain)
	case !g.symmetric || ends:
		add(first, chain)
	default:
		add(first, chain)
		add(last, reversed)
	}
}

// tieChainEnds ties each two nodes that stand for the same chain.
func (g *Graph) tieChainEnds() {
	mate := slices.Repeat([]int32{NoNode}, len(g.original))
	for node := int32(1); int(node) < len(mate); node++ {
		if chain := g.chains.from[g.original[node]]; chain != nil && chain[len(chain)-1] == int(g.original[node-1]) {
			mate[node-1], mate[node] = node, node-1
			g.ties.mate = mate
			g.ties.count++
		}
	}
}

func (g *Graph) importChains(t gtsp.Tour) Tour {
	renumbered := g.renumbered()
	cycle := make(Tour, 0, g.Clusters())
	for _, source := range t {
		if node := renumbered[source]; int(g.original[node]) == source { // not inside a chain
			cycle = append(cycle, node)
		}
	}
	return cycle
}

func (g *Graph) exportChains(t Tour) gtsp.Tour {
	t = g.withTies(t)
	tour := make(gtsp.Tour, 0, g.instance.Clusters())
	for i, node := range t {
		switch chain := g.chains.from[g.original[node]]; {
		case chain == nil:
			tour = append(tour, int(g.original[node]))
		case i == 0 || g.Mate(node) != t[i-1]:
			tour = append(tour, chain...)
		}
	}
	return tour
}
