package construct

import "github.com/myrmex-gtsp/myrmex/internal/search/graph"

// AlongCurve returns a tour at once, for when there is no time to build a good
// one: the clusters in the order of their numbers, each by its node nearest to
// the one before.
func AlongCurve(g *graph.Graph) graph.Tour {
	t := make(graph.Tour, g.Clusters())
	for c := 1; c < len(t); c++ {
		t[c], _ = g.NearestMember(t[c-1], int32(c))
	}
	return g.WithEndsInPlace(t)
}
