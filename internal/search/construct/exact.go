package construct

import (
	"math"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// maxExactSteps bounds Exact to some tens of milliseconds.
const maxExactSteps = 40_000_000

// Exact returns an optimal tour by dynamic programming over sets of clusters
// (Held and Karp), or nil if the graph is too large to solve at once.
func Exact(g *graph.Graph) graph.Tour {
	m := g.Clusters()
	if m == 1 {
		return bestLoneNode(g)
	}
	if g.Instance().Summary().Overlaps {
		return exactCover(g)
	}
	home := int32(0)
	for c := range int32(m) {
		if g.Size(c) < g.Size(home) {
			home = c
		}
	}
	first, limit := g.Members(home)
	others := float64(g.Nodes() - int(limit-first))
	steps := float64(limit-first) * others * math.Ldexp(1, min(m-1, 64))
	if m > 2 {
		steps *= others
	}
	if steps > maxExactSteps {
		return nil
	}
	p := subsetPaths{Graph: g.Tabulated(), home: home, lengths: make([]int64, g.Nodes()<<(m-1))}
	var best graph.Tour
	for start := first; start < limit; start++ {
		if t := p.shortestCycle(start); best == nil || g.Length(t) < g.Length(best) {
			best = t
		}
	}
	return best
}

func bestLoneNode(g *graph.Graph) graph.Tour {
	var best graph.Tour
	lowest := gtsp.Score{Forbidden: math.MaxInt}
	for node := range int32(g.Nodes()) {
		if score, err := g.Instance().Score(g.Export(graph.Tour{node})); err == nil && score.Less(lowest) {
			best, lowest = graph.Tour{node}, score
		}
	}
	return best
}

// subsetPaths holds, for each set of clusters other than home and each node in
// them, the shortest path from a start in home through that set to the node.
type subsetPaths struct {
	*graph.Graph
	home    int32
	lengths []int64
}

func (p *subsetPaths) shortestCycle(start int32) graph.Tour {
	all := 1<<(p.Clusters()-1) - 1
	for set := 1; set <= all; set++ {
		for node, bit := range p.nodesIn(set) {
			if set == bit {
				p.lengths[set*p.Nodes()+int(node)] = p.Weight(start, node)
			} else {
				_, _, p.lengths[set*p.Nodes()+int(node)] = p.lastBefore(node, set&^bit)
			}
		}
	}
	t := graph.Tour{start}
	for set := all; set != 0; {
		node, bit, _ := p.lastBefore(t[len(t)-1], set)
		t, set = append(t, node), set&^bit
	}
	slices.Reverse(t)
	return t
}

// lastBefore finds the end of the shortest path through set and on to a node.
func (p *subsetPaths) lastBefore(to int32, set int) (last int32, lastBit int, shortest int64) {
	shortest = math.MaxInt64
	for node, bit := range p.nodesIn(set) {
		if length := p.lengths[set*p.Nodes()+int(node)] + p.Weight(node, to); length < shortest {
			last, lastBit, shortest = node, bit, length
		}
	}
	return last, lastBit, shortest
}

// nodesIn yields the nodes of a set's clusters, each with its cluster's bit.
func (p *subsetPaths) nodesIn(set int) func(yield func(node int32, bit int) bool) {
	return func(yield func(int32, int) bool) {
		for i, bit := int32(0), 1; bit <= set; i, bit = i+1, bit<<1 {
			if set&bit == 0 {
				continue
			}
			cluster := i
			if i >= p.home {
				cluster++
			}
			for node, limit := p.Members(cluster); node < limit; node++ {
				if !yield(node, bit) {
					return
				}
			}
		}
	}
}
