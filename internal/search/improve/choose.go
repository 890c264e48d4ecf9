package improve

import "github.com/myrmex-gtsp/myrmex/internal/search/graph"

// rechoose picks the best node for the cluster at p.
func (w *Window) rechoose(p int) int64 {
	before := w.previous(p)
	node, weight := w.BestBetween(w.visits[before].Node, w.visits[p].Cluster, w.visits[w.Next(p)].Node)
	gain := w.edges[before] + w.edges[p] - weight
	if gain <= 0 {
		return 0
	}
	w.Choose(p, node)
	return gain
}

// rechooseAround picks good nodes for the cluster at p and the two beside it.
func (w *Window) rechooseAround(p int) int64 {
	const beam = 4
	positions := [...]int{w.previous(p), p, w.Next(p)}
	if w.Len() <= len(positions) || w.Nodes() == w.Clusters() {
		return 0
	}
	before, after := w.previous(positions[0]), w.Next(positions[2])
	var nodes [len(positions)]int32
	current := w.edges[before]
	for i, q := range positions {
		nodes[i] = w.visits[q].Node
		current += w.edges[q]
	}
	if current < graph.Pinned/2 {
		return 0
	}
	gain := current - w.chooser.ShortestPath(w.visits[before].Node, nodes[:], w.visits[after].Node, current, beam)
	for i, q := range positions {
		w.Choose(q, nodes[i])
	}
	return gain
}
