package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/myrmex-gtsp/myrmex/internal/ui/option"
	"github.com/myrmex-gtsp/myrmex/internal/ui/outcome"
	"github.com/myrmex-gtsp/myrmex/internal/ui/plot"
	"github.com/myrmex-gtsp/myrmex/internal/ui/terminal"
	"github.com/myrmex-gtsp/myrmex/pkg/format"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// outputFlags say where a result goes.
type outputFlags struct {
	path, plot         string
	json, curve, quiet bool
	// tourFiles come from a parameter file. They get TSPLIB tours, whatever their endings.
	tourFiles []string
}

func (f *outputFlags) register(cmd *cobra.Command, outputUsage string) {
	option.InGroup(cmd.Flags(), "Output", func() {
		cmd.Flags().StringVarP(&f.path, "output", "o", "", outputUsage)
		cmd.Flags().BoolVar(&f.json, "json", false, "print the result as one JSON object")
		cmd.Flags().BoolVar(&f.curve, "curve", false, "in JSON, add how the best cost fell with time")
		cmd.Flags().BoolVarP(&f.quiet, "quiet", "q", false, "show no progress")
	})
}

func (f *outputFlags) registerPlot(cmd *cobra.Command) {
	option.InGroup(cmd.Flags(), "Output", func() {
		cmd.Flags().StringVar(&f.plot, "plot", "", "draw the tour and the convergence curve in this `FILE.svg`")
	})
}

// timeToWrite estimates how long it takes to fetch, verify and write a tour of in.
func (f *outputFlags) timeToWrite(in *gtsp.Instance) time.Duration {
	perNode := 500 * time.Nanosecond
	if f.plot != "" {
		perNode += time.Microsecond
	}
	perStop := map[string]time.Duration{".csv": time.Microsecond, geoJSONEnding: 7 * time.Microsecond}[strings.ToLower(filepath.Ext(f.path))]
	return time.Duration(in.Nodes())*perNode + time.Duration(in.Clusters())*perStop
}

// present writes a solution wherever the flags say. One place that fails does
// not keep it from the others, and files come first, since printing may block.
func (a *app) present(ctx context.Context, s outcome.Solution, f outputFlags) error {
	s.Result.Seconds = outcome.RoundSeconds(s.Result.Seconds)
	if f.curve {
		s.Result.Curve = s.Curve()
	}
	savedIn, fileErr := a.writeFiles(s, f)
	var printErr error
	if f.json {
		printErr = terminal.WriteJSON(a.stdout, s.Result)
	} else {
		printErr = printSolution(a.stdout, s, savedIn)
	}
	a.warnIfUnsearched(s.Result)
	printErr = printFailure(ctx, printErr, savedIn != "")
	if errors.Is(printErr, errReaderLeft) && fileErr == nil && s.Result.Error == "" {
		return printErr
	}
	if printErr != nil && savedIn == "" {
		a.rescue(s.Result)
	}
	if err := errors.Join(fileErr, printErr); err != nil {
		return fmt.Errorf("cannot write the result: %s", strings.ReplaceAll(err.Error(), "\n", "; "))
	}
	if s.Result.Error != "" {
		return fmt.Errorf("the job failed, and the tour is the best that it had found: %s", s.Result.Error)
	}
	return nil
}

// writeFiles returns one of the files that have taken the tour, if any has.
func (a *app) writeFiles(s outcome.Solution, f outputFlags) (savedIn string, err error) {
	note := func(path string, failure error) {
		err = errors.Join(err, failure)
		if failure == nil && path != "" {
			savedIn = path
		}
	}
	if f.path != "" {
		note(f.path, a.replace(f.path, isResult, func(w io.Writer) error { return s.Result.Write(w, filepath.Ext(f.path)) }))
	}
	for _, name := range f.tourFiles {
		note(a.writeTourFile(s, name))
	}
	if f.plot != "" {
		note("", a.replace(f.plot, plot.IsOwn, s.Plot))
	}
	return savedIn, err
}

// rescue saves a tour that has reached neither a file nor standard output.
func (a *app) rescue(r format.Result) {
	folder, err := cacheFolder()
	if path := filepath.Join(folder, "unsaved-"+r.Job+".json"); err == nil && r.WriteFile(path) == nil {
		a.console.Say("The tour is saved in %s.", path)
	}
}

// cacheFolder holds the work that the user gave no place for.
func cacheFolder() (string, error) {
	cache, err := os.UserCacheDir()
	if err != nil {
		cache = os.TempDir()
	}
	folder := filepath.Join(cache, "myrmex")
	return folder, os.MkdirAll(folder, 0o700)
}

func (a *app) warnIfUnsearched(r format.Result) {
	unsearched := 0
	for _, run := range r.Runs {
		if run.Unsearched {
			unsearched++
		}
	}
	if unsearched > 0 && unsearched < len(r.Runs) {
		a.console.Warn("the time ran out before any search in %d of %d runs", unsearched, len(r.Runs))
	} else if r.Unsearched {
		a.console.Warn("the time ran out before any search, so this is only the rough tour that a search starts from; " +
			"allow more time for reading, set-up and waiting for workers")
	}
}
