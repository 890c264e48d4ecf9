package run

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/myrmex-gtsp/myrmex/internal/search/cross"
	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// verified is a reported tour or piece whose claim is true.
type verified struct {
	*report
	tour  graph.Tour
	piece graph.Piece
}

func compareClaims(a verified, b *report) int {
	return cmp.Or(a.Claim.Compare(*b.Claim), cmp.Compare(a.Island, b.Island))
}

// receive checks a report. It looks at the tour only if that claims to be among
// the few that will be used, so its work follows the improvements.
func (r *Run) receive(e *openEpoch, id TaskID, data []byte) error {
	got := new(report)
	switch err := reportFormat.decode(data, got); {
	case err != nil:
		return err
	case got.TaskID != id:
		return fmt.Errorf("it is for epoch %d of island %d", got.Epoch, got.Island)
	case got.BestAt < 0 || got.Ants < got.BestAt || got.Ants > e.Ants:
		return errors.New("its count of ants does not fit the plan")
	case got.Claim == nil && e.Drawing == 0 && (!e.Sketch || id.Island == 0):
		return errors.New("it has no tour")
	}
	leaders, most := &e.leaders[id.Island%len(e.leaders)], r.toursToMerge(e)
	if got.Claim != nil && (e.Drawing > 0 || e.ToBeat == nil || got.Claim.Less(*e.ToBeat)) {
		if rank, _ := slices.BinarySearchFunc(*leaders, got, compareClaims); rank < most {
			v, err := r.verify(e, got)
			if err != nil {
				return err
			}
			*leaders = slices.Insert(*leaders, rank, v)[:min(len(*leaders)+1, most)]
		}
	}
	e.reports[id.Island], got.Tour = got, nil
	e.missing--
	return nil
}

// toursToMerge returns how many of an epoch's best reports are used, in each region.
func (r *Run) toursToMerge(e *openEpoch) int {
	if e.Drawing > 0 || !e.DropsBest {
		return 1
	}
	if e.Breeding.To > lateInRound {
		return max(fewestMerged, lateMergedVisits/r.graph.Clusters())
	}
	return max(fewestMerged, mergedVisits/r.graph.Clusters())
}

// verify recomputes what a report claims.
func (r *Run) verify(e *openEpoch, got *report) (v verified, err error) {
	v.report = got
	var score gtsp.Score
	if e.Drawing > 0 {
		v.piece, score.Weight, err = r.drawn().unpack(got.Island%e.Regions, got.Tour)
	} else {
		if v.tour, err = unpackOne(r.graph, e.best, got.Tour); err != nil {
			return v, err
		}
		// A claim only ranks the tours that are crossed, and offer scores the result in full.
		// So the far quicker sum will do.
		if e.Breeding.Tours > 0 && got.Claim.Forbidden == 0 && r.graph.Length(v.tour) == r.graph.LengthOf(got.Claim.Weight) {
			return v, nil
		}
		score, err = r.score(v.tour)
	}
	if err == nil && score != *got.Claim {
		err = errors.New("its tour does not cost what it claims")
	}
	return v, err
}

// judge ends the oldest epoch that is under way.
func (r *Run) judge(elapsed time.Duration) {
	e := r.open[0]
	r.open, r.Plans = r.open[1:], r.Plans[1:]
	reports := slices.DeleteFunc(slices.Clone(e.reports), func(got *report) bool { return got == nil })
	var ants int64
	for _, got := range reports {
		ants, r.AllAnts = max(ants, got.Ants), r.AllAnts+got.Ants
	}
	if e.Drawing > 0 {
		r.patch(e, r.Ants+ants, elapsed)
	} else {
		r.takeLeaders(e, ants, elapsed)
	}
	r.noteScores(e)
	if e.Breeding.Tours > 0 {
		r.noteBreeding(e.Breeding, reports)
	}
	r.Epoch++
	r.Ants += ants
	r.placeMark()
	if r.settings.Stop.TimeLimit > 0 {
		r.Pace.observe(ants, elapsed, e.Epoch == 0 || e.Drawing == 1 && r.Ants == ants)
	}
}

// takeLeaders offers the best tour that was reported. While the islands breed one
// population, it first crosses that with the next best, and with the global best.
func (r *Run) takeLeaders(e *openEpoch, ants int64, elapsed time.Duration) {
	if len(e.leaders[0]) == 0 {
		return
	}
	leader := e.leaders[0][0]
	if !e.DropsBest || r.Best == nil {
		r.offer(leader.tour, leader.Island, r.Ants+leader.BestAt, elapsed)
		return
	}
	for _, other := range e.leaders[0][1:] {
		r.merge(leader.tour, other.tour)
	}
	r.merge(leader.tour, r.Best)
	r.offer(leader.tour, leader.Island, r.Ants+ants, elapsed)
}

// merge improves t with parts of another tour, and returns the gain.
func (r *Run) merge(t, other graph.Tour) int64 {
	if r.merger == nil {
		r.merger = cross.NewPartition(r.graph)
	}
	return r.merger.Merge(t, other)
}

// noteScores believes an island's claim only as far as the global best bears it out.
func (r *Run) noteScores(e *openEpoch) {
	scores := slices.Repeat([]gtsp.Score{{Forbidden: 1}}, len(e.reports))
	copy(scores, r.Scores)
	for island, got := range e.reports {
		switch {
		case got == nil || r.Best == nil:
		case got.Claim == nil || e.Drawing > 0 || got.Claim.Less(r.bestScore):
			scores[island] = r.bestScore
		default:
			scores[island] = *got.Claim
		}
	}
	r.Scores = scores
}
