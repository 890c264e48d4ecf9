package coordinator

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/cache"
	"github.com/myrmex-gtsp/myrmex/internal/fleet/wire"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

// maxAttempts is how often a job may start from its first epoch.
const maxAttempts = 3

// checkpoint is all that another coordinator needs to go on with a job.
type checkpoint struct {
	Attempt int           `json:"attempt"`
	Elapsed time.Duration `json:"elapsed"`
	Run     []byte        `json:"run"`
}

// search is a job's epochs, from its last checkpoint to its end.
type search struct {
	*driver
	in       *gtsp.Instance
	settings island.Settings
	task     wire.Task // what all the tasks have in common
	reports  *wire.Watch
	tick     *time.Ticker
	release  func()

	run       *island.Run
	attempt   int
	origin    time.Time // when the job's clock read zero
	committed wire.Stamp
	// What the job stored before sequence obsolete is needed no more.
	obsolete, pruned uint64
	display
}

func (d *driver) openSearch(ctx context.Context) (*search, error) {
	// Adding to now keeps the monotonic clock, which a stored time has lost.
	now := time.Now()
	s := &search{driver: d, origin: now.Add(-max(now.Sub(d.job.Started), 0)), tick: time.NewTicker(tickInterval), release: func() {}}
	opened := false
	defer func() { // also in a panic
		if !opened {
			s.close()
		}
	}()
	err := s.loadInput(ctx)
	if err == nil {
		s.reports, err = d.conn.Watch(wire.Reports, wire.Key(d.job.ID, ">"), 2*d.islands+16)
	}
	if err == nil {
		err = s.restore(ctx)
	}
	if errors.Is(err, wire.ErrNotFound) || errors.Is(err, wire.ErrUnreadable) || errors.Is(err, cache.ErrTooLarge) {
		err = transport.NewFailure(transport.Internal, fmt.Errorf("the coordinator cannot load the job: %w", err))
	}
	opened = err == nil
	return s, err
}

func (s *search) close() {
	if s.reports != nil {
		s.reports.Close()
	}
	s.tick.Stop()
	s.release()
}

func (s *search) elapsed() time.Duration { return time.Since(s.origin) }

func (s *search) loadInput(ctx context.Context) error {
	name := s.job.Input.Instance
	encoded, err := s.conn.BlobSize(ctx, name)
	if err != nil {
		return err
	}
	// An instance takes about its encoded size, and both are held while decoding.
	in, release, err := s.instances.Acquire(ctx, name, 2*encoded, 0, func() (*gtsp.Instance, error) { return s.conn.Instance(ctx, name) })
	if err != nil {
		return err
	}
	s.in, s.release, s.settings = in, release, s.job.Settings
	if s.settings.InitialTour, err = s.conn.Tour(ctx, s.job.WarmStart); err != nil {
		return err
	}
	if err := s.settings.Validate(in); err != nil {
		return transport.NewFailure(transport.BadInput, err)
	}
	s.task = wire.Task{Instance: name, WarmStart: s.job.WarmStart, Settings: s.job.Settings}
	s.task.ModelBytes, s.task.EpochBytes = island.Footprint(in, s.settings)
	s.task.ModelBytes += encoded
	return nil
}

// restore goes on from the stored checkpoint, or else starts the run.
func (s *search) restore(ctx context.Context) error {
	if !s.resumed {
		return s.begin()
	}
	stored, revision, err := wire.Load[checkpoint](ctx, s.conn, wire.Checkpoints, wire.BestKey(s.job.ID))
	if err != nil && !errors.Is(err, wire.ErrNotFound) {
		return err
	}
	// Nobody waits on a campaign's run, so it is not charged for the outage.
	if s.campaign != nil || s.elapsed() < stored.Elapsed {
		s.origin = time.Now().Add(-stored.Elapsed)
	}
	if revision == 0 {
		return s.begin()
	}
	if s.run, err = island.RestoreRun(s.in, s.settings, stored.Run); err != nil {
		return fmt.Errorf("%w: checkpoint: %w", wire.ErrUnreadable, err)
	}
	s.attempt, s.committed = stored.Attempt, wire.Stamp{Revision: revision}
	s.restoreDisplay(ctx)
	return nil
}

func (s *search) begin() (err error) {
	if s.run, err = island.NewRun(s.in, s.settings); err != nil {
		return transport.NewFailure(transport.BadInput, err)
	}
	s.display = display{curves: make([][]island.Improvement, s.settings.Islands)}
	return nil
}

// complete takes the run through its epochs until it is done.
func (s *search) complete(ctx context.Context) error {
	for restored := s.committed.Revision > 0; !s.run.Done(); restored = false {
		began := time.Now()
		if reason := s.haltReason(); reason != "" && !restored {
			s.run.Halt(reason, make([]island.Report, s.settings.Islands), s.elapsed())
			break
		}
		e, err := s.startEpoch(ctx, restored)
		if err == nil {
			err = e.finish(ctx)
		}
		if errors.Is(err, errSnapshotLost) {
			err = s.startOver(err)
		}
		if err != nil {
			return err
		}
		s.stumbles = 0
		s.note(s.run.Progress(), s.elapsed())
		if whole := time.Since(began); s.cfg.OnEpoch != nil {
			s.cfg.OnEpoch(whole, max(whole-e.slowest, 0))
		}
	}
	return nil
}

// commit makes the epoch that is due the job's one future. If another
// coordinator has done so first, it returns wire.ErrConflict.
func (s *search) commit(ctx context.Context) error {
	value := wire.Marshal(checkpoint{Attempt: s.attempt, Elapsed: s.elapsed(), Run: s.run.Checkpoint()})
	stamp, err := s.conn.Swap(ctx, wire.Checkpoints, wire.BestKey(s.job.ID), value, s.committed.Revision)
	if err == nil {
		s.committed, s.obsolete = stamp, min(s.obsolete, stamp.First)
	}
	return err
}

// startOver replays the job, which leads to the same tour, after the store has
// lost a snapshot that it had acknowledged.
func (s *search) startOver(cause error) error {
	if s.attempt++; s.attempt >= maxAttempts {
		return transport.NewFailure(transport.Internal, cause)
	}
	s.log.Warn("starting the job over", "error", cause)
	s.abandoned = true
	return s.begin()
}

// haltReason says why the run must end now, if it must.
func (s *search) haltReason() island.StopReason {
	if s.isCancelled() {
		return island.StopCancelled
	}
	if limit := s.settings.Stop.TimeLimit; limit > 0 && s.elapsed() >= limit {
		return island.StopTimeLimit
	}
	return ""
}

// prune keeps storage flat. It runs only while the epoch after the snapshots
// in question is committed.
func (s *search) prune(ctx context.Context) error {
	if s.obsolete <= s.pruned {
		return nil
	}
	s.pruned = s.obsolete
	return s.conn.Prune(ctx, wire.EpochStream, s.job.ID, s.obsolete)
}
