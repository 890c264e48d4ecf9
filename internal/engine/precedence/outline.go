package precedence

import (
	"context"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// outline is a smaller problem without precedence: one point for each cluster
// that precedes no other, such as each outer contour on a sheet. Precedence
// forbids turning a long stretch round, so the ants mend a tour's overall shape
// slowly. On the outline they are free to.
type outline struct {
	*problem
	clusters []int32 // the whole problem's cluster for each of the outline's points
}

// prepareOutline returns nil if the problem has no map, or too few such clusters.
func (p *problem) prepareOutline(ctx context.Context) (*outline, error) {
	in := p.Instance()
	positions, metric := in.Layout().Positions, in.Layout().Metric
	if positions == nil || in.Summary().Overlaps {
		return nil, nil
	}
	centres, route := gtsp.Problem{Metric: metric, Exact: true}, gtsp.Route{Open: in.Route().Open}
	hasSuccessor := make([]bool, in.Clusters())
	for _, pair := range in.Precedence() {
		hasSuccessor[pair.Before] = true
	}
	var clusters []int32
	for c := range in.Clusters() {
		switch point := len(clusters); {
		case c == in.Summary().StartCluster:
			route.Start = &point
		case c == in.Summary().EndCluster:
			route.End = &point
		case hasSuccessor[c]:
			continue
		}
		var centre gtsp.Point
		for _, node := range in.Choices(c) {
			at, count := positions[node], float64(len(in.Choices(c)))
			centre = gtsp.Point{X: centre.X + at.X/count, Y: centre.Y + at.Y/count, Z: centre.Z + at.Z/count}
		}
		centres.Points, centres.Clusters = append(centres.Points, centre), append(centres.Clusters, []int{len(clusters)})
		clusters = append(clusters, p.ClusterFor(c))
	}
	if len(clusters) < minOutline {
		return nil, nil
	}
	points, err := gtsp.New(centres)
	if err == nil {
		points, err = points.WithRoute(route)
	}
	if err != nil {
		return nil, nil //nolint:nilerr // positions that are only for drawing need not make a valid instance
	}
	prepared, err := prepare(ctx, graph.New(points), false)
	return &outline{prepared, clusters}, err
}

// outlineTurn is the search of the outline, between two calls of Run.
type outlineTurn struct {
	State searchState `json:"state"`
	Best  graph.Tour  `json:"best"`
	// Ants is the number that it has left.
	Ants int64 `json:"ants"`
}

// searchOutline goes on with the outline. Once its ants are spent, it makes the
// current tour from it.
func (r *search) searchOutline(ctx context.Context) error {
	turn := r.Outline
	task := searchTask{Ants: min(turn.Ants, r.task.Ants-r.ants()), Budget: turn.Ants, Target: noTarget, Best: turn.Best}
	outcome, err := r.outline.Run(ctx, &turn.State, r.random, task)
	if err != nil {
		return err
	}
	r.steps += outcome.Ants * stepsPerAnt
	turn.Best, turn.Ants = outcome.Best, turn.Ants-outcome.Ants
	if turn.Ants <= 0 {
		r.Outline = nil
		r.begin(ctx, r.fillIn(ctx, turn.Best))
	}
	return nil
}

// fillIn inserts the clusters that the outline lacks, successors first. Where
// that takes too long, as on long chains of precedence, it returns the best tour.
func (r *search) fillIn(ctx context.Context, shape graph.Tour) graph.Tour {
	var t graph.Tour
	if r.Dummy() != graph.NoNode {
		t = append(t, r.Dummy())
	}
	for _, point := range r.outline.Export(shape) {
		node, _ := r.Members(r.outline.clusters[point])
		t = append(t, node)
	}
	r.link(t)
	limit := r.steps + fillInSteps*int64(len(r.stops))
	for _, node := range slices.Backward(r.best) {
		if r.steps > limit || ctx.Err() != nil {
			return r.best
		}
		if cluster := r.ClusterOf(node); r.stops[cluster].label == absent {
			r.insert(cluster, r.ClusterOf(t[0]), false, r.random)
		}
	}
	return r.store(nil)
}
