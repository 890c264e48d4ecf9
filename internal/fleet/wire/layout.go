// Package wire is the half of pkg/transport that only Myrmex's own services
// use: the streams and subjects, the versioned envelope, values of any size,
// and tasks. It is internal so that the layout is no promise to Go programs.
//
// Values live in plain streams, one message to a subject. That is what a
// key-value bucket is too, but this way every read can go to the stream's
// leader, and changes arrive by core NATS with no consumer to go silent.
package wire

import (
	"strings"
	"time"
)

// Protocol is the version of all that a coordinator and a worker must agree on:
// tasks, instances, plans, states, reports, and the search itself. A task goes only
// to a worker of the same version. Raise it in every
// release that changes one of those.
const Protocol = 3

// Stream is the name of a JetStream stream.
type Stream string

// The streams. They are apart because rights to read and purge cover a whole one.
const (
	JobStream    Stream = "MYRMEX_JOBS"
	BlobStream   Stream = "MYRMEX_BLOBS"
	ResultStream Stream = "MYRMEX_RESULTS"
	EpochStream  Stream = "MYRMEX_EPOCHS"
	// ScratchStream is in memory.
	ScratchStream Stream = "MYRMEX_SCRATCH"
)

// lasting reports whether the stream holds what users would miss. Such a stream
// keeps a subject's earlier messages until they are trimmed: see stray.go.
func (s Stream) lasting() bool { return s == JobStream || s == BlobStream || s == ResultStream }

// Family is a kind of stored value, found under myrmex.<name>.<key>. A key has
// two tokens or more, and the first is the value's owner.
type Family struct {
	stream Stream
	name   string
	limit  int64 // on a value's size
	// anyReplica says that an old copy is as good as the latest, and that no
	// stray message can pass for it.
	anyReplica bool
	// volatile says that the stream vanishes when NATS restarts. A Put is tried
	// once, and a Get finds nothing while the stream is missing.
	volatile bool
	// compressible says that a value in parts is worth an attempt to compress it.
	compressible bool
}

// The families.
var (
	Jobs        = Family{stream: JobStream, name: "job", limit: partSize}
	Results     = Family{stream: ResultStream, name: "result", limit: 256 << 20}
	Previews    = Family{stream: ResultStream, name: "preview", limit: 256 << 20}
	Checkpoints = Family{stream: EpochStream, name: "checkpoint", limit: 1 << 30}
	// States holds what tasks write on disk, and scratch what they write in memory.
	States  = Family{stream: EpochStream, name: "state", limit: 2 << 30, anyReplica: true}
	scratch = Family{stream: ScratchStream, name: "scratch", limit: 2 << 30, anyReplica: true, volatile: true}
	// EarlierStates is where releases before protocol 3 kept the islands' states.
	EarlierStates = Family{stream: EpochStream, name: "snapshot", limit: 2 << 30, anyReplica: true}
	blobs         = Family{stream: BlobStream, name: "blob", limit: 8 << 30, compressible: true}
	// upkeep holds the spare room and the test writes of room.go.
	upkeep = Family{stream: JobStream, name: "upkeep", limit: partSize}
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
	Status    Topic = "myrmex.status"    // asks a coordinator for the live workers
	Leader    Topic = "myrmex.leader"    // asks whether a coordinator leads
)

// OrdersFor is where a worker gets its Orders.
func OrdersFor(worker string) Topic { return Topic(root + "assign." + worker) }

// OutcomesFor is where a coordinator hears the Outcomes of the tasks that it gave out.
func OutcomesFor(coordinator string) Topic { return Topic(root + "outcome." + coordinator) }

// HeartbeatInterval is the time between a worker's heartbeats.
const HeartbeatInterval = time.Second

// MaxSlots bounds a worker's slots.
const MaxSlots = 1 << 16

const (
	root       = "myrmex."
	eventRoot  = root + "event."
	partSuffix = "-part"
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
	return Family{stream: f.stream, name: f.name + partSuffix, limit: partSize, anyReplica: true, volatile: f.volatile}
}

// ownedBy matches all that an owner has in a stream.
func ownedBy(owner string) string { return root + "*." + owner + ".>" }
