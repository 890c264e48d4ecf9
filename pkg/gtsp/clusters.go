package gtsp

import (
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/limit"
)

func singletons(nodes int) [][]int {
	members, clusters := make([]int, nodes), make([][]int, nodes)
	for node := range members {
		members[node] = node
		clusters[node] = members[node : node+1 : node+1]
	}
	return clusters
}

func (in *Instance) adoptClusters(clusters [][]int, nodes int) error {
	in.clusters, in.clusterOf = clusters, slices.Repeat([]int32{-1}, nodes)
	memberships := 0
	for c, members := range clusters {
		if len(members) == 0 {
			return invalid("Clusters", "%v is empty", in.mentionCluster(c))
		}
		memberships += len(members)
		if memberships > limit.Memberships {
			return invalid("Clusters", "with %v, the clusters' sizes add up to more than the limit of %d", in.mentionCluster(c), limit.Memberships)
		}
		for _, node := range members {
			switch {
			case node < 0 || node >= nodes:
				return outOfRange("Clusters", "node", nodes, "%v lists %v, but ", in.mentionCluster(c), numbered("node", node))
			case int(in.clusterOf[node]) == c:
				return invalid("Clusters", "%v lists %v twice", in.mentionCluster(c), numbered("node", node))
			}
			in.clusterOf[node] = int32(c)
		}
	}
	if node := slices.Index(in.clusterOf, -1); node >= 0 {
		return invalid("Clusters", "%v is in no cluster", numbered("node", node))
	}
	if memberships > nodes {
		in.holders = gather(nodes, in.memberships)
		for node := range in.clusterOf {
			in.clusterOf[node] = int32(in.holders.of(node)[0])
		}
	}
	return nil
}

func (in *Instance) memberships(yield func(node, cluster int) bool) {
	for c, members := range in.clusters {
		for _, node := range members {
			if !yield(node, c) {
				return
			}
		}
	}
}

// Clusters returns the number of clusters.
func (in *Instance) Clusters() int { return len(in.clusters) }

// Cluster returns the nodes of cluster c. The caller must not change them.
func (in *Instance) Cluster(c int) []int { return in.clusters[c] }

// ClusterOf returns the cluster that holds node, or the first that does.
func (in *Instance) ClusterOf(node int) int { return int(in.clusterOf[node]) }

// overlaps reports whether some node is in several clusters.
func (in *Instance) overlaps() bool { return !in.holders.empty() }

// ClustersOf returns all the clusters that hold node, in rising order. The
// caller must not change them.
func (in *Instance) ClustersOf(node int) []int {
	if in.overlaps() {
		return in.holders.of(node)
	}
	return []int{in.ClusterOf(node)}
}

func (in *Instance) holds(c, node int) bool { return slices.Contains(in.ClustersOf(node), c) }

// exclusiveGroups numbers the nodes so that two have the same number if no
// tour can visit both.
func (in *Instance) exclusiveGroups() []int32 {
	if !in.overlaps() {
		return in.clusterOf
	}
	groups := make([]int32, in.Nodes())
	for node := range groups {
		groups[node] = int32(node)
	}
	return groups
}
