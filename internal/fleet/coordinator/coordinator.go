// Package coordinator admits jobs, plans their epochs and judges the reports.
//
// All its state is in JetStream and every checkpoint is committed by
// compare-and-swap, so it may die anywhere and any number may run at once. They
// agree on a leader only to save work: two leaders would reach the same answers.
package coordinator

import (
	"cmp"
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"time"

	"github.com/google/uuid"
	"github.com/hashicorp/go-hclog"
	"golang.org/x/sync/errgroup"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/cache"
	"github.com/myrmex-gtsp/myrmex/internal/fleet/embedded"
	"github.com/myrmex-gtsp/myrmex/internal/fleet/program"
	"github.com/myrmex-gtsp/myrmex/internal/fleet/wire"
	"github.com/myrmex-gtsp/myrmex/internal/run"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

// retryPause is the wait before a step that failed is tried again.
const retryPause = 500 * time.Millisecond

// Config describes a coordinator.
type Config struct {
	// Replicas is the number of copies of each stream.
	Replicas int
	// Memory is the budget, in bytes, for the instances of running jobs.
	Memory int64
	// StoreLimit is what the streams may take, in bytes. With 0, it is what the
	// disk of OwnServer or the NATS servers allow.
	StoreLimit int64
	// OwnServer, if set, is the NATS server, and runs in this process.
	OwnServer *embedded.Server
	// Retain, if set, is how long jobs and campaigns are kept once they have ended.
	Retain time.Duration
	Logger hclog.Logger
	// OnlyWorker, if set, describes the one worker of a system that lives in a
	// single process. Nobody else is then waited for.
	OnlyWorker func() transport.Worker
	// OnEpoch, if set, hears how long each epoch took from the end of the one before,
	// and how much of that its slowest island did not spend searching.
	OnEpoch func(whole, exchange time.Duration)
}

// Coordinator is one coordinator process's share of the work.
type Coordinator struct {
	cfg       Config
	id        string
	client    *transport.Client
	conn      *wire.Conn
	log       hclog.Logger
	roster    *roster
	instances *cache.Cache[*run.Model]

	setUp chan struct{}
	// catalog and scheduler are nil unless this coordinator leads a lasting store.
	catalog   atomic.Pointer[catalog]
	scheduler atomic.Pointer[scheduler]
	retries   atomic.Int64
	// inPlace says that this coordinator stands by, or has tried to limit the streams.
	inPlace   atomic.Bool
	store     atomic.Pointer[storeStatus]
	measuring sync.Mutex
	// measureSoon says that a client is about to store something.
	measureSoon atomic.Bool
	// nextScratch is when a stream in memory that was refused may be asked for again.
	nextScratch time.Time
	// lastRefusal is when a client last asked for more room than there was.
	lastRefusal atomic.Pointer[time.Time]
}

// New returns a coordinator that is yet to Run.
func New(conn *wire.Conn, cfg Config) *Coordinator {
	c := &Coordinator{
		cfg: cfg, id: uuid.NewString(), client: (*transport.Client)(conn), conn: conn, log: cfg.Logger,
		roster: newRoster(cfg.OnlyWorker), instances: cache.New[*run.Model](cfg.Memory), setUp: make(chan struct{}),
	}
	c.store.Store(&storeStatus{err: errUnmeasured})
	return c
}

// SetUp is closed once the streams exist, so that jobs can be submitted.
func (c *Coordinator) SetUp() <-chan struct{} { return c.setUp }

// Ready reports whether the coordinator leads or could take over, and can store.
func (c *Coordinator) Ready() bool {
	return c.inPlace.Load() && c.conn.Connected() && c.store.Load().err == nil && c.ownServerErr() == nil
}

// answer tells a client who is there, or only how much room is left.
func (c *Coordinator) answer(question wire.RoomQuestion) any {
	store := *c.store.Load()
	store.err = cmp.Or(c.ownServerErr(), store.err) // which may be a second old
	if question.Room {
		if room := store.room(); room != nil && question.Bytes > *room {
			c.lastRefusal.Store(new(time.Now()))
		}
		c.measureSoon.Store(true)
		return wire.RoomAnswer{Room: store.room()}
	}
	status := transport.Status{
		Coordinator: true, Workers: c.roster.workers(), Version: program.Version(), Protocol: wire.Protocol,
		Room: store.room(), StoreFull: !store.CanStart() || errors.Is(store.err, wire.ErrFull),
	}
	if !c.conn.Fits(status) {
		status.Workers = nil // for the client to call the roll itself
	}
	return status
}

// Run leads or stands by until ctx ends. Stopping needs no handing over, and
// costs no work. Run fails only if NATS refuses to set up the streams.
func (c *Coordinator) Run(ctx context.Context) error {
	stop, err := c.roster.serve(c.conn, c.setUp, c.answer)
	if err != nil {
		return err
	}
	defer stop()
	var watching sync.WaitGroup
	defer watching.Wait()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	if !c.conn.Ephemeral() {
		watching.Go(func() { c.watchStore(ctx) })
	}
	for everSetUp := false; ctx.Err() == nil; {
		err := c.conn.Setup(ctx, c.cfg.Replicas)
		if err == nil {
			c.setUpScratch(ctx)
			if !everSetUp {
				everSetUp = true
				close(c.setUp)
			}
			err = c.takeTurn(ctx)
		} else if !wire.Unavailable(err) && ctx.Err() == nil && !everSetUp {
			return err
		}
		if errors.Is(err, errDeposed) {
			c.log.Info("another coordinator has taken over")
		} else if ctx.Err() == nil {
			c.log.Error("starting over", "error", err)
			wire.Sleep(ctx, retryPause)
		}
	}
	return nil
}

// takeTurn waits until nobody leads, and then leads for as long as it can.
func (c *Coordinator) takeTurn(ctx context.Context) error {
	if c.conn.Ephemeral() { // nobody can join, and nothing is worth sweeping
		return newScheduler(c).run(ctx)
	}
	claim, err := c.standBy(ctx)
	if err != nil {
		return err
	}
	c.log.Info("leading", "coordinator", c.id)
	catalog, scheduler := newCatalog(c), newScheduler(c)
	c.catalog.Store(catalog)
	defer c.catalog.Store(nil)
	c.scheduler.Store(scheduler)
	defer c.scheduler.Store(nil)

	group, ctx := errgroup.WithContext(ctx)
	group.Go(func() error { return c.holdLead(ctx, claim) })
	group.Go(func() error { return scheduler.run(ctx) })
	group.Go(func() error { return catalog.run(ctx) })
	group.Go(func() error { return c.keepStore(ctx) })
	return group.Wait()
}

// warn logs a failure, unless it only comes of stopping.
func (c *Coordinator) warn(ctx context.Context, message string, args ...any) {
	if ctx.Err() == nil {
		c.log.Warn(message, args...)
	}
}
