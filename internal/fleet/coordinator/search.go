package coordinator

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/cache"
	"github.com/myrmex-gtsp/myrmex/internal/fleet/wire"
	"github.com/myrmex-gtsp/myrmex/internal/migrate"
	"github.com/myrmex-gtsp/myrmex/internal/run"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

const (
	// maxAttempts is how often a job may start from its first epoch.
	maxAttempts = 3
	// pruneInterval is how long an epoch may stay stored after the next has replaced it.
	pruneInterval = 2 * time.Second
)

// checkpoint is all that another coordinator needs to go on with a job.
type checkpoint struct {
	Attempt int           `json:"attempt"`
	Elapsed time.Duration `json:"elapsed"`
	Run     []byte        `json:"run"`
	// Islands is the number in the committed epoch. The first release left it to
	// the job's record.
	Islands int `json:"islands,omitempty"`
	// What the job stored before sequence Obsolete is needed no more.
	Obsolete uint64 `json:"obsolete,omitempty"`
}

// search is a job's epochs, from its last checkpoint to its end.
type search struct {
	*driver
	in           *gtsp.Instance
	encodedBytes int64
	settings     island.Settings
	need         footprint
	task         wire.Task // what all the tasks have in common
	reports      *wire.Watch
	tick         *time.Ticker
	release      func()

	run       *run.Run
	attempt   int
	committed wire.Stamp
	// The states of the last complete epoch begin at sequence firstState,
	// and the largest has stateBytes.
	firstState uint64
	stateBytes int64
	// What the job stored before sequence obsolete is needed no more.
	obsolete, pruned uint64
	// storedBytes counts the states that were stored since prunedAt.
	prunedAt    time.Time
	storedBytes int64
	// withinShare is when an elastic job last had no more islands than its share.
	withinShare time.Time
	clock
	display
}

func newSearch(d *driver) *search {
	return &search{driver: d, tick: time.NewTicker(tickInterval), release: func() {}, withinShare: time.Now()}
}

// open starts the job, or goes on with it.
func (s *search) open(ctx context.Context) error {
	err := s.loadInput(ctx)
	if err == nil {
		err = s.admit(ctx)
	}
	if err == nil {
		s.reports, err = s.conn.Watch(wire.Reports, wire.Key(s.job.ID, ">"), 2*s.wanted+16)
	}
	if err == nil {
		err = s.restore(ctx)
	}
	if errors.Is(err, wire.ErrNotFound) || errors.Is(err, wire.ErrUnreadable) || errors.Is(err, cache.ErrTooLarge) {
		err = transport.NewFailure(transport.Internal, fmt.Errorf("the coordinator cannot load the job: %w", err))
	}
	return err
}

func (s *search) close() {
	if s.reports != nil {
		s.reports.Close()
	}
	s.tick.Stop()
	s.release()
}

// admit starts the job's clock, once in its life, when a worker can run it.
func (s *search) admit(ctx context.Context) error {
	if s.job.State == transport.Queued && !s.isCancelled() {
		if err := s.checkWorkers(); err != nil {
			return err
		}
	}
	islands := s.settings.Islands
	if s.elastic {
		islands = max(min(int(s.share.Load()), s.roster.slotsFor(s.need)), 1)
	}
	start := func() error {
		return s.update(ctx, func(job *transport.Job) bool {
			if job.State != transport.Queued {
				s.resumed = true
				return false
			}
			job.State, job.Started, job.Waiting = transport.Running, time.Now(), ""
			job.Elastic, job.Settings.Islands = s.elastic, islands
			return true
		})
	}
	err := start()
	if errors.Is(err, wire.ErrFull) && s.isCancelled() {
		err = s.conn.Insist(ctx, start)
	}
	if err != nil {
		return err
	}
	s.setIslands(max(s.job.Settings.Islands, 1))
	if !s.announced {
		s.announced = true
		s.log.Info("job running", "name", s.job.Name, "islands", s.settings.Islands, "resumed", s.resumed)
	}
	return nil
}

// restore goes on from the stored checkpoint, or else starts the run.
func (s *search) restore(ctx context.Context) (err error) {
	var stored checkpoint
	if s.resumed {
		stored, s.committed.Revision, err = wire.Load[checkpoint](ctx, s.conn, wire.Checkpoints, wire.BestKey(s.job.ID))
		if err != nil && !errors.Is(err, wire.ErrNotFound) {
			return err
		}
	}
	s.clock = newClock(true, stored.Elapsed)
	if s.campaign == nil {
		s.clock = newClock(false, max(stored.Elapsed, time.Since(s.job.Started)))
	}
	if s.committed.Revision == 0 {
		return s.begin()
	}
	s.setIslands(min(max(cmp.Or(stored.Islands, s.settings.Islands), 1), island.MaxIslands))
	if s.run, err = run.Restore(s.in, s.settings, migrate.Checkpoint(run.NewModel(s.in), s.settings, stored.Run)); err != nil {
		return fmt.Errorf("%w: checkpoint: %w", wire.ErrUnreadable, err)
	}
	s.attempt, s.obsolete = stored.Attempt, min(stored.Obsolete, s.committed.Revision)
	s.restoreDisplay(ctx)
	return s.prune(ctx)
}

func (s *search) begin() (err error) {
	if s.run, err = run.New(s.in, s.settings); err != nil {
		return transport.NewFailure(transport.BadInput, err)
	}
	s.display = display{}
	s.showIslands(s.settings.Islands)
	return nil
}

// complete takes the run through its epochs until it is done.
func (s *search) complete(ctx context.Context) error {
	for restored := s.committed.Revision > 0; !s.run.Done(); restored = false {
		began := time.Now()
		if reason := s.haltReason(); reason != "" && !restored {
			s.run.Halt(reason, make([]run.Report, s.settings.Islands), s.elapsed())
			break
		}
		if !restored {
			s.followShare()
		}
		e, err := s.startEpoch(ctx, restored)
		if err == nil {
			err = e.finish(ctx)
		}
		if errors.Is(err, errStateLost) {
			err = s.startOver(err)
		}
		if err != nil {
			return err
		}
		s.errorsInARow = 0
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
	value := wire.Marshal(checkpoint{
		Attempt: s.attempt, Elapsed: s.elapsed(), Run: s.run.Checkpoint(), Islands: s.settings.Islands, Obsolete: s.firstState,
	})
	stamp, err := s.conn.Swap(ctx, wire.Checkpoints, wire.BestKey(s.job.ID), value, s.committed.Revision)
	if err == nil {
		s.committed, s.obsolete = stamp, min(s.firstState, stamp.First)
	}
	return err
}

// confirm lets a failure stand only if no other coordinator has taken the job
// further, since that one deletes what this one looks for.
func (s *search) confirm(ctx context.Context, err error) error {
	if _, failed := errors.AsType[*transport.Failure](err); !failed || s.committed.Revision == 0 {
		return err
	}
	switch latest, readErr := s.conn.Get(ctx, wire.Checkpoints, wire.BestKey(s.job.ID)); {
	case wire.Unavailable(readErr):
		return readErr
	case latest.Revision > s.committed.Revision:
		return wire.ErrConflict
	}
	return err
}

// startOver replays the job, which leads to the same tour, after the store has
// lost a state that it had acknowledged.
func (s *search) startOver(cause error) error {
	s.attempt++
	if s.attempt >= maxAttempts {
		return transport.NewFailure(transport.Internal, cause)
	}
	s.log.Warn("starting the job over", "error", cause)
	s.abandoned = true
	s.remember()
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

// prune keeps storage flat. A purge costs NATS several writes, so it waits for
// pruneInterval unless the job's states are a burden to the store.
func (s *search) prune(ctx context.Context) error {
	burden := min(s.store.Load().limits.EpochLimit()/32, 16<<20)
	if s.obsolete <= s.pruned || (time.Since(s.prunedAt) < pruneInterval && s.storedBytes < burden) {
		return nil
	}
	s.pruned, s.prunedAt, s.storedBytes = s.obsolete, time.Now(), 0
	return s.conn.Prune(ctx, wire.EpochStream, s.job.ID, s.obsolete)
}
