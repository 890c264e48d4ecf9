package report

import (
	"encoding/csv"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/myrmex-gtsp/myrmex/internal/files/table"
	"github.com/myrmex-gtsp/myrmex/internal/lists"
	"github.com/myrmex-gtsp/myrmex/internal/ui/terminal"
)

// Format is a way to write a Report.
type Format string

// The formats.
const (
	Text     Format = "text"
	Markdown Format = "markdown"
	LaTeX    Format = "latex"
	CSV      Format = "csv"
)

// Write writes a table of the settings, and before it, if withLines, one of each instance. Users' text stays text.
func (r Report) Write(w io.Writer, format Format, withLines bool) error {
	grids, notes := []grid{r.bySetting()}, r.notes(withLines)
	if withLines {
		grids = slices.Insert(grids, 0, r.byInstance())
	}
	var text strings.Builder
	switch format {
	case CSV:
		return r.writeCSV(w, withLines)
	case Markdown:
		for _, g := range grids {
			g.writeMarkdown(&text)
		}
		text.WriteString(inMarkdown(strings.Join(notes, " ")) + "\n")
	case LaTeX:
		for _, g := range grids {
			g.writeLaTeX(&text)
		}
		text.WriteString(inLaTeX(strings.Join(notes, " ")) + "\n")
	default:
		return writeText(w, grids, notes)
	}
	_, err := io.WriteString(w, text.String())
	return err
}

func writeText(w io.Writer, grids []grid, notes []string) error {
	var rows [][]string
	for _, g := range grids {
		rows = slices.Concat(rows, [][]string{lists.Map(g.rows[0], strings.ToUpper)}, g.rows[1:], [][]string{nil})
	}
	for _, note := range notes {
		rows = append(rows, []string{note})
	}
	return terminal.WriteTable(w, rows)
}

func (g grid) writeMarkdown(text *strings.Builder) {
	for i, row := range g.rows {
		cells := append(lists.Map(row[:g.textColumns], inMarkdown), row[g.textColumns:]...)
		text.WriteString("| " + strings.Join(cells, " | ") + " |\n")
		if i == 0 {
			text.WriteString("|" + strings.Repeat(" --- |", g.textColumns) + strings.Repeat(" ---: |", len(row)-g.textColumns) + "\n")
		}
	}
	text.WriteString("\n")
}

// writeLaTeX needs no package.
func (g grid) writeLaTeX(text *strings.Builder) {
	fmt.Fprintf(text, "\\begin{tabular}{%s%s}\n\\hline\n", strings.Repeat("l", g.textColumns), strings.Repeat("r", len(g.rows[0])-g.textColumns))
	for i, row := range g.rows {
		text.WriteString(strings.Join(lists.Map(row, inLaTeX), " & ") + " \\\\\n")
		if i == 0 {
			text.WriteString("\\hline\n")
		}
	}
	text.WriteString("\\hline\n\\end{tabular}\n\n")
}

var (
	markdownEscapes = strings.NewReplacer(`\`, `\\`, "|", `\|`, "`", "\\`", "*", `\*`, "_", `\_`, "[", `\[`, "<", "&lt;", "&", "&amp;", "~", `\~`, "$", `\$`)
	// Two hyphens would become a dash, and a bracket or star at the start of a row would join the \\ before it.
	latexEscapes = strings.NewReplacer(`\`, `\textbackslash{}`, "&", `\&`, "%", `\%`, "$", `\$`, "#", `\#`, "_", `\_`, "{", `\{`, "}", `\}`,
		"~", `\textasciitilde{}`, "^", `\textasciicircum{}`, "<", "$<$", ">", "$>$", "|", "$|$", "--", "-{}-", "[", "{[}", "*", "{*}")
)

func inMarkdown(text string) string { return markdownEscapes.Replace(terminal.Safe(text)) }
func inLaTeX(text string) string    { return latexEscapes.Replace(terminal.Safe(text)) }

// writeCSV writes one table, with numbers in full. A setting's own row has no instance.
func (r Report) writeCSV(w io.Writer, withLines bool) error {
	records := [][]string{strings.Split("instance,setting,runs,hits,best,mean,deviation,best_gap_pct,gap_pct,deviation_pct,seconds,p,wins,ties,losses", ",")}
	add := func(instance, setting string, runs, hits int, record Record, numbers ...*float64) {
		names := []string{table.Cell(instance), table.Cell(setting), strconv.Itoa(runs), strconv.Itoa(hits)}
		records = append(records, slices.Concat(names, lists.Map(numbers, exact), record.cells()))
	}
	for _, l := range r.Lines {
		if withLines && l.Finished == 0 {
			add(l.Instance, l.Setting, l.Runs, 0, l.Record, make([]*float64, 8)...)
		} else if withLines {
			add(l.Instance, l.Setting, l.Runs, l.Hits, l.Record, l.Best, l.Mean, l.Deviation, l.bestGap(), l.GapPct, l.deviationPct(), &l.MeanSeconds, l.P)
		}
	}
	for _, s := range r.Settings {
		add("", s.Name, s.Runs, s.Hits, s.Record, nil, nil, nil, s.BestGapPct, s.GapPct, s.DeviationPct, s.MeanSeconds, s.P)
	}
	return csv.NewWriter(w).WriteAll(records)
}
