package coordinator

import (
	"cmp"
	"context"
	"errors"
	"sync"

	"github.com/hashicorp/go-hclog"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/wire"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

// errOver says that the job has been deleted, or finished or taken over by
// somebody else.
var errOver = errors.New("the job is over")

// jobRecord is a driver's copy of its job's stored record.
type jobRecord struct {
	transport.Job
	conn *wire.Conn
	log  hclog.Logger
	// cancel may be called by anybody, and closes cancelled.
	cancel    func()
	cancelled chan struct{}
}

func newJobRecord(conn *wire.Conn, log hclog.Logger, job transport.Job) *jobRecord {
	cancelled := make(chan struct{})
	return &jobRecord{Job: job, conn: conn, log: log.With("job", job.ID), cancelled: cancelled, cancel: sync.OnceFunc(func() { close(cancelled) })}
}

func jobKey(job transport.Job) string { return wire.Key(cmp.Or(job.Campaign, wire.Singles), job.ID) }

func (r *jobRecord) isCancelled() bool {
	select {
	case <-r.cancelled:
		return true
	default:
		return false
	}
}

// untilCancelled returns a context that also ends when the job is cancelled.
func (r *jobRecord) untilCancelled(ctx context.Context) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancel(ctx)
	go func() {
		select {
		case <-r.cancelled:
			cancel()
		case <-ctx.Done():
		}
	}()
	return ctx, cancel
}

// refresh reads the record again.
func (r *jobRecord) refresh(ctx context.Context) error {
	return r.update(ctx, func(*transport.Job) bool { return false })
}

// update reads the record and lets change edit it. It is also how a driver learns of
// a cancel or a deletion that it was not told of.
func (r *jobRecord) update(ctx context.Context, change func(*transport.Job) bool) error {
	over := false
	job, err := wire.Update(ctx, r.conn, wire.Jobs, jobKey(r.Job), func(job *transport.Job) bool {
		over = job.State.Final() || jobKey(*job) != jobKey(r.Job)
		return !over && change(job)
	})
	switch {
	case errors.Is(err, wire.ErrNotFound) || errors.Is(err, wire.ErrUnreadable):
		return errOver
	case err != nil:
		return err
	case over:
		r.State = job.State
		return errOver
	}
	r.Job = job
	if job.Cancelling {
		r.cancel()
	}
	return nil
}

// explain stores why the job cannot go on, or with "", that it can.
func (r *jobRecord) explain(ctx context.Context, reason string) error {
	if reason == r.Waiting {
		return nil
	}
	err := r.update(ctx, func(job *transport.Job) bool {
		job.Waiting = reason
		return true
	})
	if err == nil && reason != "" {
		r.log.Warn("job waiting", "reason", reason)
	}
	return ignoreFull(err)
}
