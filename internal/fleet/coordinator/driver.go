package coordinator

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"sync/atomic"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/blame"
	"github.com/myrmex-gtsp/myrmex/internal/fleet/cache"
	"github.com/myrmex-gtsp/myrmex/internal/fleet/wire"
	"github.com/myrmex-gtsp/myrmex/internal/run"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

const (
	// maxErrors is how often in a row a job may meet an error that is no outage,
	// race or full store, before it fails.
	maxErrors = 30
	// maxStarts is how often a job may start from its first epoch because the disks
	// have lost its checkpoint's states.
	maxStarts = 3
)

// services are what a coordinator lends to its jobs.
type services struct {
	conn      *wire.Conn
	pool      *pool
	roster    *roster
	instances *cache.Cache[*run.Model]
	store     *atomic.Pointer[storeStatus]
	retries   *atomic.Int64
	cfg       Config
}

// driver takes one job from wherever it stands to a final state, in one search or,
// after errors, in several.
type driver struct {
	services
	job      *jobRecord
	campaign *campaign // nil for a single job
	slots    *slotShare
	display  display

	// resumed says that the job may have stored something.
	resumed bool
	// announced says that the log has told of the job.
	announced    bool
	errorsInARow int
	// starts counts the lost checkpoints, and startOver says that the stored one is such.
	starts    int
	startOver bool
}

func newDriver(s services, job transport.Job, campaign *campaign) *driver {
	record := newJobRecord(s.conn, s.cfg.Logger, job)
	return &driver{services: s, job: record, campaign: campaign, slots: newSlotShare(job), display: display{conn: s.conn, job: record}}
}

// drive takes the job to its end, unless ctx ends first or the job is postponed.
// After any error it starts again from what is stored, just as another
// coordinator would.
func (d *driver) drive(ctx context.Context) *postponedError {
	var backoff wire.Backoff
	for logged := ""; ctx.Err() == nil; backoff.Wait(ctx) {
		err := d.attempt(ctx)
		if errors.Is(err, errStatesLost) {
			err = d.forgetCheckpoint(err)
		}
		postponed, isPostponed := errors.AsType[*postponedError](err)
		failure, failed := errors.AsType[*transport.Failure](err)
		switch {
		case isPostponed && d.job.isCancelled():
			err = d.abandon(ctx, nil)
		case isPostponed:
			err = d.job.explain(ctx, postponed.reason)
			if err == nil {
				return postponed
			}
		case failed:
			err = d.abandon(ctx, failure)
		case errors.Is(err, wire.ErrFull):
			err = errors.Join(err, d.job.explain(ctx, storeIsFull))
		case err != nil && d.errorsInARow >= maxErrors:
			err = d.abandon(ctx, blame.Myrmex(err))
		}
		if err == nil {
			break
		}
		d.resumed = true
		if errors.Is(err, errOver) {
			break
		}
		if !errors.Is(err, wire.ErrConflict) && !errors.Is(err, wire.ErrFull) && !wire.Unavailable(err) {
			d.errorsInARow++
		}
		if err.Error() != logged && ctx.Err() == nil {
			logged, backoff = err.Error(), wire.Backoff{}
			d.job.log.Warn("going back to the last checkpoint", "error", err)
		}
	}
	return nil
}

// forgetCheckpoint has the job replayed, which leads to the same tour.
func (d *driver) forgetCheckpoint(cause error) error {
	d.starts++
	if d.starts >= maxStarts {
		return blame.Myrmex(cause)
	}
	d.startOver = true
	d.job.log.Warn("starting the job over", "error", cause)
	return cause
}

// attempt returns a *transport.Failure if the job cannot succeed.
func (d *driver) attempt(ctx context.Context) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			d.job.log.Error("recovered from a panic", "stack", string(debug.Stack()))
			err = blame.Myrmex(fmt.Errorf("the coordinator panicked: %v", cause))
		}
	}()
	if err := d.job.refresh(ctx); err != nil {
		return err
	}
	d.resumed = d.resumed || d.job.State == transport.Running
	if d.campaign != nil && d.job.isCancelled() && d.job.State == transport.Queued {
		return d.abandon(ctx, nil)
	}
	in, err := d.load(ctx)
	if err != nil {
		return cannotLoad(err)
	}
	defer in.release()
	if err := d.admit(ctx, in); err != nil {
		return err
	}
	s, err := d.newSearch(ctx, in)
	if err != nil {
		return cannotLoad(err)
	}
	defer s.queue.close()
	err = s.complete(ctx)
	if s.shelves.commits > 0 {
		d.errorsInARow, d.startOver = 0, false
	}
	if err != nil {
		d.display.remember(s.run)
		return s.shelves.confirm(ctx, err)
	}
	return d.finish(ctx, s)
}

// cannotLoad turns the errors that no further try would mend into a failure.
func cannotLoad(err error) error {
	if errors.Is(err, wire.ErrNotFound) || errors.Is(err, wire.ErrUnreadable) || errors.Is(err, cache.ErrTooLarge) {
		return blame.Myrmex(fmt.Errorf("the coordinator cannot load the job: %w", err))
	}
	return err
}
