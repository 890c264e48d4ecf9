package wire

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

const (
	// pullExpiry is short, so that a frozen worker's pulls are gone by the time
	// its tasks are delivered again, and a pull that a restart lost is soon renewed.
	pullExpiry = 2 * time.Second
	// orphanCheckInterval bounds how long an epoch outlives its job.
	orphanCheckInterval = 15 * time.Second
	// maxDemand bounds the messages that stand for demand.
	maxDemand = 4096
)

var pullRequest = fmt.Appendf(nil, `{"batch":1,"expires":%d}`, pullExpiry)

// Enqueue queues a task without waiting to hear that it is stored. Whoever
// waits for its outcome must check Queued now and then.
func (c *Conn) Enqueue(lane Lane, id TaskID, task Task) {
	c.Announce(Topic(lane.tasks.subject(id.Key())), task)
}

// Queued returns the keys of an epoch's tasks that are waiting or running.
func (c *Conn) Queued(ctx context.Context, epoch EpochID) (map[string]bool, error) {
	state, err := c.subjects(ctx, TaskStream, ownedBy(epoch.Key()))
	keys := map[string]bool{}
	for subject := range state.Subjects {
		if key := keyOf(subject); subject == MainLane.tasks.subject(key) || subject == ExpressLane.tasks.subject(key) {
			keys[key] = true
		}
	}
	return keys, err
}

// SetDemand moves the lag of the demand consumer toward slots, for autoscalers
// to read. It returns the number of tasks that are waiting or running.
func (c *Conn) SetDemand(ctx context.Context, slots int) (queueDepth int, err error) {
	state, err := c.subjects(ctx, TaskStream, demandSubject)
	if err != nil {
		return 0, err
	}
	has, wants := state.Subjects[demandSubject], uint64(min(slots, maxDemand))
	if has > wants {
		err = c.purge(ctx, TaskStream, demandSubject, jetstream.WithPurgeKeep(wants))
	}
	for n := has; n < wants && err == nil; n++ {
		_, err = c.write(ctx, TaskStream, demandSubject, seal(inline, nil), nil)
	}
	return int(state.Msgs - has), err
}

// CheckQueue returns ErrNoStream until a coordinator has set up the queue.
func (c *Conn) CheckQueue(ctx context.Context) error {
	return c.retry(ctx, func(ctx context.Context) error {
		_, err := c.js.Consumer(ctx, string(TaskStream), MainLane.consumer)
		return err
	})
}

// Puller takes tasks for one slot, one at a time. Unlike the jetstream
// package's Next, it can hand back a task that was on its way when it stopped.
type Puller struct {
	conn  *Conn
	lane  Lane
	inbox chan *nats.Msg
	sub   *nats.Subscription
}

// NewPuller returns a Puller, which is not safe for concurrent use.
func (c *Conn) NewPuller(lane Lane) (*Puller, error) {
	inbox := make(chan *nats.Msg, 16)
	sub, err := c.nc.ChanSubscribe(c.nc.NewInbox(), inbox)
	if err != nil {
		return nil, err
	}
	return &Puller{conn: c, lane: lane, inbox: inbox, sub: sub}, nil
}

// Next waits for a task, through any outage. It returns nil once ctx ends.
func (p *Puller) Next(ctx context.Context) *Delivery {
	subject := jetstream.DefaultAPIPrefix + "CONSUMER.MSG.NEXT." + string(TaskStream) + "." + p.lane.consumer
	for ctx.Err() == nil {
		if len(p.inbox) == 0 && p.conn.nc.PublishRequest(subject, p.sub.Subject, pullRequest) != nil {
			Sleep(ctx, retryInterval)
			continue
		}
		select {
		case msg := <-p.inbox:
			if delivery := p.accept(msg); delivery != nil {
				return delivery
			}
			if expired := msg.Header.Get("Status") == "408"; !expired {
				Sleep(ctx, retryInterval)
			}
		case <-time.After(pullExpiry + pullExpiry/4):
		case <-ctx.Done():
		}
	}
	return nil
}

// accept returns nil for what is no task, such as the server's word that a
// pull has expired.
func (p *Puller) accept(msg *nats.Msg) *Delivery {
	metadata, err := msg.Metadata()
	if err != nil {
		return nil
	}
	d := &Delivery{Count: int(metadata.NumDelivered), conn: p.conn, msg: msg}
	if d.ID, err = ParseTaskID(keyOf(msg.Subject)); err != nil {
		p.conn.log.Warn("dropped a task", "error", err)
		d.settle(msg.Term())
		return nil
	}
	return d
}

// Close stops pulling and hands back what has been sent meanwhile.
func (p *Puller) Close(ctx context.Context) {
	ctx, cancel := context.WithTimeout(ctx, firstTimeout)
	defer cancel()
	if !p.conn.Connected() || p.sub.Drain() != nil || p.conn.nc.FlushWithContext(ctx) != nil {
		unsubscribe(p.sub)
	}
	for len(p.inbox) > 0 {
		if delivery := p.accept(<-p.inbox); delivery != nil {
			delivery.HandBack()
		}
	}
}

// Delivery is a task in a worker's hands. It is no lease: another worker may
// hold the same task, which is harmless.
type Delivery struct {
	ID TaskID
	// Count is 1 the first time that the task is delivered.
	Count int

	conn *Conn
	msg  *nats.Msg
}

// Task decodes and validates the task.
func (d *Delivery) Task() (Task, error) {
	task, err := decode[Task](d.msg.Data)
	if err != nil {
		return task, err
	}
	return task, task.validate(d.ID)
}

// Hold keeps the task from going to another worker until release is called.
// It calls orphaned if the job has ended meanwhile, of which a worker that was
// cut off has not heard.
func (d *Delivery) Hold(orphaned func()) (release func()) {
	ctx, cancel := context.WithCancel(context.Background())
	every := func(interval time.Duration, do func()) {
		for Sleep(ctx, interval) {
			do()
		}
	}
	go every(ackWait/5, func() { d.settle(d.msg.InProgress()) })
	go every(orphanCheckInterval, func() {
		_, err := d.conn.askLeader(ctx, EpochStream, query{Last: Checkpoints.subject(BestKey(d.ID.Job))})
		if errors.Is(err, ErrNotFound) {
			orphaned()
		}
	})
	return cancel
}

// Finish stores the outcome, and only then takes the task off the queue.
func (d *Delivery) Finish(ctx context.Context, outcome Outcome) error {
	outcome.Protocol = Protocol
	_, err := d.conn.Put(ctx, Reports, d.ID.Key(), Marshal(outcome))
	if err == nil {
		d.settle(d.msg.Ack())
	}
	return err
}

// HandBack gives the task to the next free slot at once.
func (d *Delivery) HandBack() { d.settle(d.msg.Nak()) }

// Postpone gives the task to a free slot after a pause.
func (d *Delivery) Postpone() { d.settle(d.msg.NakWithDelay(longestPause)) }

// settle only logs: a word that is lost costs one more delivery.
func (d *Delivery) settle(err error) {
	if err != nil {
		d.conn.log.Debug("the queue was not told of a task", "job", d.ID.Job, "error", err)
	}
}
