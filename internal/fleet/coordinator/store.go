package coordinator

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/wire"
)

const (
	// measureWait is how long the store may take to answer before it counts as
	// unable to store.
	measureWait = 4 * time.Second
	// calmSeconds is the time between two measurements of a store that is calm.
	calmSeconds = 5
	// refitInterval is how often a store that is full is checked for a larger limit.
	refitInterval = time.Minute
	// spareInterval is how often spare room that was given up is set aside again, and
	// the stream in memory looked for.
	spareInterval = 10 * time.Second
)

// storeStatus is the store as it was last measured.
type storeStatus struct {
	// Usage has a lower capacity than limits while something else fills the disk.
	wire.Usage
	limits wire.Usage
	// err says why a write failed.
	err error
}

// room returns what is left for new jobs, or nil if that is not known.
func (s storeStatus) room() *int64 {
	switch {
	case errors.Is(s.err, wire.ErrFull):
		return new(int64(0))
	case s.Capacity == 0:
		return nil
	}
	return new(s.Room())
}

// hindersEpochs reports whether workers may be unable to store their epochs.
func (s storeStatus) hindersEpochs() bool {
	return errors.Is(s.err, wire.ErrFull) || (s.limits.Capacity > 0 && s.Epochs > s.limits.EpochLimit()/4*3)
}

var errUnmeasured = errors.New("the store has not been tried yet")

// isCalm reports whether the store works, and is far from full.
func (s storeStatus) isCalm() bool {
	return s.err == nil && s.Capacity > 0 && s.Kept+s.Epochs < s.Capacity/8
}

// watchStore measures the store once a second, or less often while all is calm. It does
// so on standby too.
func (c *Coordinator) watchStore(ctx context.Context) {
	select {
	case <-c.setUp:
	case <-ctx.Done():
		return
	}
	for second, alive := 0, true; alive; second, alive = second+1, wire.Sleep(ctx, wire.UntilNext(time.Second)) {
		asked := c.measureSoon.Swap(false)
		if asked || second%calmSeconds == 0 || !c.store.Load().isCalm() {
			c.measureStore(ctx)
		}
	}
}

func (c *Coordinator) measureStore(ctx context.Context) {
	c.measuring.Lock()
	defer c.measuring.Unlock()
	brief, cancel := context.WithTimeout(ctx, measureWait)
	defer cancel()
	before := *c.store.Load()
	status := before
	status.err = c.ownServerErr()
	if status.err == nil {
		status.err = c.conn.TestWrite(brief)
	}
	if usage, err := c.conn.Usage(brief); err == nil {
		status.Usage, status.limits = usage, usage
		if onDisk, ok := c.diskCapacity(usage); ok && usage.Capacity > 0 {
			status.Capacity = min(usage.Capacity, max(onDisk, 1))
		}
	}
	c.store.Store(&status)

	switch failedBefore := before.err != nil && !errors.Is(before.err, errUnmeasured); {
	case status.err != nil && !failedBefore:
		c.warn(ctx, "NATS cannot store anything", "error", status.err)
	case status.err == nil && failedBefore:
		c.log.Info("NATS can store again")
	}
	if status.Tight() && !before.Tight() {
		c.warn(ctx, "the store is full, so new jobs are refused: delete old ones", "kept", status.Kept, "capacity", status.Capacity)
	}
}

// lacksRoom reports whether the store is full, or has lately been too full for an upload.
func (c *Coordinator) lacksRoom(now time.Time) bool {
	refusal := c.lastRefusal.Load()
	return c.store.Load().Tight() || (refusal != nil && now.Sub(*refusal) < 2*orphanAgeWhenFull)
}

func (c *Coordinator) ownServerErr() error {
	if c.cfg.OwnServer == nil {
		return nil
	}
	return c.cfg.OwnServer.Err()
}

// diskCapacity returns what the streams hold and could add on the disk of the
// coordinator's own server.
func (c *Coordinator) diskCapacity(usage wire.Usage) (bytes int64, ok bool) {
	if c.cfg.OwnServer == nil {
		return 0, false
	}
	free, err := c.cfg.OwnServer.FreeSpace()
	return free + usage.Kept + usage.Epochs, err == nil
}

// keepStore is the leader's care for the streams' limits, the spare room and the stream in memory.
func (c *Coordinator) keepStore(ctx context.Context) error {
	if err := c.conn.DeleteTaskQueue(ctx); err != nil {
		c.warn(ctx, "could not delete an earlier release's queue of tasks", "error", err)
	}
	var nextFit, nextSpare time.Time
	for fitted, alive := false, true; alive; alive = wire.Sleep(ctx, wire.UntilNext(time.Second)) {
		status := c.store.Load()
		if wanted := !fitted || status.Tight() || status.hindersEpochs(); wanted && time.Now().After(nextFit) {
			err := c.fitStore(ctx)
			fitted, nextFit = err == nil, time.Now().Add(refitInterval)
			if !fitted {
				c.warn(ctx, "could not limit the streams; --store-limit says how much they may take", "error", err)
			}
			c.measureStore(ctx)
			c.inPlace.Store(true)
			status = c.store.Load()
		}
		if status.err == nil && status.Capacity > 0 && time.Now().After(nextSpare) {
			nextSpare = time.Now().Add(spareInterval)
			if time.Now().After(c.nextScratch) && !c.conn.HasScratch(ctx) {
				c.setUpScratch(ctx)
			}
			if err := c.conn.SetAsideSpare(ctx, status.Usage); err != nil {
				c.log.Debug("could not set spare room aside", "error", err)
			}
		}
	}
	return ctx.Err()
}

// setUpScratch can fail without harm: the islands' states then all go to the disks.
func (c *Coordinator) setUpScratch(ctx context.Context) {
	if err := c.conn.SetUpScratch(ctx, c.cfg.Replicas); err != nil && !wire.Unavailable(err) {
		if c.nextScratch.IsZero() {
			c.warn(ctx, "NATS gives no stream in memory, so every epoch goes to its disks", "error", err)
		}
		c.nextScratch = time.Now().Add(refitInterval)
	}
}

// fitStore limits the streams to the capacity that was given, or that the disk or NATS has.
func (c *Coordinator) fitStore(ctx context.Context) error {
	usage, err := c.conn.Usage(ctx)
	if err != nil {
		return err
	}
	capacity := c.cfg.StoreLimit
	if onDisk, ok := c.diskCapacity(usage); ok {
		// A disk that is full for a moment must not lower the limits.
		capacity = cmp.Or(capacity, max(onDisk, usage.Capacity))
	}
	if capacity == 0 {
		if capacity, err = c.conn.FindCapacity(ctx, usage); err != nil {
			return err
		}
	}
	if capacity == 0 {
		return errors.New("NATS has no room to set aside")
	}
	// A NATS cluster frees the room of FindCapacity's trial a moment later.
	var backoff wire.Backoff
	for tries := 1; ; tries++ {
		err = c.conn.SetCapacity(ctx, capacity, c.cfg.Replicas)
		if err == nil || tries == 5 || !backoff.Wait(ctx) {
			return err
		}
	}
}
