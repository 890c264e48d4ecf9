package construct

import (
	"cmp"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/internal/search/repeatable"
)

// greedyCandidates is the number of each node's neighbours that greedy looks at.
const greedyCandidates = 6

// suitsGreedy reports whether g is a plain tour or path on a map.
func suitsGreedy(g *graph.Graph) bool {
	return CanRebuild(g) && g.Symmetric() && g.Nodes() == g.Clusters() && g.Frame() == nil
}

// greedy takes the shortest edges that keep the nodes in paths, and then goes from each
// path to the nearest other. A few of those last edges are long, but nearly all the others
// are right, so deep local search ends lower than from an inserted tour.
func greedy(n *graph.Neighbours, random *repeatable.Random) graph.Tour {
	count := int32(n.RealClusters())
	edges := make([]pairing, 0, greedyCandidates*count)
	beside, farEnd := make([][2]int32, count), make([]int32, count)
	for node := range count {
		beside[node], farEnd[node] = [2]int32{graph.NoNode, graph.NoNode}, node
		for _, near := range n.Of(node)[:min(greedyCandidates, len(n.Of(node)))] {
			if node < near.Node && near.Node < count {
				edges = append(edges, pairing{node, near.Node, near.Weight})
			}
		}
	}
	slices.SortFunc(edges, func(a, b pairing) int { return cmp.Compare(a.rank, b.rank) })
	isEnd := func(node int32) bool { return beside[node][1] == graph.NoNode }
	for _, e := range edges {
		if a, b := e.from, e.to; isEnd(a) && isEnd(b) && farEnd[a] != b {
			beside[a], beside[b] = [2]int32{b, beside[a][0]}, [2]int32{a, beside[b][0]}
			farEnd[farEnd[a]], farEnd[farEnd[b]] = farEnd[b], farEnd[a]
		}
	}

	ends := n.NewNodeSet()
	for node := range count {
		if isEnd(node) {
			ends.Add(node)
		}
	}
	t := make(graph.Tour, 0, n.Clusters())
	for last := int32(random.Below(int(count))); len(t) < int(count); last = t[len(t)-1] {
		for first := range ends.Nearest(last, 1) {
			for from, node := graph.NoNode, first; node != graph.NoNode; from, node = node, beside[node][0]^beside[node][1]^from {
				t = append(t, node)
			}
			ends.Remove(first)
			ends.Remove(t[len(t)-1])
		}
	}
	return openedUp(n.Graph, t)
}
