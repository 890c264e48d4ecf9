package graph

import (
	"context"
	"slices"
)

// Neighbour is the nearest node of a cluster near some node. Its Weight is
// therefore a lower bound on the arc to whichever node a tour picks there.
type Neighbour struct {
	Node, Cluster int32
	Weight        int64
}

// Neighbours lists, for each node, the clusters to which an arc is worth trying.
// It is immutable.
type Neighbours struct {
	*Graph
	width   int
	entries []Neighbour
	counts  []uint8
	floor   int64
	tree    *kdTree // nil without coordinates
}

// NewNeighbours lists up to width clusters for each node, nearest first. On a map,
// the nearest perQuadrant in each quadrant are among them, so that dense clumps of nodes
// stay linked to each other. That must leave room for some others.
//
// It takes O(n log n) time with coordinates and O(n²) without.
func NewNeighbours(ctx context.Context, g *Graph, width, perQuadrant int) (*Neighbours, error) {
	n := &Neighbours{Graph: g, width: width, entries: make([]Neighbour, g.nodes*width), counts: make([]uint8, g.nodes)}
	if g.Placed() {
		n.tree = newKDTree(g, 0, int32(len(g.original)))
	}
	q, poses := &query{tree: n.tree}, newPoseTree(g)
	for i := range int32(len(g.original)) {
		if i%256 == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		switch {
		case poses != nil:
			poses.listNearest(n, i)
		case n.tree == nil || g.places.projected:
			n.scan(i)
		default:
			n.locate(q, n.tree.sites[i], perQuadrant)
		}
	}
	n.offerDummy()
	return n, nil
}

// Of returns a node's neighbours.
func (n *Neighbours) Of(node int32) []Neighbour {
	first := int(node) * n.width
	return n.entries[first : first+int(n.counts[node])]
}

// Width returns the most neighbours that a node has.
func (n *Neighbours) Width() int { return n.width }

// Floor returns a weight that no arc but a Pinned one falls below.
func (n *Neighbours) Floor() int64 { return n.floor }

// add keeps a node's list sorted, dropping the farthest if it is full.
func (n *Neighbours) add(from, to int32, weight int64) {
	if weight >= n.penalty || n.IsBypass(weight) {
		return
	}
	list := n.entries[int(from)*n.width:][:n.width]
	at := int(n.counts[from])
	if at < n.width {
		n.counts[from]++
	} else if weight < list[at-1].Weight {
		at--
	} else {
		return
	}
	for ; at > 0 && list[at-1].Weight > weight; at-- {
		list[at] = list[at-1]
	}
	list[at], n.floor = Neighbour{to, n.clusterOf[to], weight}, min(n.floor, weight)
}

func (n *Neighbours) scan(from int32) {
	// Starting after the node's own cluster spreads ties over all clusters.
	clusters := int32(n.RealClusters())
	for step := int32(1); step < clusters; step++ {
		to, weight := n.NearestMember(from, (n.clusterOf[from]+step)%clusters)
		n.add(from, to, weight)
	}
}

func (n *Neighbours) locate(q *query, from site, perQuadrant int) {
	var buffer [32]match
	from.at = n.departure(from)
	matches := append(buffer[:0], q.run(from, min(n.width, max(1, n.RealClusters()-1)), anyQuadrant)...)
	if len(matches) == n.width {
		q.spread(matches, perQuadrant)
	}
	for _, m := range matches {
		n.add(from.node, m.site.node, n.Weight(from.node, m.site.node))
	}
	// However far it is, a stroke's other end is how local search mends a broken tie.
	if mate := n.Mate(from.node); mate != NoNode && !slices.ContainsFunc(matches, func(m match) bool { return m.site.node == mate }) {
		n.add(from.node, mate, n.ties.weight)
	}
}

// offerDummy lets a path end at any node. The dummy goes last in each list,
// where only a search that removes a long edge gets to it.
func (n *Neighbours) offerDummy() {
	if n.dummy == NoNode || n.start != NoNode && n.end != NoNode {
		return
	}
	for node := range n.dummy {
		n.counts[node] = min(n.counts[node]+1, uint8(n.width))
		list := n.Of(node)
		list[len(list)-1] = Neighbour{n.dummy, n.clusterOf[n.dummy], 0}
	}
}
