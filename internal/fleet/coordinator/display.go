package coordinator

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/program"
	"github.com/myrmex-gtsp/myrmex/internal/fleet/wire"
	"github.com/myrmex-gtsp/myrmex/internal/run"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

const (
	// curvePoints bounds the points of all islands' curves together, and
	// maxCurve and minCurve those of each.
	curvePoints        = 4096
	maxCurve, minCurve = 200, 8
	// previewInterval is the least time between two copies of the best tour.
	previewInterval = 500 * time.Millisecond
	// curvesInterval is the same where only the curves have changed.
	curvesInterval = 5 * time.Second
)

// display is what people see of a running job. The search never reads it.
//
// A crash sets a search back, so no cost is shown before its tour is stored.
type display struct {
	conn   *wire.Conn
	job    *jobRecord
	curves [][]run.Improvement
	// best is the best tour that is stored as the preview, or that a search has left.
	best *transport.Result
	// shown is the preview's cost, or nil.
	shown *float64
	// progressStale and previewStale say that the stored copies are behind.
	progressStale, previewStale bool
	previewed                   time.Time
	previewPause                time.Duration
}

// note adds an epoch's end to the curves. Islands that leave keep theirs.
func (d *display) note(progress run.Progress, elapsed time.Duration) {
	d.progressStale, d.previewStale = true, true
	d.curves = append(d.curves, make([][]run.Improvement, max(len(progress.IslandCosts)-len(d.curves), 0))...)
	limit := min(max(curvePoints/len(d.curves), minCurve), maxCurve)
	for i, cost := range progress.IslandCosts {
		curve := d.curves[i]
		if cost == nil || (len(curve) > 0 && curve[len(curve)-1].Cost == *cost) {
			continue
		}
		if len(curve) >= limit {
			curve = thin(curve)
		}
		d.curves[i] = append(curve, run.Improvement{Seconds: elapsed.Seconds(), Iteration: progress.Iterations, Cost: *cost, Island: i})
	}
}

// thin drops the inner point that lies closest to its neighbours in time.
func thin(curve []run.Improvement) []run.Improvement {
	span := func(i int) float64 { return (curve[i+1].Seconds - curve[i-1].Seconds) / (curve[i+1].Seconds + 1e-9) }
	closest := 1
	for i := 2; i < len(curve)-1; i++ {
		if span(i) < span(closest) {
			closest = i
		}
	}
	return slices.Delete(curve, closest, closest+1)
}

// restore takes up the stored preview, if there is one.
func (d *display) restore(ctx context.Context) error {
	preview, _, err := wire.Load[transport.Result](ctx, d.conn, wire.Previews, wire.BestKey(d.job.ID))
	if errors.Is(err, wire.ErrNotFound) || errors.Is(err, wire.ErrUnreadable) {
		return nil
	} else if err != nil {
		return err
	}
	d.curves, d.shown = preview.Islands, &preview.Cost
	if d.best == nil || preview.Cost < d.best.Cost {
		d.best = &preview
	}
	return nil
}

// remember keeps the run's best tour, unless an earlier search had a better one.
func (d *display) remember(r *run.Run) {
	if cost := r.Progress().Cost; cost == nil || d.best != nil && d.best.Cost < *cost {
		return
	}
	if result, err := r.Result(); err == nil {
		d.best = &transport.Result{Result: result, Islands: d.curves}
	}
}

// show stores the best tour and the progress, if they have changed.
func (d *display) show(ctx context.Context, r *run.Run, elapsed time.Duration) error {
	pause, cost := curvesInterval, r.Progress().Cost
	if cost != nil && (d.shown == nil || *cost < *d.shown) {
		pause, d.previewStale = d.previewPause, true
	}
	if d.previewStale && cost != nil && time.Since(d.previewed) >= max(pause, d.previewPause) {
		if err := ignoreFull(d.storePreview(ctx, r)); err != nil {
			return err
		}
	}
	if !d.progressStale {
		return nil
	}
	d.progressStale = false
	return ignoreFull(d.job.update(ctx, func(job *transport.Job) bool {
		describe(job, r, elapsed)
		job.Progress.Cost = d.shown
		for i, cost := range job.Progress.IslandCosts {
			if cost != nil && (d.shown == nil || *cost < *d.shown) {
				job.Progress.IslandCosts[i] = d.shown
			}
		}
		return true
	}))
}

// describe writes where a run stands into its job's record.
func describe(job *transport.Job, r *run.Run, elapsed time.Duration) {
	job.Progress, job.Seconds, job.Settings.Islands, job.Release = r.Progress(), elapsed.Seconds(), r.Islands(), program.Version()
}

func (d *display) storePreview(ctx context.Context, r *run.Run) error {
	began, key := time.Now(), wire.BestKey(d.job.ID)
	d.remember(r)
	d.best.Islands = d.curves
	stamp, err := d.conn.Put(ctx, wire.Previews, key, wire.Marshal(d.best))
	if err == nil {
		d.shown, d.previewStale, d.progressStale = new(d.best.Cost), false, true
		err = d.conn.Trim(ctx, wire.Previews, key, stamp)
	}
	// A huge tour is copied less often, so that this stays 2% of the time.
	d.previewed, d.previewPause = time.Now(), min(max(previewInterval, 50*time.Since(began)), 20*previewInterval)
	return err
}
