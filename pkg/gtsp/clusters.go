package gtsp

import (
	"fmt"
	"slices"
)

// MaxMemberships is the largest sum of the clusters' sizes.
const MaxMemberships = 2 * MaxNodes

// ClusterError reports a fault in one of a Problem's clusters, so that a
// reader can point at the line it came from.
type ClusterError struct {
	Cluster int // -1 if a node is in no cluster
	Cause   string
}

func (e *ClusterError) Error() string { return e.Cause }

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
			return &ClusterError{c, in.ClusterName(c) + " is empty"}
		}
		if memberships += len(members); memberships > MaxMemberships {
			return &ClusterError{c, fmt.Sprintf("the clusters' sizes add up to more than the limit of %d", MaxMemberships)}
		}
		for _, node := range members {
			switch {
			case node < 0 || node >= nodes:
				return &ClusterError{c, fmt.Sprintf("%s lists node %d, but nodes run from 1 to %d", in.ClusterName(c), node+1, nodes)}
			case int(in.clusterOf[node]) == c:
				return &ClusterError{c, fmt.Sprintf("%s lists node %d twice", in.ClusterName(c), node+1)}
			}
			in.clusterOf[node] = int32(c)
		}
	}
	if node := slices.Index(in.clusterOf, -1); node >= 0 {
		return &ClusterError{-1, fmt.Sprintf("node %d is in no cluster", node+1)}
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

// Overlaps reports whether some node is in several clusters.
func (in *Instance) Overlaps() bool { return !in.holders.empty() }

// ClustersOf returns all the clusters that hold node, in rising order. The
// caller must not change them.
func (in *Instance) ClustersOf(node int) []int {
	if in.Overlaps() {
		return in.holders.of(node)
	}
	return []int{in.ClusterOf(node)}
}

func (in *Instance) holds(c, node int) bool { return slices.Contains(in.ClustersOf(node), c) }

// exclusiveGroups numbers the nodes so that two have the same number if no
// tour can visit both.
func (in *Instance) exclusiveGroups() []int32 {
	if !in.Overlaps() {
		return in.clusterOf
	}
	groups := make([]int32, in.Nodes())
	for node := range groups {
		groups[node] = int32(node)
	}
	return groups
}

// ClusterName returns what a message calls cluster c: `cluster "glue"` if the
// Problem had ClusterNames, and otherwise `cluster 3`.
func (in *Instance) ClusterName(c int) string {
	if c < len(in.names) && in.names[c] != "" {
		return fmt.Sprintf("cluster %.80q", in.names[c])
	}
	return fmt.Sprintf("cluster %d", c+1)
}
