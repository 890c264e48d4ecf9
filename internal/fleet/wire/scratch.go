package wire

import (
	"context"
	"errors"
	"fmt"
	"math"
	"sync"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"golang.org/x/sync/errgroup"
)

// An epoch can be run again, so what it writes need not reach the disks, except now
// and then for a checkpoint. The rest goes to a stream in NATS's memory. Where that is
// full, missing or not allowed, it goes to the disks after all.

// SetUpScratch asks for so much memory, and then for less.
const largestScratch, smallestScratch = 1 << 30, 16 << 20

// Place is where something of a running job is stored.
type Place struct {
	Key    string `json:"key"`
	OnDisk bool   `json:"on_disk,omitempty"`
}

func shelf(onDisk bool) Family {
	if onDisk {
		return States
	}
	return scratch
}

// Shelved says where some values were written: on disk or in memory, and between
// which sequences of that stream.
type Shelved struct {
	OnDisk bool   `json:"on_disk,omitempty"`
	First  uint64 `json:"first"`
	Last   uint64 `json:"last"`
	Bytes  int64  `json:"bytes"`
}

// Shelve stores values by their keys, all in memory or all on disk.
func (c *Conn) Shelve(ctx context.Context, values map[string][]byte, onDisk bool) (Shelved, error) {
	shelved := Shelved{OnDisk: onDisk, First: math.MaxUint64}
	var group errgroup.Group
	var mutex sync.Mutex
	for key, value := range values {
		group.Go(func() error {
			stamp, err := c.Put(ctx, shelf(onDisk), key, value)
			mutex.Lock()
			defer mutex.Unlock()
			shelved.First, shelved.Last = min(shelved.First, stamp.First), max(shelved.Last, stamp.Revision)
			shelved.Bytes += int64(len(value))
			return err
		})
	}
	err := group.Wait()
	if err != nil && !onDisk && ctx.Err() == nil {
		return c.Shelve(ctx, values, true)
	}
	return shelved, err
}

// Spill returns data as it is if it fits into a message, and else shelves it.
func (c *Conn) Spill(ctx context.Context, key string, data []byte) ([]byte, *Place, error) {
	const restOfMessage = 4 << 10
	if len(data)+restOfMessage <= c.InlineLimit() {
		return data, nil, nil
	}
	shelved, err := c.Shelve(ctx, map[string][]byte{key: data}, false)
	return nil, &Place{key, shelved.OnDisk}, err
}

// Fetch returns what was shelved, or ErrNotFound.
func (c *Conn) Fetch(ctx context.Context, p Place) ([]byte, error) {
	entry, err := c.Get(ctx, shelf(p.OnDisk), p.Key)
	return entry.Value, err
}

// SetUpScratch creates the stream in memory, which a lone server forgets when it
// restarts. It returns ErrFull if NATS has no memory to give.
func (c *Conn) SetUpScratch(ctx context.Context, replicas int) (err error) {
	config := valuesConfig(ScratchStream, scratch)
	config.Storage, config.Replicas, config.Discard = jetstream.MemoryStorage, replicas, jetstream.DiscardNew
	for config.MaxBytes = largestScratch; config.MaxBytes >= smallestScratch; config.MaxBytes /= 4 {
		err = c.retry(ctx, func(ctx context.Context) error { return asFull(c.ensure(ctx, config)) })
		if !errors.Is(err, ErrFull) {
			break
		}
	}
	return err
}

// HasScratch asks once whether the stream in memory exists, and assumes so in an outage.
func (c *Conn) HasScratch(ctx context.Context) bool {
	_, err := c.js.Stream(ctx, string(ScratchStream))
	return !errors.Is(err, jetstream.ErrStreamNotFound)
}

// CheckWorker returns ErrNoStream until a coordinator has set up the streams, and
// ErrDenied if these credentials could not serve a worker that listens for its orders.
func (c *Conn) CheckWorker(ctx context.Context) error {
	c.Announce(OutcomesFor("nobody"), Outcome{})
	_, err := c.askLeader(ctx, EpochStream, query{Last: States.subject("none.none")})
	if denial := c.nc.LastError(); errors.Is(denial, nats.ErrPermissionViolation) {
		return fmt.Errorf("%w: %w", ErrDenied, denial)
	}
	return ignoreNotFound(err)
}
