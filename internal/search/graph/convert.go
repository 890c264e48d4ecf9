package graph

import (
	"errors"
	"slices"

	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// Import converts a valid tour of the instance. Where clusters overlap, it drops
// extra stops, so that the result has one node for each cluster.
func (g *Graph) Import(t gtsp.Tour) Tour { return g.convert(t, false) }

// ImportWhole is Import, but keeps every stop.
func (g *Graph) ImportWhole(t gtsp.Tour) Tour { return g.convert(t, true) }

func (g *Graph) convert(t gtsp.Tour, keepExtra bool) Tour {
	var cycle Tour
	switch {
	case g.instance.Routing() != nil:
		return g.importRoutes(t)
	case g.instance.Summary().Overlaps:
		cycle = g.importCopies(t, keepExtra)
	case g.chains.from != nil:
		cycle = g.importChains(t)
	case g.Tied():
		cycle = g.importEnds(t)
	default:
		renumbered := g.renumbered()
		cycle = make(Tour, len(t), g.Clusters())
		for i, source := range t {
			cycle[i] = renumbered[source]
		}
	}
	if g.dummy != NoNode {
		cycle = append(cycle, g.dummy)
	}
	return cycle
}

// renumbered returns the graph's node for each of the instance's.
func (g *Graph) renumbered() []int32 {
	renumbered := make([]int32, g.instance.Nodes())
	for node, source := range g.original {
		renumbered[source] = int32(node)
	}
	return renumbered
}

// Export converts a cycle to a tour of the instance, which always fits the route.
func (g *Graph) Export(t Tour) gtsp.Tour {
	if g.instance.Routing() != nil {
		return g.exportRoutes(t)
	}
	if g.dummy != NoNode {
		t = g.openAtDummy(t)
	}
	if g.chains.from != nil {
		return g.exportChains(t)
	}
	if g.Tied() {
		return g.exportEnds(t)
	}
	tour := make(gtsp.Tour, len(t))
	for i, node := range t {
		tour[i] = int(g.original[node])
	}
	if g.instance.Summary().Overlaps {
		return g.withoutRepeats(tour)
	}
	return tour
}

// openAtDummy opens a cycle at the dummy, and moves the fixed ends into place if
// they are not.
func (g *Graph) openAtDummy(t Tour) Tour {
	at := slices.Index(t, g.dummy)
	path := slices.Concat(t[at+1:], t[:at])
	first, last := g.clusterOf[path[0]], g.clusterOf[path[len(path)-1]]
	if g.symmetric && (first == g.end || last == g.start) && first != g.start && last != g.end {
		slices.Reverse(path)
	}
	if at := g.indexIn(path, g.start); at > 0 {
		path = slices.Concat(path[at:at+1], path[:at], path[at+1:])
	}
	if at := g.indexIn(path, g.end); at >= 0 && g.clusterOf[path[len(path)-1]] != g.end {
		path = slices.Concat(path[:at], path[at+1:], path[at:at+1])
	}
	return path
}

// WithEndsInPlace returns t with the fixed ends next to the dummy, and the two
// ends of each tie next to each other.
func (g *Graph) WithEndsInPlace(t Tour) Tour {
	if g.dummy == NoNode {
		return g.withTies(t)
	}
	return append(g.withTies(g.openAtDummy(t)), g.dummy)
}

// Check verifies that t, which may come from the network, is a tour of g.
func (g *Graph) Check(t Tour) error {
	extra := len(t) - g.Clusters()
	if extra < 0 || extra > g.mostExtraStops() {
		return errors.New("the tour does not have one node for each cluster")
	}
	visited := make([]bool, g.Clusters())
	for _, node := range t {
		if node < 0 || int(node) >= g.nodes {
			return errors.New("the tour has a node that does not exist")
		}
		if visited[g.clusterOf[node]] {
			extra--
			if extra < 0 || node == g.dummy {
				return errors.New("the tour visits a cluster twice")
			}
		}
		visited[g.clusterOf[node]] = true
	}
	if g.instance.Routing() != nil {
		return g.checkRoutes(t)
	}
	return nil
}

func (g *Graph) mostExtraStops() int {
	if !g.instance.Summary().Overlaps {
		return 0
	}
	return g.instance.Nodes()
}
