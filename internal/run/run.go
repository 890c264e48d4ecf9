package run

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/myrmex-gtsp/myrmex/internal/engine"
	"github.com/myrmex-gtsp/myrmex/internal/search/construct"
	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// Run plans epochs and judges their reports. It reads no clock: its callers say
// how much time has passed. It is not safe for concurrent use.
type Run struct {
	instance *gtsp.Instance
	settings Settings
	traits   engine.Traits
	graph    *graph.Graph
	checkpoint

	bestScore gtsp.Score
	// askedTopology may be Auto, which Resize resolves anew.
	askedTopology Topology
}

// checkpoint is all that a Run has learnt. Counts of ants are per island.
type checkpoint struct {
	Epoch      int           `json:"epoch"`
	Ants       int64         `json:"ants"`
	AllAnts    int64         `json:"all_ants"` // over all islands
	BestAt     int64         `json:"best_at"`  // the ants at the last improvement
	Best       graph.Tour    `json:"best"`
	Current    graph.Tour    `json:"current"` // shared under Regions
	Scores     []gtsp.Score  `json:"scores"`  // by island
	History    []Improvement `json:"history"`
	Round      round         `json:"round"`
	Pace       pace          `json:"pace"`
	StopReason StopReason    `json:"stop_reason"`
}

// New starts a run. It returns a *gtsp.InfeasibleError if it can prove that
// there is no tour; any other error is about the settings. A tiny instance is
// solved at once, so the run may already be Done.
func New(in *gtsp.Instance, s Settings) (*Run, error) { return NewModel(in).startRun(s) }

func (m *Model) startRun(s Settings) (*Run, error) {
	r, err := m.newRun(s)
	if err != nil {
		return nil, err
	}
	if err := m.instance.CheckReachable(); err != nil {
		return nil, err
	}
	tour, proved := m.outright()
	if tour != nil {
		r.offer(tour, noIsland, 0, 0)
	}
	switch {
	case proved && (tour == nil || r.bestScore.Forbidden > 0):
		return nil, &gtsp.InfeasibleError{Proved: true, Cause: "every order of the clusters needs one"}
	case proved:
		r.StopReason = StopOptimal
	case s.InitialTour != nil:
		r.offer(r.graph.Import(s.InitialTour), noIsland, 0, 0)
		fallthrough
	default:
		r.StopReason = r.reasonToStop(0)
	}
	r.planRound()
	return r, nil
}

func (m *Model) newRun(s Settings) (*Run, error) {
	chosen, err := s.engine(m.instance)
	if err != nil {
		return nil, err
	}
	traits := chosen.Traits()
	return &Run{instance: m.instance, settings: s.resolved(m.instance, traits), traits: traits, graph: m.Graph(), askedTopology: s.Topology}, nil
}

// Restore continues from a Checkpoint, with the same instance and settings.
func Restore(in *gtsp.Instance, s Settings, checkpoint []byte) (*Run, error) {
	r, err := NewModel(in).newRun(s)
	if err != nil {
		return nil, err
	}
	if err := checkpointFormat.decode(checkpoint, &r.checkpoint); err != nil {
		return nil, err
	}
	if len(r.Scores) > r.settings.Islands || (r.Epoch > 0 && len(r.Scores) == 0) {
		return nil, errors.New("the checkpoint is for another number of islands")
	}
	if r.Best != nil {
		r.bestScore, err = r.score(r.Best)
	}
	if err == nil && r.Current != nil {
		err = r.graph.Check(r.Current)
	}
	if err != nil {
		return nil, fmt.Errorf("the checkpoint does not fit the instance: %w", err)
	}
	r.keepSharing()
	if r.Round.Number == 0 {
		r.planRound()
	}
	return r, nil
}

// Checkpoint encodes the run, with a format version.
func (r *Run) Checkpoint() []byte { return checkpointFormat.encode(r.checkpoint) }

// Done reports whether the run has ended.
func (r *Run) Done() bool { return r.StopReason != "" }

// Plan returns the plan of the epoch that is due.
func (r *Run) Plan() Plan {
	o := work{Ants: r.epochAnts(), Goal: r.goal(), Regions: r.settings.Topology == Regions}
	o.Breeding = r.breeding(o.Ants)
	if r.Round.Last {
		o.Budget = r.coolingBudget()
	}
	if r.Current != nil {
		o.Best = r.Best
	}
	if r.sharesTour() {
		o.Current = r.Current
	}
	return Plan{Epoch: r.Epoch, Sources: r.sources(), Joining: r.joining(), Work: workFormat.encode(o)}
}

// Advance verifies the epoch's reports, one for each island in order, updates
// the global best, applies the stop rules and plans the next epoch. If a report
// is invalid it returns a *ReportError and leaves the run unchanged.
func (r *Run) Advance(reports []Report, elapsed time.Duration) error {
	if r.Done() {
		return errors.New("the run has ended")
	}
	if len(reports) != r.settings.Islands {
		return fmt.Errorf("%d reports for %d islands", len(reports), r.settings.Islands)
	}
	outcomes := make([]outcome, len(reports))
	for island, data := range reports {
		var err error
		if outcomes[island], err = r.verify(island, data); err != nil {
			return &ReportError{island, err}
		}
	}
	r.absorb(outcomes, elapsed)
	r.StopReason = r.reasonToStop(elapsed)
	if !r.Done() {
		r.planRound()
	}
	return nil
}

// Halt ends the run with whatever reports of the epoch have come: it skips nil
// and invalid ones. The run has a tour afterwards, even if no island reported.
func (r *Run) Halt(reason StopReason, reports []Report, elapsed time.Duration) {
	if r.Done() {
		return
	}
	var outcomes []outcome
	for island, data := range reports[:min(len(reports), r.settings.Islands)] {
		if o, err := r.verify(island, data); err == nil {
			outcomes = append(outcomes, o)
		}
	}
	if len(outcomes) > 0 {
		r.absorb(outcomes, elapsed)
	}
	if r.Best == nil {
		r.offer(construct.Rough(r.graph), noIsland, r.Ants, elapsed)
	}
	r.StopReason = reason
	if reason == StopTimeLimit && r.reachedTarget() {
		r.StopReason = StopTarget
	}
}

// outcome is a verified report.
type outcome struct {
	report
	island int
	score  gtsp.Score
}

func (r *Run) verify(island int, data Report) (outcome, error) {
	o := outcome{island: island}
	err := reportFormat.decode(data, &o.report)
	switch {
	case err != nil:
	case o.Epoch != r.Epoch:
		err = fmt.Errorf("it is for epoch %d, not %d", o.Epoch, r.Epoch)
	case o.BestAt < 0 || o.Ants < o.BestAt || o.Ants > r.epochAnts():
		err = errors.New("its count of ants does not fit the plan")
	case r.sharesTour():
		err = r.graph.Check(o.Current)
	}
	if err == nil {
		o.score, err = r.score(o.Best)
	}
	return o, err
}

// score recomputes a tour's cost from the instance itself.
func (r *Run) score(t graph.Tour) (gtsp.Score, error) {
	if err := r.graph.Check(t); err != nil {
		return gtsp.Score{}, err
	}
	return r.instance.Score(r.graph.Export(t))
}

func (r *Run) absorb(outcomes []outcome, elapsed time.Duration) {
	r.Scores = append(r.Scores, slices.Repeat([]gtsp.Score{{Forbidden: 1}}, r.settings.Islands-len(r.Scores))...)
	leader, ants := outcomes[0], int64(0)
	for _, o := range outcomes {
		r.Scores[o.island] = o.score
		if o.score.Less(leader.score) {
			leader = o
		}
		ants = max(ants, o.Ants)
		r.AllAnts += o.Ants
	}
	best, foundAt := leader.Best, leader.BestAt
	if r.sharesTour() {
		r.Current = r.patch(outcomes)
	}
	if r.sharesTour() || r.Round.Tours > 0 && r.partners() > 1 {
		best, foundAt = r.mergeAll(leader, outcomes), ants
	}
	r.offer(best, leader.island, r.Ants+foundAt, elapsed)
	if r.Round.Tours > 0 {
		r.noteBreeding(outcomes)
	}
	r.Epoch++
	r.Ants += ants
	if r.settings.Stop.TimeLimit > 0 {
		r.Pace.observe(r.Epoch, ants, elapsed)
	}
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
