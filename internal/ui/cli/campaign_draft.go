package cli

import (
	"context"
	"errors"
	"slices"

	"github.com/google/uuid"

	"github.com/myrmex-gtsp/myrmex/internal/campaign"
	"github.com/myrmex-gtsp/myrmex/internal/ui/outcome"
	"github.com/myrmex-gtsp/myrmex/internal/ui/terminal"
	"github.com/myrmex-gtsp/myrmex/pkg/format"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

// draft is a campaign on its way to its host.
type draft struct {
	name string
	plan campaign.Plan
	// runs and files hold, for each of the plan's rows, its run and what that solves.
	runs  []transport.Run
	files []*format.File

	// id is set by submit, unless no run was left to do.
	id string
	// rejoined says that the coordinator had this campaign already.
	rejoined bool
}

// add lists the runs of one file, which has no instance if they have failed.
func (d *draft) add(source campaign.File, file *format.File, runs []transport.Run) (err error) {
	var digest campaign.Digest
	if file.Instance != nil {
		if digest, err = campaign.DigestOf(file.Instance); err != nil {
			return err
		}
	}
	for _, run := range runs {
		row := campaign.Row{Instance: source.Name, Seed: run.Settings.Seed, BestKnown: run.BestKnown, File: source.Path}
		if run.Failure != nil {
			row.Error = run.Failure.Message
		} else if row.Fingerprint, err = campaign.Fingerprint(source.Name, digest, run.Settings); err != nil {
			return err
		}
		d.plan.Rows, d.runs, d.files = append(d.plan.Rows, row), append(d.runs, run), append(d.files, file)
	}
	return nil
}

// firstID returns an id that follows from the campaign's content.
func (d *draft) firstID() (uuid.UUID, error) {
	encoded, err := d.plan.Encode()
	return uuid.NewSHA1(uuid.NameSpaceOID, encoded), err
}

// backendHost has a coordinator run a campaign.
type backendHost struct {
	*backend
	console *terminal.Console
}

func (h backendHost) follow(ctx context.Context, id string, status func() string, changed func(transport.Job)) error {
	defer h.watch(ctx, h.console, status)()
	_, _, err := h.WaitCampaign(ctx, id, changed)
	return err
}

// submit makes the draft the same campaign, if the coordinator has it already.
func (h backendHost) submit(ctx context.Context, d *draft, finished map[string]campaign.Row, fresh bool) error {
	b := h.backend
	first, err := d.firstID()
	if err != nil {
		return err
	}
	last, next, err := attempts(ctx, b, first)
	if err != nil {
		return err
	}
	if !fresh {
		if err := d.takeOver(ctx, b, last); err != nil || d.rejoined {
			return err
		}
		d.plan.Reuse(finished)
	}
	pending := d.plan.Pending()
	if len(pending) == 0 {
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
			if inputs[file], err = outcome.Upload(ctx, b.Client, file); err != nil {
				return err
			}
		}
		run.Input = inputs[file]
		spec.Runs = append(spec.Runs, run)
	}
	submitted, err := b.SubmitCampaign(ctx, spec)
	d.id, d.files = submitted.ID, nil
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

// takeOver rejoins an earlier attempt, or if that will leave runs undone which
// could succeed now, takes its finished ones.
func (d *draft) takeOver(ctx context.Context, b *backend, earlier *transport.Campaign) error {
	if earlier == nil {
		return nil
	}
	plan, jobs, err := fetchPlan(ctx, b, *earlier)
	if err != nil {
		return err
	}
	brokeDown := func(job transport.Job) bool {
		return job.State == transport.Cancelled || (job.Failure != nil && job.Failure.Kind == transport.Internal)
	}
	if !earlier.Cancelling && (!earlier.State.Final() || !slices.ContainsFunc(jobs, brokeDown)) {
		d.id, d.plan, d.rejoined = earlier.ID, plan, true
		return nil
	}
	table := newCampaignTable(earlier.ID, plan)
	for _, job := range jobs {
		table.record(job)
	}
	finished := map[string]campaign.Row{}
	for _, row := range table.rows() {
		if row.Finished() {
			finished[row.Fingerprint] = row
		}
	}
	d.plan.Reuse(finished)
	return nil
}

func fetchPlan(ctx context.Context, b *backend, c transport.Campaign) (campaign.Plan, []transport.Job, error) {
	stored, err := b.Attachment(ctx, c.Attachment)
	if err != nil {
		return campaign.Plan{}, nil, err
	}
	jobs, err := b.Runs(ctx, c.ID)
	if err != nil {
		return campaign.Plan{}, nil, err
	}
	plan, err := campaign.DecodePlan(stored, jobs)
	return plan, jobs, err
}
