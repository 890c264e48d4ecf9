package graph

import "iter"

// NodeSet is a growing set of nodes that can be searched by place.
type NodeSet struct {
	query  query
	nodes  []bool
	cells  []bool  // whether a cell of the tree holds any member
	siteOf []int32 // each node's index in the tree's sites
}

// NewNodeSet returns an empty set. The instance must have coordinates.
func (n *Neighbours) NewNodeSet() *NodeSet {
	t := n.tree
	s := &NodeSet{nodes: make([]bool, len(t.sites)), cells: make([]bool, len(t.cells)), siteOf: make([]int32, len(t.sites))}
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
		if index *= 2; s.siteOf[node] >= cells[index].limit {
			index++
		}
	}
}

// Nearest yields up to count members near a node, each from another cluster.
func (s *NodeSet) Nearest(node int32, count int) iter.Seq[int32] {
	return func(yield func(int32) bool) {
		for _, m := range s.query.run(s.query.tree.sites[s.siteOf[node]], count, anyQuadrant) {
			if !yield(m.site.node) {
				return
			}
		}
	}
}
