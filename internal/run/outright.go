package run

import (
	"context"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/engine"
	"github.com/myrmex-gtsp/myrmex/internal/search/construct"
	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
)

// solveOutright tries the methods that need no islands and take a moment at
// most. Proved says that the tour is optimal or, if it is nil, that every tour
// has a forbidden arc.
func solveOutright(g *graph.Graph) (t graph.Tour, proved bool) {
	if !g.Instance().Summary().Ordered {
		if optimal := construct.Exact(g); optimal != nil {
			return optimal, true
		}
	}
	return construct.ByBeam(context.Background(), g)
}

// warmStart returns the tour from which a new island begins, or nil. Where few
// arcs are allowed, ants may never find a tour unless they are given one.
func (m *Model) warmStart(s Settings, traits engine.Traits) (t graph.Tour) {
	g := m.Graph()
	if s.InitialTour != nil {
		t = g.Import(s.InitialTour)
	}
	if traits.RunsBeam {
		return t
	}
	if found, proved := m.outright(); found != nil && !proved && (t == nil || g.Length(found) < g.Length(t)) {
		return slices.Clone(found)
	}
	return t
}
