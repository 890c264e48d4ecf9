package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/myrmex-gtsp/myrmex/internal/files/shape"
	"github.com/myrmex-gtsp/myrmex/internal/files/text"
	"github.com/myrmex-gtsp/myrmex/internal/files/tourfile"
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
	// startsAtFirst makes the first node the depot of routes that have none, as in LKH.
	startsAtFirst bool
}

func (f *problemFlags) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	inGroup(cmd, "Problem", func() {
		flags.BoolVar(&f.open, "open", false, "leave out the return leg")
		flags.StringVar(&f.start, "start", "", "begin at this `NODE`: its number from 1, its id or a cluster's name; node:3, id:3 or cluster:3 says which")
		flags.StringVar(&f.end, "end", "", "end at this `NODE`, or in this cluster (implies --open)")
		flags.Var(number(&f.options.ForbidFrom, "COST"), "forbid-from", "use no arc of this cost or more")
		flags.Var(noRoute(&f.options.NoRoute), "no-route", `the cost that means "no route", such as -1, or none`)
		addEither(cmd, "exact-distances", "do not round the distances of a TSPLIB coordinate file; =false insists on rounding",
			func(exact bool) { f.options.Exact, f.options.Round = exact, !exact })
		addEither(cmd, "directed", "pairs and links hold one way; =false for both ways", func(directed bool) { f.options.Directed = &directed })
		addEither(cmd, "ignore-case", "names that differ only in case or blanks are one; =false keeps them apart", func(on bool) { f.options.IgnoreCase = &on })
		flags.Var(encoding(&f.options.Encoding), "encoding", "the encoding of text that is not UTF-8, such as windows-1252 or shift_jis")
		flags.Var(decimalMark(&f.options.Decimal), "decimal", "the decimal mark: . or ,")
		addChoice(cmd, &f.options.Format, "format", "how to read the file, where its content leaves doubt",
			"tsplib", "glns", "karapetyan", "csv", "json")
	})
	inGroup(cmd, "Routes (from --start; columns give demand, stop_cost, earliest, latest, service and prize)", func() {
		fleet := &f.options.Fleet
		flags.Var(count(&fleet.Vehicles, gtsp.MaxNodes), "vehicles", "at most N routes (default: 1, or with --capacity as many as it takes)")
		flags.Var(positive(&fleet.Capacity, "Q"), "capacity", "the most demand on one route")
		flags.Var(positive(&fleet.MaxRoute, "COST"), "max-route", "the most that one route may cost")
		addChoice(cmd, &fleet.Objective, "objective", "minimize the sum of the routes, or the dearest and then the sum", gtsp.Total, gtsp.Longest)
		flags.Var(positive(&fleet.Speed, "V"), "speed", "a leg takes its cost divided by V (default 1)")
	})
	inGroup(cmd, "Tables", func() {
		flags.Var(columnsValue{&f.options.Columns}, "column",
			"give a column, by header or position, a role: id, cluster, x, y, z, lat, lon, q1..., x1..., oneway, after, before, from, to, cost, demand... (repeatable)")
		addChoice(cmd, &f.options.Metric, "metric", "how to measure between plane or joint coordinates", gtsp.Euclidean, gtsp.Manhattan, gtsp.Maximum)
		flags.Var(secondFile(&f.options.Costs), "costs", "take the costs from this matrix or list of pairs, joined to the rows by id")
		flags.Var(secondFile(&f.options.Network), "network", "take the costs as shortest ways along the links in this file, joined by id")
	})
}

type columnsValue struct{ given *[]string }

func (columnsValue) Type() string     { return "ROLE=HEADER" }
func (c columnsValue) String() string { return strings.Join(c.GetSlice(), " ") }

func (c columnsValue) Set(assignment string) error {
	*c.given = append(*c.given, assignment)
	_, err := shape.ParseColumns(*c.given)
	return err
}

// GetSlice lets a result's settings show each assignment apart.
func (c columnsValue) GetSlice() []string { return slices.Sorted(slices.Values(*c.given)) }

func noRoute(target *string) *value[string] {
	return &value[string]{target: target, kind: "COST", parse: func(cost string) (string, error) {
		if v, err := strconv.ParseFloat(cost, 64); !strings.EqualFold(cost, "none") && (err != nil || !text.Finite(v)) {
			return "", errors.New("it must be a finite number, or none")
		}
		return cost, nil
	}}
}

func encoding(target *string) *value[string] {
	return &value[string]{target: target, kind: "NAME", parse: func(name string) (string, error) {
		_, err := text.Decoder(name)
		return name, err
	}}
}

func decimalMark(target *string) *value[string] {
	return &value[string]{target: target, kind: "MARK", parse: func(mark string) (string, error) {
		if mark != "." && mark != "," {
			return "", errors.New("it must be . or ,")
		}
		return mark, nil
	}}
}

// secondFile accepts the path of a file that is read once for each instance.
func secondFile(target *string) *value[string] {
	return &value[string]{target: target, kind: "FILE", parse: func(path string) (string, error) {
		if path == "" || path == stdinPath {
			return "", errors.New("it must be the path of a file")
		}
		_, err := os.Stat(path)
		return path, text.WithoutPath(err)
	}}
}

// files returns the paths that the flags name, which may be empty.
func (f *problemFlags) files() []string { return []string{f.options.Costs, f.options.Network} }

// read returns the instance at path with the route that the flags ask for.
func (f *problemFlags) read(ctx context.Context, path string, console *terminal.Console) (*format.File, error) {
	var (
		file *format.File
		err  error
	)
	options := f.options
	options.Context = ctx
	if path == stdinPath {
		path = stdinName
		file, err = format.Read(standardInput(console), path, options)
	} else {
		file, err = format.ReadFile(path, options)
	}
	if err != nil {
		return nil, readFailure(ctx, err)
	}
	console.ReadAs(path, file.Reading)
	err = f.applyRoute(file)
	warnAll(console, file.Warnings) // one may explain the error
	if err != nil {
		return nil, badInputf("%s: %w", path, err)
	}
	return file, nil
}

func warnAll(console *terminal.Console, warnings []string) {
	for _, warning := range warnings {
		console.Warn("%s", warning)
	}
}

func standardInput(console *terminal.Console) *os.File {
	if terminal.IsTerminal(os.Stdin) {
		console.Note("Reading from the terminal; end with Ctrl-D.")
	}
	return os.Stdin
}

func readTour(ctx context.Context, path string, console *terminal.Console) (tour *tourfile.Tour, err error) {
	if path == stdinPath {
		tour, err = text.Read(ctx, text.Dialect{}, standardInput(console), stdinName, tourfile.Read)
	} else {
		tour, err = text.ReadFile(ctx, text.Dialect{}, path, tourfile.Read)
	}
	return tour, readFailure(ctx, err)
}

func named(file *format.File) tourfile.Named {
	return tourfile.Named{Instance: file.Instance, NodeLabels: file.NodeLabels, ClusterLabels: file.ClusterLabels}
}

// readFailure blames the file for err, unless the reading was stopped.
func readFailure(ctx context.Context, err error) error {
	if err != nil && ctx.Err() != nil {
		return context.Cause(ctx)
	}
	return badInput(err)
}

// applyRoute lays the flags over any route that the file itself asks for.
func (f *problemFlags) applyRoute(file *format.File) (err error) {
	route := file.Instance.Route()
	route.Open = route.Open || f.open
	if f.startsAtFirst && file.Instance.Routing() != nil {
		route.Start = cmp.Or(route.Start, new(0))
	}
	if f.start != "" {
		route.Start, route.StartCluster, err = f.findEnd(file, "--start", f.start)
		if err != nil {
			return fmt.Errorf("--start %s: %w", f.start, err)
		}
	}
	if f.end != "" {
		route.End, route.EndCluster, err = f.findEnd(file, "--end", f.end)
		if err != nil {
			return fmt.Errorf("--end %s: %w", f.end, err)
		}
	}
	file.Instance, err = file.Instance.WithRoute(route)
	if err != nil {
		return err
	}
	return file.Instance.CheckStart()
}
