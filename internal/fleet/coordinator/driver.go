package coordinator

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"sync"
	"time"

	"github.com/hashicorp/go-hclog"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/wire"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

// maxStumbles is how often in a row a job may meet an error that is neither
// an outage nor a race, such as a full disk, before it fails.
const maxStumbles = 120

// errOver says that the job has been deleted, or finished or taken over by
// somebody else.
var errOver = errors.New("the job is over")

// driver takes one job from wherever it stands to a final state.
type driver struct {
	*Coordinator
	log      hclog.Logger
	campaign *campaign // nil for a single job
	islands  int
	created  time.Time

	// cancel may be called by anybody, and closes cancelled.
	cancel    func()
	cancelled chan struct{}

	job transport.Job
	// resumed says that the job may have stored something, and abandoned that
	// tasks of it may be left in the queue.
	resumed, abandoned, previewed bool
	stumbles                      int
}

func newDriver(c *Coordinator, job transport.Job, campaign *campaign, islands int) *driver {
	cancelled := make(chan struct{})
	return &driver{
		Coordinator: c, log: c.log.With("job", job.ID), campaign: campaign, islands: islands, created: time.Now(), job: job,
		cancelled: cancelled, cancel: sync.OnceFunc(func() { close(cancelled) }),
	}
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

// drive returns the job's final state, unless ctx ends first. After any error
// it starts again from what is stored, just as another coordinator would.
func (d *driver) drive(ctx context.Context) transport.State {
	for ctx.Err() == nil {
		err := d.attempt(ctx)
		failure, failed := errors.AsType[*transport.Failure](err)
		if !failed && d.stumbles >= maxStumbles && err != nil {
			failure, failed = transport.NewFailure(transport.Internal, err), true
		}
		if failed {
			d.abandoned = true
			err = d.end(ctx, func(job *transport.Job) { job.State, job.Failure = transport.Failed, failure })
		}
		if err == nil {
			break
		}
		d.resumed, d.abandoned = true, true
		if errors.Is(err, errOver) {
			break
		}
		if !errors.Is(err, wire.ErrConflict) && !wire.Unavailable(err) {
			d.stumbles++
		}
		d.warn(ctx, "going back to the last checkpoint", "job", d.job.ID, "error", err)
		wire.Sleep(ctx, retryPause)
	}
	return d.job.State
}

// attempt returns a *transport.Failure if the job cannot succeed.
func (d *driver) attempt(ctx context.Context) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			d.log.Error("recovered from a panic", "stack", string(debug.Stack()))
			err = transport.NewFailure(transport.Internal, fmt.Errorf("the coordinator panicked: %v", cause))
		}
	}()
	if d.campaign != nil && d.isCancelled() && d.job.State == transport.Queued {
		return d.end(ctx, func(job *transport.Job) { job.State = transport.Cancelled })
	}
	if err := d.admit(ctx); err != nil {
		return err
	}
	s, err := d.openSearch(ctx)
	if err != nil {
		return err
	}
	defer s.close()
	if err := s.complete(ctx); err != nil {
		return err
	}
	return d.finish(ctx, s)
}

// admit starts the job's clock and fixes its islands, once in its life.
func (d *driver) admit(ctx context.Context) error {
	err := d.update(ctx, func(job *transport.Job) bool {
		if job.State != transport.Queued {
			d.resumed = true
			return false
		}
		job.State, job.Started = transport.Running, time.Now()
		job.Settings.Islands = cmp.Or(job.Settings.Islands, d.islands)
		return true
	})
	if err == nil {
		d.log.Info("job running", "name", d.job.Name, "islands", d.job.Settings.Islands, "resumed", d.resumed)
	}
	return err
}

// finish stores the result, and then the state that tells clients to read it.
func (d *driver) finish(ctx context.Context, s *search) error {
	progress := s.run.Progress()
	best, err := s.run.Result()
	if err != nil {
		return transport.NewFailure(transport.Internal, err)
	}
	key, result := wire.BestKey(d.job.ID), transport.Result{Result: best, Islands: s.curves}
	_, err = d.conn.Swap(ctx, wire.Results, key, wire.Marshal(result), 0)
	if errors.Is(err, wire.ErrConflict) { // the first result stands: somebody may have read it
		result, _, err = wire.Load[transport.Result](ctx, d.conn, wire.Results, key)
		progress.Cost, progress.StopReason = &result.Cost, result.StopReason
		progress.Iterations, progress.Ants = result.Iterations, result.Ants
	}
	if err != nil {
		return err
	}
	return d.end(ctx, func(job *transport.Job) {
		job.State, job.Progress, job.Seconds = transport.Done, progress, s.elapsed().Seconds()
		if result.StopReason == island.StopCancelled {
			job.State = transport.Cancelled
		}
	})
}

// end stores the final state that set gives the job.
func (d *driver) end(ctx context.Context, set func(*transport.Job)) error {
	err := d.update(ctx, func(job *transport.Job) bool {
		set(job)
		job.Finished, job.Cancelling = time.Now(), false
		return true
	})
	switch job := d.job; {
	case err != nil:
	case job.Failure != nil:
		d.log.Error("job failed", "error", job.Failure.Message)
	case job.Progress.Cost != nil:
		d.log.Info("job ended", "stop_reason", job.Progress.StopReason, "cost", *job.Progress.Cost, "seconds", job.Seconds)
	}
	return err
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
	if d.job = job; job.Cancelling {
		d.cancel()
	}
	return nil
}

// cleanUp deletes what only a running job needs. The sweep gets what it misses.
func (d *driver) cleanUp(ctx context.Context) {
	if d.job.Started.IsZero() {
		return
	}
	var tasksErr, previewErr error
	if d.abandoned || d.resumed {
		d.conn.Announce(wire.Halt, d.job.ID)
		tasksErr = d.conn.Clear(ctx, wire.TaskStream, d.job.ID)
	}
	if d.previewed || d.resumed {
		previewErr = d.conn.Trim(ctx, wire.Previews, wire.BestKey(d.job.ID), wire.Stamp{})
	}
	if err := errors.Join(tasksErr, previewErr, d.conn.Clear(ctx, wire.EpochStream, d.job.ID)); err != nil {
		d.warn(ctx, "could not clean up", "job", d.job.ID, "error", err)
	}
}
