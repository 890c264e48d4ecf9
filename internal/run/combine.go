package run

import (
	"context"
	"errors"
	"fmt"

	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/pkg/colony"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// Combine returns the best of several tours, improved by crossing over the others.
func Combine(in *gtsp.Instance, tours []gtsp.Tour) (gtsp.Tour, error) {
	if len(tours) == 0 {
		return nil, errors.New("there are no tours to combine")
	}
	m := NewModel(in)
	chosen, err := colony.Choose(m.merged.Instance, colony.Params{})
	if err != nil {
		return nil, err
	}
	p, cycles := m.problem(), make([]graph.Tour, len(tours))
	for i, t := range tours {
		if _, err := in.Score(t); err != nil {
			return nil, fmt.Errorf("tour %d: %w", i+1, err)
		}
		cycles[i] = importFor(chosen.Traits(), p.Graph, m.merged.Contract(t))
	}
	best, err := chosen.Combine(context.Background(), p, cycles)
	if err != nil {
		return nil, err
	}
	return m.merged.Expand(m.merged.Canonical(p.Export(best))), nil
}
