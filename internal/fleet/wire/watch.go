package wire

import (
	"context"
	"errors"
	"maps"
	"time"

	"github.com/nats-io/nats.go"
)

// rescanInterval bounds how late a Feed finds a change whose event was lost.
const rescanInterval = time.Second

func (f Family) event(key string) string { return eventRoot + f.name + "." + key }

// Event says that a value was stored.
type Event = *nats.Msg

// Watch hears of values as they are stored. It misses those that come while
// it is disconnected or its buffer is full.
type Watch struct {
	// Events is read by the owner, who passes each to Open.
	Events <-chan Event

	conn   *Conn
	family Family
	sub    *nats.Subscription
}

// Watch starts watching the keys that match filter, in Jobs or Reports.
func (c *Conn) Watch(f Family, filter string, buffer int) (*Watch, error) {
	events := make(chan Event, buffer)
	sub, err := c.nc.ChanSubscribe(f.event(filter), events)
	if err != nil {
		return nil, err
	}
	return &Watch{Events: events, conn: c, family: f, sub: sub}, nil
}

// Open returns the value that an event tells of.
func (w *Watch) Open(ctx context.Context, e Event) Entry {
	return w.conn.open(ctx, w.family, storedAs(e))
}

// Close ends the watch.
func (w *Watch) Close() { unsubscribe(w.sub) }

// Follow calls changed with each value in Jobs that matches filter, and with
// the later values of those keys and of new ones. It may skip a value that has
// been replaced, but never the latest, and never goes back. It calls caughtUp,
// if not nil, each time it has made sure of that: at first, then once a second.
//
// Follow waits out outages. It returns when a callback returns an error, when
// ctx ends, or when it is plain that reading will not work.
func (c *Conn) Follow(ctx context.Context, filter string, changed func(Entry) error, caughtUp func() error) error {
	watch, err := c.Watch(Jobs, filter, 4096)
	if err != nil {
		return err
	}
	defer watch.Close()
	f := follower{conn: c, filter: filter, changed: changed, heard: map[string]uint64{}}
	rescan := time.NewTicker(rescanInterval)
	defer rescan.Stop()
	for {
		if err = f.scan(ctx); err == nil && caughtUp != nil {
			err = caughtUp()
		}
		if Unavailable(err) {
			err = nil
		}
		for due := false; err == nil && !due; {
			select {
			case event := <-watch.Events:
				err = f.deliver(watch.Open(ctx, event))
			case <-rescan.C:
				due = true
			case <-ctx.Done():
				err = ctx.Err()
			}
		}
		if err != nil {
			return err
		}
	}
}

type follower struct {
	conn    *Conn
	filter  string
	changed func(Entry) error
	// Everything up to revision scanned has been delivered, and what came
	// later by event is in heard.
	scanned uint64
	heard   map[string]uint64
}

func (f *follower) deliver(entry Entry) error {
	if entry.Revision <= max(f.scanned, f.heard[entry.Key]) {
		return nil
	}
	f.heard[entry.Key] = entry.Revision
	return f.changed(entry)
}

func (f *follower) scan(ctx context.Context) error {
	for {
		head, err := f.conn.askLeader(ctx, JobStream, query{Next: Jobs.subject(f.filter), From: f.scanned + 1})
		if errors.Is(err, ErrNotFound) {
			maps.DeleteFunc(f.heard, func(_ string, revision uint64) bool { return revision <= f.scanned })
			return nil
		}
		if err == nil {
			err = f.deliver(f.conn.open(ctx, Jobs, head))
		}
		if err != nil {
			return err
		}
		f.scanned = head.Sequence
	}
}
