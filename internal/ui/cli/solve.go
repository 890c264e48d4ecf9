package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"runtime/debug"
	"sync"
	"time"

	"github.com/spf13/cobra"

	"github.com/myrmex-gtsp/myrmex/internal/campaign"
	"github.com/myrmex-gtsp/myrmex/internal/files/text"
	"github.com/myrmex-gtsp/myrmex/internal/job"
	"github.com/myrmex-gtsp/myrmex/internal/run"
	"github.com/myrmex-gtsp/myrmex/internal/ui/request"
	"github.com/myrmex-gtsp/myrmex/pkg/format"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// longRun is the length from which a solve says that it will take a while.
const longRun = 20 * time.Second

// runFlags are the flags that solve and campaign share.
type runFlags struct {
	*request.Solve
	backend backendFlags
	output  outputFlags
}

// begin readies the process for a command whose results must not be lost.
func (a *app) begin(output outputFlags) {
	outliveReaders()
	if output.quiet {
		a.console.Silence()
	}
}

// prepare checks where to run, and returns what --initial-tour names. The caller must close that.
func (a *app) prepare(ctx context.Context, cmd *cobra.Command, f *runFlags) (*starts, error) {
	if err := f.backend.validate(cmd, a.console); err != nil {
		return nil, err
	}
	return a.openStarts(ctx, f)
}

// load reads an instance.
func (a *app) load(ctx context.Context, path string, problem *request.Problem, to request.Listener) (*format.File, error) {
	file, err := interruptible(ctx, func() (*format.File, error) { return a.readInstance(ctx, path, problem, to) })
	if err == nil {
		spareMemory(file.Instance)
	}
	return file, err
}

func (a *app) solveCommand() *cobra.Command {
	f := runFlags{Solve: request.New()}
	cmd := &cobra.Command{
		Use:   "solve FILE",
		Short: "Find a short tour of one instance",
		Long: `Find a short tour through one node of every cluster of FILE ("-" is standard input).

FILE may be TSPLIB, GTSPLIB or VRPLIB, GLNS's or Karapetyan's text format, JSON, or a
table of points, strokes, poses, pairs or a matrix, also gzipped.
Without --nats the solve runs in this process, on all cores.
Ctrl-C ends it with the best tour so far.

FILE may also be a parameter file of GLKH or LKH; flags override its settings.`,
		Example: `  myrmex solve points.gtsp
  myrmex solve points.gtsp --time-limit 30s --output best.tour --plot best.svg
  myrmex solve picks.csv --start depot --open --json
  myrmex solve picks.csv --start depot --vehicles 3 --capacity 20
  myrmex solve points.gtsp --seeds 8
  myrmex solve points.gtsp --nats nats://127.0.0.1:4222 --detach`,
		Args: arguments("FILE"),
		RunE: func(cmd *cobra.Command, args []string) error { return a.solve(cmd, args[0], &f) },
	}
	f.output.register(cmd, "write the tour to this `FILE`, as .tour, .json, .csv, .geojson or .sol by its ending")
	f.output.registerPlot(cmd)
	cmd.Flags().AddFlagSet(f.Flags())
	f.backend.register(cmd)
	return cmd
}

func (a *app) solve(cmd *cobra.Command, path string, f *runFlags) (err error) {
	a.begin(f.output)
	inputs := append(f.Problem.Files(), path)
	if isParameterFile(path) {
		if path, err = a.applyParameters(cmd, path, f); err != nil {
			return err
		}
		inputs = append(inputs, path)
	}
	if path == stdinPath && f.InitialTour == stdinPath {
		return badInputf("FILE and --initial-tour cannot both be standard input")
	}
	if err := f.Validate(); err != nil {
		return badInput(err)
	}
	reading, cancel := a.whileTimeIsLeft(cmd.Context(), f)
	defer cancel()
	starts, err := a.prepare(reading, cmd, f)
	if err != nil {
		return err
	}
	defer starts.close()
	if err := f.output.checkForTour(reading, inputs...); err != nil {
		return err
	}
	return a.solveFile(cmd.Context(), path, starts, f)
}

// whileTimeIsLeft returns the context for reading a solve's input. It outlasts
// the time limit a little, since a rough tour is of more use than none.
func (a *app) whileTimeIsLeft(ctx context.Context, f *runFlags) (context.Context, context.CancelFunc) {
	const grace = time.Second
	limit := f.Settings.Stop.TimeLimit
	if limit == 0 || f.IsPortfolio() { // where each run has the whole limit
		return ctx, func() {}
	}
	return context.WithDeadlineCause(ctx, a.started.Add(limit).Add(grace),
		fmt.Errorf("the time limit of %v ran out while reading the input, before any search; there is no tour", limit))
}

func (a *app) solveFile(ctx context.Context, path string, starts *starts, f *runFlags) error {
	file, b, err := a.loadAndOpen(ctx, path, starts, f)
	if err != nil {
		return err
	}
	defer b.close()
	batch := f.Batch(file, time.Since(a.started)+min(f.output.timeToWrite(file.Instance), f.Settings.Stop.TimeLimit/10))
	id, err := b.runner.Submit(ctx, batch)
	if err != nil {
		return err
	}
	if f.backend.detach {
		return a.detached(ctx, b, id)
	}
	if b.remote {
		a.console.Note("Submitted as %s.", id)
	}
	if usual := run.UsualTime(file.Instance, f.Settings); usual >= longRun {
		a.console.Note("This may take %v or more. --time-limit plans for less, and Ctrl-C keeps the best tour so far.", usual)
	}
	stopNoting := context.AfterFunc(ctx, func() {
		if !b.remote || !errors.Is(context.Cause(ctx), job.ErrLeave) {
			a.console.Note("Stopping with the best tour so far; another Ctrl-C gives it up.")
		}
	})
	solved, err := a.follow(ctx, b, id, batch.Kind, file)
	stopNoting()
	if err != nil {
		return err
	}
	if !b.remote {
		solved.Result.Seconds = time.Since(a.started).Seconds()
	}
	return a.present(ctx, solved, f.output)
}

// loadAndOpen reads the instance while the backend starts.
func (a *app) loadAndOpen(ctx context.Context, path string, starts *starts, f *runFlags) (*format.File, *backend, error) {
	var (
		b       *backend
		openErr error
		opening sync.WaitGroup
	)
	opening.Go(func() { b, openErr = f.backend.open(ctx, a.console) })
	file, err := a.loadOne(ctx, path, starts, f)
	opening.Wait()
	if err != nil && openErr == nil {
		b.close()
	}
	return file, b, cmp.Or(err, openErr)
}

// loadOne reads the instance of a solve and gives the settings its initial tour. It says so if that takes a while.
func (a *app) loadOne(ctx context.Context, path string, starts *starts, f *runFlags) (*format.File, error) {
	if path != stdinPath { // where a status line could erase what is being typed
		defer a.console.Track(func() string { return "reading " + path })()
	}
	ctx, cancel := a.whileTimeIsLeft(ctx, f)
	defer cancel()
	file, err := a.load(ctx, path, &f.Problem, a.console)
	if err != nil {
		return nil, err
	}
	if err := f.Suits(path, file); err != nil {
		return nil, badInput(err)
	}
	source := campaign.File{Path: path, Name: text.Stem(path)}
	if f.Settings.InitialTour, err = starts.on(source, file, a.console).tourFor(ctx, f.Run(0)); err != nil {
		return nil, err
	}
	return file, f.output.checkFits(file)
}

// spareMemory collects garbage sooner on a large instance, whose heap would
// otherwise double. That costs little, since its arrays hold few pointers.
func spareMemory(in *gtsp.Instance) {
	const largeFrom, gcPercent = 200_000, 20
	if in.Nodes() >= largeFrom && os.Getenv("GOGC") == "" {
		debug.SetGCPercent(gcPercent)
	}
}
