package coordinator

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"sync"
	"sync/atomic"
	"time"

	"github.com/hashicorp/go-hclog"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/wire"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

// maxErrors is how often in a row a job may meet an error that is no outage,
// race or full store, before it fails.
const maxErrors = 30

// errOver says that the job has been deleted, or finished or taken over by
// somebody else.
var errOver = errors.New("the job is over")

// driver takes one job from wherever it stands to a final state.
type driver struct {
	*Coordinator
	log      hclog.Logger
	campaign *campaign // nil for a single job
	created  time.Time

	// wanted is the number of slots that the job could use, and held those that it
	// takes up now. An elastic job tells the scheduler how many of the live ones
	// are usable to it, and is told its share.
	elastic             bool
	wanted              int
	held, usable, share atomic.Int64

	// cancel may be called by anybody, and closes cancelled.
	cancel    func()
	cancelled chan struct{}

	job transport.Job
	// resumed says that the job may have stored something, and abandoned that
	// tasks of it may be left in the queue.
	resumed, abandoned, previewed bool
	// announced says that the log has told of the job.
	announced    bool
	errorsInARow int
	// best is the best tour of the searches that were given up.
	best *transport.Result
}

func newDriver(c *Coordinator, job transport.Job, campaign *campaign) *driver {
	cancelled := make(chan struct{})
	d := &driver{
		Coordinator: c, log: c.log.With("job", job.ID), campaign: campaign, created: time.Now(), job: job,
		elastic: isElastic(job), wanted: slotsWanted(job),
		cancelled: cancelled, cancel: sync.OnceFunc(func() { close(cancelled) }),
	}
	d.usable.Store(int64(d.wanted))
	d.held.Store(int64(min(max(job.Settings.Islands, 1), island.MaxIslands)))
	return d
}

func jobKey(job transport.Job) string { return wire.Key(cmp.Or(job.Campaign, wire.Singles), job.ID) }

func (d *driver) isCancelled() bool {
	select {
	case <-d.cancelled:
		return true
	default:
		return false
	}
}

// drive takes the job to its end, unless ctx ends first or the job is postponed.
// After any error it starts again from what is stored, just as another
// coordinator would.
func (d *driver) drive(ctx context.Context) *postponedError {
	var backoff wire.Backoff
	for logged := ""; ctx.Err() == nil; backoff.Wait(ctx) {
		err := d.attempt(ctx)
		postponed, isPostponed := errors.AsType[*postponedError](err)
		failure, failed := errors.AsType[*transport.Failure](err)
		switch {
		case isPostponed && d.isCancelled():
			err = d.abandon(ctx, nil)
		case isPostponed:
			err = d.explain(ctx, postponed.reason)
			if err == nil {
				return postponed
			}
		case failed:
			err = d.abandon(ctx, failure)
		case errors.Is(err, wire.ErrFull):
			err = errors.Join(err, d.explain(ctx, storeIsFull))
		case err != nil && d.errorsInARow >= maxErrors:
			err = d.abandon(ctx, transport.NewFailure(transport.Internal, err))
		}
		if err == nil {
			break
		}
		d.resumed, d.abandoned = true, true
		if errors.Is(err, errOver) {
			break
		}
		if !errors.Is(err, wire.ErrConflict) && !errors.Is(err, wire.ErrFull) && !wire.Unavailable(err) {
			d.errorsInARow++
		}
		if err.Error() != logged {
			logged, backoff = err.Error(), wire.Backoff{}
			d.warn(ctx, "going back to the last checkpoint", "job", d.job.ID, "error", err)
		}
	}
	return nil
}

// attempt returns a *transport.Failure if the job cannot succeed.
func (d *driver) attempt(ctx context.Context) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			d.log.Error("recovered from a panic", "stack", string(debug.Stack()))
			err = transport.NewFailure(transport.Internal, fmt.Errorf("the coordinator panicked: %v", cause))
		}
	}()
	if err := d.refresh(ctx); err != nil {
		return err
	}
	d.resumed = d.resumed || d.job.State == transport.Running
	if d.campaign != nil && d.isCancelled() && d.job.State == transport.Queued {
		return d.abandon(ctx, nil)
	}
	s := newSearch(d)
	defer s.close()
	err = s.open(ctx)
	if err == nil {
		err = s.complete(ctx)
	}
	if err != nil {
		s.remember()
		return s.confirm(ctx, err)
	}
	return d.finish(ctx, s)
}

// refresh reads the job's record again.
func (d *driver) refresh(ctx context.Context) error {
	return d.update(ctx, func(*transport.Job) bool { return false })
}

// update reads the job's record and lets change edit it. It is also how the
// driver learns of a cancel or a deletion that it was not told of.
func (d *driver) update(ctx context.Context, change func(*transport.Job) bool) error {
	over := false
	job, err := wire.Update(ctx, d.conn, wire.Jobs, jobKey(d.job), func(job *transport.Job) bool {
		over = job.State.Final() || jobKey(*job) != jobKey(d.job)
		return !over && change(job)
	})
	if errors.Is(err, wire.ErrNotFound) || errors.Is(err, wire.ErrUnreadable) {
		return errOver
	} else if err != nil {
		return err
	}
	if over {
		d.job.State = job.State
		return errOver
	}
	d.job = job
	if job.Cancelling {
		d.cancel()
	}
	return nil
}
