package transport

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/wire"
)

// Delete removes a job or a campaign that is final, cancelled or unreadable, and
// returns ErrUnfinished for any other. A run goes only with its campaign. A
// coordinator then sweeps the results, and the instances that nothing else refers to.
func (c *Client) Delete(ctx context.Context, id string) error {
	entry, err := c.find(ctx, anyOwner, id)
	if err != nil && !errors.Is(err, ErrUnreadable) {
		return err
	}
	record, err := wire.Decode[struct {
		Campaign   string `json:"campaign"`
		State      State  `json:"state"`
		Cancelling bool   `json:"cancelling"`
	}](entry)
	switch {
	case err != nil: // no coordinator would run it either
	case record.Campaign != "":
		return fmt.Errorf("job %s is a run of campaign %s: delete that", id, record.Campaign)
	case !record.State.Final() && !record.Cancelling:
		return fmt.Errorf("%s is %s, %w: cancel it first", id, record.State, ErrUnfinished)
	}
	if err := c.conn.Remove(ctx, wire.Jobs, entry.Key); err != nil || !isCampaign(entry, id) {
		return err
	}
	return c.conn.Clear(ctx, wire.JobStream, id)
}

// EndedBefore returns the ids of the single jobs and campaigns that reached a
// final state before the given time.
func (c *Client) EndedBefore(ctx context.Context, before time.Time) ([]string, error) {
	jobs, _, err := c.Jobs(ctx, Page{})
	if err != nil {
		return nil, err
	}
	campaigns, _, err := c.Campaigns(ctx, Page{})
	if err != nil {
		return nil, err
	}
	var ids []string
	for _, job := range jobs {
		if job.State.Final() && job.Finished.Before(before) {
			ids = append(ids, job.ID)
		}
	}
	for _, campaign := range campaigns {
		if campaign.State.Final() && campaign.Finished.Before(before) {
			ids = append(ids, campaign.ID)
		}
	}
	return ids, nil
}

// DeleteAll is Delete for many ids. It passes over those that are gone already.
func (c *Client) DeleteAll(ctx context.Context, ids []string) error {
	return inParallel(ctx, len(ids), func(ctx context.Context, i int) error {
		if err := c.Delete(ctx, ids[i]); !errors.Is(err, ErrNotFound) {
			return err
		}
		return nil
	})
}
