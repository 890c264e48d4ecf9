package cli

import (
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/myrmex-gtsp/myrmex/internal/ui/outcome"
	"github.com/myrmex-gtsp/myrmex/internal/ui/plot"
	"github.com/myrmex-gtsp/myrmex/internal/ui/terminal"
	"github.com/myrmex-gtsp/myrmex/pkg/format"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// longestShownTour is how many nodes the summary lists of a tour that is also in a file.
const longestShownTour = 100

// outputFlags say where a result goes.
type outputFlags struct {
	path, plot  string
	json, quiet bool
}

func (f *outputFlags) register(cmd *cobra.Command, outputUsage string) {
	inGroup(cmd, "Output", func() {
		cmd.Flags().StringVarP(&f.path, "output", "o", "", outputUsage)
		cmd.Flags().BoolVar(&f.json, "json", false, "print the result as one JSON object")
		cmd.Flags().BoolVarP(&f.quiet, "quiet", "q", false, "show no progress")
	})
}

func (f *outputFlags) registerPlot(cmd *cobra.Command) {
	inGroup(cmd, "Output", func() {
		cmd.Flags().StringVar(&f.plot, "plot", "", "draw the tour and the convergence curve in this `FILE.svg`")
	})
}

// checkForTour finds what would stop the files being written, before any time
// is spent on a tour.
func (f *outputFlags) checkForTour(inputs ...string) error {
	if err := checkWritable("--output", f.path, inputs, ".tour", ".json", ".csv"); err != nil {
		return err
	}
	return checkWritable("--plot", f.plot, inputs, ".svg")
}

func checkWritable(flag, path string, inputs []string, endings ...string) error {
	if path == "" {
		return nil
	}
	if !slices.Contains(endings, strings.ToLower(filepath.Ext(path))) {
		return badInputf("%s %s: the name must end in %s", flag, path, strings.Join(endings, " or "))
	}
	for _, input := range inputs {
		if sameFile(path, input) {
			return badInputf("%s %s would overwrite an input file", flag, path)
		}
	}
	rehearsal := errors.New("rehearsal")
	if err := format.WriteAtomically(path, func(io.Writer) error { return rehearsal }); !errors.Is(err, rehearsal) {
		return badInputf("%s %w", flag, err)
	}
	return nil
}

func sameFile(a, b string) bool {
	first, firstErr := os.Stat(a)
	second, secondErr := os.Stat(b)
	return firstErr == nil && secondErr == nil && os.SameFile(first, second)
}

// timeToWrite estimates how long it takes to fetch, verify and write a tour of in.
func (f *outputFlags) timeToWrite(in *gtsp.Instance) time.Duration {
	perNode := 500 * time.Nanosecond
	if f.plot != "" {
		perNode += time.Microsecond
	}
	return time.Duration(in.Nodes()) * perNode
}

// present writes a solution wherever the flags say. One place that fails does
// not keep it from the others, and files come first, since a closed pipe ends
// the process.
func (a *app) present(s solution, f outputFlags) error {
	s.result.Seconds = outcome.RoundSeconds(s.result.Seconds)
	var fileErr, plotErr, printErr error
	if f.path != "" {
		fileErr = s.result.WriteFile(f.path)
	}
	if f.plot != "" {
		plotErr = format.WriteAtomically(f.plot, func(w io.Writer) error {
			return plot.Write(w, plot.Solve{Name: s.file.Name, Instance: s.file.Instance, Result: s.found, Seconds: s.result.Seconds})
		})
	}
	switch {
	case f.json:
		printErr = terminal.WriteJSON(a.stdout, s.result)
	case fileErr != nil:
		printErr = printSolution(a.stdout, s, "")
	default:
		printErr = printSolution(a.stdout, s, f.path)
	}
	if err := errors.Join(fileErr, plotErr, printErr); err != nil {
		return fmt.Errorf("cannot write the result: %s", strings.ReplaceAll(err.Error(), "\n", "; "))
	}
	return nil
}

// printSolution writes for people. It shortens a long tour that is saved elsewhere.
func printSolution(w io.Writer, s solution, savedIn string) error {
	r, in := s.result, s.file.Instance
	list := func(items []string) string {
		if savedIn != "" && len(items) > longestShownTour {
			return strings.Join(items[:10], " ") + " ... (all in " + savedIn + ")"
		}
		return strings.Join(items, " ")
	}
	rows := [][]string{
		{"instance", fmt.Sprintf("%s (%s, %s)", r.Instance, terminal.Count(in.Nodes(), "node"), terminal.Count(in.Clusters(), "cluster"))},
		{"cost", terminal.Number(r.Cost)},
		{"stopped", fmt.Sprintf("%s, after %s and %s", r.StopReason, terminal.Count(r.Iterations, "iteration"), terminal.Seconds(r.Seconds))},
		{"search", fmt.Sprintf("%s, seed %d, %s", r.Algorithm, r.Seed, terminal.Count(r.Islands, "island"))},
	}
	rows = append(rows, portfolioRows(r.Runs)...)
	rows = append(rows, []string{"tour", list(mapped(r.Tour, strconv.Itoa))})
	if r.Labels != nil {
		rows = append(rows, []string{"labels", list(mapped(r.Labels, quoteIfUnclear))})
	}
	if r.Clusters != nil {
		rows = append(rows, []string{"clusters", list(mapped(r.Clusters, quoteIfUnclear))})
	}
	return terminal.WriteTable(w, rows)
}

func portfolioRows(runs []format.Run) [][]string {
	if runs == nil {
		return nil
	}
	var rows [][]string
	best, worst, sum := math.Inf(1), math.Inf(-1), 0.0
	for _, run := range runs {
		best, worst, sum = min(best, run.Cost), max(worst, run.Cost), sum+run.Cost
		rows = append(rows, []string{fmt.Sprint("seed ", run.Seed),
			fmt.Sprintf("%s (%s, %s)", terminal.Number(run.Cost), run.StopReason, terminal.Seconds(run.Seconds))})
	}
	return append(rows, []string{"spread", fmt.Sprintf("best %s, mean %s, worst %s",
		terminal.Number(best), meanText(sum/float64(len(runs)), best), terminal.Number(worst))})
}

// meanText spells a mean with as many decimals as the best cost has, or one.
func meanText(mean, best float64) string {
	_, decimals, _ := strings.Cut(terminal.Number(best), ".")
	return strconv.FormatFloat(mean, 'f', max(len(decimals), 1), 64)
}

func mapped[From, To any](items []From, convert func(From) To) []To {
	converted := make([]To, len(items))
	for i, item := range items {
		converted[i] = convert(item)
	}
	return converted
}

func quoteIfUnclear(label string) string {
	if label == "" || strings.ContainsAny(label, ` "`) {
		return strconv.Quote(label)
	}
	return label
}
