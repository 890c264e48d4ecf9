package cli

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/myrmex-gtsp/myrmex/internal/job"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

// onNATS completes cmd as a command that acts through a NATS connection.
func (a *app) onNATS(cmd *cobra.Command, act func(ctx context.Context, b *backend, args []string) error) *cobra.Command {
	var flags backendFlags
	registerConnection(cmd, &flags.connection)
	cmd.Args = arguments(strings.Fields(cmd.Use)[1:]...)
	cmd.ValidArgsFunction = cobra.NoFileCompletions
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		for _, arg := range args {
			if !transport.MayBeID(arg) {
				return badInputf("%q is not the id of a job or campaign, nor four or more characters of one; 'myrmex jobs' lists them", arg)
			}
		}
		if !flags.remote() {
			return badInputf("say where the coordinator is, with --nats URL or MYRMEX_NATS")
		}
		b, err := flags.open(cmd.Context(), a.console)
		if err != nil {
			return err
		}
		defer b.close()
		for i, arg := range args {
			if args[i], err = b.Resolve(cmd.Context(), arg); err != nil {
				return err
			}
		}
		return act(cmd.Context(), b, args)
	}
	return cmd
}

// entry is a job or a campaign; one of the two is nil.
type entry struct {
	job      *transport.Job
	campaign *transport.Campaign
}

func (b *backend) find(ctx context.Context, id string) (entry, error) {
	single, err := b.Job(ctx, id)
	if !errors.Is(err, transport.ErrNotFound) {
		return entry{job: &single}, err
	}
	found, err := b.Campaign(ctx, id)
	if errors.Is(err, transport.ErrNotFound) {
		err = fmt.Errorf("job %s was not found: it was deleted, or never submitted to this NATS", id)
	}
	return entry{campaign: &found}, err
}

// forEach acts on each of several ids, once all have been found. A look-up that
// fails with the tolerated error, which may be nil, counts as found.
func (b *backend) forEach(ctx context.Context, ids []string, tolerated error, act func(id string, found entry) error) (err error) {
	found := make([]entry, len(ids))
	for i, id := range ids {
		found[i], err = b.find(ctx, id)
		if err != nil && !errors.Is(err, tolerated) {
			return err
		}
	}
	for i, id := range ids {
		if err := act(id, found[i]); err != nil {
			return err
		}
	}
	return nil
}

func (e entry) state() transport.State {
	if e.job != nil {
		return e.job.State
	}
	return e.campaign.State
}

func (a *app) waitCommand() *cobra.Command {
	var output outputFlags
	cmd := &cobra.Command{
		Use:   "wait ID",
		Short: "Wait for a job or campaign, and print its result",
		Long: `Print what solve or campaign would have printed, as soon as the job has ended
or at any later time. Ctrl-C stops the waiting, and not the job.
The start or the end of an id will do, if no other has it.`,
		Example: `  export MYRMEX_NATS=nats://127.0.0.1:4222
  id=$(myrmex solve points.gtsp --time-limit 1h --detach)
  myrmex wait "$id" --output best.tour --plot best.svg`,
	}
	output.register(cmd, "write a tour (.tour, .json, .csv, .geojson or .sol) or a campaign's rows (.csv) to this `FILE`")
	output.registerPlot(cmd)
	return a.onNATS(cmd, func(ctx context.Context, b *backend, args []string) error {
		a.begin(output)
		found, err := b.find(ctx, args[0])
		switch {
		case err != nil:
			return err
		case found.job != nil:
			return a.waitForTour(ctx, b, args[0], job.Single, output)
		case found.campaign.Portfolio:
			return a.waitForTour(ctx, b, args[0], job.Portfolio, output)
		}
		return a.waitForCampaign(ctx, b, *found.campaign, output)
	})
}

func (a *app) waitForTour(ctx context.Context, b *backend, id string, kind job.Kind, output outputFlags) error {
	if err := output.checkForTour(ctx); err != nil {
		return err
	}
	solved, err := a.follow(leaving(ctx), b, id, kind, nil)
	if err != nil {
		return err
	}
	return a.present(ctx, solved, output)
}

func (a *app) waitForCampaign(ctx context.Context, b *backend, c transport.Campaign, output outputFlags) error {
	if output.plot != "" {
		return badInputf("--plot draws one tour, and %s is a campaign; give the id of one of its runs", c.ID)
	}
	if err := checkOutput(ctx, "--output", output.path, nil, ".csv"); err != nil {
		return err
	}
	log, err := a.openCampaignLog(output.path)
	if err != nil {
		return err
	}
	defer log.close()
	table, err := fetchTable(ctx, b, c)
	if err != nil {
		return err
	}
	// The file is written only at the end, so that it is not emptied while the runs are queued.
	if err := a.followCampaign(ctx, b, table, &campaignLog{}); err != nil {
		return err
	}
	return a.presentCampaign(ctx, table, log, output, b.remote)
}

func (a *app) cancelCommand() *cobra.Command {
	return a.onNATS(&cobra.Command{
		Use:     "cancel ID...",
		Short:   "End a job or campaign, and keep its best tour",
		Long:    "End a job or campaign now. 'myrmex wait' then prints the best that it had found.",
		Example: `  myrmex cancel "$id" --nats nats://127.0.0.1:4222`,
	}, func(ctx context.Context, b *backend, ids []string) error {
		return b.forEach(ctx, ids, nil, func(id string, found entry) error { return a.cancel(ctx, b, id, found) })
	})
}

func (a *app) cancel(ctx context.Context, b *backend, id string, found entry) error {
	if found.state().Final() {
		a.console.Note("%s had already ended (%s).", id, found.state())
		return nil
	}
	err := b.Cancel(ctx, id)
	if err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(ctx, job.Patience)
	defer cancel()
	if found.job != nil {
		_, err = b.Wait(ctx, id, nil)
	} else {
		_, _, err = b.WaitCampaign(ctx, id, nil)
	}
	if err != nil {
		a.console.Warn("the request to cancel %s is stored, but no coordinator has confirmed it yet", id)
	}
	return nil
}
