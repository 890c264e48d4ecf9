package migrate

import "github.com/myrmex-gtsp/myrmex/internal/search/graph"

// retied converts a tour that was stored before strokes were tied. It returns any
// other tour as it is.
func retied(g *graph.Graph, t graph.Tour) graph.Tour {
	if !g.Tied() || len(t) == 0 || len(t) == g.Clusters() {
		return t
	}
	if old := graph.Untied(g.Instance()); old.Check(t) == nil {
		return g.Import(old.Export(t))
	}
	return t
}
