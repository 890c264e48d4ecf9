package island

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/internal/search/order"
	"github.com/myrmex-gtsp/myrmex/pkg/colony"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// Combine returns the best of several tours, improved by crossing over the others.
func Combine(in *gtsp.Instance, tours []gtsp.Tour) (gtsp.Tour, error) {
	if len(tours) == 0 {
		return nil, errors.New("there are no tours to combine")
	}
	g := graph.New(in)
	cycles := make([]graph.Tour, len(tours))
	var best graph.Tour
	for i, t := range tours {
		if _, err := in.Score(t); err != nil {
			return nil, fmt.Errorf("tour %d: %w", i+1, err)
		}
		if cycles[i] = g.Import(t); best == nil || g.Length(cycles[i]) < g.Length(best) {
			best = slices.Clone(cycles[i])
		}
	}
	if in.Ordered() {
		return g.Export(order.Combine(g, cycles)), nil
	}
	if err := colony.NewTerrain(g).Combine(context.Background(), best, cycles); err != nil {
		return nil, err
	}
	return in.Canonical(g.Export(best)), nil
}
