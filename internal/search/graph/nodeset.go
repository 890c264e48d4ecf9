package graph

import (
	"iter"
	"slices"
)

// NodeSet is a set of nodes that can be searched by place.
type NodeSet struct {
	graph  *Graph
	query  query
	nodes  []bool
	cells  []bool  // whether a cell of the tree holds any member
	siteOf []int32 // each node's index in the tree's sites
}

// NewNodeSet returns an empty set. The graph must be Placed.
func (n *Neighbours) NewNodeSet() *NodeSet { return n.newNodeSet(n.tree) }

// NewNodeSet is the same for a graph that has no Neighbours. It takes O(n log n) time.
func (g *Graph) NewNodeSet() *NodeSet { return g.newNodeSet(newKDTree(g, 0, int32(len(g.original)))) }

func (g *Graph) newNodeSet(t *kdTree) *NodeSet {
	s := &NodeSet{graph: g, nodes: make([]bool, len(t.sites)), cells: make([]bool, len(t.cells)), siteOf: make([]int32, len(t.sites))}
	s.query = query{tree: t, only: s}
	for i := range t.sites {
		s.siteOf[t.sites[i].node] = int32(i)
	}
	return s
}

// Add puts a node into the set.
func (s *NodeSet) Add(node int32) {
	s.nodes[node] = true
	for cells, index := s.query.tree.cells, rootCell; ; {
		s.cells[index] = true
		if cells[index].leaf() {
			return
		}
		index *= 2
		if s.siteOf[node] >= cells[index].limit {
			index++
		}
	}
}

// Remove takes a node out of the set.
func (s *NodeSet) Remove(node int32) {
	s.nodes[node] = false
	t, index := s.query.tree, rootCell
	for !t.cells[index].leaf() {
		index *= 2
		if s.siteOf[node] >= t.cells[index].limit {
			index++
		}
	}
	leaf := t.sites[t.cells[index].first:t.cells[index].limit]
	s.cells[index] = slices.ContainsFunc(leaf, func(other site) bool { return s.nodes[other.node] })
	for index /= 2; index >= rootCell; index /= 2 {
		s.cells[index] = s.cells[2*index] || s.cells[2*index+1]
	}
}

// Nearest yields up to count members that are cheap to go to from a node, each
// from another cluster.
func (s *NodeSet) Nearest(node int32, count int) iter.Seq[int32] {
	return func(yield func(int32) bool) {
		from := s.query.tree.sites[s.siteOf[node]]
		from.at = s.graph.departure(from)
		for _, m := range s.query.run(from, count, anyQuadrant) {
			if !yield(m.site.node) {
				return
			}
		}
	}
}
