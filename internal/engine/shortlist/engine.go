// Package shortlist is the engine for clusters of hundreds or thousands of nodes.
// There the choice of nodes is the whole problem, and a move that scans a cluster
// is too slow. It anneals its tour on a shortlist of nodes, picks a new list around
// the result, and so on. When that gains nothing more, it starts again elsewhere.
package shortlist

import (
	"cmp"
	"context"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/engine"
	"github.com/myrmex-gtsp/myrmex/internal/engine/focused"
	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/internal/search/repeatable"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// Engine is the search of one instance by shortlists.
type Engine struct{ Focused focused.Engine }

// Suits reports whether an instance's clusters are so large that they need shortlists.
// Those go by place alone, and would miss a node whose stop is cheap.
func Suits(in *gtsp.Instance) bool {
	return in.Points() != nil && !in.Summary().Overlaps && !in.Summary().StopCosts && in.Nodes() >= nodesForEach*in.Clusters()
}

// memory is what a colony keeps between epochs, beside its tours.
type memory struct {
	Mix      focused.Mix `json:"mix"`
	Restarts restarts    `json:"restarts"`
}

type restarts struct {
	Starts   int `json:"starts"`
	Failures int `json:"failures"` // lists in a row that did not improve the tour
}

func (l Engine) Traits() engine.Traits {
	t := engine.Annealing("the search among huge clusters", l.Focused.Instance)
	t.Honours = focused.Honours
	return t
}

func (l Engine) Step(ctx context.Context, p *engine.Problem, s *engine.State, e engine.Epoch) (engine.Tally, error) {
	var own memory
	picker, err := engine.Prepared(ctx, p, newPicker)
	if err := cmp.Or(err, s.Load(&own)); err != nil {
		return engine.Tally{}, err
	}
	if s.Best == nil {
		s.Best = picker.start(0, &s.Random)
	}
	if s.Current == nil {
		s.Current = slices.Clone(s.Best)
	}
	best := engine.NewElite(p.Graph, s.Best, e.Migrants)
	for !best.Finished(ctx, &e) {
		ants, before := min(int64(iterationsPerList*p.Clusters()), e.Ants-best.Ants), p.Length(s.Current)
		if err := l.annealAmong(ctx, p.Graph, picker.pick(s.Current, &s.Random), s, &own.Mix, ants); err != nil {
			break // ctx has ended
		}
		best.Ants += ants
		best.Merge(s.Current)
		if own.Restarts.due(before, p.Length(s.Current), best.TourLength) {
			s.Current = own.Restarts.next(picker, best.Tour, &s.Random)
		}
	}
	s.Best = best.Tour
	return best.Tally, s.Save(own)
}

// annealAmong improves the current tour with only some of the graph's nodes.
func (l Engine) annealAmong(ctx context.Context, g *graph.Graph, nodes []int32, s *engine.State, mix *focused.Mix, ants int64) error {
	within := make(graph.Tour, len(s.Current))
	for position, node := range s.Current {
		index, _ := slices.BinarySearch(nodes, node)
		within[position] = int32(index)
	}
	within, err := l.Focused.Anneal(ctx, g.Only(nodes), within, ants, mix, repeatable.Random(s.Random.Uint64()))
	for position, index := range within {
		s.Current[position] = nodes[index]
	}
	return err
}

// due notes what a list has gained, and reports whether the tour should be replaced.
func (r *restarts) due(before, after, best int64) bool {
	r.Failures++
	if before-after > (after-best)/catchUpParts {
		r.Failures = 0
	}
	if after == best {
		return r.Failures >= patienceWithBest
	}
	return r.Failures >= patience
}

func (r *restarts) next(p *picker, best graph.Tour, random *repeatable.Random) graph.Tour {
	*r = restarts{Starts: r.Starts + 1}
	if r.Starts%bestAgainEvery == 0 {
		return slices.Clone(best)
	}
	return p.start(r.Starts, random)
}

func (l Engine) Combine(ctx context.Context, p *engine.Problem, tours []graph.Tour) (graph.Tour, error) {
	return l.Focused.Combine(ctx, p, tours)
}
