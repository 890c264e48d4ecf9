//go:build unix

// Command simulate plays solves on many workers with one core, and says how much
// sooner they reach a tour than one worker would.
package main

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"runtime"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/myrmex-gtsp/myrmex/internal/run"
	"github.com/myrmex-gtsp/myrmex/internal/ui/plot"
	"github.com/myrmex-gtsp/myrmex/pkg/format"
)

type options struct {
	machines
	counts     []int
	iterations int
	seed       uint64
	megabits   float64
	plot       string
}

func main() {
	var o options
	cmd := &cobra.Command{
		Use:  "simulate FILE...",
		Args: cobra.MinimumNArgs(1),
		Long: `Simulate runs a solve's real epochs in turn, and keeps the clock that they would see side by
side: with the coordinator's work, its choice of workers, NATS's link, and each worker's set-up.
The tours are those of real workers. The speed-up is the time that one worker needs for the
same cost, divided by that clock.`,
		SilenceUsage: true,
		RunE:         func(cmd *cobra.Command, files []string) error { return o.run(cmd.OutOrStdout(), files) },
	}
	flags := cmd.Flags()
	flags.IntSliceVar(&o.counts, "workers", []int{2, 4, 8, 16}, "the numbers of workers, each with one island")
	flags.IntVar(&o.iterations, "iterations", 24, "iterations of each island")
	flags.Uint64Var(&o.seed, "seed", 1, "seed of the random choices")
	flags.Float64Var(&o.spread, "spread", 0.2, "how much slower the last worker is than the first, as a share")
	flags.Float64Var(&o.megabits, "link", 10_000, "the speed of NATS's link, in Mbit/s")
	flags.DurationVar(&o.delay, "delay", 100*time.Microsecond, "the link's delay each way")
	flags.DurationVar(&o.message, "message", 60*time.Microsecond, "the processor time for sending or receiving one message")
	flags.StringVar(&o.plot, "plot", "", "draw the speed-ups in this SVG `FILE`")
	runtime.GOMAXPROCS(1) // so that processor time is time on one core
	if cmd.Execute() != nil {
		os.Exit(1)
	}
}

func (o options) run(out io.Writer, files []string) error {
	if len(o.counts) == 0 || slices.Min(o.counts) < 1 || slices.Max(o.counts) > run.MaxIslands || o.iterations < 1 || o.megabits <= 0 || o.spread < 0 {
		return fmt.Errorf("--workers must be from 1 to %d, --iterations and --link above 0, and --spread not below", run.MaxIslands)
	}
	o.link = o.megabits * 1e6 / 8
	var curves []plot.SpeedUps
	fmt.Fprintln(out, "instance\tworkers\titerations\tcost\tclock_s\tworker_s\tcoordinator_s\tMB_per_worker_s\tspeed_up")
	for _, path := range files {
		file, err := format.ReadFile(path, format.Options{})
		if err != nil {
			return err
		}
		curve, err := o.measure(out, file)
		if err != nil {
			return fmt.Errorf("%s: %w", path, err)
		}
		curves = append(curves, curve)
	}
	if o.plot == "" {
		return nil
	}
	var svg bytes.Buffer
	if err := plot.WriteSpeedUps(&svg, curves); err != nil {
		return err
	}
	return os.WriteFile(o.plot, svg.Bytes(), 0o666)
}
