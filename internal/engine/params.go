package engine

import (
	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// These suit an engine whose ants each change a few edges, in 10 to 20 µs.
const (
	// Epochs start short, so that small instances answer in milliseconds, and grow
	// until the exchange between them is a small part of the time.
	firstEpoch, longestEpoch = 1000, 60_000
	// An epoch visits every cluster, up to mostVisited.
	mostVisited = 3 * longestEpoch
	// The default stall waits longer where a few clusters have many nodes to choose
	// from, since an iteration there is only a few ants.
	stallForEachNode, longestStall = 40, 50_000
	// bytesForEachNode covers the graph and its neighbour lists.
	bytesForEachNode = 400
)

// GraphBytes estimates the memory of an instance's graph, with its table and neighbour lists.
func GraphBytes(in *gtsp.Instance) int64 {
	return graph.TableBytes(in) + bytesForEachNode*int64(graph.MostNodes(in))
}

// Annealing returns the traits that the engines with such ants have in common.
func Annealing(name string, in *gtsp.Instance) Traits {
	nodes, clusters := int64(graph.MostNodes(in)), int64(in.Clusters())
	return Traits{
		Name: name, Iteration: clusters, Stall: min(stallForEachNode*int64(in.Nodes()), longestStall), Cools: true,
		ShortestEpoch: max(firstEpoch, min(clusters, mostVisited)), LongestEpoch: longestEpoch,
		ProblemBytes: GraphBytes(in), EpochBytes: 100*nodes + 600*clusters,
	}
}
