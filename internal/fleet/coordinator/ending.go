package coordinator

import (
	"context"
	"errors"
	"time"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/blame"
	"github.com/myrmex-gtsp/myrmex/internal/fleet/wire"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

// finish ends a job whose run is done.
func (d *driver) finish(ctx context.Context, s *search) error {
	best, err := s.run.Result()
	if err != nil {
		return blame.Myrmex(err)
	}
	if earlier := d.display.best; earlier != nil && earlier.Cost < best.Cost { // from before it was set back
		best.Tour, best.Cost, best.History = earlier.Tour, earlier.Cost, earlier.History
	}
	result, err := d.storeResult(ctx, transport.Result{Result: best, Islands: d.display.curves})
	if err != nil {
		return err
	}
	return d.end(ctx, &result, func(job *transport.Job) {
		describe(job, s.run, s.clock.elapsed())
		job.State = transport.Done
		if result.StopReason == island.StopCancelled {
			job.State = transport.Cancelled
		}
	})
}

// abandon ends a job whose run cannot be done: as failed, or with no failure,
// as cancelled. It keeps the best tour that was verified.
func (d *driver) abandon(ctx context.Context, failure *transport.Failure) error {
	state, reason := transport.Failed, island.StopFailed
	if failure == nil {
		state, reason = transport.Cancelled, island.StopCancelled
	}
	if !d.job.Started.IsZero() {
		if err := d.display.restore(ctx); err != nil {
			return err
		}
	}
	best := d.display.best
	if best != nil {
		best.StopReason = reason
		stored, err := d.storeResult(ctx, *best)
		best = &stored
		if errors.Is(err, wire.ErrUnreadable) {
			best = nil
		} else if err != nil {
			return err
		}
	}
	return d.end(ctx, best, func(job *transport.Job) { job.State, job.Failure, job.Progress.Cost = state, failure, nil })
}

// storeResult returns the job's first result, which stands since somebody may have read it.
func (d *driver) storeResult(ctx context.Context, result transport.Result) (transport.Result, error) {
	key := wire.BestKey(d.job.ID)
	err := d.conn.Insist(ctx, func() error {
		_, err := d.conn.Swap(ctx, wire.Results, key, wire.Marshal(result), 0)
		return err
	})
	if errors.Is(err, wire.ErrConflict) {
		result, _, err = wire.Load[transport.Result](ctx, d.conn, wire.Results, key)
	}
	return result, err
}

// end stores the final state that set gives the job, which tells clients to
// read its result, if it has one.
func (d *driver) end(ctx context.Context, result *transport.Result, set func(*transport.Job)) error {
	err := d.conn.Insist(ctx, func() error {
		return d.job.update(ctx, func(job *transport.Job) bool {
			set(job)
			if result != nil {
				p := &job.Progress
				p.Cost, p.StopReason, p.Iterations, p.Ants = &result.Cost, result.StopReason, result.Iterations, result.Ants
				job.SetCurve(result.History)
			}
			job.Finished, job.Cancelling, job.Waiting = time.Now(), false, ""
			return true
		})
	})
	switch job := d.job.Job; {
	case err != nil:
	case job.Failure != nil:
		d.job.log.Error("job failed", "error", job.Failure.Message)
	case job.Progress.Cost != nil:
		d.job.log.Info("job ended", "stop_reason", job.Progress.StopReason, "cost", *job.Progress.Cost, "seconds", job.Seconds)
	}
	return err
}

// cleanUp deletes what only a running job needs. The sweep gets what it misses.
func (d *driver) cleanUp(ctx context.Context) {
	if d.job.Started.IsZero() {
		return
	}
	err := errors.Join(d.conn.Clear(ctx, wire.ScratchStream, d.job.ID), d.conn.Clear(ctx, wire.EpochStream, d.job.ID))
	if !d.display.previewed.IsZero() || d.resumed {
		err = errors.Join(err, d.conn.Trim(ctx, wire.Previews, wire.BestKey(d.job.ID), wire.Stamp{}))
	}
	if err != nil && ctx.Err() == nil {
		d.job.log.Warn("could not clean up", "error", err)
	}
}
