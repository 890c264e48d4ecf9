package cli

import (
	"context"
	"time"

	"github.com/google/uuid"

	"github.com/myrmex-gtsp/myrmex/internal/campaign"
	"github.com/myrmex-gtsp/myrmex/internal/fleet/local"
	"github.com/myrmex-gtsp/myrmex/internal/ui/terminal"
	"github.com/myrmex-gtsp/myrmex/pkg/format"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

// solveDirectly solves one instance in this process, with no NATS.
func (a *app) solveDirectly(ctx context.Context, path string, f *runFlags) error {
	file, err := a.loadOne(ctx, path, f)
	if err != nil {
		return err
	}
	solved, err := a.searchDirectly(ctx, file, f)
	if err != nil {
		return err
	}
	solved.result.Seconds = time.Since(a.started).Seconds()
	return a.present(ctx, solved, f.output)
}

func (a *app) searchDirectly(ctx context.Context, file *format.File, f *runFlags) (solution, error) {
	var (
		one  jobProgress
		many runsProgress
	)
	status, update := one.line, one.update
	if f.portfolio {
		status, update = many.lineWithBest, many.update
	}
	tasks := mapped(a.runsOf(file, f), func(run transport.Run) local.Task { return local.Task{Run: run, Instance: file.Instance} })
	jobs, found := make([]transport.Job, len(tasks)), make([]island.Result, len(tasks))

	defer context.AfterFunc(ctx, a.noteStopping)()
	stopTracking := a.console.Track(status)
	local.Run(ctx, local.Config{Slots: f.backend.threads}, tasks, func(job transport.Job, result island.Result) {
		jobs[job.Index], found[job.Index] = job, result
		update(job)
	})
	stopTracking()

	solutionOf := func(job transport.Job) (solution, error) {
		var failure error
		if job.Failure != nil {
			failure = job.Failure
		} else if found[job.Index].Tour == nil {
			failure = transport.ErrNoTour
		}
		return newSolution(file, job, found[job.Index], failure)
	}
	if f.portfolio {
		return a.portfolioSolution(uuid.Must(uuid.NewV7()).String(), ctx.Err() != nil, jobs, solutionOf)
	}
	return solutionOf(jobs[0])
}

// directHost runs a campaign in this process, with no NATS.
type directHost struct {
	console *terminal.Console
	threads int
	tasks   []local.Task
}

func (h *directHost) submit(_ context.Context, d *draft, finished []campaign.Row, _ bool) error {
	id, err := d.firstID()
	d.plan.Reuse(finished)
	d.table = newCampaignTable("", d.plan)
	for _, i := range d.plan.Pending() {
		d.table.id, h.tasks = id.String(), append(h.tasks, local.Task{Run: d.runs[i], Instance: d.files[i].Instance})
	}
	return err
}

func (h *directHost) follow(ctx context.Context, _ string, status func() string, changed func(transport.Job, gtsp.Tour)) error {
	defer h.console.Track(status)()
	local.Run(ctx, local.Config{Slots: h.threads}, h.tasks, func(job transport.Job, found island.Result) { changed(job, found.Tour) })
	return nil
}
