package colony

import (
	"context"
	"math"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/internal/search/repeatable"
	"github.com/myrmex-gtsp/myrmex/internal/search/shortlist"
)

// roaming is a colony's state among huge clusters. It anneals its current tour on
// a shortlist of nodes, picks a new list around the result, and so on. When that
// gains nothing more, it starts again elsewhere.
type roaming struct {
	Starts   int `json:"starts"`
	Failures int `json:"failures"` // lists in a row that did not improve the tour
}

const (
	// shortlistIterations is the length of the annealing on each list.
	shortlistIterations = 4
	// patience is the number of Failures that end a tour; the best gets more.
	patience, patienceWithBest = 2, 8
)

func (t *Terrain) runShortlisted(ctx context.Context, p Params, s *State, e Epoch) (Tally, error) {
	picker, err := prepare(t, &t.picker, func() (*shortlist.Picker, error) { return shortlist.NewPicker(ctx, t.graph) })
	if err != nil {
		return Tally{}, err
	}
	if s.Best == nil {
		s.Best = picker.Start(0, &s.Random)
	}
	if s.Current == nil {
		s.Current = slices.Clone(s.Best)
	}
	best := newElite(t.graph, s.Best, e.Migrants)
	for !best.finished(ctx, e) {
		ants := min(int64(shortlistIterations*t.graph.Clusters()), e.Ants-best.tally.Ants)
		before := t.graph.Length(s.Current)
		if err := annealAmong(ctx, t.graph, picker.Pick(s.Current, &s.Random), p, s, ants); err != nil {
			break // ctx has ended
		}
		best.tally.Ants += ants
		best.merge(s.Current)
		s.roam(picker, &best, before)
	}
	s.Best = best.tour
	return best.tally, nil
}

// annealAmong improves the current tour with only some of the graph's nodes.
func annealAmong(ctx context.Context, g *graph.Graph, nodes []int32, p Params, s *State, ants int64) error {
	part := State{Random: repeatable.Random(s.Random.Uint64()), Mix: s.Mix, Cooling: cooling{Last: true}}
	for _, node := range s.Current {
		index, _ := slices.BinarySearch(nodes, node)
		part.Best = append(part.Best, int32(index))
	}
	if _, err := NewTerrain(g.Only(nodes)).runFocused(ctx, p, &part, Epoch{Ants: ants, Budget: ants, Target: math.MinInt64 / 2}); err != nil {
		return err
	}
	for position, index := range part.Best {
		s.Current[position] = nodes[index]
	}
	s.Mix = part.Mix
	return nil
}

// roam replaces the current tour once it has stopped gaining.
func (s *State) roam(picker *shortlist.Picker, best *elite, before int64) {
	length, limit := picker.Length(s.Current), patience
	if length == best.length {
		limit = patienceWithBest
	}
	// A tour that is far behind must gain in proportion.
	if s.Roaming.Failures++; before-length > (length-best.length)/8 {
		s.Roaming.Failures = 0
	}
	if s.Roaming.Failures < limit {
		return
	}
	if s.Roaming = (roaming{Starts: s.Roaming.Starts + 1}); s.Roaming.Starts%4 == 0 {
		s.Current = slices.Clone(best.tour)
	} else {
		s.Current = picker.Start(s.Roaming.Starts, &s.Random)
	}
}
