// Package wire is the half of pkg/transport that only Myrmex's own services
// use: the streams and subjects, the versioned envelope, values of any size,
// and the task queue. It is internal so that the layout is no promise to Go
// programs.
//
// Values live in plain streams, one message to a subject. That is what a
// key-value bucket is too, but this way every read can go to the stream's
// leader, and changes arrive by core NATS with no consumer to go silent.
package wire

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/nats-io/nats.go/jetstream"
	"golang.org/x/sync/errgroup"
)

// Stream is the name of a JetStream stream.
type Stream string

// The streams. They are apart because rights to read and purge cover a whole one.
const (
	JobStream    Stream = "MYRMEX_JOBS"
	BlobStream   Stream = "MYRMEX_BLOBS"
	ResultStream Stream = "MYRMEX_RESULTS"
	EpochStream  Stream = "MYRMEX_EPOCHS"
	TaskStream   Stream = "MYRMEX_TASKS"
)

// Family is a kind of stored value, found under myrmex.<name>.<key>. A key has
// two tokens or more, and the first is the value's owner.
type Family struct {
	stream Stream
	name   string
	limit  int64 // on a value's size
	// anyReplica says that an old copy is as good as the latest.
	anyReplica bool
}

// The families.
var (
	Jobs        = Family{stream: JobStream, name: "job", limit: partSize}
	Results     = Family{stream: ResultStream, name: "result", limit: 256 << 20, anyReplica: true}
	Previews    = Family{stream: ResultStream, name: "preview", limit: 256 << 20, anyReplica: true}
	Checkpoints = Family{stream: EpochStream, name: "checkpoint", limit: 1 << 30}
	Reports     = Family{stream: EpochStream, name: "report", limit: 256 << 20}
	Snapshots   = Family{stream: EpochStream, name: "snapshot", limit: 2 << 30, anyReplica: true}
	Orders      = Family{stream: EpochStream, name: "orders", limit: 256 << 20, anyReplica: true}
	blobs       = Family{stream: BlobStream, name: "blob", limit: 8 << 30, anyReplica: true}
)

// Lane is a queue of tasks.
type Lane struct {
	tasks    Family
	consumer string
}

// The lanes.
var (
	// MainLane is served by all worker slots.
	MainLane = Lane{Family{stream: TaskStream, name: "task"}, "workers"}
	// ExpressLane is served by each worker beside its slots, so that a new job
	// need not wait for the long epochs of others to end.
	ExpressLane = Lane{Family{stream: TaskStream, name: "express"}, "express"}
)

// The owners in Jobs, beside each campaign's id, which owns its runs.
const (
	Singles   = "single"
	Campaigns = "campaigns"
)

// Topic is a subject of core NATS: nothing sent there is stored.
type Topic string

// The topics.
const (
	Heartbeat Topic = "myrmex.heartbeat" // a worker describes itself
	RollCall  Topic = "myrmex.rollcall"  // asks all workers for a heartbeat
	Halt      Topic = "myrmex.halt"      // cuts a job's epochs short
	Status    Topic = "myrmex.status"    // asks a coordinator for the live workers
	Leader    Topic = "myrmex.leader"    // asks whether a coordinator leads
)

// HeartbeatInterval is the time between a worker's heartbeats.
const HeartbeatInterval = time.Second

// MaxSlots bounds the worker slots that can wait for a task at once.
const MaxSlots = 1 << 16

const (
	root          = "myrmex."
	eventRoot     = root + "event."
	demandSubject = root + "demand"

	demandConsumer = "demand"

	// ackWait is how long a task stays with a worker that has gone silent.
	ackWait = 4 * time.Second
)

// Key joins tokens into a key.
func Key(tokens ...string) string { return strings.Join(tokens, ".") }

// BestKey is the key of a job's one value in Results, Previews or Checkpoints.
func BestKey(job string) string { return Key(job, "best") }

func (f Family) subject(key string) string { return root + f.name + "." + key }

// keyOf undoes subject, for any family.
func keyOf(subject string) string {
	_, key, _ := strings.Cut(strings.TrimPrefix(subject, root), ".")
	return key
}

// parts is the family that holds the pieces of f's large values.
func (f Family) parts() Family {
	return Family{stream: f.stream, name: f.name + "-part", limit: partSize, anyReplica: true}
}

// ownedBy matches all that an owner has in a stream.
func ownedBy(owner string) string { return root + "*." + owner + ".>" }

// Setup creates the streams and consumers, or brings them up to date.
func (c *Conn) Setup(ctx context.Context, replicas int) error {
	group, ctx := errgroup.WithContext(ctx)
	for _, config := range streamConfigs() {
		config.Replicas = replicas
		if c.shared != nil {
			config.Storage = jetstream.MemoryStorage
		}
		group.Go(func() error {
			if err := c.retry(ctx, func(ctx context.Context) error { return c.ensure(ctx, config) }); err != nil {
				return fmt.Errorf("setting up stream %s: %w", config.Name, err)
			}
			return nil
		})
	}
	return group.Wait()
}

func streamConfigs() []jetstream.StreamConfig {
	values := func(stream Stream, families ...Family) jetstream.StreamConfig {
		config := jetstream.StreamConfig{Name: string(stream), MaxMsgsPerSubject: 1}
		for _, f := range families {
			config.Subjects = append(config.Subjects, f.subject(">"))
			if f.limit > partSize {
				config.Subjects = append(config.Subjects, f.parts().subject(">"))
				config.AllowDirect = true
			}
		}
		return config
	}
	announcing := func(f Family, config jetstream.StreamConfig) jetstream.StreamConfig {
		config.RePublish = &jetstream.RePublish{Source: f.subject(">"), Destination: f.event(">")}
		return config
	}
	return []jetstream.StreamConfig{
		{
			Name: string(TaskStream), Retention: jetstream.WorkQueuePolicy,
			Subjects: []string{MainLane.tasks.subject(">"), ExpressLane.tasks.subject(">"), demandSubject},
		},
		announcing(Jobs, values(JobStream, Jobs)),
		announcing(Reports, values(EpochStream, Checkpoints, Orders, Snapshots, Reports)),
		values(BlobStream, blobs),
		values(ResultStream, Results, Previews),
	}
}

// ensure never takes replicas away, so a coordinator that is started without
// the setting cannot weaken what another has set up.
func (c *Conn) ensure(ctx context.Context, config jetstream.StreamConfig) error {
	stream, err := c.js.CreateStream(ctx, config)
	if errors.Is(err, jetstream.ErrStreamNameAlreadyInUse) {
		if stream, err = c.js.Stream(ctx, config.Name); err == nil && stream.CachedInfo().Config.Replicas < config.Replicas {
			stream, err = c.js.UpdateStream(ctx, config)
		}
	}
	if err != nil {
		return err
	}
	c.streams.Store(Stream(config.Name), stream)
	if Stream(config.Name) != TaskStream {
		return nil
	}
	// The main lane comes last, since workers take it as the sign to start.
	consumers := []jetstream.ConsumerConfig{{Durable: demandConsumer, FilterSubject: demandSubject}, ExpressLane.config(), MainLane.config()}
	if c.Ephemeral() {
		consumers = consumers[2:]
	}
	for _, consumer := range consumers {
		if _, err := stream.CreateOrUpdateConsumer(ctx, consumer); err != nil {
			return err
		}
	}
	return nil
}

// config allows any number of deliveries: at a limit, a task would vanish in silence.
func (l Lane) config() jetstream.ConsumerConfig {
	return jetstream.ConsumerConfig{
		Durable: l.consumer, FilterSubject: l.tasks.subject(">"),
		AckWait: ackWait, MaxDeliver: -1, MaxAckPending: -1, MaxWaiting: MaxSlots,
	}
}
