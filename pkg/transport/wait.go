package transport

import (
	"context"
	"errors"
	"fmt"

	"golang.org/x/sync/errgroup"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/wire"
)

// errArrived ends a Follow that has seen what it was waiting for.
var errArrived = errors.New("arrived")

// Wait returns a job once its state is final; a failed job is no error here.
// Meanwhile it calls changed, if not nil, with the job as it is and as it changes.
func (c *Client) Wait(ctx context.Context, id string, changed func(Job)) (Job, error) {
	if !wire.ValidID(id) {
		return Job{}, notFound(id)
	}
	var job Job
	err := c.follow(ctx, anyOwner, id, func(entry wire.Entry) (err error) {
		if isCampaign(entry, id) {
			return notFound(id)
		}
		if job, err = wire.Decode[Job](entry); err != nil {
			return err
		}
		if changed != nil {
			changed(job)
		}
		return arrivedIf(job.State.Final())
	})
	return job, err
}

// WaitCampaign returns a campaign and its runs, in order, once all are final.
// Meanwhile it calls changed, if not nil, with each run as it is and as it
// changes, one call at a time.
func (c *Client) WaitCampaign(ctx context.Context, id string, changed func(Job)) (Campaign, []Job, error) {
	submitted, err := c.Campaign(ctx, id)
	if err != nil {
		return Campaign{}, nil, err
	}
	if submitted.Runs < 1 || submitted.Runs > MaxRuns {
		return Campaign{}, nil, fmt.Errorf("campaign %s claims %d runs", id, submitted.Runs)
	}
	campaign, runs := submitted, make([]Job, submitted.Runs)
	group, ctx := errgroup.WithContext(ctx)
	group.Go(func() error {
		return c.follow(ctx, wire.Campaigns, id, func(entry wire.Entry) (err error) {
			if campaign, err = wire.Decode[Campaign](entry); err != nil {
				return err
			}
			return arrivedIf(campaign.State.Final())
		})
	})
	group.Go(func() error { return c.followRuns(ctx, submitted, runs, changed) })
	err = group.Wait()
	return campaign, runs, err
}

func (c *Client) followRuns(ctx context.Context, campaign Campaign, runs []Job, changed func(Job)) error {
	ended := 0
	return ignoreArrival(c.conn().Follow(ctx, wire.Key(campaign.ID, "*"), func(entry wire.Entry) error {
		job, err := wire.Decode[Job](entry)
		if err != nil || !campaign.has(job) || runs[job.Index].State.Final() {
			return err
		}
		runs[job.Index] = job
		if job.State.Final() {
			ended++
		}
		if changed != nil {
			changed(job)
		}
		return arrivedIf(ended == len(runs))
	}, c.stillThere(ctx, wire.Campaigns, campaign.ID)))
}

// follow follows one record until changed says that it has arrived.
func (c *Client) follow(ctx context.Context, owner, id string, changed func(wire.Entry) error) error {
	return ignoreArrival(c.conn().Follow(ctx, wire.Key(owner, id), changed, c.stillThere(ctx, owner, id)))
}

// stillThere returns a check for a record's deletion, of which no event tells.
func (c *Client) stillThere(ctx context.Context, owner, id string) func() error {
	return func() error {
		_, err := c.find(ctx, owner, id)
		return err
	}
}

func arrivedIf(done bool) error {
	if done {
		return errArrived
	}
	return nil
}

func ignoreArrival(err error) error {
	if errors.Is(err, errArrived) {
		return nil
	}
	return err
}
