package cli

import (
	"fmt"
	"io"
	"strconv"

	"github.com/myrmex-gtsp/myrmex/internal/campaign"
	"github.com/myrmex-gtsp/myrmex/internal/ui/report"
	"github.com/myrmex-gtsp/myrmex/internal/ui/terminal"
)

func printCampaignJSON(w io.Writer, t *campaignTable, withCurves bool) error {
	rows := t.rows()
	type run struct {
		campaign.Row
		GapPct *float64 `json:"gap_pct"`
	}
	runs := make([]run, len(rows))
	for i, row := range rows {
		if !withCurves {
			row.Curve = nil
		}
		runs[i] = run{row, campaign.Gap(row.Cost, row.BestKnown)}
	}
	return terminal.WriteJSON(w, struct {
		Job       string             `json:"job"`
		Runs      []run              `json:"runs"`
		Instances []campaign.Summary `json:"instances"`
		// Missing counts the runs that have not ended.
		Missing int `json:"missing"`
	}{t.id, runs, campaign.Summarize(rows), t.missing})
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
	if campaign.Varies(rows) {
		return report.New(report.Table{Rows: rows}).Write(w, report.Text, true)
	}
	summaries := campaign.Summarize(rows)
	return terminal.WriteTable(w, append(summaryLines(summaries), nil, []string{totalLine(summaries)}))
}

func runLines(rows []campaign.Row) [][]string {
	lines := [][]string{{"INSTANCE", "SEED", "COST", "GAP", "TIME", "STOPPED"}}
	varies := campaign.Varies(rows)
	if varies {
		lines[0] = append(lines[0], "SETTINGS")
	}
	for _, row := range rows {
		stopped := string(row.StopReason)
		if row.Error != "" {
			stopped = "error: " + row.Error
		}
		line := []string{
			row.Instance, strconv.FormatUint(row.Seed, 10), optional(row.Cost, terminal.Number),
			optional(campaign.Gap(row.Cost, row.BestKnown), percent), terminal.Seconds(row.Seconds), stopped,
		}
		if varies {
			line = append(line, row.Settings)
		}
		lines = append(lines, line)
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
