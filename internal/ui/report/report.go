// Package report compares the settings in campaigns' tables, as a paper would.
package report

import (
	"cmp"
	"math"
	"slices"

	"github.com/aclements/go-moremath/stats"

	"github.com/myrmex-gtsp/myrmex/internal/campaign"
)

// Report compares each setting with the first.
type Report struct {
	// Common holds the flags that all settings have.
	Common   string    `json:"common" doc:"The flags that all settings share"`
	Settings []Setting `json:"settings" doc:"Each is compared with the first"`
	// Lines has the settings of one instance together.
	Lines []Line `json:"-"`
	// Compared counts the instances behind the Settings' figures, and LeftOut the others.
	Compared int `json:"compared" doc:"The instances on which every setting has a finished run"`
	LeftOut  int `json:"left_out" doc:"The other instances, which do not count"`
	// Unknown counts the instances with no best known cost. Their best run stands in for it.
	Unknown int `json:"unknown" doc:"The instances whose gaps and hits are measured from their best run, for lack of a best known cost"`
}

// Setting sums up one setting. Its percentages and its time are means over the instances.
type Setting struct {
	Name         string   `json:"name" doc:"The flags that set it apart, or default"`
	Runs         int      `json:"runs"`
	Failed       int      `json:"failed"`
	Hits         int      `json:"hits" doc:"Runs at or below the best known cost"`
	BestGapPct   *float64 `json:"best_gap_pct" doc:"The gap of an instance's best run, as the mean over the instances"`
	GapPct       *float64 `json:"gap_pct" doc:"The same for the mean of its runs"`
	DeviationPct *float64 `json:"deviation_pct" doc:"The same for the standard deviation of their gaps"`
	MeanSeconds  *float64 `json:"mean_seconds"`
	Record
	// P is from the two-sided sign test of the wins and losses.
	P     *float64 `json:"p" doc:"The two-sided sign test of the wins and losses"`
	Curve []Point  `json:"curve" doc:"The mean gap against time, from when every run has a tour"`
}

// Record counts the instances on which a setting's mean cost is below, at and above the first setting's.
type Record struct {
	Wins   int `json:"wins" doc:"The instances on which the mean cost is below the first setting's"`
	Ties   int `json:"ties"`
	Losses int `json:"losses"`
}

// Line is one setting on one instance.
type Line struct {
	campaign.Summary
	Setting string
	Record
	// P is from the two-sided Mann-Whitney U test of its runs' costs and the first setting's.
	P *float64

	finished []campaign.Row
}

// New compares the settings in the tables, in the order in which they first appear.
func New(tables ...Table) Report {
	groups := groupBySetting(tables)
	var r Report
	r.Common = nameGroups(groups)
	compared := make([][]Line, len(groups))
	for _, instance := range instancesOf(tables) {
		lines := r.linesOf(instance, groups)
		r.Lines = append(r.Lines, slices.DeleteFunc(slices.Clone(lines), func(l Line) bool { return l.Runs == 0 })...)
		if slices.ContainsFunc(lines, func(l Line) bool { return l.Finished == 0 }) {
			r.LeftOut++
			continue
		}
		r.Compared++
		for i, line := range lines {
			compared[i] = append(compared[i], line)
		}
	}
	hasGap := instancesWithGaps(compared)
	for i, g := range groups {
		r.Settings = append(r.Settings, sumUp(g.name, compared[i], hasGap))
	}
	return r
}

// linesOf returns a line for each group, which is empty if that has no run of the instance.
func (r *Report) linesOf(instance string, groups []*group) []Line {
	var known, best *float64
	for _, g := range groups {
		for _, row := range g.rows[instance] {
			known = lower(known, row.BestKnown)
			if row.Finished() {
				best = lower(best, row.Cost)
			}
		}
	}
	if known == nil && best != nil {
		r.Unknown++
	}
	lines := make([]Line, len(groups))
	for i, g := range groups {
		rows := g.rows[instance]
		if rows == nil {
			continue
		}
		for j := range rows {
			rows[j].BestKnown = cmp.Or(known, best)
		}
		lines[i] = Line{Summary: campaign.Summarize(rows)[0], Setting: g.name}
		lines[i].finished = slices.DeleteFunc(rows, func(row campaign.Row) bool { return !row.Finished() })
		if i > 0 && lines[i].Finished > 0 && lines[0].Finished > 0 {
			lines[i].compareWith(lines[0])
		}
	}
	return lines
}

func lower(a, b *float64) *float64 {
	if a == nil || b != nil && *b < *a {
		return b
	}
	return a
}

func (l *Line) compareWith(first Line) {
	const roundingError = 1e-12
	switch excess := *l.Mean - *first.Mean; {
	case math.Abs(excess) <= roundingError*math.Abs(*first.Mean):
		l.Ties = 1
	case excess < 0:
		l.Wins = 1
	default:
		l.Losses = 1
	}
	l.P = new(rankTest(l.costs(), first.costs()))
}

func (l Line) costs() []float64 {
	costs := make([]float64, len(l.finished))
	for i, row := range l.finished {
		costs[i] = *row.Cost
	}
	return costs
}

// instancesWithGaps marks the compared instances on which every setting has a gap. Nothing lies some percent above 0.
func instancesWithGaps(compared [][]Line) map[string]bool {
	hasGap := map[string]bool{}
	for i, lines := range compared {
		for _, l := range lines {
			hasGap[l.Instance] = (i == 0 || hasGap[l.Instance]) && (*l.BestKnown != 0 || *l.Best == 0 && *l.Worst == 0)
		}
	}
	return hasGap
}

func sumUp(name string, lines []Line, hasGap map[string]bool) Setting {
	s := Setting{Name: name}
	var bestGaps, gaps, deviations, seconds []float64
	var withGaps []Line
	for _, l := range lines {
		s.Runs, s.Failed, s.Hits = s.Runs+l.Runs, s.Failed+l.Failed, s.Hits+l.Hits
		s.Wins, s.Ties, s.Losses = s.Wins+l.Wins, s.Ties+l.Ties, s.Losses+l.Losses
		seconds = append(seconds, l.MeanSeconds)
		if !hasGap[l.Instance] {
			continue
		}
		withGaps, bestGaps, gaps = append(withGaps, l), append(bestGaps, *l.bestGap()), append(gaps, *l.GapPct)
		if deviation := l.deviationPct(); deviation != nil {
			deviations = append(deviations, *deviation)
		}
	}
	s.BestGapPct, s.GapPct, s.DeviationPct, s.MeanSeconds = mean(bestGaps), mean(gaps), mean(deviations), mean(seconds)
	if s.Record != (Record{}) {
		s.P = new(signTest(s.Wins, s.Losses))
	}
	s.Curve = meanCurve(withGaps)
	return s
}

func (l Line) bestGap() *float64 { return campaign.Gap(l.Best, l.BestKnown) }

func (l Line) deviationPct() *float64 {
	if l.Deviation == nil {
		return nil
	}
	return campaign.Gap(new(*l.BestKnown+*l.Deviation), l.BestKnown)
}

func mean(values []float64) *float64 {
	if len(values) == 0 {
		return nil
	}
	return new(stats.Mean(values))
}
