package construct

import (
	"cmp"
	"context"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/internal/search/repeatable"
)

// MissingFrom returns the least weight that stands for "no such arc": a huge
// number that a matrix has in place of inf, or else the graph's penalty. It also
// returns the share of arcs that are missing. It reads only a sample, and notices
// a huge number only if that stands on a quarter of the arcs.
func MissingFrom(g *graph.Graph) (missing int64, share float64) {
	const samples, repeatedGap, anyGap = 4096, 4, 100
	var weights []int64
	random := repeatable.NewRandom(0, 0)
	for range samples {
		from, to := int32(random.Below(g.Nodes())), int32(random.Below(g.Nodes()))
		if g.ClusterOf(from) != g.ClusterOf(to) && from != g.Dummy() && to != g.Dummy() {
			weights = append(weights, g.Weight(from, to))
		}
	}
	slices.Sort(weights)
	allowed, _ := slices.BinarySearch(weights, g.Penalty())
	shareFrom := func(i int) float64 { return float64(len(weights)-i) / float64(max(1, len(weights))) }
	for i := min(allowed-1, len(weights)*3/4); i >= 0 && weights[i] > 0; i-- {
		repeated := i < allowed-1 && weights[i] == weights[allowed-1]
		var huge bool
		switch {
		case i == 0: // the allowed arcs may be too few for the sample to have met one
			huge = repeated && allowed == len(weights) && g.Nodes() > samples/8
		case repeated:
			huge = weights[i]/repeatedGap > weights[i-1]
		default:
			huge = weights[i-1] > 0 && weights[i]/anyGap > weights[i-1]
		}
		if huge {
			return weights[i], shareFrom(i)
		}
	}
	return g.Penalty(), shareFrom(allowed)
}

// Limits on the graphs for which ByBeam prepares a beam, which takes O(n²) time.
const maxSparseNodes, maxOrderedNodes = 6000, 1000

// The steps that ByBeam may take: a fifth of a second's worth where a proof is
// likely or the beam may be the only way to a tour, and a tenth of that elsewhere.
const longSteps, quickSteps = 40_000_000, 4_000_000

// ByBeam tries beam searches of growing width on the instances that may allow
// few tours: those with precedence, and matrices in which many arcs are missing.
// It returns the best tour that they find, or nil. Proved says that the tour is
// optimal or, if there is none, that every tour has a forbidden arc.
func ByBeam(ctx context.Context, g *graph.Graph) (best graph.Tour, proved bool) {
	in := g.Instance()
	if g.Tied() || g.Nodes() > maxSparseNodes || !in.Summary().Ordered && g.Placed() {
		return nil, false
	}
	missing, share := MissingFrom(g)
	if (share < 0.25 || g.Placed()) && (!in.Summary().Ordered || g.Nodes() > maxOrderedNodes) {
		return nil, false
	}
	if g.Nodes() <= maxOrderedNodes {
		g = g.Tabulated()
	}
	best, proved = tryBeams(ctx, g, missing, share)
	if !proved && in.Summary().Ordered && missing < g.Penalty() && g.Nodes() <= maxOrderedNodes {
		// The huge numbers may be costs that no tour can avoid.
		if t, exhaustive := tryBeams(ctx, g, g.Penalty(), share); exhaustive || best == nil {
			best, proved = t, exhaustive
		}
	}
	return best, proved && !in.Summary().Overlaps // with overlap, a better tour may have more stops
}

func tryBeams(ctx context.Context, g *graph.Graph, missing int64, share float64) (best graph.Tour, proved bool) {
	for _, precedence := range precedencesToTry(g, missing) {
		b, err := NewBeam(ctx, g, precedence, g.UnpinnedWeight, missing)
		if err != nil {
			break
		}
		steps := int64(quickSteps)
		switch {
		case g.Instance().Summary().Ordered && g.Clusters() <= 16 && g.Nodes() <= 200:
			steps = longSteps
		case g.Instance().Summary().Ordered: // its colony goes on with wider beams
		case b.LeadsForward():
			steps = longSteps
		case share < 0.9:
			continue // local search finds a tour, and a better one
		}
		t, exhaustive := b.widen(ctx, steps)
		if !exhaustive && !g.Instance().Summary().Ordered && b.LeadsForward() {
			t = b.guidedFrom(ctx, t)
		}
		if t != nil || exhaustive {
			return t, exhaustive && b.beatsMissingArcs(t)
		}
	}
	return nil, false
}

// widen doubles the width until a search is exhaustive or the steps run out.
func (b *Beam) widen(ctx context.Context, steps int64) (best graph.Tour, exhaustive bool) {
	for width := 1; width <= b.MaxWidth() && !exhaustive; width *= 2 {
		result := b.Search(ctx, width, best, steps)
		exhaustive = result.Exhaustive
		if result.Tour != nil {
			best = result.Tour
		}
		steps -= result.Steps
		if steps < result.Steps || ctx.Err() != nil {
			break
		}
	}
	return best, exhaustive
}

// guidedFrom returns the best that guided searches make of t, which may be nil.
// They go on for as long as they gain, within a limit.
func (b *Beam) guidedFrom(ctx context.Context, t graph.Tour) graph.Tour {
	const mostTurns = 3
	var guided Guided
	random := repeatable.NewRandom(0, 0)
	for range mostTurns {
		if better := b.Improve(ctx, &guided, &random, t, longSteps).Tour; better != nil {
			t = better
		} else if t != nil {
			break
		}
	}
	return t
}

// beatsMissingArcs reports whether no tour with a missing arc is better than t,
// which may be nil. A huge number is still a cost, and such a tour is allowed.
func (b *Beam) beatsMissingArcs(t graph.Tour) bool {
	return b.missing == b.graph.Penalty() || b.excess(t) <= b.missing-slices.Max(b.entry)
}

// precedencesToTry returns the instance's own precedence, unless the tour is a
// ring that can be cut anywhere. The beam must then begin at the depot, where
// time starts anew: most likely the cluster with the most arcs out, or else the
// one with the most arcs in.
func precedencesToTry(g *graph.Graph, missing int64) []*graph.Precedence {
	if g.Instance().Summary().Ordered || g.Dummy() != graph.NoNode {
		return []*graph.Precedence{graph.NewPrecedence(g)}
	}
	out, in := make([]int, g.Nodes()), make([]int, g.Nodes())
	for from := range int32(g.Nodes()) {
		for to := range int32(g.Nodes()) {
			if g.ClusterOf(from) != g.ClusterOf(to) && g.Weight(from, to) < missing {
				out[from]++
				in[to]++
			}
		}
	}
	busiest := func(arcs func(node int) int) int32 {
		best := 0
		for node := range out {
			if cmp.Or(arcs(node)-arcs(best), out[node]+in[node]-out[best]-in[best]) > 0 {
				best = node
			}
		}
		return g.ClusterOf(int32(best))
	}
	var precedences []*graph.Precedence
	for _, depot := range slices.Compact([]int32{busiest(func(node int) int { return out[node] }), busiest(func(node int) int { return in[node] })}) {
		precedences = append(precedences, graph.StartingAt(g, depot))
	}
	return precedences
}
