package construct

import (
	"math"

	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/internal/search/repeatable"
)

// NearestNeighbour completes a path by going to the nearest node of any
// unvisited cluster, again and again. With a generator, it overlooks one
// neighbour in ten. It takes O(m·n) time at worst.
func NearestNeighbour(n *graph.Neighbours, start graph.Tour, random *repeatable.Random) graph.Tour {
	t, visited := append(make(graph.Tour, 0, n.Clusters()), start...), make([]bool, n.Clusters())
	for _, node := range start {
		visited[n.ClusterOf(node)] = true
	}
	for len(t) < cap(t) {
		from := t[len(t)-1]
		visited[n.ClusterOf(from)] = true
		t = append(t, nearestUnvisited(n, from, visited, random))
	}
	return n.WithEndsInPlace(t)
}

// Walk is NearestNeighbour from a random node.
func Walk(n *graph.Neighbours, random *repeatable.Random) graph.Tour {
	return NearestNeighbour(n, graph.Tour{int32(random.Below(n.Nodes()))}, random)
}

func nearestUnvisited(n *graph.Neighbours, from int32, visited []bool, random *repeatable.Random) (nearest int32) {
	for _, near := range n.Of(from) {
		if !visited[near.Cluster] && near.Node != n.Dummy() && (random == nil || random.Below(10) > 0) {
			return near.Node
		}
	}
	shortest := int64(math.MaxInt64)
	for cluster, done := range visited {
		if done {
			continue
		}
		node, weight := n.NearestMember(from, int32(cluster))
		if node == n.Dummy() { // it is near everything, so it comes last
			weight = math.MaxInt64 - 1
		}
		if weight < shortest {
			nearest, shortest = node, weight
		}
	}
	return nearest
}
