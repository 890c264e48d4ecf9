package worker

import (
	"context"
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/hashicorp/go-hclog"
	"go.uber.org/goleak"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/wire"
	"github.com/myrmex-gtsp/myrmex/internal/run"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testrig"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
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
}

const panickingSeed = 13

func newRig(t *testing.T) (r *rig, stop func()) {
	t.Parallel()
	client, _ := testrig.Streams(t)
	w := New(testrig.Wire(client), Config{Slots: 1, Memory: 1 << 30, DrainTime: time.Minute, Logger: hclog.NewNullLogger()})
	r = &rig{Worker: w, t: t, ctx: testrig.Context(t), searching: make(chan struct{}, 8)}
	w.runEpoch = func(m *run.Model, ctx context.Context, s island.Settings, p run.Plan, i int, own run.State, migrants []run.State) (run.State, run.Report, error) {
		if s.Seed == panickingSeed {
			panic("out of ants")
		}
		r.searching <- struct{}{}
		return m.RunEpoch(ctx, s, p, i, own, migrants)
	}
	return r, testrig.Go(t, w.Run)
}

// enqueue queues the first epoch of a new job, of the given length.
func (r *rig) enqueue(job string, seed uint64, iterations int) wire.TaskID {
	in := testrig.Instance(r.t, 30)
	s := island.Settings{Seed: seed, Islands: 1, MigrateEvery: iterations, Stop: island.Stop{Iterations: iterations}}
	id := wire.TaskID{EpochID: wire.EpochID{Job: "00000000-0000-0000-0000-00000000000" + job}}
	r.conn.Enqueue(wire.MainLane, id, wire.Task{
		Instance: testrig.Must(r.conn.PutInstance(r.ctx, in))(r.t), Settings: s,
		Work: testrig.Must(run.New(in, s))(r.t).Plan().Work,
	})
	return id
}

func (r *rig) outcome(id wire.TaskID) (outcome wire.Outcome) {
	r.t.Helper()
	testrig.Eventually(r.t, "an outcome", func() bool {
		var err error
		outcome, _, err = wire.Load[wire.Outcome](r.ctx, r.conn, wire.Reports, id.Key())
		return err == nil
	})
	return outcome
}

func TestAWorkerOutlivesAPanic(t *testing.T) {
	r, _ := newRig(t)
	if outcome := r.outcome(r.enqueue("1", panickingSeed, 1)); outcome.Verdict != wire.Broken || outcome.Reason != "panic: out of ants" {
		t.Errorf("a panic gave %+v", outcome)
	}
	id := r.enqueue("2", 1, 1)
	if outcome := r.outcome(id); outcome.Verdict != wire.Complete || r.Stats().Ants == 0 {
		t.Errorf("the next task gave %+v, by %d ants", outcome, r.Stats().Ants)
	}
	testrig.Must(r.conn.Get(r.ctx, wire.States, id.StateKey(0)))(t)
}

func TestADrainHandsTheTaskBackUnreported(t *testing.T) {
	r, stop := newRig(t)
	id := r.enqueue("1", 1, 1<<30)
	<-r.searching
	stop()
	if delivery := testrig.Must(r.conn.NewPuller(wire.MainLane))(t).Next(r.ctx); delivery.ID != id {
		t.Errorf("the queue holds %+v, want %+v", delivery.ID, id)
	}
	if owners := testrig.Must(r.conn.Owners(r.ctx, wire.EpochStream))(t); len(owners) > 0 || r.Ready() {
		t.Errorf("it stored something for %v, or is still ready", owners)
	}
}

func TestAHaltedEpochLeavesNoSnapshot(t *testing.T) {
	r, _ := newRig(t)
	id := r.enqueue("1", 1, 1<<30)
	<-r.searching
	r.conn.Announce(wire.Halt, id.Job)
	if outcome := r.outcome(id); outcome.Verdict != wire.Cut {
		t.Errorf("a halt gave %+v", outcome)
	}
	if _, err := r.conn.Get(r.ctx, wire.States, id.StateKey(0)); !errors.Is(err, wire.ErrNotFound) {
		t.Errorf("reading its state gave %v", err)
	}
}

func TestATaskThatManyWorkersLostIsNotRunAgain(t *testing.T) {
	r, stop := newRig(t)
	stop()
	id := r.enqueue("1", 1, 1)
	puller := testrig.Must(r.conn.NewPuller(wire.MainLane))(t)
	for range maxDeliveries {
		puller.Next(r.ctx).HandBack()
	}
	testrig.Go(t, r.Run)
	if outcome := r.outcome(id); outcome.Verdict != wire.Broken || !strings.Contains(outcome.Reason, "never finished") || len(r.searching) > 0 {
		t.Errorf("it gave %+v", outcome)
	}
}

func TestSpeedHoldsThroughALongEpoch(t *testing.T) {
	var meter speedometer
	start := time.Now()
	for second, step := range []struct {
		ants int64
		busy bool
		want float64
	}{{0, false, 0}, {100, true, 100}, {100, true, 100}, {700, true, 300}, {700, false, 0}} {
		meter.sample(start.Add(time.Duration(second)*time.Second), step.ants, step.busy)
		if meter.read() != step.want {
			t.Errorf("at second %d the speed is %v, want %v", second, meter.read(), step.want)
		}
	}
}
