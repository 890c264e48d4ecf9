package routes

import (
	"context"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// problem is what all colonies on an instance share. Its Routing is in the graph's
// numbers, and its Capacity is what the start and the end leave.
type problem struct {
	*graph.Graph // without separators
	gtsp.Routing
	whole *graph.Graph
	stops []gtsp.Stop

	// customers are the clusters beside those of the routes' ends.
	customers []int32
	// start and end are the nodes at a route's two ends, and endsWeight is that of stopping at both.
	start, end int32
	endsWeight int64
	// idle is the score of the plan that serves nobody, in which one vehicle makes its journey anyway.
	idle       gtsp.Score
	longestLeg int64
	// reversible says that a route is as good backwards.
	reversible, hasChoices, hasPrizes, allOptional bool

	nearby
	// meanDemand is that of a customer, or 1 if there is none.
	meanDemand float64
}

func newProblem(ctx context.Context, whole *graph.Graph) (*problem, error) {
	in := whole.Instance()
	given, summary := in.Routing(), in.Summary()
	p := &problem{Graph: whole.WithoutSeparators().Tabulated(), whole: whole, Routing: *given, longestLeg: summary.WeightBound}
	p.reversible = p.Symmetric() && !p.Timed
	p.stops = slices.Repeat([]gtsp.Stop{{Earliest: -gtsp.Unlimited, Latest: gtsp.Unlimited}}, p.Nodes())
	p.Prizes = slices.Repeat([]int64{gtsp.Forbidden}, p.Clusters())
	var demand float64
	for c := range int32(p.RealClusters()) {
		first, limit := p.Members(c)
		for node := first; node < limit; node++ {
			p.stops[node] = given.Stops[p.Original(node)]
		}
		switch original := in.ClusterOf(p.Original(first)); original {
		case summary.StartCluster, summary.EndCluster:
			p.endsWeight, p.Capacity = p.endsWeight+p.stops[first].Weight, p.Capacity-p.stops[first].Demand
		default:
			p.customers, p.Prizes[c] = append(p.customers, c), given.Prizes[original]
			p.hasChoices, p.hasPrizes = p.hasChoices || limit-first > 1, p.hasPrizes || p.optional(c)
			demand += float64(p.stops[first].Demand)
		}
	}
	p.meanDemand = max(1, demand/float64(max(1, len(p.customers))))
	p.allOptional = !slices.ContainsFunc(p.customers, func(c int32) bool { return !p.optional(c) })
	p.findEnds()
	p.idle = scoreOf(whole, whole.Join(nil))
	return p, p.listNeighbours(ctx)
}

func (p *problem) findEnds() {
	in := p.Instance()
	p.start, _ = p.Members(p.ClusterFor(in.Summary().StartCluster))
	switch {
	case in.Route().End != nil:
		p.end, _ = p.Members(p.ClusterFor(in.Summary().EndCluster))
	case in.Route().Open:
		p.end = p.Dummy()
	default:
		p.end = p.start
	}
}

func (p *problem) optional(cluster int32) bool { return p.Prizes[cluster] != gtsp.Forbidden }

// travel returns the time of a leg, which may be forbidden.
func (p *problem) travel(leg int64) int64 { return min(leg, p.longestLeg) * p.Ticks }
