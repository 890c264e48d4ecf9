package cross

import "github.com/myrmex-gtsp/myrmex/internal/search/graph"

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

func linkTour(g *graph.Graph, into links, t graph.Tour) {
	previous, cluster := g.ClusterOf(t[len(t)-1]), g.ClusterOf(t[0])
	for i, node := range t {
		next := g.ClusterOf(t[(i+1)%len(t)])
		into[cluster] = link{node, previous, next}
		previous, cluster = cluster, next
	}
}

// trace appends the nodes of the cycle through a cluster to t.
func trace(g *graph.Graph, t graph.Tour, l links, start int32) graph.Tour {
	from, cluster := l[start].previous, start
	for {
		t = append(t, l[cluster].node)
		from, cluster = cluster, l[cluster].onward(from, g.Symmetric())
		if cluster == start {
			return t
		}
	}
}

// shares reports whether other has the edge of l from a cluster to its next.
func shares(g *graph.Graph, other, l links, cluster int32) bool {
	next := l[cluster].next
	return other[cluster].node == l[cluster].node && other[next].node == l[next].node &&
		(other[cluster].next == next || g.Symmetric() && other[cluster].previous == next)
}
