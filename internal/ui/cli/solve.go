package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"runtime/debug"
	"strings"
	"sync"
	"time"

	"github.com/spf13/cobra"

	"github.com/myrmex-gtsp/myrmex/internal/files/text"
	"github.com/myrmex-gtsp/myrmex/internal/files/tourfile"
	"github.com/myrmex-gtsp/myrmex/internal/job"
	"github.com/myrmex-gtsp/myrmex/internal/settings"
	"github.com/myrmex-gtsp/myrmex/pkg/format"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

// runFlags are the flags that solve and campaign share.
type runFlags struct {
	problem problemFlags
	search  searchFlags
	backend backendFlags
	output  outputFlags
	// portfolio says that a solve was given --seeds.
	portfolio bool
	// given holds the flags outside search that bear on the result.
	given settings.Chosen
}

// begin readies the process for a command whose results must not be lost.
func (a *app) begin(output outputFlags) {
	outliveReaders()
	if output.quiet {
		a.console.Silence()
	}
}

// prepare checks the flags and reads the warm start.
func (a *app) prepare(ctx context.Context, cmd *cobra.Command, f *runFlags) (err error) {
	f.noteProblemFlags(cmd)
	if err := f.search.validate(); err != nil {
		return err
	}
	if err := f.backend.validate(cmd, a.console); err != nil {
		return err
	}
	if f.search.initialTour != "" {
		f.search.warmStart, err = interruptible(ctx, func() (*tourfile.Tour, error) {
			return readTour(ctx, f.search.initialTour, a.console)
		})
	}
	return err
}

// load reads an instance, gives the settings its initial tour, and checks that they fit it.
func (a *app) load(ctx context.Context, path string, f *runFlags) (*format.File, error) {
	f.search.settings.InitialTour = nil
	file, err := interruptible(ctx, func() (*format.File, error) { return f.problem.read(ctx, path, a.console) })
	if err != nil {
		return nil, err
	}
	if f.search.warmStart != nil {
		laid, err := named(file).Lay(f.search.warmStart)
		if err == nil {
			_, err = file.Instance.Score(laid.Tour)
		}
		if err != nil {
			return nil, badInputf("--initial-tour %s does not fit %s: %w", f.search.initialTour, path, file.Explain(text.WithoutPlace(err)))
		}
		a.console.ReadAs(f.search.initialTour, strings.Join(laid.Reading, "; "))
		warnAll(a.console, laid.Warnings)
		f.search.settings.InitialTour = laid.Tour
	}
	if err := f.search.settings.Validate(file.Instance); err != nil {
		return nil, badInputf("%s: %w", path, err)
	}
	spareMemory(file.Instance)
	return file, f.output.checkFits(file)
}

func (a *app) solveCommand() *cobra.Command {
	var f runFlags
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
	f.problem.register(cmd)
	f.search.register(cmd, "a portfolio: N independent runs from --seed up, and the best of them combined")
	f.backend.register(cmd)
	return cmd
}

func (a *app) solve(cmd *cobra.Command, path string, f *runFlags) (err error) {
	a.begin(f.output)
	f.portfolio = cmd.Flags().Changed("seeds")
	inputs := append(f.problem.files(), path)
	if isParameterFile(path) {
		if path, err = a.applyParameters(cmd, path, f); err != nil {
			return err
		}
		inputs = append(inputs, path)
	}
	if path == stdinPath && f.search.initialTour == stdinPath {
		return badInputf("FILE and --initial-tour cannot both be standard input")
	}
	reading, cancel := a.whileTimeIsLeft(cmd.Context(), f)
	defer cancel()
	if err := a.prepare(reading, cmd, f); err != nil {
		return err
	}
	if err := f.output.checkForTour(reading, inputs...); err != nil {
		return err
	}
	return a.solveFile(cmd.Context(), path, f)
}

// whileTimeIsLeft returns the context for reading a solve's input. It outlasts
// the time limit a little, since a rough tour is of more use than none.
func (a *app) whileTimeIsLeft(ctx context.Context, f *runFlags) (context.Context, context.CancelFunc) {
	const grace = time.Second
	limit := f.search.settings.Stop.TimeLimit
	if limit == 0 || f.portfolio { // where each run has the whole limit
		return ctx, func() {}
	}
	return context.WithDeadlineCause(ctx, a.started.Add(limit).Add(grace),
		fmt.Errorf("the time limit of %v ran out while reading the input, before any search; there is no tour", limit))
}

func (a *app) solveFile(ctx context.Context, path string, f *runFlags) error {
	file, b, err := a.loadAndOpen(ctx, path, f)
	if err != nil {
		return err
	}
	defer b.close()
	batch := a.batchOf(file, f)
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
func (a *app) loadAndOpen(ctx context.Context, path string, f *runFlags) (*format.File, *backend, error) {
	var (
		b       *backend
		openErr error
		opening sync.WaitGroup
	)
	opening.Go(func() { b, openErr = f.backend.open(ctx, a.console) })
	file, err := a.loadOne(ctx, path, f)
	opening.Wait()
	if err != nil && openErr == nil {
		b.close()
	}
	return file, b, cmp.Or(err, openErr)
}

// loadOne loads the instance of a solve, and says so if that takes a while.
func (a *app) loadOne(ctx context.Context, path string, f *runFlags) (*format.File, error) {
	if path != stdinPath { // where a status line could erase what is being typed
		defer a.console.Track(func() string { return "reading " + path })()
	}
	ctx, cancel := a.whileTimeIsLeft(ctx, f)
	defer cancel()
	return a.load(ctx, path, f)
}

// batchOf returns the one job of a solve, or those of its portfolio.
func (a *app) batchOf(file *format.File, f *runFlags) job.Batch {
	run := transport.Run{Name: file.Name, Settings: f.search.settings, Options: f.options()}
	if !f.portfolio {
		run.Settings.Stop.TimeLimit = a.searchTime(run.Settings.Stop.TimeLimit, f.output.timeToWrite(file.Instance))
		return job.Batch{Kind: job.Single, Specs: []job.Spec{specOf(run, file)}}
	}
	batch := job.Batch{Kind: job.Portfolio, Name: file.Name}
	for i := range f.search.seeds {
		run.Settings = f.search.run(i)
		batch.Specs = append(batch.Specs, specOf(run, file))
	}
	return batch
}

// specOf has a coordinator keep the file's labels, for outcome.Download.
func specOf(run transport.Run, file *format.File) job.Spec {
	return job.Spec{Run: run, Instance: file.Instance, Attachment: file.MarshalLabels}
}

// searchTime makes a time limit cover reading, set-up and the writing of the result.
func (a *app) searchTime(limit, writing time.Duration) time.Duration {
	if limit == 0 {
		return 0
	}
	return max(limit-time.Since(a.started)-min(writing, limit/10), time.Nanosecond)
}

// spareMemory collects garbage sooner on a large instance, whose heap would
// otherwise double. That costs little, since its arrays hold few pointers.
func spareMemory(in *gtsp.Instance) {
	const largeFrom, gcPercent = 200_000, 20
	if in.Nodes() >= largeFrom && os.Getenv("GOGC") == "" {
		debug.SetGCPercent(gcPercent)
	}
}
