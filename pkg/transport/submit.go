package transport

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/wire"
)

// MaxRuns bounds a campaign, whose runs a coordinator holds in memory.
const MaxRuns = 1_000_000

const (
	jobFormat = 2
	// requestsAtOnce bounds the records that are read or written together.
	requestsAtOnce = 16
	// recordBytes is about what a job's record takes in the store.
	recordBytes = 1 << 10
)

// Submit stores a job, which will run whether or not a coordinator or a worker
// is alive now. Settings that do not fit the instance fail the job, as BadInput.
func (c *Client) Submit(ctx context.Context, run Run) (Job, error) {
	id, claim, err := c.claim(ctx, run.Once, newID())
	if err != nil {
		return Job{}, err
	}
	if claim != "" {
		if existing, err := c.Job(ctx, id); !errors.Is(err, ErrNotFound) {
			return existing, err
		}
	}
	jobs, err := c.submit(ctx, Job{ID: id, Claim: claim, Submitted: time.Now()}, []Run{run})
	if err != nil {
		return Job{}, advise(err)
	}
	return jobs[0], nil
}

// SubmitCampaign stores a campaign. If it fails, none of the runs will start.
func (c *Client) SubmitCampaign(ctx context.Context, spec CampaignSpec) (_ Campaign, err error) {
	campaign := Campaign{
		ID: cmp.Or(spec.ID, newID()), Name: wire.Clip(spec.Name), State: Queued,
		Portfolio: spec.Portfolio, Runs: len(spec.Runs), Submitted: time.Now(),
	}
	if !wire.ValidID(campaign.ID) {
		return Campaign{}, fmt.Errorf("the campaign's id %q is no UUID in lower case", campaign.ID)
	}
	if campaign.ID, campaign.Claim, err = c.claim(ctx, spec.Once, campaign.ID); err != nil {
		return Campaign{}, err
	}
	existing, err := c.Campaign(ctx, campaign.ID)
	if !errors.Is(err, ErrNotFound) {
		return existing, err
	}
	if campaign.Runs == 0 || campaign.Runs > MaxRuns {
		return Campaign{}, fmt.Errorf("a campaign must have 1 to %d runs, not %d", MaxRuns, campaign.Runs)
	}
	if campaign.Attachment, err = c.conn().PutBlob(ctx, spec.Attachment); err != nil {
		return Campaign{}, advise(err)
	}
	if _, err = c.submit(ctx, Job{Campaign: campaign.ID, Submitted: campaign.Submitted}, spec.Runs); err != nil {
		return Campaign{}, advise(err)
	}
	// Runs count for nothing until this record exists.
	_, err = c.conn().Swap(ctx, wire.Jobs, wire.Key(wire.Campaigns, campaign.ID), wire.Marshal(campaign), 0)
	if errors.Is(err, wire.ErrConflict) {
		return c.Campaign(ctx, campaign.ID)
	}
	return campaign, advise(err)
}

// submit stores a job for each run. They take their campaign and time from common, and a single job its id and claim.
func (c *Client) submit(ctx context.Context, common Job, runs []Run) ([]Job, error) {
	if err := c.conn().CheckRoom(ctx, int64(len(runs))*recordBytes); err != nil {
		return nil, err
	}
	jobs := make([]Job, len(runs))
	renewed := map[Input]bool{}
	for i, run := range runs {
		jobs[i] = Job{
			Format: jobFormat, ID: cmp.Or(common.ID, newID()), Claim: common.Claim, Name: wire.Clip(run.Name), InstanceName: wire.Clip(run.InstanceName),
			Campaign: common.Campaign, Index: i, State: Queued,
			Input: run.Input, Settings: run.Settings, BestKnown: run.BestKnown, Options: run.Options, Submitted: common.Submitted,
		}
		if err := c.prepare(ctx, &jobs[i], run.Failure, renewed); err != nil {
			return nil, fmt.Errorf("submitting %q: %w", jobs[i].Name, err)
		}
	}
	return jobs, inParallel(ctx, len(jobs), func(ctx context.Context, i int) error {
		key := wire.Key(cmp.Or(common.Campaign, wire.Singles), jobs[i].ID)
		_, err := c.conn().Swap(ctx, wire.Jobs, key, wire.Marshal(jobs[i]), 0)
		if errors.Is(err, wire.ErrConflict) { // a try that timed out has landed, or one with the same key
			return nil
		}
		return err
	})
}

// prepare makes sure that all the job refers to is stored.
func (c *Client) prepare(ctx context.Context, job *Job, failure *Failure, renewed map[Input]bool) (err error) {
	tour := job.Settings.InitialTour
	job.Settings.InitialTour = nil
	switch {
	case failure != nil:
		job.State, job.Finished, job.Failure = Failed, job.Submitted, new(*failure)
		job.Failure.Message = wire.Clip(failure.Message)
		return nil
	case job.Input.Instance == "":
		return errors.New("the run has no instance")
	case !renewed[job.Input]:
		renewed[job.Input] = true
		err = c.renew(ctx, job.Input)
	}
	if err == nil && len(tour) > 0 {
		job.WarmStart, err = c.conn().PutBlob(ctx, wire.Marshal(tour))
	}
	return err
}

// advise says what helps against a full store.
func advise(err error) error {
	if errors.Is(err, ErrStoreFull) {
		return fmt.Errorf("%w; delete old jobs, as with 'myrmex delete --older-than 7d', or give NATS more room", err)
	}
	return err
}

func inParallel(ctx context.Context, n int, do func(ctx context.Context, i int) error) error {
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(requestsAtOnce)
	for i := range n {
		group.Go(func() error { return do(ctx, i) })
	}
	return group.Wait()
}
