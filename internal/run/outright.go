package run

import (
	"context"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/engine"
	"github.com/myrmex-gtsp/myrmex/internal/search/exact"
	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// solveOutright offers a run the tours of the methods that need no islands and take
// a moment at most. Proved says that its best tour is then optimal or, if there is
// none, that every tour has a forbidden arc.
func (m *Model) solveOutright(ctx context.Context, r *Run) (proved bool) {
	if in := r.graph.Instance(); in.Routing() != nil && in.Clusters() > 1 {
		return false
	}
	if limit := r.settings.Stop.TimeLimit; limit > 0 { // the islands get the other half
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, limit/2)
		defer cancel()
	}
	t, proved := exact.Solve(ctx, r.graph)
	if t != nil && !proved {
		t = importFor(r.traits, r.graph, r.graph.Export(t))
	}
	if t != nil {
		r.offer(t, noIsland, 0, 0)
	}
	if proved {
		return true
	}
	if t, proved = m.byBeam(); t != nil {
		r.offer(t, noIsland, 0, 0)
	}
	if !proved {
		m.beginWithPlaces(ctx, r)
	}
	return proved
}

// mostPlacesFirst bounds the clusters that beginWithPlaces solves, to a few seconds' worth.
const mostPlacesFirst = 2000

// beginWithPlaces serves an instance whose clusters mostly repeat each other's places,
// but might be short cuts if they were split, as under rounded distances. It solves the
// places alone, and has the islands go on from that tour.
func (m *Model) beginWithPlaces(ctx context.Context, r *Run) {
	if left := m.merged.Clusters() - m.merged.Doubtful; left > min(m.merged.Doubtful, mostPlacesFirst) {
		return
	}
	places := m.merged.MergeAnyway()
	s := Settings{Seed: r.settings.Seed, Stop: Stop{Iterations: r.settings.Stop.Iterations}}
	if result, err := NewModel(places.Instance).Solve(ctx, s, Local{}); err == nil {
		r.offer(r.graph.Import(places.Expand(result.Tour)), noIsland, 0, 0)
		r.Written.Bare = true
	}
}

// importFor converts a tour to one that an engine can take up.
func importFor(traits engine.Traits, g *graph.Graph, t gtsp.Tour) graph.Tour {
	if traits.ExtraStops {
		return g.ImportWhole(t)
	}
	return g.Import(t)
}

// warmStart returns the tour from which a new island begins, or nil. Where few
// arcs are allowed, ants may never find a tour unless they are given one.
func (m *Model) warmStart(s Settings, traits engine.Traits) (t graph.Tour) {
	g := m.Graph()
	if s.InitialTour != nil {
		t = importFor(traits, g, m.merged.Contract(s.InitialTour))
	}
	if traits.RunsBeam {
		return t
	}
	if found, proved := m.byBeam(); found != nil && !proved && (t == nil || g.Length(found) < g.Length(t)) {
		return slices.Clone(found)
	}
	return t
}
