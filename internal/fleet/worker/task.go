package worker

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/cache"
	"github.com/myrmex-gtsp/myrmex/internal/fleet/wire"
	"github.com/myrmex-gtsp/myrmex/internal/migrate"
	"github.com/myrmex-gtsp/myrmex/internal/run"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
)

// maxDeliveries is how many workers may vanish with a task before the task is
// suspected of killing them.
const maxDeliveries = 6

// errLost marks an input of the epoch that is gone for good.
var errLost = errors.New("an input of the epoch is lost")

// handle runs a task while ctx lasts, and stores its outcome while draining does.
func (w *Worker) handle(ctx, draining context.Context, delivery *wire.Delivery) {
	w.busy.Add(1)
	defer w.busy.Add(-1)
	id := delivery.ID
	release := delivery.Hold(func() { w.halts.halt(id.Job) })
	defer release()
	if delivery.Count > 1 {
		w.redeliveries.Add(1)
	}

	searching, stop := w.halts.watch(ctx, id.Job)
	defer stop()
	outcome, err := w.perform(searching, draining, delivery)
	switch {
	case outcome.Verdict == wire.Complete || outcome.Verdict == wire.Expired:
	case ctx.Err() != nil || wire.Unavailable(err):
		delivery.HandBack()
		return
	case searching.Err() != nil:
		outcome.Verdict = wire.Cut
	default:
		outcome = failure(err)
		// Every late duplicate ends as Lost, and what is too large goes to another worker.
		if outcome.Verdict == wire.Broken {
			w.failedTasks.Add(1)
			w.cfg.Logger.Error("a task failed", "job", id.Job, "epoch", id.Epoch, "island", id.Island, "error", err)
		}
	}
	outcome.Worker = w.self.ID
	if err := w.whileFull(searching, func() error { return delivery.Finish(draining, outcome) }); err != nil {
		if !errors.Is(err, wire.ErrFull) {
			w.cfg.Logger.Warn("could not store an outcome", "job", id.Job, "error", err)
		}
		delivery.Postpone()
		return
	}
	w.tasks.Add(1)
	w.cfg.Logger.Debug("finished a task", "job", id.Job, "epoch", id.Epoch, "island", id.Island, "verdict", outcome.Verdict)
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

func failure(err error) wire.Outcome {
	outcome := wire.Outcome{Verdict: wire.Broken, Reason: err.Error()}
	if errors.Is(err, errLost) {
		outcome.Verdict = wire.Lost
	} else if errors.Is(err, cache.ErrTooLarge) {
		outcome.Verdict = wire.TooLarge
	}
	return outcome
}

// perform returns a Complete or Expired outcome, or an error. If ctx has cut the
// epoch short, the outcome holds the report of the work done.
func (w *Worker) perform(ctx, draining context.Context, delivery *wire.Delivery) (outcome wire.Outcome, err error) {
	id := delivery.ID
	defer func() {
		if cause := recover(); cause != nil {
			w.cfg.Logger.Error("recovered from a panic", "job", id.Job, "stack", string(debug.Stack()))
			err = fmt.Errorf("panic: %v", cause)
		}
	}()
	if delivery.Count > maxDeliveries {
		return outcome, fmt.Errorf("%d workers in a row took the task and never finished it", maxDeliveries)
	}
	task, err := delivery.Task()
	if err != nil {
		return outcome, err
	}
	// What a model grows to depends on the algorithm, so each has its own.
	key := wire.Key(task.Instance, string(task.Settings.Colony.Algorithm))
	model, release, err := w.models.Acquire(ctx, key, task.ModelBytes, task.EpochBytes, func() (*run.Model, error) {
		in, err := w.conn.Instance(ctx, task.Instance)
		if err != nil {
			return nil, err
		}
		return run.NewModel(in), nil
	})
	if err != nil {
		return outcome, err
	}
	defer release()

	began := time.Now()
	e, err := w.fetch(ctx, id, task)
	if err != nil {
		return outcome, err
	}
	for i, state := range e.states {
		e.states[i] = migrate.State(model, state)
	}
	limited, watch := startStopwatch(ctx, task.TimeLeft)
	defer watch.stop()
	state, report, err := w.runEpoch(model, limited, e.settings, e.plan, id.Island, e.states[0], e.states[1:])
	outcome = wire.Outcome{Report: report}
	outcome.Search, err = watch.stop(), cmp.Or(ctx.Err(), err)
	w.ants.Add(report.Ants())
	if watch.expired && ctx.Err() == nil && (err == nil || errors.Is(err, context.Canceled)) {
		outcome.Verdict = wire.Expired
		return outcome, nil
	} else if err != nil {
		return outcome, err
	}
	var stamp wire.Stamp
	err = w.whileFull(ctx, func() (err error) {
		stamp, err = w.conn.Put(draining, wire.States, id.StateKey(id.Island), state)
		return err
	})
	if err != nil {
		return outcome, fmt.Errorf("storing the state: %w", err)
	}
	w.recent.add(id.StateKey(id.Island), state)
	outcome.Verdict, outcome.StateAt, outcome.StateBytes = wire.Complete, stamp.First, int64(len(state))
	if w.cfg.OnEpoch != nil {
		w.cfg.OnEpoch(outcome.Search, time.Since(began)-outcome.Search)
	}
	return outcome, nil
}

// epoch holds the arguments of RunEpoch.
type epoch struct {
	settings island.Settings
	plan     run.Plan
	states   []run.State // the island's own, then its migrants
}

// fetch reads what the task only names.
func (w *Worker) fetch(ctx context.Context, id wire.TaskID, task wire.Task) (epoch, error) {
	e := epoch{
		settings: task.Settings,
		plan:     run.Plan{Epoch: id.Epoch, Sources: make([][]int, task.Settings.Islands), Joining: task.Joining, Work: task.Work},
		states:   make([]run.State, 1+len(task.Sources)),
	}
	e.plan.Sources[id.Island] = task.Sources

	group, ctx := errgroup.WithContext(ctx)
	read := func(into *[]byte, family wire.Family, key string) {
		group.Go(func() error {
			entry, err := w.conn.Get(ctx, family, key)
			if errors.Is(err, wire.ErrNotFound) || errors.Is(err, wire.ErrUnreadable) {
				return fmt.Errorf("%w: %s: %w", errLost, key, err)
			}
			*into = entry.Value
			return err
		})
	}
	if task.WorkStored {
		read(&e.plan.Work, wire.Plans, id.EpochID.Key())
	}
	if before := id.EpochID; before.Epoch > 0 {
		before.Epoch--
		for i, source := range append([]int{id.Island}, task.Sources...) {
			if joins := source >= task.Settings.Islands-task.Joining; joins {
				continue
			}
			e.states[i] = w.recent.get(before.StateKey(source))
			if e.states[i] == nil {
				read((*[]byte)(&e.states[i]), wire.States, before.StateKey(source))
			}
		}
	}
	tour, err := w.conn.Tour(ctx, task.WarmStart)
	e.settings.InitialTour = tour
	if readErr := group.Wait(); readErr != nil {
		err = readErr
	}
	return e, err
}
