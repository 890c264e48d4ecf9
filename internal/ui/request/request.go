// Package request defines what a user can ask of a solve, once for the command line,
// a campaign's settings and HTTP, and turns that into jobs.
package request

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"github.com/myrmex-gtsp/myrmex/internal/files/text"
	"github.com/myrmex-gtsp/myrmex/internal/files/tourfile"
	"github.com/myrmex-gtsp/myrmex/internal/job"
	"github.com/myrmex-gtsp/myrmex/internal/ui/option"
	"github.com/myrmex-gtsp/myrmex/pkg/format"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

// Solve holds the flags that say what to solve and how, but not where or to what output.
type Solve struct {
	Problem  Problem
	Settings island.Settings
	Seeds    int
	// InitialTour is what the flag names. The caller finds that tour, and passes it through Fit.
	InitialTour string
	Name        string

	flags        *pflag.FlagSet
	problemFlags []*pflag.Flag
}

// Listener hears how the input is understood.
type Listener interface {
	ReadAs(file, reading string)
	Warn(format string, args ...any)
	Note(format string, args ...any)
}

// New returns a Solve with no flag given.
func New() *Solve {
	f := &Solve{flags: pflag.NewFlagSet("solve", pflag.ContinueOnError)}
	option.InGroup(f.flags, "Output", func() {
		f.flags.StringVar(&f.Name, "name", "", "the `TEXT` by which lists call the job or campaign (default: its file's name)")
	})
	problem := pflag.NewFlagSet("problem", pflag.ContinueOnError)
	f.Problem.Register(problem)
	problem.VisitAll(func(flag *pflag.Flag) { f.problemFlags = append(f.problemFlags, flag) })
	f.flags.AddFlagSet(problem)
	f.registerSearch(f.flags)
	return f
}

// Flags returns the flags that set f, for a command to add to its own.
func (f *Solve) Flags() *pflag.FlagSet { return f.flags }

// IsPortfolio reports whether a solve is to make independent runs and combine them.
func (f *Solve) IsPortfolio() bool { return f.flags.Changed("seeds") }

// Suits checks the settings against the instance that was read from path.
func (f *Solve) Suits(path string, file *format.File) error {
	if err := f.Settings.Validate(file.Instance); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return nil
}

// Run returns the i-th of several runs on one instance, which have one island unless the flags say otherwise.
func (f *Solve) Run(i int) transport.Run {
	run := transport.Run{Settings: f.Settings, Options: f.Chosen()}
	run.Settings.Seed += uint64(i)
	run.Settings.Islands = max(run.Settings.Islands, 1)
	return run
}

// Batch returns the one job of a solve, whose time limit also covers what is spent on reading
// and writing; or the jobs of its portfolio, which each have the whole limit.
func (f *Solve) Batch(file *format.File, spent time.Duration) job.Batch {
	named := func(run transport.Run) job.Spec {
		run.Name = cmp.Or(f.Name, file.Name)
		if f.Name != "" {
			run.InstanceName = file.Name
		}
		return Spec(run, file)
	}
	if !f.IsPortfolio() {
		run := transport.Run{Settings: f.Settings, Options: f.Chosen()}
		if limit := &run.Settings.Stop.TimeLimit; *limit > 0 {
			*limit = max(*limit-spent, time.Nanosecond)
		}
		return job.Batch{Kind: job.Single, Specs: []job.Spec{named(run)}}
	}
	batch := job.Batch{Kind: job.Portfolio, Name: cmp.Or(f.Name, file.Name)}
	for i := range f.Seeds {
		batch.Specs = append(batch.Specs, named(f.Run(i)))
	}
	return batch
}

// Spec has a coordinator keep the file's labels, for outcome.Download.
func Spec(run transport.Run, file *format.File) job.Spec {
	return job.Spec{Run: run, Instance: file.Instance, Attachment: file.MarshalLabels}
}

// Named returns the file's instance with its names, on which a written tour can be laid.
func Named(file *format.File) tourfile.Named {
	return tourfile.Named{Instance: file.Instance, NodeLabels: file.NodeLabels, ClusterLabels: file.ClusterLabels}
}

// Fit returns a written tour, which the user knows as name, as a start on the instance from path.
func Fit(written *tourfile.Tour, name, path string, file *format.File, to Listener) (gtsp.Tour, error) {
	laid, repair, err := Named(file).Fit(written)
	if err != nil {
		return nil, fmt.Errorf("--initial-tour %s does not fit %s: %w", name, path, file.Explain(text.WithoutPlace(err)))
	}
	to.ReadAs(name, strings.Join(laid.Reading, "; "))
	for _, warning := range laid.Warnings {
		to.Warn("%s", warning)
	}
	if repair != "" {
		to.Note("Repaired the initial tour %s for %s: %s.", name, path, repair)
	}
	return laid.Tour, nil
}
