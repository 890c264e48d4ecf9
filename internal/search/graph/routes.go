package graph

import (
	"errors"
	"slices"

	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// Under gtsp.Routing, a graph has one more cluster for each vehicle, whose one node
// is a separator. A Tour lists the stops of each route, without its start and end, and
// then a separator. All clusters that no route serves come after the last. So such
// tours are checked, packed and stored like any other.

func newRouted(in *gtsp.Instance) *Graph {
	g := build(in, func(g *Graph) {
		g.addClusters()
		g.start, g.end = NoNode, NoNode // no edge is pinned
	})
	for range g.separators() {
		g.clusterOf = append(g.clusterOf, int32(g.Clusters()))
		g.nodes++
		g.first = append(g.first, int32(g.nodes))
	}
	g.setPenalty()
	return g
}

func (g *Graph) separators() int { return g.instance.Routing().Vehicles }

// WithoutSeparators returns the part of a graph with Routing that has weights.
func (g *Graph) WithoutSeparators() *Graph {
	part := *g
	part.nodes -= g.separators()
	part.clusterOf, part.first = g.clusterOf[:part.nodes], g.first[:len(g.first)-g.separators()]
	return &part
}

// Original returns the instance's number for a node other than the dummy.
func (g *Graph) Original(node int32) int { return int(g.original[node]) }

// Routes returns the stops of each route of t that has any, as parts of t.
func (g *Graph) Routes(t Tour) (routes [][]int32) {
	first, separator := 0, int32(g.nodes-g.separators())
	for i, node := range t {
		if node < separator {
			continue
		}
		if i > first {
			routes = append(routes, t[first:i:i])
		}
		first = i + 1
	}
	return routes
}

// Join returns the tour that has these routes.
func (g *Graph) Join(routes [][]int32) Tour {
	t, listed := make(Tour, 0, g.Clusters()), make([]bool, g.Clusters()-g.separators())
	for i := range g.separators() {
		if i < len(routes) {
			t = append(t, routes[i]...)
		}
		t = append(t, int32(g.nodes-g.separators()+i))
	}
	for _, node := range slices.Concat(routes...) {
		listed[g.clusterOf[node]] = true
	}
	for c := range listed {
		if !listed[c] {
			t = append(t, g.first[c])
		}
	}
	return t
}

func (g *Graph) importRoutes(t gtsp.Tour) Tour {
	renumbered := g.renumbered()
	var routes [][]int32
	for _, stops := range g.instance.Split(t) {
		if g.instance.Route().End != nil {
			stops = stops[:len(stops)-1]
		}
		var route []int32
		for _, node := range stops[1:] {
			route = append(route, renumbered[node])
		}
		routes = append(routes, route)
	}
	return g.Join(routes)
}

func (g *Graph) exportRoutes(t Tour) (tour gtsp.Tour) {
	routes, shape := g.Routes(t), g.instance.Route()
	if routes == nil {
		routes = [][]int32{nil}
	}
	for _, route := range routes {
		tour = append(tour, *shape.Start)
		for _, node := range route {
			tour = append(tour, g.Original(node))
		}
		if shape.End != nil {
			tour = append(tour, *shape.End)
		}
	}
	return tour
}

// checkRoutes verifies that the start, the end and the dummy are no stops of a route.
func (g *Graph) checkRoutes(t Tour) error {
	summary := g.instance.Summary()
	for _, node := range slices.Concat(g.Routes(t)...) {
		if node == g.dummy || slices.Contains([]int{summary.StartCluster, summary.EndCluster}, g.instance.ClusterOf(g.Original(node))) {
			return errors.New("the tour has the start or the end within a route")
		}
	}
	return nil
}
