// Package worker runs islands' epochs from the task queue. A worker owns
// nothing: whatever it was doing when it died is done again by another.
package worker

import (
	"context"
	"errors"
	"os"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/google/uuid"
	"github.com/hashicorp/go-hclog"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/cache"
	"github.com/myrmex-gtsp/myrmex/internal/fleet/program"
	"github.com/myrmex-gtsp/myrmex/internal/fleet/wire"
	"github.com/myrmex-gtsp/myrmex/internal/run"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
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
	halts  halts
	speed  speedometer
	// warnedFull is when the log last told of a full store, in Unix seconds.
	warnedFull atomic.Int64
	// runEpoch is the solver, which tests replace to make it panic.
	runEpoch func(*run.Model, context.Context, island.Settings, run.Plan, int, run.State, []run.State) (run.State, run.Report, error)

	pulling                                      atomic.Bool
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
func (w *Worker) Ready() bool { return w.pulling.Load() && w.conn.Connected() }

// Run works until ctx ends. Then it cuts its epochs short and hands their
// tasks back unreported, which is no failure.
func (w *Worker) Run(ctx context.Context) error {
	stopHalts, err := wire.Listen(w.conn, wire.Halt, func(job string) any { w.halts.halt(job); return nil })
	if err != nil {
		return err
	}
	defer stopHalts()
	stopBeats, err := w.startHeartbeats(ctx)
	if err != nil {
		return err
	}
	defer stopBeats()
	if err := w.awaitQueue(ctx); err != nil || ctx.Err() != nil {
		return err
	}

	draining, cancel := context.WithCancel(context.WithoutCancel(ctx))
	defer cancel()
	context.AfterFunc(ctx, func() {
		w.pulling.Store(false)
		wire.Sleep(draining, w.cfg.DrainTime)
		cancel()
	})
	w.pulling.Store(true)
	w.cfg.Logger.Info("taking tasks", "worker", w.self.ID, "slots", w.cfg.Slots, "memory", w.cfg.Memory)
	var slots sync.WaitGroup
	defer slots.Wait()
	lanes := slices.Repeat([]wire.Lane{wire.MainLane}, w.cfg.Slots)
	if !w.conn.Ephemeral() { // else nobody else can submit
		lanes = append(lanes, wire.ExpressLane)
	}
	for _, lane := range lanes {
		puller, err := w.conn.NewPuller(lane)
		if err != nil {
			return err
		}
		slots.Go(func() {
			defer puller.Close(draining)
			for delivery := puller.Next(ctx); delivery != nil; delivery = puller.Next(ctx) {
				w.handle(ctx, draining, delivery)
			}
		})
	}
	return nil
}

// awaitQueue waits for a coordinator to set up the queue, which a worker has
// no right to do.
func (w *Worker) awaitQueue(ctx context.Context) error {
	for warned := false; ; warned = true {
		err := w.conn.CheckQueue(ctx)
		switch {
		case err == nil || ctx.Err() != nil:
			return nil
		case errors.Is(err, wire.ErrDenied):
			return err
		case !warned:
			w.cfg.Logger.Warn("waiting for the task queue", "error", err)
		}
		wire.Sleep(ctx, 250*time.Millisecond)
	}
}

// startHeartbeats makes the worker known until ctx ends or stop is called, and
// then says goodbye with a heartbeat that offers no slots.
func (w *Worker) startHeartbeats(ctx context.Context) (stop func(), err error) {
	beat := func() { w.conn.Announce(wire.Heartbeat, w.Describe()) }
	stopAnswering, err := wire.Listen(w.conn, wire.RollCall, func(any) any { beat(); return nil })
	if err != nil {
		return nil, err
	}
	beat()
	ctx, cancel := context.WithCancel(ctx)
	var beating sync.WaitGroup
	beating.Go(func() {
		w.speed.sample(time.Now(), 0, false)
		for wire.Sleep(ctx, wire.HeartbeatInterval) {
			w.speed.sample(time.Now(), w.ants.Load(), w.busy.Load() > 0)
			w.models.Expire(keepModels)
			beat()
		}
		stopAnswering()
		w.conn.Announce(wire.Heartbeat, transport.Worker{ID: w.self.ID})
	})
	return func() { cancel(); beating.Wait() }, nil
}

// speedometer measures ants a second. Ants are counted when an epoch ends, so
// during a long one it keeps its last reading.
type speedometer struct {
	mu    sync.Mutex
	since time.Time
	ants  int64
	speed float64
}

func (s *speedometer) sample(now time.Time, ants int64, busy bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if ants > s.ants || !busy {
		s.speed = float64(ants-s.ants) / now.Sub(s.since).Seconds()
		s.since, s.ants = now, ants
	}
}

func (s *speedometer) read() float64 {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.speed
}
