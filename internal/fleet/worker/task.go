package worker

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/wire"
	"github.com/myrmex-gtsp/myrmex/internal/run"
)

// errLost marks something that a task reads, and that is gone for good.
var errLost = errors.New("an input of the epoch is lost")

// handle runs a task while ctx lasts, and stores what it has made while draining does.
func (w *Worker) handle(ctx, draining context.Context, encoded []byte) wire.Outcome {
	select {
	case w.places <- struct{}{}:
		defer func() { <-w.places }()
	case <-ctx.Done():
		return wire.Outcome{Verdict: wire.Cut}
	}
	w.busy.Add(1)
	defer w.busy.Add(-1)
	defer w.tasks.Add(1)

	var outcome wire.Outcome
	task, err := wire.DecodeTask(encoded)
	if err == nil {
		outcome, err = w.perform(ctx, draining, task)
	}
	if outcome.Report != nil {
		var spillErr error
		outcome.Report, outcome.ReportAt, spillErr = w.conn.Spill(draining, task.Attempt.Key(task.TaskID, "report"), outcome.Report)
		err = cmp.Or(err, spillErr)
	}
	switch {
	case err == nil:
	case ctx.Err() != nil || wire.Unavailable(err) || errors.Is(err, wire.ErrFull):
		outcome.Verdict = wire.Cut
	case errors.Is(err, errLost):
		outcome = wire.Outcome{Verdict: wire.Lost, Reason: err.Error()}
	default:
		outcome = wire.Outcome{Verdict: wire.Broken, Reason: err.Error()}
		w.failedTasks.Add(1)
		w.cfg.Logger.Error("a task failed", "job", task.Attempt.Job, "epoch", task.Epoch, "island", task.Island, "error", err)
	}
	w.cfg.Logger.Debug("finished a task", "job", task.Attempt.Job, "epoch", task.Epoch, "island", task.Island, "verdict", outcome.Verdict)
	return outcome
}

// perform returns a Complete or Expired outcome, or an error. If ctx has cut the
// epoch short, the outcome holds the report of the work done.
func (w *Worker) perform(ctx, draining context.Context, task wire.Task) (outcome wire.Outcome, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			w.cfg.Logger.Error("recovered from a panic", "job", task.Attempt.Job, "stack", string(debug.Stack()))
			err = fmt.Errorf("panic: %v", cause)
		}
	}()
	model, release, err := w.model(ctx, task)
	if err != nil {
		return outcome, err
	}
	defer release()

	began := time.Now()
	values, err := w.fetch(ctx, &task)
	if err != nil {
		return outcome, err
	}
	limited, watch := startStopwatch(ctx, task.TimeLeft)
	defer watch.stop()
	out, err := w.runEpoch(model, limited, task.Settings, task.Task, values)
	outcome = wire.Outcome{Report: out.Report, Search: watch.stop()}
	w.ants.Add(out.Ants)
	if watch.expired && ctx.Err() == nil && (err == nil || errors.Is(err, context.Canceled)) {
		outcome.Verdict = wire.Expired
		return outcome, nil
	}
	if err := cmp.Or(ctx.Err(), err); err != nil {
		return outcome, err
	}
	if outcome.Values, err = w.store(ctx, draining, task, out.Values); err != nil {
		return outcome, fmt.Errorf("storing the island's state: %w", err)
	}
	outcome.Verdict = wire.Complete
	if w.cfg.OnEpoch != nil {
		w.cfg.OnEpoch(outcome.Search, time.Since(began)-outcome.Search)
	}
	return outcome, nil
}

func (w *Worker) model(ctx context.Context, task wire.Task) (_ *run.Model, release func(), _ error) {
	// What a model grows to depends on the algorithm, so each has its own.
	key := wire.Key(task.Instance, string(task.Settings.Colony.Algorithm))
	return w.models.Acquire(ctx, key, task.ModelBytes, task.EpochBytes, func() (*run.Model, error) {
		in, err := w.conn.Instance(ctx, task.Instance)
		if err != nil {
			return nil, err
		}
		return run.NewModel(in), nil
	})
}

// fetch returns the values that a task reads, and fills in what else it only names.
func (w *Worker) fetch(ctx context.Context, task *wire.Task) ([][]byte, error) {
	group, ctx := errgroup.WithContext(ctx)
	read := func(into *[]byte, place wire.Place) {
		*into = w.recent.get(place.Key)
		if *into != nil {
			return
		}
		group.Go(func() (err error) {
			*into, err = w.conn.Fetch(ctx, place)
			if errors.Is(err, wire.ErrNotFound) || errors.Is(err, wire.ErrUnreadable) {
				return fmt.Errorf("%w: %s: %w", errLost, place.Key, err)
			}
			return err
		})
	}
	values := make([][]byte, len(task.Places))
	for i, place := range task.Places {
		read(&values[i], place)
	}
	if task.WorkAt != nil {
		read(&task.Work, *task.WorkAt)
	}
	tour, err := w.conn.Tour(ctx, task.WarmStart)
	task.Settings.InitialTour = tour
	return values, cmp.Or(group.Wait(), err)
}

func (w *Worker) store(ctx, draining context.Context, task wire.Task, values [][]byte) (shelved wire.Shelved, err error) {
	byKey := map[string][]byte{}
	for slot, value := range values {
		key := task.Attempt.Key(task.TaskID, slot)
		byKey[key] = value
		w.recent.add(key, value)
	}
	err = w.whileFull(ctx, func() (err error) {
		shelved, err = w.conn.Shelve(draining, byKey, task.OnDisk)
		return err
	})
	return shelved, err
}

// whileFull repeats a write, ever more slowly, until the store has room for it
// or ctx ends. The slot keeps its epoch meanwhile, so no work is lost.
func (w *Worker) whileFull(ctx context.Context, write func() error) error {
	const warnEvery = 60 // seconds
	var backoff wire.Backoff
	for {
		err := write()
		if !errors.Is(err, wire.ErrFull) || !backoff.Wait(ctx) {
			return err
		}
		if now, last := time.Now().Unix(), w.warnedFull.Load(); now-last >= warnEvery && w.warnedFull.CompareAndSwap(last, now) {
			w.cfg.Logger.Warn("waiting for room in the store")
		}
	}
}
