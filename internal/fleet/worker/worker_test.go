package worker

import (
	"context"
	"errors"
	"slices"
	"testing"
	"time"

	"github.com/hashicorp/go-hclog"
	"go.uber.org/goleak"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/wire"
	"github.com/myrmex-gtsp/myrmex/internal/run"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testrig"
	"github.com/myrmex-gtsp/myrmex/pkg/colony"
)

func TestMain(m *testing.M) {
	goleak.VerifyTestMain(m, goleak.IgnoreAnyFunction("github.com/nats-io/nats.go.checkDrained"))
}

// rig plays the coordinator's part for one worker with one slot.
type rig struct {
	*Worker
	t   *testing.T
	ctx context.Context
	// searching is signalled when an epoch starts.
	searching chan struct{}
	outcomes  chan wire.Outcome
}

const (
	panickingSeed = 13
	someID        = "00000000-0000-0000-0000-000000000001"
)

func newRig(t *testing.T) (r *rig, stop func()) {
	t.Parallel()
	client, _ := testrig.Streams(t)
	w := New(testrig.Wire(client), Config{Slots: 1, Memory: 1 << 30, DrainTime: time.Minute, Logger: hclog.NewNullLogger()})
	r = &rig{Worker: w, t: t, ctx: testrig.Context(t), searching: make(chan struct{}, 8), outcomes: make(chan wire.Outcome, 8)}
	w.runEpoch = func(m *run.Model, ctx context.Context, s run.Settings, task run.Task, values [][]byte) (run.Output, error) {
		if s.Seed == panickingSeed {
			panic("out of ants")
		}
		r.searching <- struct{}{}
		return m.RunEpoch(ctx, s, task, values)
	}
	t.Cleanup(testrig.Must(wire.Listen(w.conn, wire.OutcomesFor(someID), func(o wire.Outcome) any { r.outcomes <- o; return nil }))(t))
	stop = testrig.Go(t, w.Run)
	testrig.Eventually(t, "the worker to be ready", w.Ready)
	return r, stop
}

// order gives out the first epoch of a new job, of the given length, and returns where its state will be.
func (r *rig) order(ticket, seed uint64, iterations int) wire.Place {
	in := testrig.Instance(r.t, 30)
	s := run.Settings{Seed: seed, MigrateEvery: iterations, Stop: run.Stop{Iterations: iterations}, Colony: colony.Params{Algorithm: colony.HACS}}
	task := wire.Task{
		Task: testrig.Must(run.NewModel(in).New(r.t.Context(), s))(r.t).Take()[0], Attempt: wire.Attempt{Job: someID, Number: int(ticket)},
		Instance: testrig.Must(r.conn.PutInstance(r.ctx, in))(r.t), Settings: s, OnDisk: true,
	}
	r.conn.Announce(wire.OrdersFor(r.self.ID), wire.Order{Task: wire.Marshal(task), Ticket: ticket, ReplyTo: someID})
	return wire.Place{Key: task.Attempt.Key(task.TaskID, 0), OnDisk: true}
}

func TestAWorkerOutlivesAPanic(t *testing.T) {
	r, _ := newRig(t)
	r.order(1, panickingSeed, 1)
	if outcome := <-r.outcomes; outcome.Verdict != wire.Broken || outcome.Reason != "panic: out of ants" {
		t.Errorf("a panic gave %+v", outcome)
	}
	state := r.order(2, 1, 1)
	if outcome := <-r.outcomes; outcome.Verdict != wire.Complete || outcome.Ticket != 2 || r.Stats().Ants == 0 {
		t.Errorf("the next task gave %+v, by %d ants", outcome, r.Stats().Ants)
	}
	testrig.Must(r.conn.Fetch(r.ctx, state))(t)
}

func TestAnEpochThatIsStoppedOrDrainedLeavesNoState(t *testing.T) {
	r, drain := newRig(t)
	for ticket, stop := range []func(){func() { r.conn.Announce(wire.OrdersFor(r.self.ID), wire.Order{Stop: []uint64{0}}) }, drain} {
		state := r.order(uint64(ticket), 1, 1<<20)
		<-r.searching
		if held := r.tickets.list().Tickets; !slices.Contains(held, uint64(ticket)) {
			t.Errorf("it says that it holds %v", held)
		}
		stop()
		if outcome := <-r.outcomes; outcome.Verdict != wire.Cut {
			t.Errorf("it gave %+v", outcome)
		}
		if _, err := r.conn.Fetch(r.ctx, state); !errors.Is(err, wire.ErrNotFound) {
			t.Errorf("reading its state gave %v", err)
		}
	}
	if r.Ready() {
		t.Error("it is still ready")
	}
}
