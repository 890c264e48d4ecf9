package cli

import (
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/google/uuid"

	"github.com/myrmex-gtsp/myrmex/internal/campaign"
	"github.com/myrmex-gtsp/myrmex/internal/job"
	"github.com/myrmex-gtsp/myrmex/internal/lists"
	"github.com/myrmex-gtsp/myrmex/internal/ui/request"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

// maxNamesakes is how many earlier campaigns of the same name are searched for finished runs.
const maxNamesakes = 16

// submitCampaign hands over the draft's runs, less the finished ones, and gives the draft its table.
func (b *backend) submitCampaign(ctx context.Context, d *draft, finished []campaign.Row, f *campaignFlags) error {
	id, err := b.resume(ctx, d, finished, f)
	if err != nil || d.rejoined {
		return err
	}
	d.table = newCampaignTable("", d.plan)
	batch := job.Batch{Kind: job.Campaign, ID: id, Name: d.name}
	batch.Specs = lists.Map(d.table.rowOf, func(i int) job.Spec { return request.Spec(d.runs[i], d.files[i]) })
	if !b.remote {
		d.table.files = d.files
	}
	d.files = nil
	if len(batch.Specs) == 0 {
		return nil
	}
	if b.Client != nil { // only a coordinator keeps the plan
		batch.Attachment, err = d.plan.Encode()
		if err != nil {
			return err
		}
	}
	d.table.id, err = b.runner.Submit(ctx, batch)
	return err
}

// resume takes the finished runs into the draft, and returns the id for the rest.
// A coordinator may know of more, or have this very campaign already.
func (b *backend) resume(ctx context.Context, d *draft, finished []campaign.Row, f *campaignFlags) (string, error) {
	first, err := d.firstID()
	if err != nil {
		return "", err
	}
	if !b.remote {
		d.plan.Reuse(finished)
		return first.String(), nil
	}
	last, next, err := attempts(ctx, b, first)
	if err != nil || f.fresh {
		return next, err
	}
	return next, b.takeOver(ctx, d, last, finished, f.backend.detach)
}

// attempts returns the last time that a campaign was submitted, if ever, and
// the id for the next. Each id follows from the one before, and the first from
// the campaign's content, so the same command finds them from any machine.
func attempts(ctx context.Context, b *backend, id uuid.UUID) (last *transport.Campaign, next string, err error) {
	for ; ; id = uuid.NewSHA1(id, nil) {
		found, err := b.Campaign(ctx, id.String())
		if errors.Is(err, transport.ErrNotFound) {
			return last, id.String(), nil
		}
		if err != nil {
			return nil, "", err
		}
		last = &found
	}
}

// takeOver rejoins the latest campaign with the same runs, unless that would
// leave runs undone which could succeed now. Otherwise it takes the finished
// runs of that campaign and of its namesakes; but if the draft needsID, only if a run is left to submit.
func (b *backend) takeOver(ctx context.Context, d *draft, last *transport.Campaign, finished []campaign.Row, needsID bool) error {
	earlier, err := b.namesakes(ctx, d.name, last)
	if err != nil {
		return err
	}
	mayRejoin := true
	for _, c := range earlier {
		t, err := fetchTable(ctx, b, c)
		if err != nil && last != nil && c.ID == last.ID {
			return err
		} else if err != nil { // somebody else's campaign must not stop this one
			continue
		}
		if mayRejoin && d.plan.HasSameRuns(campaign.Plan{Rows: t.planned}) {
			mayRejoin = !c.Cancelling && (!c.State.Final() || !t.brokeDown)
			if mayRejoin {
				d.table, d.rejoined = t, true
				return nil
			}
		}
		finished = append(finished, slices.DeleteFunc(t.rows(), func(r campaign.Row) bool { return !r.Finished() })...)
	}
	resumed := campaign.Plan{Rows: slices.Clone(d.plan.Rows)}
	resumed.Reuse(finished)
	if !needsID || resumed.Pending() != nil {
		d.plan = resumed
	}
	return nil
}

// namesakes returns, newest first, the last attempt and the campaigns whose
// first path has the same name.
func (b *backend) namesakes(ctx context.Context, name string, last *transport.Campaign) ([]transport.Campaign, error) {
	all, _, err := b.Campaigns(ctx, transport.Page{})
	firstPath := func(name string) string { first, _, _ := strings.Cut(name, andMore); return first }
	var found []transport.Campaign
	for _, c := range all {
		if last != nil && c.ID == last.ID || len(found) < maxNamesakes && !c.Portfolio && firstPath(c.Name) == firstPath(name) {
			found = append(found, c)
		}
	}
	return found, err
}

// fetchTable returns a stored campaign's table as it stands.
func fetchTable(ctx context.Context, b *backend, c transport.Campaign) (*campaignTable, error) {
	plan, jobs, err := campaign.Fetch(ctx, b.Client, c)
	if err != nil {
		return nil, err
	}
	t := newCampaignTable(c.ID, plan)
	for _, run := range jobs {
		t.record(run)
	}
	return t, nil
}
