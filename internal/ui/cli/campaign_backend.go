package cli

import (
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/google/uuid"

	"github.com/myrmex-gtsp/myrmex/internal/campaign"
	"github.com/myrmex-gtsp/myrmex/internal/ui/outcome"
	"github.com/myrmex-gtsp/myrmex/internal/ui/terminal"
	"github.com/myrmex-gtsp/myrmex/pkg/format"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

// maxNamesakes is how many earlier campaigns of the same name are searched for finished runs.
const maxNamesakes = 16

// backendHost has a coordinator run a campaign.
type backendHost struct {
	*backend
	console *terminal.Console
	// detach says that the campaign needs an id even if all its runs are finished.
	detach bool
}

func (h backendHost) follow(ctx context.Context, id string, status func() string, changed func(transport.Job, gtsp.Tour)) error {
	defer h.watch(ctx, h.console, status)()
	_, _, err := h.WaitCampaign(ctx, id, warningOfWaits(h.console, func(job transport.Job) {
		var stored transport.Result
		if !h.remote && job.State.Final() {
			stored, _ = h.Result(context.WithoutCancel(ctx), job.ID) // a failed job's row has the cause
		}
		changed(job, stored.Tour)
	}))
	return err
}

// submit makes the draft the same campaign, if the coordinator has it already.
func (h backendHost) submit(ctx context.Context, d *draft, finished []campaign.Row, fresh bool) error {
	first, err := d.firstID()
	if err != nil {
		return err
	}
	last, next, err := attempts(ctx, h.backend, first)
	if err != nil {
		return err
	}
	if !fresh {
		if err := h.takeOver(ctx, d, last, finished); err != nil || d.rejoined {
			return err
		}
	}
	pending := d.plan.Pending()
	if len(pending) == 0 {
		d.table = newCampaignTable("", d.plan)
		return nil
	}
	spec := transport.CampaignSpec{ID: next, Name: d.name}
	if spec.Attachment, err = d.plan.Encode(); err != nil {
		return err
	}
	inputs := map[*format.File]transport.Input{}
	for _, i := range pending {
		run, file := d.runs[i], d.files[i]
		if _, uploaded := inputs[file]; !uploaded && run.Failure == nil {
			if inputs[file], err = outcome.Upload(ctx, h.Client, file); err != nil {
				return err
			}
		}
		run.Input = inputs[file]
		spec.Runs = append(spec.Runs, run)
	}
	submitted, err := h.SubmitCampaign(ctx, spec)
	d.table = newCampaignTable(submitted.ID, d.plan)
	if h.remote {
		d.files = nil
	}
	return err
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
// runs of that campaign and of its namesakes.
func (h backendHost) takeOver(ctx context.Context, d *draft, last *transport.Campaign, finished []campaign.Row) error {
	earlier, err := h.namesakes(ctx, d.name, last)
	if err != nil {
		return err
	}
	mayRejoin := true
	for _, c := range earlier {
		t, err := fetchTable(ctx, h.backend, c)
		if err != nil && last != nil && c.ID == last.ID {
			return err
		} else if err != nil { // somebody else's campaign must not stop this one
			continue
		}
		if mayRejoin && d.plan.HasSameRuns(campaign.Plan{Rows: t.planned}) {
			if mayRejoin = !c.Cancelling && (!c.State.Final() || !t.brokeDown); mayRejoin {
				d.table, d.rejoined = t, true
				return nil
			}
		}
		finished = append(finished, slices.DeleteFunc(t.rows(), func(r campaign.Row) bool { return !r.Finished() })...)
	}
	resumed := campaign.Plan{Rows: slices.Clone(d.plan.Rows)}
	if resumed.Reuse(finished); !h.detach || resumed.Pending() != nil {
		d.plan = resumed
	}
	return nil
}

// namesakes returns, newest first, the last attempt and the campaigns whose
// first path has the same name.
func (h backendHost) namesakes(ctx context.Context, name string, last *transport.Campaign) ([]transport.Campaign, error) {
	all, _, err := h.Campaigns(ctx, transport.Page{})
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
	stored, err := b.Attachment(ctx, c.Attachment)
	if err != nil {
		return nil, err
	}
	jobs, err := b.Runs(ctx, c.ID)
	if err != nil {
		return nil, err
	}
	plan, err := campaign.DecodePlan(stored, jobs)
	t := newCampaignTable(c.ID, plan)
	for _, job := range jobs {
		t.record(job)
	}
	return t, err
}
