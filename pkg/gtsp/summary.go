package gtsp

import "slices"

// Summary says what kind of problem an instance is, for choosing how to solve it.
// The caller must not change what it refers to.
type Summary struct {
	// Symmetric says that a tour may as well run backwards: every arc between
	// clusters costs the same both ways, and no fixed edge is one-way.
	Symmetric bool
	// Forbids says that an arc may be Forbidden, Overlaps that some node is in
	// several clusters, and Ordered that some cluster must come before another.
	Forbids, Overlaps, Ordered bool
	// StopCosts says that the weights of arcs include a NodeWeight.
	StopCosts bool
	// StartCluster and EndCluster hold the route's ends, whether it names them or a
	// node of them. They are -1 for a free end.
	StartCluster, EndCluster int
	// Starts and Ends list, sorted, the nodes at which the route lets a tour begin
	// and end. They are nil for a free end.
	Starts, Ends []int
	// FixedChains are the paths that the fixed edges form, each in the direction of
	// its edges if they are one-way. A tour has each chain in one piece. If the edges
	// are a whole closed tour, its last one is left out.
	FixedChains [][]int
	// WeightBound bounds the magnitude of every allowed weight.
	WeightBound int64
	// Bytes estimates the memory that the instance takes.
	Bytes int64
}

// Summary returns what kind of problem the instance is.
func (in *Instance) Summary() Summary { return in.summary }

// summarize is the last step in making an instance.
func (in *Instance) summarize() {
	in.summary = Summary{
		Symmetric: !in.weights.asymmetric, Forbids: in.weights.forbids, Overlaps: in.overlaps(), Ordered: in.ordered(),
		StartCluster: in.clusterAt(in.start()), EndCluster: in.clusterAt(in.end()),
		Starts: in.nodesAt(in.start()), Ends: in.nodesAt(in.end()),
		WeightBound: in.weights.largest, Bytes: int64(in.bytes()), StopCosts: in.nodeWeights != nil,
	}
	if in.fixed != nil {
		in.summary.FixedChains = in.fixed.chains
	}
}

func (in *Instance) nodesAt(t terminal) []int {
	switch {
	case t.node != nil:
		both := in.directions(*t.node)
		return slices.Compact(both[:])
	case t.cluster != nil:
		return slices.Sorted(slices.Values(in.clusters[*t.cluster]))
	}
	return nil
}

func (in *Instance) bytes() int {
	size := 12*in.Nodes() + 24*in.Clusters() + 8*len(in.nodeWeights) +
		in.holders.bytes() + in.predecessors.bytes() + in.successors.bytes() + in.drawing.bytes() + in.fixed.bytes() + in.routing.bytes()
	if in.matrix != nil {
		return size + 4*len(in.matrix.narrow) + 8*len(in.matrix.wide)
	}
	if in.strokes != nil {
		size += 84 * in.Nodes()
	}
	return size + 24*in.Nodes() + 8*len(in.space.poses)
}
