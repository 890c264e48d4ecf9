package cli

import (
	"context"
	"fmt"
	"path/filepath"
	"sync/atomic"

	"github.com/spf13/cobra"

	"github.com/myrmex-gtsp/myrmex/internal/campaign"
	"github.com/myrmex-gtsp/myrmex/internal/fleet/blame"
	"github.com/myrmex-gtsp/myrmex/internal/ui/terminal"
	"github.com/myrmex-gtsp/myrmex/pkg/format"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

// maxRuns keeps a mistyped --seeds from filling the memory.
const maxRuns = 1_000_000

type campaignFlags struct {
	runFlags
	bestKnown       string
	stopAtBestKnown bool
	fresh           bool
}

func (a *app) campaignCommand() *cobra.Command {
	var f campaignFlags
	cmd := &cobra.Command{
		Use:   "campaign PATH...",
		Short: "Solve many files or folders with many seeds",
		Long: `Solve every file in PATH with each seed, and print a summary for each instance.

A bad file fails its own runs and no others. If the campaign is interrupted, the
same command goes on without redoing finished runs. Each run has the whole time limit.`,
		Example: `  myrmex campaign instances/ --seeds 5 --time-limit 10s --output results.csv
  myrmex campaign instances/ --seeds 5 --best-known best.tsv --stop-at-best-known
  myrmex campaign instances/ --seeds 100 --nats nats://127.0.0.1:4222 --detach`,
		Args: arguments("PATH..."),
		RunE: func(cmd *cobra.Command, args []string) error { return a.campaign(cmd, args, &f) },
	}
	inGroup(cmd, "Campaign", func() {
		flags := cmd.Flags()
		flags.StringVar(&f.bestKnown, "best-known", "", "measure gaps against the costs in this `TSV`: a name and a cost on each line")
		flags.BoolVar(&f.stopAtBestKnown, "stop-at-best-known", false, "end a run when it reaches its instance's best known cost")
		flags.BoolVar(&f.fresh, "fresh", false, "do every run anew, even if it was finished before")
	})
	f.output.register(cmd, "write a row for each run to this `FILE.csv` as the runs end, and their tours to FILE.tours/")
	f.problem.register(cmd)
	f.search.register(cmd, "runs of each instance, from --seed up")
	f.backend.register(cmd)
	return cmd
}

func (a *app) campaign(cmd *cobra.Command, paths []string, f *campaignFlags) error {
	ctx := cmd.Context()
	a.begin(f.output)
	if err := a.prepare(ctx, cmd, &f.runFlags); err != nil {
		return err
	}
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
	d, err := a.draftCampaign(ctx, files, bestKnown, f)
	if err != nil {
		return err
	}
	d.name = campaignName(paths)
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
		bestKnown, err = interruptible(ctx, func() (campaign.BestKnown, error) { return campaign.ReadBestKnown(ctx, f.bestKnown, f.problem.options) })
		if ctx.Err() != nil {
			return nil, bestKnown, ctx.Err()
		} else if err != nil {
			return nil, bestKnown, badInputf("--best-known: %w", err)
		}
	}
	if files, err = campaign.FindFiles(paths, append(f.problem.files(), f.bestKnown, f.search.initialTour)); err != nil {
		return nil, bestKnown, badInput(err)
	}
	if runs := len(files) * f.search.seeds; runs > maxRuns {
		return nil, bestKnown, badInputf("%d runs are more than the limit of %d in one campaign", runs, maxRuns)
	}
	inputs := append(f.problem.files(), f.bestKnown, f.search.initialTour)
	for _, file := range files {
		inputs = append(inputs, file.Path)
	}
	return files, bestKnown, checkOutput(ctx, "--output", f.output.path, inputs, ".csv")
}

// draftCampaign reads every file and lists its runs.
func (a *app) draftCampaign(ctx context.Context, files []campaign.File, bestKnown campaign.BestKnown, f *campaignFlags) (*draft, error) {
	d := &draft{}
	var unlisted []string
	costs, options := bestKnown.For(files), f.options()
	if f.stopAtBestKnown {
		options["stop_at_best_known"] = true
	}
	a.console.NameFiles()
	var begun atomic.Int64
	defer a.console.Track(func() string { return fmt.Sprintf("reading file %d of %d", begun.Load(), len(files)) })()
	for _, source := range files {
		begun.Add(1)
		file, failure := a.load(ctx, source.Path, &f.runFlags)
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if failure != nil && isParameterFile(source.Path) {
			failure = fmt.Errorf("%s is a parameter file, which only solve takes; give a campaign its PROBLEM_FILE", source.Path)
		}
		if failure != nil {
			file = &format.File{}
			a.console.Warn("%v", failure)
		}
		known, unclear := costs.Cost(source.Path, file.Name)
		if unclear != nil && f.stopAtBestKnown {
			return nil, badInputf("--stop-at-best-known: %s: %w", f.bestKnown, unclear)
		} else if unclear != nil {
			a.console.Warn("%s: %v", f.bestKnown, unclear)
		} else if f.bestKnown != "" && known == nil && failure == nil {
			unlisted = append(unlisted, source.Name)
		}
		runs := make([]transport.Run, f.search.seeds)
		for i := range runs {
			runs[i] = transport.Run{Name: source.Name, Settings: f.search.run(i), BestKnown: known, Options: options}
			if stop := &runs[i].Settings.Stop; f.stopAtBestKnown && known != nil && (stop.Target == nil || *stop.Target < *known) {
				stop.Target = known
			}
			if failure != nil {
				runs[i].Failure = blame.Input(failure)
			}
		}
		if err := d.add(source, file, runs); err != nil {
			return nil, err
		}
	}
	if len(unlisted) > 0 {
		a.console.Warn("%s has no cost for %s, such as %s", f.bestKnown, terminal.Count(len(unlisted), "instance"), unlisted[0])
	}
	return d, nil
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
