package coordinator

import (
	"context"
	"slices"
	"time"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/program"
	"github.com/myrmex-gtsp/myrmex/internal/fleet/wire"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

const (
	// curvePoints bounds the points of all islands' curves together, and
	// maxCurve and minCurve those of each.
	curvePoints        = 4096
	maxCurve, minCurve = 200, 8
	// previewInterval is the least time between two copies of the best tour.
	previewInterval = 500 * time.Millisecond
)

// display is what people see of a running job. The search never reads it.
type display struct {
	curves [][]island.Improvement
	// progressStale and previewStale say that the stored copies are behind.
	progressStale, previewStale bool
	previewAfter                time.Time
}

// showIslands makes sure that each island has a curve. Those that leave keep theirs.
func (d *display) showIslands(islands int) {
	d.curves = append(d.curves, make([][]island.Improvement, max(islands-len(d.curves), 0))...)
}

// note adds an epoch's end to the curves.
func (d *display) note(progress island.Progress, elapsed time.Duration) {
	d.progressStale, d.previewStale = true, true
	limit := min(max(curvePoints/len(d.curves), minCurve), maxCurve)
	for i, cost := range progress.IslandCosts {
		curve := d.curves[i]
		if cost == nil || (len(curve) > 0 && curve[len(curve)-1].Cost == *cost) {
			continue
		}
		if len(curve) >= limit {
			curve = thin(curve)
		}
		d.curves[i] = append(curve, island.Improvement{Seconds: elapsed.Seconds(), Iteration: progress.Iterations, Cost: *cost, Island: i})
	}
}

// thin drops the inner point that lies closest to its neighbours in time.
func thin(curve []island.Improvement) []island.Improvement {
	span := func(i int) float64 { return (curve[i+1].Seconds - curve[i-1].Seconds) / (curve[i+1].Seconds + 1e-9) }
	closest := 1
	for i := 2; i < len(curve)-1; i++ {
		if span(i) < span(closest) {
			closest = i
		}
	}
	return slices.Delete(curve, closest, closest+1)
}

// restoreDisplay takes the curves from the preview. Without one, they start here.
func (s *search) restoreDisplay(ctx context.Context) {
	if preview, _, err := wire.Load[transport.Result](ctx, s.conn, wire.Previews, wire.BestKey(s.job.ID)); err == nil {
		s.curves = preview.Islands
		s.showIslands(s.settings.Islands)
	}
}

// show stores the best tour and the progress, if they have changed.
func (s *search) show(ctx context.Context) error {
	if s.previewStale && time.Now().After(s.previewAfter) {
		if err := ignoreFull(s.storePreview(ctx)); err != nil {
			return err
		}
	}
	if !s.progressStale {
		return nil
	}
	s.progressStale = false
	return ignoreFull(s.update(ctx, func(job *transport.Job) bool {
		s.describe(job)
		return true
	}))
}

// describe writes where the search stands into the job's record.
func (s *search) describe(job *transport.Job) {
	job.Progress, job.Seconds, job.Settings.Islands = s.run.Progress(), s.elapsed().Seconds(), s.settings.Islands
	job.Release = program.Version()
}

func (s *search) storePreview(ctx context.Context) error {
	began := time.Now()
	s.previewStale = false
	best, infeasible := s.run.Result()
	if infeasible != nil { // so far
		return nil
	}
	key := wire.BestKey(s.job.ID)
	s.previewed = true
	stamp, err := s.conn.Put(ctx, wire.Previews, key, wire.Marshal(transport.Result{Result: best, Islands: s.curves}))
	if err == nil {
		err = s.conn.Trim(ctx, wire.Previews, key, stamp)
	}
	// A huge tour is copied less often, so that this stays 2% of the time.
	s.previewAfter = time.Now().Add(min(max(previewInterval, 50*time.Since(began)), 20*previewInterval))
	return err
}
