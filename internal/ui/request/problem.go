package request

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/myrmex-gtsp/myrmex/internal/files/lkh"
	"github.com/myrmex-gtsp/myrmex/internal/files/shape"
	"github.com/myrmex-gtsp/myrmex/internal/files/text"
	"github.com/myrmex-gtsp/myrmex/internal/ui/option"
	"github.com/myrmex-gtsp/myrmex/pkg/format"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// Problem says how to read an instance, and what shape its tours have.
type Problem struct {
	Options    format.Options
	open       bool
	start, end string
	// startsAtFirst makes the first node the depot of routes that have none, as in LKH.
	startsAtFirst bool
}

// Register declares the problem's flags.
func (f *Problem) Register(flags *pflag.FlagSet) {
	option.InGroup(flags, "Problem", func() {
		flags.BoolVar(&f.open, "open", false, "leave out the return leg")
		flags.StringVar(&f.start, "start", "", "begin at this `NODE`: its number from 1, its id or a cluster's name; node:3, id:3 or cluster:3 says which")
		flags.StringVar(&f.end, "end", "", "end at this `NODE`, or in this cluster (implies --open)")
		flags.Var(option.Number(&f.Options.ForbidFrom, "COST"), "forbid-from", "use no arc of this cost or more")
		flags.Var(noRoute(&f.Options.NoRoute), "no-route", `the cost that means "no route", such as -1, or none`)
		option.AddEither(flags, "exact-distances", "do not round the distances of a TSPLIB coordinate file; =false insists on rounding",
			func(exact bool) { f.Options.Exact, f.Options.Round = exact, !exact })
		option.AddEither(flags, "directed", "pairs, links, half a matrix or strokes hold one way; =false for both ways", func(directed bool) { f.Options.Directed = &directed })
		option.AddEither(flags, "ignore-case", "names that differ only in case, blanks or a final stop are one; =false keeps them apart", func(on bool) { f.Options.IgnoreCase = &on })
		flags.Var(encoding(&f.Options.Encoding), "encoding", "the encoding of text that is not UTF-8, such as windows-1252 or shift_jis")
		flags.Var(decimalMark(&f.Options.Decimal), "decimal", "the decimal mark: . or ,")
		option.AddChoice(flags, &f.Options.Format, "format", "how to read the file, where its content leaves doubt",
			"tsplib", "glns", "karapetyan", "csv", "json")
	})
	option.InGroup(flags, "Routes (from --start; columns give demand, stop_cost, earliest, latest, service and prize)", func() {
		fleet := &f.Options.Fleet
		flags.Var(option.Count(&fleet.Vehicles, gtsp.MaxNodes), "vehicles", "at most N routes (default: 1, or with --capacity as many as it takes)")
		flags.Var(option.Positive(&fleet.Capacity, "Q"), "capacity", "the most demand on one route")
		flags.Var(option.Positive(&fleet.MaxRoute, "COST"), "max-route", "the most that one route may cost")
		option.AddChoice(flags, &fleet.Objective, "objective", "minimize the sum of the routes, or the dearest and then the sum", gtsp.Total, gtsp.Longest)
		flags.Var(option.Positive(&fleet.Speed, "V"), "speed", "a leg takes its cost divided by V (default 1)")
	})
	option.InGroup(flags, "Tables", func() {
		flags.Var(columnsValue{&f.Options.Columns}, "column",
			"give a column, by header or position, a role: id, cluster, x, y, z, lat, lon, q1..., x1..., oneway, after, before, from, to, cost, demand... (repeatable)")
		option.AddChoice(flags, &f.Options.Metric, "metric", "how to measure between plane or joint coordinates", gtsp.Euclidean, gtsp.Manhattan, gtsp.Maximum)
		flags.Var(secondFile(&f.Options.Costs), "costs", "take the costs from this matrix or list of pairs, joined to the rows by id")
		flags.Var(secondFile(&f.Options.Network), "network", "take the costs as shortest ways along the links in this file, joined by id")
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

func noRoute(target *string) pflag.Value {
	return option.Checked(target, "COST", func(cost string) (string, error) {
		if v, err := strconv.ParseFloat(cost, 64); !strings.EqualFold(cost, "none") && (err != nil || !text.Finite(v)) {
			return "", errors.New("it must be a finite number, or none")
		}
		return cost, nil
	})
}

func encoding(target *string) pflag.Value {
	return option.Checked(target, "NAME", func(name string) (string, error) {
		_, err := text.Decoder(name)
		return name, err
	})
}

func decimalMark(target *string) pflag.Value {
	return option.Checked(target, "MARK", func(mark string) (string, error) {
		if mark != "." && mark != "," {
			return "", errors.New("it must be . or ,")
		}
		return mark, nil
	})
}

// secondFile accepts the path of a file that is read once for each instance.
func secondFile(target *string) pflag.Value {
	return option.Checked(target, fileKind, func(path string) (string, error) {
		if path == "" || path == "-" {
			return "", errors.New("it must be the path of a file")
		}
		_, err := os.Stat(path)
		return path, text.WithoutPath(err)
	})
}

// Take gives the flags that the command line left out their values from a parameter file.
func (f *Problem) Take(p lkh.Parameters) {
	f.Options.Scale, f.Options.Fleet = p.Scale, f.Options.Fleet.Or(p.Fleet)
	if f.start == "" && p.Depot > 1 {
		f.start = "node:" + strconv.Itoa(p.Depot)
	}
	f.startsAtFirst = true
}

// Files returns the paths that the flags name, which may be empty.
func (f *Problem) Files() []string { return []string{f.Options.Costs, f.Options.Network} }

// Read returns the instance in content, or if that is nil at path, with the route that the flags ask for.
func (f *Problem) Read(ctx context.Context, path string, content io.Reader, to Listener) (file *format.File, err error) {
	options := f.Options
	options.Context = ctx
	if content == nil {
		file, err = format.ReadFile(path, options)
	} else {
		file, err = format.Read(content, path, options)
	}
	if err != nil {
		return nil, err
	}
	to.ReadAs(path, file.Reading)
	err = f.applyRoute(file)
	for _, warning := range file.Warnings { // one may explain the error
		to.Warn("%s", warning)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return file, nil
}

// applyRoute lays the flags over any route that the file itself asks for.
func (f *Problem) applyRoute(file *format.File) (err error) {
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
