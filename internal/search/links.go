package search

// link is a cluster's place in a tour: its node and the clusters beside it.
type link struct{ node, previous, next int32 }

// onward returns the cluster that follows when the tour comes from another.
func (l link) onward(from int32, symmetric bool) int32 {
	if symmetric && l.next == from {
		return l.previous
	}
	return l.next
}

// links is a set of cycles, by cluster. In a symmetric graph, the links along
// a cycle need not agree on which way is next.
type links []link

func (g *Graph) link(into links, t Tour) {
	previous, cluster := g.clusterOf[t[len(t)-1]], g.clusterOf[t[0]]
	for i, node := range t {
		next := g.clusterOf[t[(i+1)%len(t)]]
		into[cluster] = link{node, previous, next}
		previous, cluster = cluster, next
	}
}

// trace appends the nodes of the cycle through a cluster to t.
func (g *Graph) trace(t Tour, l links, start int32) Tour {
	from, cluster := l[start].previous, start
	for {
		t = append(t, l[cluster].node)
		if from, cluster = cluster, l[cluster].onward(from, g.symmetric); cluster == start {
			return t
		}
	}
}

// shares reports whether other has the edge of l from a cluster to its next.
func (g *Graph) shares(other, l links, cluster int32) bool {
	next := l[cluster].next
	return other[cluster].node == l[cluster].node && other[next].node == l[next].node &&
		(other[cluster].next == next || g.symmetric && other[cluster].previous == next)
}
