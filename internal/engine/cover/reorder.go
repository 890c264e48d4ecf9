package cover

import (
	"context"

	"github.com/myrmex-gtsp/myrmex/internal/search/construct"
	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/internal/search/improve"
	"github.com/myrmex-gtsp/myrmex/internal/search/repeatable"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// reordered returns t's stops after 3-opt, which joins stretches of a long tour
// that are too far apart in it for an ant. If anew, it first orders them afresh.
// A path keeps its ends.
func (p *problem) reordered(ctx context.Context, t gtsp.Tour, anew bool, random *repeatable.Random) (gtsp.Tour, error) {
	stops := p.graph.Stops(t, p.instance.Route().Open)
	n, err := graph.NewNeighbours(ctx, stops, reorderNeighbours, 1)
	if err != nil {
		return nil, err
	}
	order := construct.AlongCurve(stops)
	if anew {
		if order, err = construct.Insertion(ctx, n, random); err != nil {
			return nil, err
		}
	}
	improve.NewSweeper(n).Descend(ctx, order, 0, random)
	return stops.Export(order), nil
}
