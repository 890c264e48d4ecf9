package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/myrmex-gtsp/myrmex/internal/campaign"
	"github.com/myrmex-gtsp/myrmex/internal/job"
	"github.com/myrmex-gtsp/myrmex/internal/lists"
	"github.com/myrmex-gtsp/myrmex/internal/ui/terminal"
	"github.com/myrmex-gtsp/myrmex/pkg/format"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

// campaignTable collects a campaign's rows as its jobs end.
type campaignTable struct {
	id      string
	planned []campaign.Row
	rowOf   []int // by a job's index
	ended   []bool
	// files holds what each row solves, if the runs are done in this process.
	files   []*format.File
	missing int
	// brokeDown says that a run ended unfinished which could succeed another time.
	brokeDown bool
}

func newCampaignTable(id string, plan campaign.Plan) *campaignTable {
	t := &campaignTable{id: id, planned: slices.Clone(plan.Rows), rowOf: plan.Pending(), ended: make([]bool, len(plan.Rows))}
	t.missing = len(t.rowOf)
	for i, row := range plan.Rows {
		t.ended[i] = row.Finished()
	}
	return t
}

// isNews reports whether this is the first news of a job's end.
func (t *campaignTable) isNews(job transport.Job) bool {
	return job.State.Final() && job.Index >= 0 && job.Index < len(t.rowOf) && !t.ended[t.rowOf[job.Index]]
}

// record fills in the row of a job, if it has ended.
func (t *campaignTable) record(job transport.Job) {
	if !t.isNews(job) {
		return
	}
	at := t.rowOf[job.Index]
	t.planned[at], t.ended[at] = t.planned[at].With(job), true
	t.missing--
	t.brokeDown = t.brokeDown || job.State == transport.Cancelled || job.Progress.Unsearched() ||
		job.Failure != nil && job.Failure.Kind == transport.Internal
}

// take saves what a job has found, if it has ended. An interrupted run gets no
// row, since the same command will do it again, but its tour is kept.
func (t *campaignTable) take(job transport.Job, tour gtsp.Tour, interrupted bool, log *campaignLog) {
	if !t.isNews(job) {
		return
	}
	at := t.rowOf[job.Index]
	if tour != nil {
		t.planned[at].Tour = log.keepTour(t.planned[at].With(job), t.files[at].Instance, tour)
	}
	if !interrupted || job.State != transport.Cancelled {
		t.record(job)
		log.add(t.planned[at])
	}
}

// rows returns those of the runs that have ended, in the order planned.
func (t *campaignTable) rows() []campaign.Row {
	rows := make([]campaign.Row, 0, len(t.planned))
	for i, row := range t.planned {
		if t.ended[i] {
			rows = append(rows, row)
		}
	}
	return rows
}

// followCampaign fills the table until the campaign or ctx ends, and saves each new row in log.
func (a *app) followCampaign(ctx context.Context, b *backend, t *campaignTable, log *campaignLog) error {
	if t.missing == 0 {
		return nil
	}
	progress := runsProgress{earlier: len(t.planned) - len(t.rowOf)}
	defer b.watch(ctx, a.console, progress.line)()
	show := a.hearing(t.id, len(t.planned), progress.earlier, progress.update)
	err := b.runner.Wait(leaving(ctx), t.id, func(run job.Job) {
		show(run.Job)
		var found island.Result
		if !b.remote && t.isNews(run.Job) {
			found, _ = run.Result() // a failed job's row has the cause
		}
		t.take(run.Job, found.Tour, ctx.Err() != nil, log)
	})
	if ctx.Err() != nil {
		return nil
	}
	return err
}

// presentCampaign writes the rows and the summary, and fails unless every run finished.
func (a *app) presentCampaign(ctx context.Context, t *campaignTable, log *campaignLog, f outputFlags, remote bool) error {
	rows := t.rows()
	var fileErr, printErr error
	if f.path != "" {
		fileErr = log.replace(rows)
	}
	saved := f.path != "" && fileErr == nil
	if f.json {
		printErr = printCampaignJSON(a.stdout, t, f.curve)
	} else {
		printErr = printCampaign(a.stdout, rows, !saved)
	}
	printErr = printFailure(ctx, printErr, saved)
	a.warnOfMixedReleases(rows)
	log.noteTours(t.missing > 0)
	if t.missing == 0 && (printErr == nil || errors.Is(printErr, errReaderLeft)) {
		log.dropSpares(rows)
	}
	if err := cmp.Or(fileErr, log.tourErr, printErr); err != nil {
		return fmt.Errorf("cannot write the results: %w", err)
	}
	return t.shortfall(remote)
}

func (a *app) warnOfMixedReleases(rows []campaign.Row) {
	runs := campaign.Releases(rows)
	if len(runs) < 2 {
		return
	}
	shares := lists.Map(slices.Sorted(maps.Keys(runs)), func(release string) string {
		return terminal.Count(runs[release], "run") + " by " + cmp.Or(release, "an earlier release")
	})
	a.console.Warn("the table mixes releases: %s; --fresh would redo all with one", strings.Join(shares, ", "))
}

func (t *campaignTable) shortfall(remote bool) error {
	total := terminal.Count(len(t.planned), "run")
	switch ended := len(t.planned) - t.missing; {
	case t.missing > 0 && remote:
		return fmt.Errorf("stopped watching after %d of %s, but the campaign goes on: use 'myrmex wait %[3]s' or 'myrmex cancel %[3]s'",
			ended, total, t.id)
	case t.missing > 0:
		return fmt.Errorf("interrupted after %d of %s; the same command goes on from there", ended, total)
	}
	unfinished := slices.DeleteFunc(t.rows(), campaign.Row.Finished)
	if len(unfinished) == 0 {
		return nil
	}
	first := unfinished[0]
	if first.Error == "" {
		first.Error = string(first.StopReason)
	}
	return fmt.Errorf("%d of %s did not finish; the first is %s with seed %d: %s", len(unfinished), total, first.Instance, first.Seed, first.Error)
}
