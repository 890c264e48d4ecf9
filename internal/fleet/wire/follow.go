package wire

import (
	"context"
	"errors"
	"math"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
)

// rescanInterval bounds how late Follow finds a change whose event was lost.
// FollowAll looks each tidyInterval.
const rescanInterval, tidyInterval = 3 * time.Second, time.Second

func (f Family) event(key string) string { return eventRoot + f.name + "." + key }

// Follow calls changed with each value in Jobs that matches filter, and with
// the later values of those keys and of new ones. It may skip a value that has
// been replaced, but never the latest, and never goes back. It calls caughtUp,
// if not nil, each time it has made sure of that: at first, then every few seconds.
//
// Follow waits out outages. It returns when a callback returns an error, when
// ctx ends, or when it is plain that reading will not work.
func (c *Conn) Follow(ctx context.Context, filter string, changed func(Entry) error, caughtUp func() error) error {
	return (&follower{conn: c, interval: rescanInterval, filter: filter, changed: changed, caughtUp: caughtUp}).run(ctx)
}

// FollowAll is Follow for all of Jobs. It deletes the stray messages that it meets.
func (c *Conn) FollowAll(ctx context.Context, changed func(Entry) error, caughtUp func() error) error {
	return (&follower{conn: c, interval: tidyInterval, filter: ">", changed: changed, caughtUp: caughtUp, deletesStrays: true}).run(ctx)
}

type follower struct {
	conn          *Conn
	interval      time.Duration
	filter        string
	changed       func(Entry) error
	caughtUp      func() error
	deletesStrays bool
	// Everything up to revision scanned has been delivered.
	scanned uint64
}

// run takes an event only as the sign to read, since anybody can have one sent.
func (f *follower) run(ctx context.Context) error {
	events := make(chan *nats.Msg, 4096)
	sub, err := f.conn.nc.ChanSubscribe(Jobs.event(f.filter), events)
	if err != nil {
		return err
	}
	defer unsubscribe(sub)
	rescan := time.NewTimer(UntilNext(f.interval))
	defer rescan.Stop()
	for err = f.catchUp(ctx); err == nil || Unavailable(err); {
		select {
		case event := <-events:
			err = f.scan(ctx, storedAs(event).Sequence)
		case <-rescan.C:
			err = f.catchUp(ctx)
			rescan.Reset(UntilNext(f.interval))
		case <-ctx.Done():
			err = ctx.Err()
		}
	}
	return err
}

func (f *follower) catchUp(ctx context.Context) error {
	if oneRecord := !strings.HasSuffix(f.filter, "*") && !strings.HasSuffix(f.filter, ">"); oneRecord && f.scanned == 0 {
		if head, err := f.conn.latest(ctx, JobStream, Jobs.subject(f.filter)); err == nil {
			f.scanned = head.Sequence - 1 // its earlier values are of no interest
		} else if !errors.Is(err, ErrNotFound) {
			return err
		}
	}
	if err := f.scan(ctx, math.MaxUint64); err != nil || f.caughtUp == nil {
		return err
	}
	return f.caughtUp()
}

// scan delivers what is stored, at least up to the given revision.
func (f *follower) scan(ctx context.Context, until uint64) error {
	for f.scanned < until {
		head, err := f.conn.askLeader(ctx, JobStream, query{Next: Jobs.subject(f.filter), From: f.scanned + 1})
		switch {
		case err != nil:
			return ignoreNotFound(err)
		case !head.stray():
			err = f.changed(f.conn.open(ctx, Jobs, head))
		case f.deletesStrays:
			f.conn.deleteStray(ctx, JobStream, head)
		}
		if err != nil {
			return err
		}
		f.scanned = head.Sequence
	}
	return nil
}
