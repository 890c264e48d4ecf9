package construct

import (
	"math"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
)

// nodeSet holds the nodes of a growing tour.
type nodeSet interface {
	Add(node int32)
	// appendNear appends a few members that are cheap to go to from a node.
	appendNear(near []int32, node int32) []int32
}

func newNodeSet(n *graph.Neighbours) nodeSet {
	if n.Placed() {
		return placedSet{n.NewNodeSet()}
	}
	return &listedSet{Neighbours: n, memberOf: slices.Repeat([]int32{graph.NoNode}, n.Clusters())}
}

// placedSet goes by coordinates.
type placedSet struct{ *graph.NodeSet }

func (s placedSet) appendNear(near []int32, node int32) []int32 {
	const count = 3
	return slices.AppendSeq(near, s.Nearest(node, count))
}

// listedSet goes by the lists of neighbours. While it is small they seldom name a
// member, and it scans for the nearest.
type listedSet struct {
	*graph.Neighbours
	members  []int32
	memberOf []int32 // by cluster
}

func (s *listedSet) Add(node int32) {
	s.members, s.memberOf[s.ClusterOf(node)] = append(s.members, node), node
}

func (s *listedSet) appendNear(near []int32, node int32) []int32 {
	before := len(near)
	for _, neighbour := range s.Of(node) {
		if member := s.memberOf[neighbour.Cluster]; member != graph.NoNode {
			near = append(near, member)
		}
	}
	if len(near) == before {
		return append(near, s.scan(node))
	}
	return near
}

func (s *listedSet) scan(node int32) (nearest int32) {
	shortest := int64(math.MaxInt64)
	for _, member := range s.members {
		if weight := s.Weight(node, member); weight < shortest {
			nearest, shortest = member, weight
		}
	}
	return nearest
}
