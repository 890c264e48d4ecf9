package wire_test

import (
	"context"
	"fmt"
	"testing"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/wire"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testrig"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
)

var someEpoch = wire.EpochID{Job: "0198c0de-0000-7000-8000-000000000001", Epoch: 3}

func TestATaskStaysQueuedUntilItsOutcomeIsStored(t *testing.T) {
	conn, _ := setUp(t)
	ctx := testrig.Context(t)
	for i := range 2 {
		conn.Enqueue(wire.MainLane, wire.TaskID{EpochID: someEpoch, Island: i}, wire.Task{Settings: island.Settings{Islands: 1}})
	}
	one, other := testrig.Must(conn.NewPuller(wire.MainLane))(t), testrig.Must(conn.NewPuller(wire.MainLane))(t)
	first, second := one.Next(ctx), other.Next(ctx)
	if first.ID == second.ID || first.Count != 1 || second.Count != 1 {
		t.Fatalf("two slots got %+v and %+v", first, second)
	}
	if _, err := second.Task(); err == nil {
		t.Error("a task for island 1 of 1 was accepted")
	}
	testrig.Check(t, second.Finish(ctx, wire.Outcome{Verdict: wire.Broken}))
	first.HandBack()
	if again := other.Next(ctx); again.ID != first.ID {
		t.Errorf("after %+v was handed back came %+v", first.ID, again.ID)
	}
	testrig.Eventually(t, "only the unfinished task to be queued", func() bool {
		queued := testrig.Must(conn.Queued(ctx, someEpoch))(t)
		return len(queued) == 1 && queued[first.ID.Key()]
	})
	testrig.Must(conn.Get(ctx, wire.Reports, second.ID.Key()))(t)
}

func TestDemandRisesAndFalls(t *testing.T) {
	conn, _ := setUp(t)
	ctx := testrig.Context(t)
	conn.Enqueue(wire.ExpressLane, wire.TaskID{EpochID: someEpoch}, wire.Task{})
	testrig.Must(conn.NewPuller(wire.ExpressLane))(t).Next(ctx)
	for _, slots := range []int{5, 2, 0} {
		if depth := testrig.Must(conn.SetDemand(ctx, slots))(t); depth != 1 {
			t.Errorf("the queue's depth is %d, want 1", depth)
		}
		// The server confirms a write before its consumers have counted it.
		testrig.Eventually(t, fmt.Sprint("a lag of ", slots), func() bool {
			return testrig.Must(conn.DemandLag(ctx))(t) == slots
		})
	}
}

func TestNextEndsWithItsContext(t *testing.T) {
	conn, _ := setUp(t)
	ctx, cancel := context.WithCancel(t.Context())
	go cancel()
	if delivery := testrig.Must(conn.NewPuller(wire.MainLane))(t).Next(ctx); delivery != nil {
		t.Errorf("an empty queue gave %+v", delivery)
	}
}

// A worker's user may name any subject as the place for its next task.
func TestATaskThatIsDeliveredToARecordsSubjectDoesNotReplaceIt(t *testing.T) {
	conn, url := setUp(t)
	ctx := testrig.Context(t)
	testrig.Must(conn.Put(ctx, wire.Jobs, "single.n", []byte("record")))(t)
	worker := testrig.Must(nats.Connect(url, nats.Timeout(time.Minute)))(t)
	defer worker.Close()
	delivered := testrig.Must(worker.SubscribeSync("myrmex.job.single.n"))(t)
	conn.Enqueue(wire.MainLane, wire.TaskID{EpochID: someEpoch}, wire.Task{})
	pull := fmt.Sprintf("$JS.API.CONSUMER.MSG.NEXT.%s.workers-%d", wire.TaskStream, wire.Protocol)
	testrig.Check(t, worker.PublishRequest(pull, delivered.Subject, nil))
	testrig.Must(delivered.NextMsgWithContext(ctx))(t)

	// A stream takes its messages in order, so the delivery is in by the time that this one is.
	testrig.Must(conn.Put(ctx, wire.Jobs, "single.later", nil))(t)
	testrig.Check(t, conn.Tidy(ctx, wire.JobStream))
	if entry := testrig.Must(conn.Get(ctx, wire.Jobs, "single.n"))(t); string(entry.Value) != "record" {
		t.Errorf("the record is %q", entry.Value)
	}
}
