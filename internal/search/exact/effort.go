package exact

import (
	"context"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/search/repeatable"
)

// effort is the work that may still be done.
type effort struct {
	ctx  context.Context
	left int
}

// spend reports whether there is enough for so many steps.
func (e *effort) spend(steps int) bool {
	e.left -= steps
	if e.ctx.Err() != nil {
		e.left = 0
	}
	return e.left > 0
}

// steps returns the effort that a problem is worth. Where costs are like distances, the
// colonies find the optimum in moments, so a proof must not take longer than they do.
func (p *problem) steps() int {
	switch in := p.graph.Instance(); {
	case in.Nodes() <= fewNodes, !p.graph.Placed() && in.Clusters() <= fewClusters:
		return longSteps
	case !p.graph.Placed() && (in.Summary().Forbids || !p.likeDistances()):
		return fairSteps
	case p.tableSteps() <= quickSteps, !p.graph.Symmetric(): // prices seldom prove much on symmetric distances
		return 2 * quickSteps
	}
	return 0
}

// likeDistances samples whether a way through a third node is seldom shorter than the
// arc, apart from what every arc costs.
func (p *problem) likeDistances() bool {
	var arcs, detours []int64
	random := repeatable.NewRandom(0, 0)
	for range triangleSamples {
		a, b, c := int32(random.Below(p.nodes())), int32(random.Below(p.nodes())), int32(random.Below(p.nodes()))
		if sides := []int64{p.weight(a, c), p.weight(a, b), p.weight(b, c)}; a != b && b != c && a != c && slices.Max(sides) < never {
			arcs, detours = append(arcs, sides[0]), append(detours, sides[1]+sides[2])
		}
	}
	if arcs == nil {
		return false
	}
	base, shortCuts := slices.Min(arcs), 0
	for i, arc := range arcs {
		if arc-base > 2*(detours[i]-2*base) {
			shortCuts++
		}
	}
	return shortCuts <= len(arcs)/rareShortCuts
}
