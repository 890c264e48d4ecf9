// Package cover is the engine for overlapping clusters. Its tours hold only the
// stops, so one move drops or swaps a stop for all the clusters that it serves,
// and a tour's length is its true cost whatever the weights.
package cover

import (
	"context"

	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// problem is a graph prepared for the search. Its nodes are the instance's, and
// one more, the dummy, that closes a path. It is immutable.
type problem struct {
	graph    *graph.Graph
	instance *gtsp.Instance
	weights  *graph.Graph // between the instance's nodes
	dummy    int32
	// members and serves are by the graph's cluster and by node. The graph has a
	// cluster for a fixed end, so a tour cannot lose that either.
	members, serves [][]int32
	shortCuts
}

func newProblem(ctx context.Context, g *graph.Graph) (*problem, error) {
	in := g.Instance()
	p := &problem{graph: g, instance: in, dummy: int32(in.Nodes()), serves: append(g.Copies(), nil), members: make([][]int32, g.RealClusters())}
	nodes := make([]int, in.Nodes())
	for node := range nodes {
		nodes[node] = node
		for i, duplicate := range p.serves[node] {
			c := g.ClusterOf(duplicate)
			p.serves[node][i], p.members[c] = c, append(p.members[c], int32(node))
		}
	}
	p.weights = g.Stops(nodes, false)
	if !hasShortCuts(in) {
		return p, nil
	}
	return p, p.findShortCuts(ctx)
}

func (p *problem) weight(from, to int32) int64 {
	if from != to && from != p.dummy && to != p.dummy {
		return p.weights.Weight(from, to)
	}
	return p.endWeight(from, to)
}

// way estimates what it will cost to get from one node to another.
func (p *problem) way(from, to int32) int64 {
	if p.ways != nil {
		return p.ways[from][to]
	}
	return p.weight(from, to)
}

func (p *problem) tuning() tuning {
	if p.near != nil && !p.graph.Placed() {
		return rugged
	}
	return smooth
}

// endWeight weighs an arc at the dummy, or from a lone stop to itself.
func (p *problem) endWeight(from, to int32) int64 {
	switch {
	case !p.allowed(from, to):
		return 2 * p.graph.Penalty()
	case from == p.dummy:
		return 0
	}
	return p.instance.NodeWeight(int(from))
}

// allowed reports whether an arc fits the route.
func (p *problem) allowed(from, to int32) bool {
	if from == p.dummy {
		return to == p.dummy || graph.CanStart(p.instance, int(to))
	}
	return to != p.dummy || graph.CanEnd(p.instance, int(from))
}

// Suits reports whether an instance is better searched here than by its copies.
// Copies suit many clusters that share few nodes, unless a node is a short
// cut: a tour of copies would take a shared one twice, and has no room for an extra stop.
func Suits(in *gtsp.Instance) bool {
	return in.Summary().Overlaps &&
		(in.Clusters() <= fewClusters || float64(graph.MostNodes(in)) > manyCopies*float64(in.Nodes()) || hasShortCuts(in))
}
