package cli

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/local"
	"github.com/myrmex-gtsp/myrmex/internal/fleet/program"
	"github.com/myrmex-gtsp/myrmex/internal/job"
	"github.com/myrmex-gtsp/myrmex/internal/ui/dashboard"
	"github.com/myrmex-gtsp/myrmex/internal/ui/option"
	"github.com/myrmex-gtsp/myrmex/internal/ui/terminal"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

const (
	rollCallEvery = 2 * time.Second
	remindEvery   = time.Minute
	// natsWait lets a command follow the start of a coordinator in a script.
	natsWait = 5 * time.Second
)

// backendFlags say where jobs run: in this process, or behind a NATS URL.
type backendFlags struct {
	connection transport.Options
	threads    int
	detach     bool
	http       string
	httpToken  string
}

func (f *backendFlags) register(cmd *cobra.Command) {
	set := cmd.Flags()
	option.InGroup(cmd.Flags(), "Where to run", func() {
		set.Var(option.Count(&f.threads, island.MaxIslands), "threads", "worker slots when running without --nats (default: the cores available)")
		set.BoolVar(&f.detach, "detach", false, "with --nats, print the job's id and return")
		set.StringVar(&f.http, "http", "", "serve the live dashboard on this `ADDR`, such as 127.0.0.1:8080")
		secret := pflag.NewFlagSet("dashboard", pflag.ContinueOnError)
		secret.StringVar(&f.httpToken, "http-token", "", "`token` that the dashboard demands (default on loopback: a new one, in the printed address)")
		program.AllowEnvironment(secret)
		set.AddFlagSet(secret)
	})
	registerConnection(cmd, &f.connection)
}

func registerConnection(cmd *cobra.Command, options *transport.Options) {
	option.InGroup(cmd.Flags(), "NATS (each flag can also be set as MYRMEX_<FLAG>)", func() { program.ConnectionFlags(cmd.Flags(), options) })
}

func (f *backendFlags) remote() bool { return f.connection.URL != "" }

func (f *backendFlags) validate(cmd *cobra.Command, console *terminal.Console) error {
	if f.detach && !f.remote() {
		return badInputf("--detach needs --nats: without it, the job would end with this process")
	}
	for _, flag := range []string{"output", "plot", "http"} {
		if f.detach && cmd.Flags().Changed(flag) {
			return badInputf("--%s does not go with --detach, which returns at once; see 'myrmex wait --help'", flag)
		}
	}
	if f.threads != 0 && f.remote() {
		console.Warn("--threads has no effect with --nats: the workers have their own slots")
	}
	return nil
}

// backend is where a command's jobs run.
type backend struct {
	runner job.Runner
	// Client is nil unless the jobs run on a coordinator, which for --http may be in this process.
	*transport.Client
	// remote says that the jobs outlive this process.
	remote bool
	page   *dashboard.Server // nil without --http
}

// open starts the backend that the flags ask for, and its dashboard.
func (f *backendFlags) open(ctx context.Context, console *terminal.Console) (*backend, error) {
	runner, err := f.runner(ctx)
	if errors.Is(err, transport.ErrBadOptions) {
		return nil, badInput(err)
	}
	if err != nil {
		return nil, err
	}
	b := &backend{runner: runner, remote: f.remote()}
	if coordinator, ok := runner.(*job.Remote); ok {
		b.Client = coordinator.Client
	}
	if f.http == "" {
		return b, nil
	}
	if b.page, err = dashboard.Listen(f.http, f.httpToken); err != nil {
		b.close()
		return nil, badInputf("--http: %w", err)
	}
	b.page.Serve(b.Client)
	console.Say("Dashboard: %s", b.page.URL())
	return b, nil
}

func (f *backendFlags) runner(ctx context.Context) (job.Runner, error) {
	if f.remote() || f.http == "" {
		connection := f.connection
		connection.Wait = natsWait
		return job.Open(ctx, connection, f.threads)
	}
	// The dashboard shows what a coordinator stores.
	system, err := local.Start(ctx, local.Config{Slots: f.threads})
	if err != nil {
		return nil, fmt.Errorf("cannot start the solver: %w", err)
	}
	return &job.Remote{Client: system.Client, InProcess: true}, nil
}

func (b *backend) close() {
	if b.page != nil {
		b.page.Close()
	}
	if b.remote { // all else ends with the process, so an orderly stop would only cost time
		b.runner.Close()
	}
}

// absence says what is missing for jobs to go on, or "" if nothing is.
func (b *backend) absence(ctx context.Context) string {
	status, err := b.Status(ctx)
	switch {
	case ctx.Err() != nil:
		return ""
	case !b.Connected():
		return "the connection to NATS is lost, as when a port-forward or tunnel ends; jobs do not depend on it, and this command reconnects"
	case err != nil && !errors.Is(err, transport.ErrNoCoordinator):
		return fmt.Sprintf("NATS does not answer; work goes on when it does (%v)", err)
	case !status.Coordinator:
		return "no coordinator is running; work goes on when one starts"
	case len(status.Workers) == 0:
		return "no worker is running; work goes on when one joins"
	case otherReleases(status) == len(status.Workers):
		return "no worker of the coordinator's release is running; work goes on when one joins"
	case status.StoreFull:
		return "the store is full, so no job starts; 'myrmex delete --older-than TIME' makes room"
	}
	return ""
}

// otherReleases counts the workers that get no job from the coordinator.
func otherReleases(status transport.Status) (workers int) {
	for _, w := range status.Workers {
		if status.Coordinator && w.Protocol != status.Protocol {
			workers++
		}
	}
	return workers
}

// watch shows status and says when nobody is there to do the work, until stop is called.
func (b *backend) watch(ctx context.Context, console *terminal.Console, status func() string) (stop func()) {
	if !b.remote {
		return console.Track(status)
	}
	stopTracking := console.Track(func() string {
		if !b.Connected() { // so the last news would pass for the latest
			return "no news: reconnecting to NATS"
		}
		return status()
	})
	ctx, cancel := context.WithCancel(ctx)
	var calling sync.WaitGroup
	calling.Go(func() { b.callRoll(ctx, console) })
	return func() {
		cancel()
		calling.Wait()
		stopTracking()
	}
}

func (b *backend) callRoll(ctx context.Context, console *terminal.Console) {
	var (
		said   string
		saidAt time.Time
	)
	// The first pause lets a job that has already ended be fetched without a warning.
	for pause := rollCallEvery / 4; ; pause = rollCallEvery {
		select {
		case <-ctx.Done():
			return
		case <-time.After(pause):
		}
		absence := b.absence(ctx)
		if absence != "" && (absence != said || time.Since(saidAt) > remindEvery) {
			console.Warn("%s", absence)
			saidAt = time.Now()
		}
		said = absence
	}
}

// detached prints the id of what was submitted, for a later wait.
func (a *app) detached(ctx context.Context, b *backend, id string) error {
	if _, err := fmt.Fprintln(a.stdout, id); err != nil {
		return err
	}
	if absence := b.absence(ctx); absence != "" {
		a.console.Warn("%s", absence)
	}
	return nil
}
