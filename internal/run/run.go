package run

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/myrmex-gtsp/myrmex/internal/engine"
	"github.com/myrmex-gtsp/myrmex/internal/search/cross"
	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// Run plans epochs, hands out their tasks and judges the reports. It reads no clock:
// its callers say how much time has passed. It is not safe for concurrent use.
//
// The islands do not wait for it, nor for any island but those that they read: while
// one epoch runs, the next is planned already. So an epoch is planned from the reports
// of the one before last, in whatever order the tasks end.
type Run struct {
	instance gtsp.Merged
	settings Settings
	traits   engine.Traits
	graph    *graph.Graph
	checkpoint

	bestScore gtsp.Score
	// askedTopology may be Auto, which is resolved anew when the islands change.
	askedTopology Topology
	wantedIslands int
	// open holds the progress of each of the Plans.
	open    []*openEpoch
	ready   []Task
	regions *regions // of the Drawing, or nil until they are needed
	merger  *cross.Partition
}

// checkpoint is all that a Run has learnt from the epochs that are complete. Counts
// of ants are per island.
type checkpoint struct {
	Epoch      int           `json:"epoch"` // the number that are complete
	Ants       int64         `json:"ants"`
	AllAnts    int64         `json:"all_ants"` // over all islands
	BestAt     int64         `json:"best_at"`  // the ants at the last improvement
	Best       graph.Tour    `json:"best"`
	Current    graph.Tour    `json:"current"` // the tour that the regions anneal
	Scores     []gtsp.Score  `json:"scores"`  // by island
	History    []Improvement `json:"history"`
	Round      round         `json:"round"`
	Drawing    drawing       `json:"drawing"`
	Marks      []mark        `json:"marks,omitempty"`
	Pace       pace          `json:"pace"`
	StopReason StopReason    `json:"stop_reason"`
	// Plans are those of the epochs under way, and Written describes the latest.
	Plans   []plan  `json:"plans"`
	Written written `json:"written"`
}

// New starts a run. It returns a *gtsp.InfeasibleError if it can prove that
// there is no tour; any other error is about the settings. A small instance is
// solved here unless ctx ends first, so the run may already be Done.
func (m *Model) New(ctx context.Context, s Settings) (*Run, error) {
	r, err := m.newRun(s)
	if err != nil {
		return nil, err
	}
	if err := m.Instance().CheckReachable(); err != nil {
		return nil, err
	}
	switch proved := m.solveOutright(ctx, r); {
	case proved && (r.Best == nil || r.bestScore.Forbidden > 0):
		return nil, &gtsp.InfeasibleError{Proved: true, Cause: "every order of the clusters needs one"}
	case proved:
		r.StopReason = StopOptimal
	case s.InitialTour != nil:
		r.offer(importFor(r.traits, r.graph, m.merged.Contract(s.InitialTour)), noIsland, 0, 0)
		fallthrough
	default:
		r.StopReason = r.reasonToStop(0)
	}
	r.planAhead()
	return r, nil
}

func (m *Model) newRun(s Settings) (*Run, error) {
	chosen, err := s.engine(m.Instance(), m.merged.Instance)
	if err != nil {
		return nil, err
	}
	r := &Run{instance: m.merged, settings: s, traits: chosen.Traits(), graph: m.Graph(), askedTopology: s.Topology}
	r.setIslands(s.Islands)
	return r, nil
}

// Restore continues from a Checkpoint, with the same settings. The first tasks read
// values of the last epoch that was complete.
func (m *Model) Restore(s Settings, checkpoint []byte) (*Run, error) {
	r, err := m.newRun(s)
	if err != nil {
		return nil, err
	}
	if err := checkpointFormat.decode(checkpoint, &r.checkpoint); err != nil {
		return nil, err
	}
	r.setIslands(cmp.Or(r.Written.Islands, s.Islands))
	if err := r.verifyCheckpoint(); err != nil {
		return nil, fmt.Errorf("the checkpoint does not fit the instance: %w", err)
	}
	for _, p := range r.Plans {
		if err := r.begin(p); err != nil {
			return nil, fmt.Errorf("the checkpoint does not fit the instance: %w", err)
		}
	}
	if len(r.Plans) == 0 {
		r.planAhead()
	}
	return r, nil
}

func (r *Run) verifyCheckpoint() (err error) {
	islands := r.Islands()
	valid := len(r.Scores) <= MaxIslands && len(r.Plans) <= epochsUnderWay && r.Written.Islands >= 0 && r.Written.Islands <= MaxIslands &&
		r.Written.Parcels <= mostParcels && r.Drawing.Regions <= MaxIslands && (r.Drawing.Regions > 1) == (r.Drawing.Base != nil)
	for i, p := range r.Plans {
		valid = valid && p.Epoch == r.Epoch+i && len(p.Reads) == islands && (p.Drawing == 0 || p.Regions == r.Drawing.Regions && p.Regions > 1 && r.Best != nil)
	}
	if !valid {
		return errors.New("its islands or plans are out of range")
	}
	if r.Best != nil {
		r.bestScore, err = r.score(r.Best)
	}
	return cmp.Or(err, engine.CheckTours(r.graph, r.Current, r.Drawing.Base))
}

// Checkpoint encodes the run, with a format version.
func (r *Run) Checkpoint() []byte { return checkpointFormat.encode(r.checkpoint) }

// Done reports whether the run has ended.
func (r *Run) Done() bool { return r.StopReason != "" }

// Islands returns their number in the epoch that was planned last.
func (r *Run) Islands() int { return r.settings.Islands }

// score recomputes a tour's cost from the instance itself.
func (r *Run) score(t graph.Tour) (gtsp.Score, error) {
	if err := r.graph.Check(t); err != nil {
		return gtsp.Score{}, err
	}
	return r.instance.Score(r.graph.Export(t))
}

// offer makes t the global best if it is better.
func (r *Run) offer(t graph.Tour, island int, ants int64, elapsed time.Duration) {
	score, err := r.score(t)
	if err != nil || r.Best != nil && !score.Less(r.bestScore) {
		return
	}
	r.Best, r.bestScore, r.BestAt = t, score, ants
	if cost := r.cost(score); cost != nil {
		r.record(Improvement{Seconds: elapsed.Seconds(), Iteration: r.iterations(ants), Cost: *cost, Island: island})
	}
}
