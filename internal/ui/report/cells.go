package report

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/dustin/go-humanize/english"
)

// absent fills a cell that has no value.
const absent = "-"

// grid is a table for people, with its header first. Its first columns hold the user's text, and the others numbers.
type grid struct {
	textColumns int
	rows        [][]string
}

func (r Report) byInstance() grid {
	g := grid{2, [][]string{{"Instance", "Setting", "Best", "Mean", "Deviation", "Gap %", "Hits", "Seconds", "p"}}}
	for _, l := range r.Lines {
		best, decimals := absent, 1
		var seconds *float64
		if l.Finished > 0 {
			best, seconds = exact(l.Best), &l.MeanSeconds
			_, fraction, _ := strings.Cut(best, ".")
			decimals = max(len(fraction), 1)
		}
		g.rows = append(g.rows, []string{
			l.Instance, l.Setting, best, fixed(l.Mean, decimals), fixed(l.Deviation, decimals), fixed(l.GapPct, 3),
			fmt.Sprintf("%d/%d", l.Hits, l.Runs), fixed(seconds, 3), probability(l.P),
		})
	}
	return g
}

func (r Report) bySetting() grid {
	g := grid{1, [][]string{{"Setting", "Best gap %", "Mean gap %", "Deviation %", "Hits", "Seconds", "Wins", "Ties", "Losses", "p"}}}
	for _, s := range r.Settings {
		record := []string{absent, absent, absent}
		if s.P != nil {
			record = s.cells()
		}
		row := []string{s.Name, fixed(s.BestGapPct, 3), fixed(s.GapPct, 3), fixed(s.DeviationPct, 3), fmt.Sprintf("%d/%d", s.Hits, s.Runs), fixed(s.MeanSeconds, 3)}
		g.rows = append(g.rows, append(append(row, record...), probability(s.P)))
	}
	return g
}

func (r Record) cells() []string {
	return []string{strconv.Itoa(r.Wins), strconv.Itoa(r.Ties), strconv.Itoa(r.Losses)}
}

// notes say what the figures mean, and what they leave out.
func (r Report) notes(withLines bool) []string {
	instances := func(n int) string { return english.Plural(n, "instance", "") }
	notes := []string{fmt.Sprintf("Means over %s.", instances(r.Compared))}
	if r.Common != "" {
		notes[0] = fmt.Sprintf("Means over %s, all with %s.", instances(r.Compared), r.Common)
	}
	if len(r.Settings) > 1 {
		notes = append(notes, "Wins, ties and losses compare each instance's mean with the first setting's; p is their two-sided sign test.")
	}
	if len(r.Settings) > 1 && withLines {
		notes = append(notes, "An instance's p is the two-sided Mann-Whitney U test of its runs against the first setting's.")
	}
	if r.Unknown > 0 {
		notes = append(notes, fmt.Sprintf("The best run stands in for the best known cost of %s.", instances(r.Unknown)))
	}
	if r.LeftOut > 0 {
		notes = append(notes, fmt.Sprintf("The means leave out %s on which some setting has no finished run.", instances(r.LeftOut)))
	}
	for _, s := range r.Settings {
		if s.Failed > 0 {
			notes = append(notes, fmt.Sprintf("%s of %s failed, which only the hits count.", english.Plural(s.Failed, "run", ""), s.Name))
		}
	}
	return notes
}

func fixed(v *float64, decimals int) string {
	if v == nil {
		return absent
	}
	return strconv.FormatFloat(*v, 'f', decimals, 64)
}

func exact(v *float64) string {
	if v == nil {
		return ""
	}
	return strconv.FormatFloat(*v, 'f', -1, 64)
}

func probability(p *float64) string {
	if p != nil && *p < 0.001 {
		return "<0.001"
	}
	return fixed(p, 3)
}
