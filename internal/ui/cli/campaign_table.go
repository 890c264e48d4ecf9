package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/myrmex-gtsp/myrmex/internal/campaign"
	"github.com/myrmex-gtsp/myrmex/internal/ui/terminal"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

// campaignTable collects a campaign's rows as its jobs end.
type campaignTable struct {
	id      string
	planned []campaign.Row
	rowOf   []int // by a job's index
	ended   []bool
	missing int
}

func newCampaignTable(id string, plan campaign.Plan) *campaignTable {
	t := &campaignTable{id: id, planned: slices.Clone(plan.Rows), rowOf: plan.Pending(), ended: make([]bool, len(plan.Rows))}
	t.missing = len(t.rowOf)
	for i, row := range plan.Rows {
		t.ended[i] = row.Finished()
	}
	return t
}

// record returns the row of a job, if this is the first news of its end.
func (t *campaignTable) record(job transport.Job) (row campaign.Row, news bool) {
	if !job.State.Final() || job.Index < 0 || job.Index >= len(t.rowOf) || t.ended[t.rowOf[job.Index]] {
		return campaign.Row{}, false
	}
	at := t.rowOf[job.Index]
	t.planned[at], t.ended[at] = t.planned[at].With(job), true
	t.missing--
	return t.planned[at], true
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

// followCampaign collects rows until the campaign or ctx ends, and adds them to
// the journal, if there is one.
func (a *app) followCampaign(ctx context.Context, host campaignHost, id string, plan campaign.Plan, journal *campaign.Journal) (*campaignTable, error) {
	table := newCampaignTable(id, plan)
	if journal != nil {
		backup, err := journal.BackUp(plan.Rows)
		if err != nil {
			return nil, err
		}
		if backup != "" {
			a.console.Warn("earlier rows that were made with other settings or files are now in %s", backup)
		}
		if err := journal.Begin(table.rows()); err != nil {
			return nil, err
		}
		defer journal.Close()
	}
	if table.missing == 0 {
		return table, nil
	}
	progress := runsProgress{earlier: len(plan.Rows) - table.missing}
	note := func(job transport.Job) {
		progress.update(job)
		if row, news := table.record(job); news && journal != nil {
			if err := journal.Add(row); err != nil {
				a.console.Warn("rows are no longer saved as runs end: %v", err)
				journal = nil
			}
		}
	}
	err := host.follow(ctx, id, progress.line, note)
	if ctx.Err() != nil {
		return table, nil
	}
	return table, err
}

// presentCampaign writes the rows and the summary, and fails unless every run finished.
func (a *app) presentCampaign(t *campaignTable, f outputFlags, remote bool) error {
	rows := t.rows()
	var fileErr, printErr error
	if f.path != "" {
		fileErr = campaign.Save(f.path, rows)
	}
	if f.json {
		printErr = printCampaignJSON(a.stdout, t.id, rows)
	} else {
		printErr = printCampaign(a.stdout, rows, f.path == "" || fileErr != nil)
	}
	if err := errors.Join(fileErr, printErr); err != nil {
		return fmt.Errorf("cannot write the results: %w", err)
	}
	return t.shortfall(remote)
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

func printCampaignJSON(w io.Writer, id string, rows []campaign.Row) error {
	type run struct {
		campaign.Row
		GapPct *float64 `json:"gap_pct"`
	}
	runs := make([]run, len(rows))
	for i, row := range rows {
		runs[i] = run{row, campaign.Gap(row.Cost, row.BestKnown)}
	}
	return terminal.WriteJSON(w, struct {
		Job       string             `json:"job"`
		Runs      []run              `json:"runs"`
		Instances []campaign.Summary `json:"instances"`
	}{id, runs, campaign.Summarize(rows)})
}

func printCampaign(w io.Writer, rows []campaign.Row, withRuns bool) error {
	if len(rows) == 0 {
		return nil
	}
	if withRuns {
		if err := terminal.WriteTable(w, append(runLines(rows), nil)); err != nil {
			return err
		}
	}
	summaries := campaign.Summarize(rows)
	return terminal.WriteTable(w, append(summaryLines(summaries), nil, []string{totalLine(summaries)}))
}

func runLines(rows []campaign.Row) [][]string {
	lines := [][]string{{"INSTANCE", "SEED", "COST", "GAP", "TIME", "STOPPED"}}
	for _, row := range rows {
		stopped := string(row.StopReason)
		if row.Error != "" {
			stopped = "error: " + row.Error
		}
		lines = append(lines, []string{
			row.Instance, strconv.FormatUint(row.Seed, 10), optional(row.Cost, terminal.Number),
			optional(campaign.Gap(row.Cost, row.BestKnown), percent), terminal.Seconds(row.Seconds), stopped,
		})
	}
	return lines
}

func summaryLines(summaries []campaign.Summary) [][]string {
	lines := [][]string{{"INSTANCE", "BEST KNOWN", "BEST", "MEAN", "MEAN GAP", "HITS", "MEAN TIME"}}
	for _, s := range summaries {
		mean, meanTime := absent, absent
		if s.Finished > 0 {
			mean, meanTime = meanText(*s.Mean, *s.Best), terminal.Seconds(s.MeanSeconds)
		}
		line := []string{
			s.Instance, optional(s.BestKnown, terminal.Number), optional(s.Best, terminal.Number), mean,
			optional(s.GapPct, percent), fmt.Sprintf("%d/%d", s.Hits, s.Runs), meanTime,
		}
		if s.Failed > 0 {
			line = append(line, fmt.Sprintf("%d failed", s.Failed))
		}
		lines = append(lines, line)
	}
	return lines
}

// totalLine sums up all runs, and for gaps and hits those with a best known cost.
func totalLine(summaries []campaign.Summary) string {
	var (
		runs, finished, compared, hits int
		seconds, gaps                  float64
	)
	for _, s := range summaries {
		runs, finished, seconds = runs+s.Runs, finished+s.Finished, seconds+s.MeanSeconds*float64(s.Finished)
		if s.GapPct != nil {
			compared, hits, gaps = compared+s.Finished, hits+s.Hits, gaps+*s.GapPct*float64(s.Finished)
		}
	}
	line := fmt.Sprintf("%d of %s finished", finished, terminal.Count(runs, "run"))
	if finished > 0 {
		line += ", mean time " + terminal.Seconds(seconds/float64(finished))
	}
	if compared > 0 {
		line += fmt.Sprintf(", mean gap %s, %d of %d reached the best known cost", percent(gaps/float64(compared)), hits, compared)
	}
	return line
}

// absent fills a cell that has no value.
const absent = "-"

func optional(v *float64, spell func(float64) string) string {
	if v == nil {
		return absent
	}
	return spell(*v)
}

func percent(v float64) string { return strconv.FormatFloat(v, 'f', 3, 64) + "%" }
