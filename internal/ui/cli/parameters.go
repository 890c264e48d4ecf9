package cli

import (
	"context"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/myrmex-gtsp/myrmex/internal/files/kind"
	"github.com/myrmex-gtsp/myrmex/internal/files/lkh"
	"github.com/myrmex-gtsp/myrmex/internal/ui/request"
)

// applyParameters gives the flags that the command line left out their values
// from a parameter file of LKH or GLKH, and returns the path of its instance.
func (a *app) applyParameters(cmd *cobra.Command, path string, f *runFlags) (string, error) {
	p, err := lkh.ReadFile(cmd.Context(), path)
	if err != nil {
		return "", badInput(err)
	}
	if p.Ignored != nil {
		a.console.Note("%s: ignoring the tuning keys %s.", path, strings.Join(p.Ignored, ", "))
	}
	for _, key := range p.Unwritten {
		a.console.Warn("%s: %s is not written; TOUR_FILE is", path, key)
	}
	f.Problem.Take(p)
	if p.Fleet.Vehicles > 1 {
		a.console.Note("%s: up to %d routes; unlike in LKH, a vehicle may stay unused.", path, p.Fleet.Vehicles)
	}
	given, s := cmd.Flags().Changed, &f.Settings
	if !given("time-limit") {
		s.Stop.TimeLimit = p.TimeLimit
	}
	if !given("target") {
		s.Stop.Optimum = p.Optimum
	}
	if !given("seed") && p.Seed != nil {
		s.Seed = *p.Seed
		if s.Seed == 0 {
			s.Seed = uint64(time.Now().UnixMicro())
		}
	}
	if !given("initial-tour") && p.InitialTourFile != "" {
		f.InitialTour = namedIn(path, p.InitialTourFile)
	}
	if f.backend.detach && len(p.TourFiles) > 0 {
		a.console.Warn("--detach returns at once, so %s is not written; see 'myrmex wait --help'", p.TourFiles[0])
	} else if !given("output") {
		f.output.tourFiles = p.TourFiles
	}
	return namedIn(path, p.ProblemFile), nil
}

// instanceOf returns path, or if that is a parameter file, the instance that it
// names, which it tells problem how to read.
func instanceOf(ctx context.Context, path string, problem *request.Problem) (string, error) {
	if !isParameterFile(path) {
		return path, nil
	}
	p, err := lkh.ReadFile(ctx, path)
	problem.Take(p)
	return namedIn(path, p.ProblemFile), badInput(err)
}

func isParameterFile(path string) bool { return path != stdinPath && kind.Of(path) == kind.Parameters }

// namedIn finds an input that a parameter file names: from the working folder,
// as LKH does, or else from the parameter file's.
func namedIn(parameterFile, name string) string {
	portable := filepath.FromSlash(strings.ReplaceAll(name, `\`, "/"))
	for _, path := range []string{name, portable, filepath.Join(filepath.Dir(parameterFile), portable)} {
		if _, err := os.Stat(path); err == nil {
			return path
		}
	}
	return name
}
