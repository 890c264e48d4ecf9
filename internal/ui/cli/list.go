package cli

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"github.com/myrmex-gtsp/myrmex/internal/lists"
	"github.com/myrmex-gtsp/myrmex/internal/ui/option"
	"github.com/myrmex-gtsp/myrmex/internal/ui/terminal"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

// listed is a line of the list of jobs.
type listed struct {
	ID    string          `json:"id"`
	Kind  string          `json:"kind"`
	Name  string          `json:"name"`
	State transport.State `json:"state"`
	// Cost is that of a job's best tour; Runs and Ended count a campaign's runs.
	Cost       *float64  `json:"cost,omitempty"`
	Runs       int       `json:"runs,omitempty"`
	Ended      int       `json:"ended,omitempty"`
	Iterations int       `json:"iterations,omitempty"`
	Error      string    `json:"error,omitempty"`
	Submitted  time.Time `json:"submitted"`
	// Waiting says what holds a job up, and Unsearched that its time ran out before any search.
	Waiting    string `json:"waiting,omitempty"`
	Unsearched bool   `json:"unsearched,omitempty"`

	finished time.Time
}

func listJob(job transport.Job) listed {
	line := listed{
		ID: job.ID, Kind: "solve", Name: job.Name, State: job.State,
		Cost: job.Progress.Cost, Iterations: job.Progress.Iterations, Submitted: job.Submitted,
		Unsearched: job.Progress.Unsearched(), finished: job.Finished,
	}
	if !job.State.Final() {
		line.Waiting = job.Waiting
	}
	if job.Failure != nil {
		line.Error = job.Failure.Message
	}
	return line
}

func listCampaign(c transport.Campaign) listed {
	line := listed{ID: c.ID, Kind: "campaign", Name: c.Name, State: c.State, Runs: c.Runs, Ended: c.Ended, Submitted: c.Submitted, finished: c.Finished}
	if c.Portfolio {
		line.Kind = "portfolio"
	}
	if c.Failed > 0 {
		line.Error = terminal.Count(c.Failed, "run") + " failed"
	}
	return line
}

func (l listed) cells() []string {
	progress := terminal.Count(l.Iterations, "iteration")
	switch {
	case l.Unsearched:
		progress = "no time to search"
	case l.Waiting != "":
		progress += "; waiting: " + l.Waiting
	case l.Runs > 0:
		progress = fmt.Sprintf("%d/%d runs", l.Ended, l.Runs)
	}
	cells := []string{l.ID, l.Kind, l.Name, string(l.State), optional(l.Cost, terminal.Number), progress, l.Submitted.Local().Format(time.DateTime)}
	if l.Error != "" {
		cells = append(cells, l.Error)
	}
	return cells
}

func (a *app) jobsCommand() *cobra.Command {
	var (
		asJSON bool
		page   transport.Page
	)
	cmd := &cobra.Command{
		Use:     "jobs",
		Short:   "List the jobs and campaigns, newest first",
		Example: "  myrmex jobs --nats nats://127.0.0.1:4222 --limit 10",
	}
	option.InGroup(cmd.Flags(), "Output", func() {
		cmd.Flags().Var(option.Count(&page.Limit, math.MaxInt32), "limit", "list only the newest N")
		cmd.Flags().BoolVar(&asJSON, "json", false, "print the list as JSON")
	})
	return a.onNATS(cmd, func(ctx context.Context, b *backend, _ []string) error {
		lines, err := b.list(ctx, page)
		switch {
		case err != nil:
			return err
		case asJSON:
			return terminal.WriteJSON(a.stdout, map[string]any{"jobs": lines})
		}
		rows := [][]string{{"ID", "KIND", "NAME", "STATE", "COST", "PROGRESS", "SUBMITTED"}}
		for _, line := range lines {
			rows = append(rows, line.cells())
		}
		return terminal.WriteTable(a.stdout, rows)
	})
}

func (b *backend) list(ctx context.Context, page transport.Page) ([]listed, error) {
	jobs, _, err := b.Jobs(ctx, page)
	if err != nil {
		return nil, err
	}
	campaigns, _, err := b.Campaigns(ctx, page)
	if err != nil {
		return nil, err
	}
	lines := append(lists.Map(jobs, listJob), lists.Map(campaigns, listCampaign)...)
	slices.SortStableFunc(lines, func(a, b listed) int { return b.Submitted.Compare(a.Submitted) })
	if page.Limit > 0 {
		lines = lines[:min(len(lines), page.Limit)]
	}
	return lines, nil
}

func (a *app) workersCommand() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:     "workers",
		Short:   "List the live workers, with their slots, speed and release",
		Example: "  myrmex workers --nats nats://127.0.0.1:4222",
	}
	option.InGroup(cmd.Flags(), "Output", func() { cmd.Flags().BoolVar(&asJSON, "json", false, "print the list as JSON") })
	return a.onNATS(cmd, func(ctx context.Context, b *backend, _ []string) error {
		status, err := b.Status(ctx)
		switch {
		case err != nil:
			return err
		case !status.Coordinator && len(status.Workers) == 0:
			return errors.New("no coordinator and no worker is running")
		case !status.Coordinator:
			a.console.Warn("no coordinator is running")
		case len(status.Workers) == 0:
			a.console.Warn("no worker is running")
			status.Workers = []transport.Worker{}
		case otherReleases(status) > 0:
			a.console.Warn("the coordinator speaks protocol %d, so it gives no job to %s of another release",
				status.Protocol, terminal.Count(otherReleases(status), "worker"))
		}
		if asJSON {
			return terminal.WriteJSON(a.stdout, status)
		}
		rows := [][]string{{"ID", "HOST", "SLOTS", "BUSY", "ANTS/S", "UP", "VERSION", "PROTOCOL", "MEMORY"}}
		for _, w := range status.Workers {
			rows = append(rows, []string{
				w.ID, w.Host, strconv.Itoa(w.Slots), strconv.Itoa(w.Busy), strconv.FormatFloat(w.AntsPerSecond, 'f', 0, 64),
				max(time.Since(w.Started), 0).Round(time.Second).String(), w.Version,
				strconv.Itoa(w.Protocol), humanize.IBytes(uint64(max(w.MemoryBudget, 0))),
			})
		}
		return terminal.WriteTable(a.stdout, rows)
	})
}
