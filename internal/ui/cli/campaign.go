package cli

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/myrmex-gtsp/myrmex/internal/campaign"
	"github.com/myrmex-gtsp/myrmex/internal/ui/option"
	"github.com/myrmex-gtsp/myrmex/internal/ui/request"
	"github.com/myrmex-gtsp/myrmex/internal/ui/terminal"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

type campaignFlags struct {
	runFlags
	bestKnown       string
	stopAtBestKnown bool
	fresh           bool
	vary            []string
	// variants are the settings that vary asks for, or else the one.
	variants []request.Variant
}

func (a *app) campaignCommand() *cobra.Command {
	f := campaignFlags{runFlags: runFlags{Solve: request.New()}}
	cmd := &cobra.Command{
		Use:   "campaign PATH...",
		Short: "Solve many files or folders with many seeds",
		Long: `Solve every file in PATH with each seed, and print a summary for each instance.
With --vary it does so for each setting, and compares them as 'myrmex report' does.

A bad file fails its own runs and no others. If the campaign is interrupted, the
same command goes on without redoing finished runs. Each run has the whole time limit.`,
		Example: `  myrmex campaign instances/ --seeds 5 --time-limit 10s --output results.csv
  myrmex campaign instances/ --seeds 5 --best-known best.tsv --stop-at-best-known
  myrmex campaign instances/ --seeds 5 --vary algorithm=focused,hacs --vary time-limit=1s,10s
  myrmex campaign instances/ --seeds 5 --time-limit 1m --initial-tour results.csv --output longer.csv
  myrmex campaign instances/ --seeds 100 --nats nats://127.0.0.1:4222 --detach`,
		Args: arguments("PATH..."),
		RunE: func(cmd *cobra.Command, args []string) error { return a.campaign(cmd, args, &f) },
	}
	option.InGroup(cmd.Flags(), "Campaign", func() {
		flags := cmd.Flags()
		flags.StringVar(&f.bestKnown, "best-known", "", "measure gaps against the costs in this `TSV`: a name and a cost on each line")
		flags.BoolVar(&f.stopAtBestKnown, "stop-at-best-known", false, "end a run when it reaches its instance's best known cost")
		flags.StringArrayVar(&f.vary, "vary", nil, "run each value of `FLAG=A,B`, where an empty one is the default; repeat it to run every combination")
		flags.BoolVar(&f.fresh, "fresh", false, "do every run anew, even if it was finished before")
	})
	f.output.register(cmd, "write a row for each run to this `FILE.csv` as the runs end, and their tours to FILE.tours/")
	cmd.Flags().AddFlagSet(f.Flags())
	cmd.Flag("seeds").Usage = "runs of each instance and setting, from --seed up"
	f.backend.register(cmd)
	return cmd
}

func (a *app) campaign(cmd *cobra.Command, paths []string, f *campaignFlags) (err error) {
	ctx := cmd.Context()
	a.begin(f.output)
	if f.variants, err = f.Vary(f.vary); err != nil {
		return badInput(err)
	}
	starts, err := a.prepare(ctx, cmd, &f.runFlags)
	if err != nil {
		return err
	}
	defer starts.close()
	files, bestKnown, err := f.inputs(ctx, paths)
	if err != nil {
		return err
	}
	warnAll(a.console, bestKnown.Warnings)
	log, err := a.openCampaignLog(f.output.path)
	if err != nil {
		return err
	}
	defer log.close()
	if f.output.path == "" && !f.backend.remote() {
		log.useSpare(a.args)
	}
	if err := log.keepTours(f); err != nil {
		return err
	}
	b, err := f.backend.open(ctx, a.console)
	if err != nil {
		return err
	}
	defer b.close()
	d, err := a.draftCampaign(ctx, files, bestKnown, starts, f)
	if err != nil {
		return err
	}
	d.name = cmp.Or(f.Name, campaignName(paths))
	if f.backend.detach {
		if err := b.submitCampaign(ctx, d, nil, f); err != nil {
			return err
		}
		a.noteEarlierWork(d)
		return a.detached(ctx, b, d.table.id)
	}
	return a.runCampaign(ctx, b, d, log, f)
}

// andMore follows the first path in the name of a campaign with several.
const andMore = " and "

// campaignName returns a name that fits a line in a list.
func campaignName(paths []string) string {
	first, err := filepath.Abs(paths[0]) // so that "." gets a name
	if err != nil {
		first = paths[0]
	}
	if len(paths) == 1 {
		return filepath.Base(first)
	}
	return fmt.Sprintf("%s%s%d more", filepath.Base(first), andMore, len(paths)-1)
}

// inputs finds the instances and their best known costs, and checks the output.
func (f *campaignFlags) inputs(ctx context.Context, paths []string) (files []campaign.File, bestKnown campaign.BestKnown, err error) {
	if f.stopAtBestKnown && f.bestKnown == "" {
		return nil, bestKnown, badInputf("--stop-at-best-known needs --best-known")
	}
	if f.bestKnown != "" {
		bestKnown, err = interruptible(ctx, func() (campaign.BestKnown, error) { return campaign.ReadBestKnown(ctx, f.bestKnown, f.Problem.Options) })
		if ctx.Err() != nil {
			return nil, bestKnown, ctx.Err()
		} else if err != nil {
			return nil, bestKnown, badInputf("--best-known: %w", err)
		}
	}
	inputs := []string{f.bestKnown, f.InitialTour}
	for _, v := range f.variants {
		inputs = append(inputs, v.Problem.Files()...)
	}
	if files, err = campaign.FindFiles(paths, inputs); err != nil {
		return nil, bestKnown, badInput(err)
	}
	if runs := len(files) * len(f.variants) * f.Seeds; runs > transport.MaxRuns {
		return nil, bestKnown, badInputf("%d runs are more than the limit of %d in one campaign", runs, transport.MaxRuns)
	}
	for _, file := range files {
		inputs = append(inputs, file.Path)
	}
	return files, bestKnown, checkOutput(ctx, "--output", f.output.path, inputs, ".csv")
}

// runCampaign submits what is left to do, and logs each run as it ends.
func (a *app) runCampaign(ctx context.Context, b *backend, d *draft, log *campaignLog, f *campaignFlags) error {
	var finished []campaign.Row
	if !f.fresh {
		finished = log.finished()
	}
	if err := b.submitCampaign(ctx, d, finished, f); err != nil {
		return err
	}
	a.noteEarlierWork(d)
	if f.backend.remote() && d.table.id != "" && !d.rejoined {
		a.console.Note("Submitted as %s.", d.table.id)
	}
	log.tours.Relink(d.table.planned)
	if err := log.replace(d.table.rows()); err != nil {
		return err
	}
	if err := a.followCampaign(ctx, b, d.table, log); err != nil {
		return err
	}
	return a.presentCampaign(ctx, d.table, log, f.output, f.backend.remote())
}

func (a *app) noteEarlierWork(d *draft) {
	if reused := len(d.plan.Rows) - len(d.plan.Pending()); d.rejoined {
		a.console.Note("This campaign was submitted before, as %s; --fresh would start it anew.", d.table.id)
	} else if reused > 0 {
		a.console.Note("Resuming: %d of %s finished earlier; --fresh would redo them.", reused, terminal.Count(len(d.plan.Rows), "run"))
	}
}
