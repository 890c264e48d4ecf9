package transport

import (
	"context"
	"errors"
	"maps"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/wire"
)

const (
	// statusWait is how long a coordinator may take before it counts as dead.
	statusWait = 3 * time.Second
	// rollCallWait is how long workers have to answer when there is none.
	rollCallWait = 300 * time.Millisecond
)

// Cancel asks a job or a campaign to end, and returns at once; Wait tells when
// it has. Jobs keep their best tours. Cancel does nothing to what is final.
func (c *Client) Cancel(ctx context.Context, id string) error {
	entry, err := c.find(ctx, anyOwner, id)
	if err != nil {
		return err
	}
	return c.conn().Insist(ctx, func() error { return c.markCancelled(ctx, entry, id) })
}

func (c *Client) markCancelled(ctx context.Context, entry wire.Entry, id string) (err error) {
	if isCampaign(entry, id) {
		_, err = wire.Update(ctx, c.conn(), wire.Jobs, entry.Key, func(campaign *Campaign) bool {
			campaign.Cancelling = true
			return !campaign.State.Final()
		})
		return err
	}
	_, err = wire.Update(ctx, c.conn(), wire.Jobs, entry.Key, func(job *Job) bool {
		if job.State == Queued && job.Campaign != "" { // no coordinator looks at it before its turn
			job.State, job.Finished, job.Waiting = Cancelled, time.Now(), ""
			return true
		}
		job.Cancelling = true
		return !job.State.Final()
	})
	return err
}

// Status says who is there to run jobs. It takes one round trip if a
// coordinator is alive; otherwise it waits a moment for the workers' own answers.
func (c *Client) Status(ctx context.Context) (Status, error) {
	status, err := wire.Ask[Status](ctx, c.conn(), wire.Status, nil, statusWait)
	if err == nil && status.Workers == nil { // they are too many for one message
		status.Workers, err = c.rollCall(ctx)
		return status, err
	}
	if !errors.Is(err, wire.ErrNoAnswer) && !errors.Is(err, context.DeadlineExceeded) {
		return status, err
	}
	workers, err := c.rollCall(ctx)
	// A coordinator that was starting, as its NATS came up, is there by now.
	if status, err := wire.Ask[Status](ctx, c.conn(), wire.Status, nil, rollCallWait); err == nil {
		return status, nil
	}
	return Status{Workers: workers}, err
}

func (c *Client) rollCall(ctx context.Context) ([]Worker, error) {
	var mu sync.Mutex
	workers := map[string]Worker{}
	stop, err := wire.Listen(c.conn(), wire.Heartbeat, func(w Worker) any {
		mu.Lock()
		defer mu.Unlock()
		workers[w.ID] = w
		if w.Slots <= 0 {
			delete(workers, w.ID)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	defer stop()
	c.conn().Announce(wire.RollCall, nil)
	wire.Sleep(ctx, rollCallWait)
	mu.Lock()
	defer mu.Unlock()
	byID := func(a, b Worker) int { return strings.Compare(a.ID, b.ID) }
	return slices.SortedFunc(maps.Values(workers), byID), ctx.Err()
}
