package exact

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

const (
	// never is the weight of an arc that no tour may use. Two of them do not wrap.
	never int64 = 1 << 61
	// beyondAnyTour is more than any tour weighs, and less than any that has such an arc.
	beyondAnyTour = never / 2
)

// set has a bit for each of some clusters or nodes.
type set uint64

const setSize = 64

func (s set) size() int { return bits.OnesCount64(uint64(s)) }

func (s set) members(yield func(int) bool) {
	for ; s != 0 && yield(bits.TrailingZeros64(uint64(s))); s &= s - 1 {
	}
}

// matrix holds a weight for each two nodes.
type matrix [][]int64

func newMatrix(nodes int, weight func(from, to int32) int64) matrix {
	m := slices.Collect(slices.Chunk(make([]int64, nodes*nodes), nodes))
	for from, row := range m {
		for to := range row {
			row[to] = weight(int32(from), int32(to))
		}
	}
	return m
}

// problem asks for the shortest cycle that has one of the homes, covers all clusters,
// and has no node twice. Its nodes are the graph's or, where clusters overlap, the
// instance's and a path's dummy.
type problem struct {
	graph    *graph.Graph
	overlaps bool
	dummy    int32
	homes    []int32 // the dummy, or the smallest cluster, which then has no bit
	covers   []set   // by node
	all      set
	weight   func(from, to int32) int64
}

// newProblem returns nil if the clusters do not fit a set.
func newProblem(g *graph.Graph) *problem {
	p := &problem{graph: g, overlaps: g.Instance().Summary().Overlaps, dummy: g.Dummy()}
	p.covers, p.weight = make([]set, g.Nodes()), p.graphWeight
	clusters := make([][]int32, g.RealClusters())
	if p.overlaps {
		p.covers, p.weight = make([]set, g.Instance().Nodes()), p.instanceWeight
		clusters = g.Originals()
		if p.dummy != graph.NoNode {
			p.dummy, p.covers = int32(len(p.covers)), append(p.covers, 0)
		}
	} else {
		for node := range int32(g.Nodes()) {
			if c := g.ClusterOf(node); node != p.dummy {
				clusters[c] = append(clusters[c], node)
			}
		}
	}
	if p.dummy != graph.NoNode {
		clusters = slices.Insert(clusters, 0, []int32{p.dummy})
	}
	slices.SortStableFunc(clusters, func(a, b []int32) int { return cmp.Compare(len(a), len(b)) })
	if !p.number(clusters) {
		return nil
	}
	return p
}

// number makes the first cluster the homes, and gives the others their bits. It leaves
// out those that hold all of an earlier one, since every tour serves them anyway.
func (p *problem) number(clusters [][]int32) (fits bool) {
	var sizes []int
	for _, members := range clusters {
		missing := slices.Clone(sizes)
		for _, node := range members {
			for c := range p.covers[node].members {
				missing[c]--
			}
		}
		if slices.Contains(missing, 0) {
			continue
		}
		if len(sizes) == setSize {
			return false
		}
		for _, node := range members {
			p.covers[node] |= 1 << len(sizes)
		}
		sizes = append(sizes, len(members))
	}
	for node := range p.covers {
		p.covers[node] >>= 1
	}
	p.homes, p.all = clusters[0], 1<<(len(sizes)-1)-1
	return true
}

func (p *problem) nodes() int { return len(p.covers) }

func (p *problem) graphWeight(from, to int32) int64 {
	g := p.graph
	if start, end := g.EndClusters(); p.dummy != graph.NoNode &&
		(start != graph.NoNode && (from == p.dummy) != (g.ClusterOf(to) == start) || end != graph.NoNode && (to == p.dummy) != (g.ClusterOf(from) == end)) {
		return never
	}
	if w := g.UnpinnedWeight(from, to); g.ClusterOf(from) != g.ClusterOf(to) && !g.Forbids(from, to) {
		return w
	}
	return never
}

func (p *problem) instanceWeight(from, to int32) int64 {
	switch in := p.graph.Instance(); {
	case from == p.dummy:
		if to != p.dummy && graph.CanStart(in, int(to)) {
			return 0
		}
	case to == p.dummy:
		if graph.CanEnd(in, int(from)) {
			return in.NodeWeight(int(from))
		}
	case from == to: // a lone stop
		return in.NodeWeight(int(from))
	default:
		return min(in.Weight(int(from), int(to)), never)
	}
	return never
}

// tour converts a cycle that begins at a home.
func (p *problem) tour(cycle []int32) graph.Tour {
	if p.dummy != graph.NoNode && cycle != nil {
		cycle = append(cycle[1:], p.dummy)
	}
	if !p.overlaps || cycle == nil {
		return cycle
	}
	var stops gtsp.Tour
	for _, node := range cycle {
		if node != p.dummy {
			stops = append(stops, int(node))
		}
	}
	return p.graph.ImportWhole(stops)
}
