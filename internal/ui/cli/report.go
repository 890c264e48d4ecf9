package cli

import (
	"cmp"
	"context"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/myrmex-gtsp/myrmex/internal/campaign"
	"github.com/myrmex-gtsp/myrmex/internal/ui/option"
	"github.com/myrmex-gtsp/myrmex/internal/ui/plot"
	"github.com/myrmex-gtsp/myrmex/internal/ui/report"
)

type reportFlags struct {
	format  report.Format
	summary bool
	plot    string
}

func (a *app) reportCommand() *cobra.Command {
	f := reportFlags{format: report.Text}
	cmd := &cobra.Command{
		Use:   "report TABLE...",
		Short: "Compare the settings in campaigns' tables",
		Long: `Compare the settings in tables that 'myrmex campaign --output' has written, on each
instance and over all. Each setting is compared with the first that the tables have.

Runs with the same settings count together. If several tables have their own runs of one
setting and seed, as from two releases, each table counts on its own.`,
		Example: `  myrmex campaign instances/ --seeds 10 --vary algorithm=focused,hacs --output results.csv
  myrmex report results.csv --format latex --plot gaps.svg
  myrmex report before.csv after.csv --summary`,
		Args: arguments("TABLE..."),
		RunE: func(cmd *cobra.Command, args []string) error { return a.report(cmd.Context(), args, f) },
	}
	flags := cmd.Flags()
	option.InGroup(flags, "Output", func() {
		option.AddChoice(flags, &f.format, "format", "how to write the tables", report.Text, report.Markdown, report.LaTeX, report.CSV)
		flags.BoolVar(&f.summary, "summary", false, "leave out the rows of single instances")
		flags.StringVar(&f.plot, "plot", "", "draw each setting's mean gap against time in this `FILE.svg`")
	})
	return cmd
}

func (a *app) report(ctx context.Context, paths []string, f reportFlags) error {
	if err := checkOutput(ctx, "--plot", f.plot, paths, ".svg"); err != nil {
		return err
	}
	var tables []report.Table
	for _, path := range paths {
		rows, err := interruptible(ctx, func() ([]campaign.Row, error) { return campaign.ReadTable(path) })
		if err != nil {
			return readFailure(ctx, err)
		}
		if len(rows) == 0 {
			return badInputf("%s has no runs", path)
		}
		if releases := slices.Sorted(maps.Keys(campaign.Releases(rows))); len(releases) > 1 {
			releases[0] = cmp.Or(releases[0], "an earlier one")
			a.console.Warn("%s mixes releases: %s", path, strings.Join(releases, ", "))
		}
		table := report.Table{Name: path, Rows: rows}
		if err := table.Check(); err != nil {
			return badInput(err)
		}
		tables = append(tables, table)
	}
	r := report.New(tables...)
	if f.plot != "" {
		if err := a.replace(f.plot, plot.IsOwn, func(w io.Writer) error { return plot.WriteGaps(w, r) }); err != nil {
			return err
		}
	}
	return r.Write(a.stdout, f.format, !f.summary)
}
