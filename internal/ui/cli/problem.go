package cli

import (
	"fmt"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/myrmex-gtsp/myrmex/internal/ui/terminal"
	"github.com/myrmex-gtsp/myrmex/pkg/format"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

const (
	stdinPath = "-"
	stdinName = "stdin"
)

// problemFlags say how to read an instance, and what shape its tours have.
type problemFlags struct {
	options    format.Options
	open       bool
	start, end string
}

func (f *problemFlags) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	inGroup(cmd, "Problem", func() {
		flags.BoolVar(&f.open, "open", false, "leave out the return leg")
		flags.StringVar(&f.start, "start", "", "begin at this `NODE`: its number from 1, or its id in the file")
		flags.StringVar(&f.end, "end", "", "end at this `NODE` (implies --open)")
		flags.Var(number(&f.options.ForbidFrom, "COST"), "forbid-from", "use no arc of this cost or more")
		flags.BoolVar(&f.options.Exact, "exact-distances", false, "do not round the distances of a TSPLIB coordinate file")
		addChoice(cmd, &f.options.Format, "format", "how to read the file, where its content leaves doubt",
			format.TSPLIB, format.GLNS, format.Karapetyan, format.CSV, format.JSON)
	})
}

// read returns the instance at path with the route that the flags ask for.
func (f *problemFlags) read(path string, console *terminal.Console) (*format.File, error) {
	var (
		file *format.File
		err  error
	)
	if path == stdinPath {
		path = stdinName
		file, err = format.Read(standardInput(console), path, f.options)
	} else {
		file, err = format.ReadFile(path, f.options)
	}
	if err != nil {
		return nil, badInput(err)
	}
	if err := f.applyRoute(file); err != nil {
		return nil, badInputf("%s: %w", path, err)
	}
	for _, warning := range file.Warnings {
		console.Warn("%s", warning)
	}
	return file, nil
}

func standardInput(console *terminal.Console) *os.File {
	if terminal.IsTerminal(os.Stdin) {
		console.Note("Reading from the terminal; end with Ctrl-D.")
	}
	return os.Stdin
}

func readTour(path string, console *terminal.Console) (gtsp.Tour, error) {
	if path == stdinPath {
		tour, err := format.ReadTour(standardInput(console), stdinName)
		return tour, badInput(err)
	}
	tour, err := format.ReadTourFile(path)
	return tour, badInput(err)
}

// applyRoute lays the flags over any route that the file itself asks for.
func (f *problemFlags) applyRoute(file *format.File) (err error) {
	route := file.Instance.Route()
	route.Open = route.Open || f.open
	if f.start != "" {
		if route.Start, err = findNode(file, "--start", f.start); err != nil {
			return err
		}
	}
	if f.end != "" {
		if route.End, err = findNode(file, "--end", f.end); err != nil {
			return err
		}
	}
	file.Instance, err = file.Instance.WithRoute(route)
	return err
}

// findNode reads text as a node's number if there is such a node, and else as
// its id. The prefix "id:" asks for the id alone.
func findNode(file *format.File, flag, text string) (*int, error) {
	id, nodes := text, file.Instance.Nodes()
	if !slices.Contains(file.NodeLabels, text) {
		id = strings.TrimPrefix(text, "id:")
	}
	named := slices.Index(file.NodeLabels, id)
	if number, err := strconv.Atoi(text); err == nil && number >= 1 && number <= nodes {
		if named >= 0 && named != number-1 {
			file.Warnings = append(file.Warnings, fmt.Sprintf(
				"%[1]s %[2]s means node number %[2]s; for node %[3]d, whose id is %[2]s, write %[1]s id:%[2]s", flag, text, named+1))
		}
		return new(number - 1), nil
	}
	switch {
	case named < 0 && file.NodeLabels == nil:
		return nil, fmt.Errorf("%s %s: there is no such node; nodes run from 1 to %d", flag, text, nodes)
	case named < 0:
		return nil, fmt.Errorf("%s %s: no node has this id or number; numbers run from 1 to %d", flag, text, nodes)
	case slices.Contains(file.NodeLabels[named+1:], id):
		return nil, fmt.Errorf("%s %s: several nodes have this id; give a node's number, such as %d", flag, text, named+1)
	}
	return &named, nil
}

// withLabels adds the user's names to the nodes and clusters that a message
// knows only by number.
func withLabels(message string, file *format.File) string {
	labels := map[string][]string{"node": file.NodeLabels, "cluster": file.ClusterLabels}
	return regexp.MustCompile(`\b(node|cluster) \d+\b`).ReplaceAllStringFunc(message, func(mention string) string {
		kind, digits, _ := strings.Cut(mention, " ")
		if number, err := strconv.Atoi(digits); err == nil && number >= 1 && number <= len(labels[kind]) {
			return fmt.Sprintf("%s (%q)", mention, labels[kind][number-1])
		}
		return mention
	})
}
