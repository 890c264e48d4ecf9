package coordinator

import (
	"context"
	"errors"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/hashicorp/go-hclog"
	"go.uber.org/goleak"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/wire"
	"github.com/myrmex-gtsp/myrmex/internal/fleet/worker"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testrig"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

func TestMain(m *testing.M) {
	goleak.VerifyTestMain(m, goleak.IgnoreAnyFunction("github.com/nats-io/nats.go.checkDrained"),
		// A server that shuts down while it creates a stream leaves these two.
		goleak.IgnoreAnyFunction("github.com/nats-io/nats-server/v2/server.(*fileStore).flushStreamStateLoop"),
		goleak.IgnoreAnyFunction("github.com/nats-io/nats-server/v2/server/ats.Register.func1"))
}

const plenty = 1 << 40

// endless runs until it is cancelled, in short epochs.
var endless = island.Settings{Seed: 1, Islands: 2, MigrateEvery: 1, Stop: island.Stop{Iterations: 1 << 30}}

// rig is a NATS server on which a test starts the services that it needs.
type rig struct {
	*transport.Client
	t   *testing.T
	ctx context.Context
	log hclog.Logger
	url string
}

func newRig(t *testing.T) *rig {
	t.Parallel()
	log := hclog.New(&hclog.LoggerOptions{Output: t.Output(), Level: hclog.Warn})
	client, url := testrig.Streams(t)
	return &rig{Client: client, t: t, ctx: testrig.Context(t), log: log, url: url}
}

func (r *rig) Wire() *wire.Conn { return testrig.Wire(r.Client) }

func (r *rig) newCoordinator() *Coordinator {
	return New(r.Wire(), Config{Replicas: 1, Memory: plenty, Logger: r.log})
}

func (r *rig) coordinator() (c *Coordinator, stop func()) {
	c = r.newCoordinator()
	return c, testrig.Go(r.t, c.Run)
}

func (r *rig) worker(slots int, memory int64) (stop func()) {
	w := worker.New(r.Wire(), worker.Config{Slots: slots, Memory: memory, DrainTime: time.Minute, Logger: r.log})
	return testrig.Go(r.t, w.Run)
}

// system starts a coordinator and a worker.
func (r *rig) system(slots int) *Coordinator {
	r.worker(slots, plenty)
	c, _ := r.coordinator()
	return c
}

// delivery is a task that an impostor has got.
type delivery struct {
	wire.Task
	finish func(wire.Outcome)
}

// impostor has the coordinator believe in a worker, and returns the tasks that a real
// one would get. Its heartbeats list only the last task that next has returned.
func (r *rig) impostor() (next func() delivery, stop func()) {
	self := transport.Worker{ID: "00000000-0000-0000-0000-000000000001", Slots: 1, MemoryBudget: plenty, Protocol: wire.Protocol}
	orders, held := make(chan wire.Order, 64), new(atomic.Uint64)
	stopListening := testrig.Must(wire.Listen(r.Wire(), wire.OrdersFor(self.ID), func(o wire.Order) any {
		if o.Task != nil {
			orders <- o
		}
		return nil
	}))(r.t)
	leave := testrig.Go(r.t, func(ctx context.Context) error {
		for wire.Sleep(ctx, 50*time.Millisecond) {
			r.Wire().Announce(wire.Heartbeat, heartbeat{Worker: self, Holding: wire.Holding{Tickets: []uint64{held.Load()}}})
		}
		return nil
	})
	return func() delivery {
		select {
		case o := <-orders:
			held.Store(o.Ticket)
			return delivery{testrig.Must(wire.DecodeTask(o.Task))(r.t), func(outcome wire.Outcome) {
				outcome.Ticket = o.Ticket
				r.Wire().Announce(wire.OutcomesFor(o.ReplyTo), outcome)
			}}
		case <-r.ctx.Done():
			r.t.Fatal("no task came")
			return delivery{}
		}
	}, func() { leave(); stopListening() }
}

func (r *rig) submit(in *gtsp.Instance, s island.Settings) string {
	return testrig.Submit(r.t, r.Client, in, s)
}

func (r *rig) submitCampaign(runs []transport.Run) string {
	return testrig.Must(r.SubmitCampaign(r.ctx, transport.CampaignSpec{Runs: runs}))(r.t).ID
}

func (r *rig) result(id string) transport.Result {
	r.t.Helper()
	return testrig.Must(testrig.Finish(r.t, r.Client, id))(r.t)
}

func (r *rig) failure(id string) *transport.Failure {
	r.t.Helper()
	_, err := testrig.Finish(r.t, r.Client, id)
	failure, ok := errors.AsType[*transport.Failure](err)
	if !ok {
		r.t.Fatalf("got %v, want a failure", err)
	}
	return failure
}

// sameAsLibrary checks a job against island.Solve.
func (r *rig) sameAsLibrary(id string, in *gtsp.Instance, s island.Settings) {
	r.t.Helper()
	testrig.SameResult(r.t, r.result(id).Result, testrig.Must(island.Solve(r.ctx, in, s))(r.t))
}

// until returns the job once it has come to a point, which must be before its end.
func (r *rig) until(id string, reached func(transport.Job) bool) (job transport.Job) {
	r.t.Helper()
	ctx, cancel := context.WithCancel(r.ctx)
	defer cancel()
	last, err := r.Wait(ctx, id, func(now transport.Job) {
		if ctx.Err() == nil && reached(now) {
			job = now
			cancel()
		}
	})
	if job.ID == "" {
		r.t.Fatalf("the job never came to the point: %+v, %v", last, err)
	}
	return job
}

func pastEpoch(epoch int) func(transport.Job) bool {
	return func(job transport.Job) bool { return job.Progress.Epoch > epoch }
}

func waitingFor(what string) func(transport.Job) bool {
	return func(job transport.Job) bool { return strings.Contains(job.Waiting, what) }
}

// busySlots returns a check that the one worker has n slots busy.
func (r *rig) busySlots(n int) func() bool {
	return func() bool {
		workers := testrig.Must(r.Status(r.ctx))(r.t).Workers
		return len(workers) == 1 && workers[0].Busy == n
	}
}

func (r *rig) owners(stream wire.Stream) []string {
	return testrig.Must(r.Wire().Owners(r.ctx, stream))(r.t)
}
