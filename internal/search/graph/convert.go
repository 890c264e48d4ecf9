package graph

import (
	"errors"
	"slices"

	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// Import converts a valid tour of the instance.
func (g *Graph) Import(t gtsp.Tour) Tour {
	renumbered := make([]int32, g.instance.Nodes())
	for node, source := range g.original {
		renumbered[source] = int32(node)
	}
	cycle := make(Tour, len(t), g.Clusters())
	for i, source := range t {
		cycle[i] = renumbered[source]
	}
	if g.dummy != NoNode {
		cycle = append(cycle, g.dummy)
	}
	return cycle
}

// Export converts a cycle to a tour of the instance, which always fits the route.
func (g *Graph) Export(t Tour) gtsp.Tour {
	if g.dummy != NoNode {
		t = g.openAtDummy(t)
	}
	tour := make(gtsp.Tour, len(t))
	for i, node := range t {
		tour[i] = int(g.original[node])
	}
	return tour
}

// openAtDummy opens a cycle at the dummy, and moves the fixed ends into place if
// they are not.
func (g *Graph) openAtDummy(t Tour) Tour {
	at := slices.Index(t, g.dummy)
	path := slices.Concat(t[at+1:], t[:at])
	if g.symmetric && (path[0] == g.end || path[len(path)-1] == g.start) {
		slices.Reverse(path)
	}
	path = slices.DeleteFunc(path, func(node int32) bool { return node == g.start || node == g.end })
	if g.start != NoNode {
		path = slices.Insert(path, 0, g.start)
	}
	if g.end != NoNode {
		path = append(path, g.end)
	}
	return path
}

// WithEndsInPlace returns t with the fixed ends next to the dummy.
func (g *Graph) WithEndsInPlace(t Tour) Tour {
	if g.dummy == NoNode {
		return t
	}
	return append(g.openAtDummy(t), g.dummy)
}

// Check verifies that t, which may come from the network, is a tour of g.
func (g *Graph) Check(t Tour) error {
	if len(t) != g.Clusters() {
		return errors.New("the tour does not have one node for each cluster")
	}
	visited := make([]bool, g.Clusters())
	for _, node := range t {
		if node < 0 || int(node) >= g.nodes {
			return errors.New("the tour has a node that does not exist")
		}
		if visited[g.clusterOf[node]] {
			return errors.New("the tour visits a cluster twice")
		}
		visited[g.clusterOf[node]] = true
	}
	return nil
}
