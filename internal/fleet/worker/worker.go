// Package worker runs islands' epochs as a coordinator orders. A worker owns
// nothing: whatever it was doing when it died is done again by another.
package worker

import (
	"context"
	"errors"
	"os"
	"sync/atomic"
	"time"

	"github.com/google/uuid"
	"github.com/hashicorp/go-hclog"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/cache"
	"github.com/myrmex-gtsp/myrmex/internal/fleet/program"
	"github.com/myrmex-gtsp/myrmex/internal/fleet/wire"
	"github.com/myrmex-gtsp/myrmex/internal/run"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

const (
	// keepModels is how long a prepared instance outlives its last epoch.
	keepModels = 30 * time.Second
	// recentBytesPerSlot is enough for the last state of most instances.
	recentBytesPerSlot = 8 << 20
)

// Config describes a worker. Only OnEpoch may be left out.
type Config struct {
	// Slots is the number of epochs that run at once.
	Slots int
	// Memory is the budget, in bytes, for prepared instances and running epochs.
	Memory int64
	// DrainTime is how long finished epochs may take to be stored after the
	// order to stop.
	DrainTime time.Duration
	Logger    hclog.Logger
	// OnEpoch hears how long each complete epoch searched, and how long it
	// took to fetch and store its states.
	OnEpoch func(search, exchange time.Duration)
}

// Worker is one worker process's share of the work.
type Worker struct {
	cfg    Config
	conn   *wire.Conn
	self   transport.Worker
	models *cache.Cache[*run.Model]
	recent recentStates
	// places has one more than there are slots, for a job that must not wait.
	places  chan struct{}
	tickets tickets
	speed   speedometer
	// warnedFull is when the log last told of a full store, in Unix seconds.
	warnedFull atomic.Int64
	// runEpoch is the solver, which tests replace to make it panic.
	runEpoch func(*run.Model, context.Context, run.Settings, run.Task, [][]byte) (run.Output, error)

	working                                      atomic.Bool
	busy, ants, tasks, redeliveries, failedTasks atomic.Int64
}

// Stats are a worker's running totals.
type Stats struct {
	Ants, Tasks, Redeliveries, Failures, MemoryUsed int64
}

// New returns a worker that is yet to Run.
func New(conn *wire.Conn, cfg Config) *Worker {
	host, _ := os.Hostname() // only for display
	return &Worker{
		cfg: cfg, conn: conn, models: cache.New[*run.Model](cfg.Memory), runEpoch: (*run.Model).RunEpoch,
		places: make(chan struct{}, cfg.Slots+1),
		recent: recentStates{room: min(int64(cfg.Slots)*recentBytesPerSlot, cfg.Memory/16)},
		self: transport.Worker{
			ID: uuid.NewString(), Host: host, Version: program.Version(),
			Slots: cfg.Slots, MemoryBudget: cfg.Memory, Started: time.Now(), Protocol: wire.Protocol,
		},
	}
}

// Describe returns what the worker says of itself.
func (w *Worker) Describe() transport.Worker {
	self := w.self
	self.Busy, self.AntsPerSecond = min(int(w.busy.Load()), self.Slots), w.speed.read()
	return self
}

// Stats returns the running totals.
func (w *Worker) Stats() Stats {
	return Stats{
		Ants: w.ants.Load(), Tasks: w.tasks.Load(), Redeliveries: w.redeliveries.Load(),
		Failures: w.failedTasks.Load(), MemoryUsed: w.models.Used(),
	}
}

// Ready reports whether the worker is taking tasks.
func (w *Worker) Ready() bool { return w.working.Load() && w.conn.Connected() }

// Run works until ctx ends. Then it cuts its epochs short, which is no failure, and
// stores those that have ended.
func (w *Worker) Run(ctx context.Context) error {
	draining, cancel := context.WithCancel(context.WithoutCancel(ctx))
	defer cancel()
	stopOrders, err := wire.Listen(w.conn, wire.OrdersFor(w.self.ID), func(o wire.Order) any { w.obey(ctx, draining, o); return nil })
	if err != nil {
		return err
	}
	defer stopOrders()
	if err := w.awaitStreams(ctx); err != nil || ctx.Err() != nil {
		return err
	}
	stopAnswering, err := wire.Listen(w.conn, wire.RollCall, func(any) any { w.beat(); return nil })
	if err != nil {
		return err
	}
	defer stopAnswering()
	w.working.Store(true)
	w.cfg.Logger.Info("taking tasks", "worker", w.self.ID, "slots", w.cfg.Slots, "memory", w.cfg.Memory)
	w.beatUntil(ctx)

	w.working.Store(false)
	defer time.AfterFunc(w.cfg.DrainTime, cancel).Stop()
	drained, done := context.WithCancel(context.Background())
	go func() { w.tickets.closeAndWait(); done() }()
	w.beatUntil(drained)
	return nil
}

// awaitStreams waits for a coordinator to set them up, which a worker has no right to do.
func (w *Worker) awaitStreams(ctx context.Context) error {
	for warned := false; ; warned = true {
		err := w.conn.CheckWorker(ctx)
		switch {
		case err == nil || ctx.Err() != nil:
			return nil
		case errors.Is(err, wire.ErrDenied):
			return err
		case !warned:
			w.cfg.Logger.Warn("waiting for a coordinator to set up the streams", "error", err)
		}
		wire.Sleep(ctx, 250*time.Millisecond)
	}
}

func (w *Worker) beatUntil(ctx context.Context) {
	for alive := true; alive; alive = wire.Sleep(ctx, wire.UntilNext(wire.HeartbeatInterval)) {
		w.speed.sample(time.Now(), w.ants.Load(), w.busy.Load() > 0)
		w.models.Expire(keepModels)
		w.beat()
	}
}

// beat makes the worker known. One that is stopping offers no slots.
func (w *Worker) beat() {
	self := w.Describe()
	if !w.working.Load() {
		self.Slots = 0
	}
	w.conn.Announce(wire.Heartbeat, struct {
		transport.Worker
		wire.Holding
	}{self, w.tickets.list()})
}

func (w *Worker) obey(ctx, draining context.Context, o wire.Order) {
	w.tickets.stop(o.Stop)
	if o.Task == nil || !wire.ValidID(o.ReplyTo) {
		return
	}
	if o.Again {
		w.redeliveries.Add(1)
	}
	w.tickets.start(ctx, o.Ticket, func(ctx context.Context) {
		outcome := w.handle(ctx, draining, o.Task)
		outcome.Ticket = o.Ticket
		w.conn.Announce(wire.OutcomesFor(o.ReplyTo), outcome)
	})
}
