package transport

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/wire"
	"github.com/myrmex-gtsp/myrmex/internal/lists"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// anyOwner finds a record by its id alone.
const anyOwner = "*"

// find returns the stored form of a job or a campaign.
func (c *Client) find(ctx context.Context, owner, id string) (wire.Entry, error) {
	entry, err := wire.Entry{}, ErrNotFound
	if wire.ValidID(id) {
		entry, err = c.conn().Get(ctx, wire.Jobs, wire.Key(owner, id))
	}
	if errors.Is(err, ErrNotFound) {
		err = notFound(id)
	}
	return entry, err
}

func notFound(id string) error { return fmt.Errorf("job or campaign %q: %w", id, ErrNotFound) }

func isCampaign(entry wire.Entry, id string) bool { return entry.Key == wire.Key(wire.Campaigns, id) }

// Job returns a job, which may be a campaign's run.
func (c *Client) Job(ctx context.Context, id string) (Job, error) {
	entry, err := c.find(ctx, anyOwner, id)
	if err != nil {
		return Job{}, err
	}
	if isCampaign(entry, id) {
		return Job{}, notFound(id)
	}
	return wire.Decode[Job](entry)
}

// Campaign returns a campaign. Its counts are renewed once a second.
func (c *Client) Campaign(ctx context.Context, id string) (Campaign, error) {
	entry, err := c.find(ctx, wire.Campaigns, id)
	if err != nil {
		return Campaign{}, err
	}
	return wire.Decode[Campaign](entry)
}

// Runs returns a campaign's jobs in the order submitted.
func (c *Client) Runs(ctx context.Context, campaign string) ([]Job, error) {
	parent, err := c.Campaign(ctx, campaign)
	if err != nil {
		return nil, err
	}
	jobs, _, err := list[Job](ctx, c, campaign, Page{})
	jobs = slices.DeleteFunc(jobs, func(job Job) bool { return !parent.has(job) })
	slices.SortFunc(jobs, func(a, b Job) int { return a.Index - b.Index })
	return jobs, err
}

// Jobs lists the jobs outside campaigns, newest first, and counts them all.
func (c *Client) Jobs(ctx context.Context, page Page) ([]Job, int, error) {
	return list[Job](ctx, c, wire.Singles, page)
}

// Campaigns lists campaigns, newest first, and counts them all.
func (c *Client) Campaigns(ctx context.Context, page Page) ([]Campaign, int, error) {
	// Callers may choose ids, so only the records tell the order.
	all, _, err := list[Campaign](ctx, c, wire.Campaigns, Page{})
	slices.SortStableFunc(all, func(a, b Campaign) int { return b.Submitted.Compare(a.Submitted) })
	return lists.Part(all, page.Offset, page.Limit), len(all), err
}

// list reads a page of an owner's records, by falling id. It leaves out any
// that it cannot read, so that one such record does not hide the others.
func list[T any](ctx context.Context, c *Client, owner string, page Page) (records []T, total int, err error) {
	keys, err := c.conn().Keys(ctx, wire.Jobs, wire.Key(owner, "*"))
	if err != nil {
		return nil, 0, err
	}
	slices.Reverse(keys)
	total, keys = len(keys), lists.Part(keys, page.Offset, page.Limit)
	found := make([]*T, len(keys))
	err = inParallel(ctx, len(keys), func(ctx context.Context, i int) error {
		record, _, err := wire.Load[T](ctx, c.conn(), wire.Jobs, keys[i])
		if err == nil {
			found[i] = &record
		} else if !errors.Is(err, ErrNotFound) && !errors.Is(err, wire.ErrUnreadable) {
			return err
		}
		return nil
	})
	if err != nil {
		return nil, 0, err
	}
	records = make([]T, 0, len(found))
	for _, record := range found {
		if record != nil {
			records = append(records, *record)
		}
	}
	return records, total, nil
}

// Result returns a job's tour: while it runs, the best so far, with an empty
// StopReason. It returns ErrNoTour if there is none. For a failed job the error
// is its *Failure, and the Result holds the best tour that it had, if any.
func (c *Client) Result(ctx context.Context, id string) (Result, error) {
	job, err := c.Job(ctx, id)
	if err != nil {
		return Result{}, err
	}
	if job.Failure != nil {
		kept, _, err := wire.Load[Result](ctx, c.conn(), wire.Results, wire.BestKey(id))
		if err != nil && !errors.Is(err, ErrNotFound) {
			return Result{}, errors.Join(job.Failure, err)
		}
		return kept, job.Failure
	}
	// The preview goes once the result is there, so they are tried in that order.
	families := []wire.Family{wire.Previews, wire.Results}
	if job.State.Final() {
		families = families[1:]
	}
	for _, family := range families {
		if result, _, err := wire.Load[Result](ctx, c.conn(), family, wire.BestKey(id)); !errors.Is(err, ErrNotFound) {
			return result, err
		}
	}
	return Result{}, ErrNoTour
}

// Instance returns the instance that an Input names.
func (c *Client) Instance(ctx context.Context, name string) (*gtsp.Instance, error) {
	return c.conn().Instance(ctx, name)
}

// Attachment returns the attachment that an Input or a Campaign names, or nil
// for the empty name.
func (c *Client) Attachment(ctx context.Context, name string) ([]byte, error) {
	return c.conn().Blob(ctx, name)
}
