package coordinator

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/blame"
	"github.com/myrmex-gtsp/myrmex/internal/fleet/wire"
	"github.com/myrmex-gtsp/myrmex/internal/migrate"
	"github.com/myrmex-gtsp/myrmex/internal/run"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

const (
	// A checkpoint is due after checkpointEffort seconds of search in each slot, and after
	// checkpointInterval at the latest. That is what a crash of NATS or the coordinator costs.
	checkpointEffort, checkpointInterval = 3, time.Minute
	// What an epoch has replaced stays for pruneInterval, unless it takes pruneBytes,
	// since a purge costs NATS about as much as a few writes.
	pruneInterval, pruneBytes = 2 * time.Second, 32 << 20
)

// checkpoint is all that another coordinator needs to go on with a job.
type checkpoint struct {
	// Attempt is the number of the one that wrote the values of the last complete epoch.
	Attempt int           `json:"attempt"`
	Elapsed time.Duration `json:"elapsed"`
	Run     []byte        `json:"run"`
}

// shelves knows where a search's values are. It has some epochs written to disk,
// commits a checkpoint after each of those, and deletes what is needed no more.
type shelves struct {
	conn    *wire.Conn
	attempt wire.Attempt
	// restored wrote the values of the checkpoint from which the search began.
	restored wire.Attempt
	epochs   map[int]*shelvedEpoch

	revision uint64 // of the stored checkpoint
	commits  int
	// effort is the search since the last epoch for a checkpoint, which began at markedAt.
	effort   float64
	markedAt time.Time

	disk, memory shelf
	// islandBytes is the most that one task has written.
	islandBytes int64
}

// shelvedEpoch is what an epoch's tasks have written.
type shelvedEpoch struct {
	forCheckpoint bool
	values        map[int]wire.Shelved // by island
}

// shelf is a job's part of one stream.
type shelf struct {
	// Before obsolete, all is replaced. last is the latest sequence of the complete epochs.
	obsolete, last uint64
	unpruned       int64 // bytes
	prunedAt       time.Time
}

func newShelves(conn *wire.Conn, job string, resumed bool) *shelves {
	s := &shelves{conn: conn, attempt: wire.Attempt{Job: job, Number: int(rand.Int32())}, epochs: map[int]*shelvedEpoch{}, markedAt: time.Now()}
	s.disk.prunedAt, s.memory.prunedAt = time.Now(), time.Now()
	if resumed { // so that it gets on, however often it is set back
		s.effort = checkpointEffort
	}
	return s
}

// open returns the stored checkpoint, or an empty one if there is none or it is to be replaced.
func (s *shelves) open(ctx context.Context, in input, replace bool) (stored checkpoint, err error) {
	stored, s.revision, err = wire.Load[checkpoint](ctx, s.conn, wire.Checkpoints, wire.BestKey(s.attempt.Job))
	if errors.Is(err, wire.ErrNotFound) || err == nil && replace {
		return checkpoint{Elapsed: stored.Elapsed}, nil
	}
	s.restored = wire.Attempt{Job: s.attempt.Job, Number: stored.Attempt}
	if err == nil {
		stored.Run, err = migrate.Job(ctx, s.conn, s.restored, in.model, in.settings, stored.Run)
	}
	return stored, err
}

func (s *shelves) places(reads []run.Value) (places []wire.Place) {
	for _, read := range reads {
		place := wire.Place{Key: s.restored.Key(read.TaskID, read.Slot), OnDisk: true}
		if e := s.epochs[read.Epoch]; e != nil {
			place = wire.Place{Key: s.attempt.Key(read.TaskID, read.Slot), OnDisk: e.values[read.Island].OnDisk}
		}
		places = append(places, place)
	}
	return places
}

// isForCheckpoint decides, at an epoch's first task, whether its values go to disk.
func (s *shelves) isForCheckpoint(t run.Task, r *run.Run, workers *roster) bool {
	if s.epochs[t.Epoch] == nil {
		s.effort += r.Effort(t.Ants) * max(1, float64(r.Islands())/float64(max(1, workers.slots())))
		due := !s.conn.Ephemeral() && (s.effort >= checkpointEffort || time.Since(s.markedAt) >= checkpointInterval)
		if due {
			s.effort, s.markedAt = 0, time.Now()
		}
		s.epochs[t.Epoch] = &shelvedEpoch{forCheckpoint: due, values: map[int]wire.Shelved{}}
	}
	return s.epochs[t.Epoch].forCheckpoint
}

func (s *shelves) note(id run.TaskID, values wire.Shelved) {
	s.epochs[id.Epoch].values[id.Island], s.islandBytes = values, max(s.islandBytes, values.Bytes)
}

// endEpoch commits a checkpoint if all of the epoch that has just ended is on disk.
func (s *shelves) endEpoch(ctx context.Context, r *run.Run, elapsed time.Duration) error {
	values := slices.Collect(maps.Values(s.epochs[r.Epoch-1].values))
	delete(s.epochs, r.Epoch-2)
	inMemory := slices.DeleteFunc(slices.Clone(values), func(v wire.Shelved) bool { return v.OnDisk })
	onDisk := slices.DeleteFunc(values, func(v wire.Shelved) bool { return !v.OnDisk })
	s.memory.replaceWith(inMemory)
	s.disk.replaceWith(onDisk)
	if len(inMemory) > 0 {
		if len(onDisk) > 0 { // the memory is full, and only a checkpoint frees the disk
			s.effort = checkpointEffort
		}
		return s.prune(ctx, &s.memory, wire.ScratchStream)
	}
	// If another coordinator has committed first, this is wire.ErrConflict.
	value := wire.Marshal(checkpoint{Attempt: s.attempt.Number, Elapsed: elapsed, Run: r.Checkpoint()})
	stamp, err := s.conn.Swap(ctx, wire.Checkpoints, wire.BestKey(s.attempt.Job), value, s.revision)
	if err != nil {
		return err
	}
	s.revision, s.commits, s.disk.obsolete = stamp.Revision, s.commits+1, min(s.disk.obsolete, stamp.First)
	s.disk.unpruned = pruneBytes // the disk has room for few epochs
	return errors.Join(s.prune(ctx, &s.disk, wire.EpochStream), s.prune(ctx, &s.memory, wire.ScratchStream))
}

// replaceWith notes the values of an epoch that has ended. The next epoch was
// planned after the one before had ended, so all that it writes is later.
func (s *shelf) replaceWith(values []wire.Shelved) {
	s.obsolete = s.last + 1
	if len(values) > 0 && s.last == 0 {
		s.obsolete = math.MaxUint64
	}
	for _, v := range values {
		s.obsolete, s.last, s.unpruned = min(s.obsolete, v.First), max(s.last, v.Last), s.unpruned+v.Bytes
	}
}

func (s *shelves) prune(ctx context.Context, part *shelf, stream wire.Stream) error {
	if part.unpruned == 0 || time.Since(part.prunedAt) < pruneInterval && part.unpruned < pruneBytes {
		return nil
	}
	part.unpruned, part.prunedAt = 0, time.Now()
	return s.conn.Prune(ctx, stream, s.attempt.Job, part.obsolete)
}

// checkRoom fails a job that would otherwise wait for ever, and keep the room from all others.
func (s *shelves) checkRoom(islands int, limits wire.Usage) error {
	if needed, limit := 2*int64(islands)*s.islandBytes, limits.EpochLimit(); limit > 0 && needed > limit/10*9 {
		return blame.Myrmex(fmt.Errorf(
			"the store is too small for this job: the states of %d islands take %s, and running jobs have %s; give fewer --islands, or NATS more room",
			islands, inBytes(needed), inBytes(limit)))
	}
	return nil
}

// confirm lets a failure stand only if no other coordinator has taken the job
// further, since that one deletes what this one looks for.
func (s *shelves) confirm(ctx context.Context, err error) error {
	if _, failed := errors.AsType[*transport.Failure](err); !failed && !errors.Is(err, errStatesLost) {
		return err
	}
	switch latest, readErr := s.conn.Get(ctx, wire.Checkpoints, wire.BestKey(s.attempt.Job)); {
	case wire.Unavailable(readErr):
		return readErr
	case latest.Revision > s.revision:
		return wire.ErrConflict
	}
	return err
}
