package format

import (
	"cmp"
	"context"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/myrmex-gtsp/myrmex/internal/files/draft"
	"github.com/myrmex-gtsp/myrmex/internal/files/jsonfile"
	"github.com/myrmex-gtsp/myrmex/internal/files/shape"
	"github.com/myrmex-gtsp/myrmex/internal/files/text"
	"github.com/myrmex-gtsp/myrmex/internal/files/tsplib"
	"github.com/myrmex-gtsp/myrmex/internal/labels"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// ReadFile reads the instance at path. Any error is an *Error.
func ReadFile(path string, o Options) (*File, error) {
	return public(text.ReadFileIn(cmp.Or(o.Context, context.Background()), o.dialect(), path, o.read))
}

// Read reads an instance from r, which messages call name. It takes time and
// memory in proportion to what it reads. Any error is an *Error.
func Read(r io.Reader, name string, o Options) (*File, error) {
	return public(text.ReadIn(cmp.Or(o.Context, context.Background()), o.dialect(), r, name, o.read))
}

func (o Options) dialect() text.Dialect {
	d := text.Dialect{Encoding: o.Encoding, IgnoreCase: o.IgnoreCase}
	if o.Decimal != "" {
		d.Decimal = o.Decimal[0]
	}
	return d
}

func (o Options) choices(src *text.Source) (c draft.Choices, err error) {
	c.Directed, c.Scale = o.Directed, o.Scale
	if o.Exact || o.Round {
		c.Exact = &o.Exact
	}
	cost, notNumber := strconv.ParseFloat(o.NoRoute, 64)
	switch {
	case o.Decimal != "" && o.Decimal != "." && o.Decimal != ",":
		return c, src.Errorf(0, "--decimal %s: it must be . or ,", o.Decimal)
	case strings.EqualFold(o.NoRoute, "none"):
		c.NoRoute = new(math.NaN())
	case notNumber == nil:
		c.NoRoute = &cost
	case o.NoRoute != "":
		return c, src.Errorf(0, "--no-route %s: it must be a number or none", o.NoRoute)
	}
	return c, nil
}

func (o Options) read(src *text.Source) (*File, error) {
	choices, err := o.choices(src)
	if err != nil {
		return nil, err
	}
	tables := shape.Options{Directed: o.Directed != nil && *o.Directed}
	if tables.Columns, err = shape.ParseColumns(o.Columns); err != nil {
		return nil, src.Errorf(0, "--column: %w", err)
	}
	var d *draft.Draft
	if o.Costs == "" && o.Network == "" {
		d, err = o.readDraft(src, o.Format, tables, choices)
	} else {
		d, err = o.readJoined(src, tables, choices)
	}
	if err != nil {
		return nil, err
	}
	if err := o.applyMetric(src, d); err != nil {
		return nil, err
	}
	in, err := d.Build(src, choices)
	if err != nil {
		return nil, err
	}
	return &File{
		Name: cmp.Or(d.Name, text.UTF8(text.Stem(src.File))), Instance: in, NodeLabels: d.NodeLabels, ClusterLabels: d.ClusterLabels,
		Reading: strings.Join(src.Stated, "; "), Warnings: src.Warnings,
		rest: labels.Labels{Others: d.Others, Network: d.Network, Junctions: d.Junctions, StandIn: d.StandIn},
	}, nil
}

// readJoined reads the nodes from src, and their costs from a second file.
func (o Options) readJoined(src *text.Source, tables shape.Options, choices draft.Choices) (*draft.Draft, error) {
	if o.Costs != "" && o.Network != "" {
		return nil, src.Errorf(0, "give either --costs or --network, not both")
	}
	d, err := o.readDraft(src, o.Format, tables.For(shape.Stops), choices)
	if err != nil {
		return nil, err
	}
	path, part, join := o.Costs, shape.Costs, d.JoinCosts
	if o.Network != "" {
		path, part, join = o.Network, shape.Links, d.JoinNetwork
	}
	return text.ReadFileIn(src.Context(), src.Dialect, path, func(costsSrc *text.Source) (*draft.Draft, error) {
		costs, err := o.readDraft(costsSrc, "", tables.For(part), choices)
		if err != nil {
			return nil, err
		}
		src.ReadAs("%s: %s", filepath.Base(path), cmp.Or(strings.Join(costsSrc.Stated, "; "), costs.Summary()))
		src.Warnings = append(src.Warnings, costsSrc.Warnings...)
		return d, join(src, costs, costsSrc)
	})
}

// readDraft reads all of src, and settles what its costs mean.
func (o Options) readDraft(src *text.Source, f string, tables shape.Options, choices draft.Choices) (d *draft.Draft, err error) {
	head := slices.Clone(src.Head)
	if f == "" {
		f = detect(head, tables)
	}
	switch f {
	case "csv":
		d, err = shape.Read(src, tables)
	case "json":
		d, err = jsonfile.Read(src, tables)
	case "tsplib":
		d, err = tsplib.Read(src)
	case tsplib.GLNS, tsplib.Karapetyan, simple:
		d, err = tsplib.ReadSimple(src, f)
	default:
		return nil, src.Errorf(0, "unknown format %q: use tsplib, glns, karapetyan, csv or json", f)
	}
	if err := src.Finish(src.Foreign(head, err)); err != nil {
		return nil, err
	}
	d.Rounds, d.ForbidFrom = f != "csv" && f != "json", o.ForbidFrom
	if d.Rounds {
		err = tables.RefuseColumns(src, "a file in this format")
	} else {
		src.Stated = slices.Insert(src.Stated, 0, d.Summary())
	}
	if err == nil && tables.Part != shape.Stops {
		err = d.SettleCosts(src, choices, tables.Part == shape.Links)
	}
	return d, err
}

func (o Options) applyMetric(src *text.Source, d *draft.Draft) error {
	switch {
	case o.Metric == "":
		return nil
	case o.Metric != gtsp.Euclidean && o.Metric != gtsp.Manhattan && o.Metric != gtsp.Maximum:
		return src.Errorf(0, "unknown metric %q: use euclidean, manhattan or maximum", o.Metric)
	case d.Points == nil && d.Coordinates == nil && d.Strokes == nil:
		return src.Errorf(0, "--metric measures between coordinates, but here the costs are given")
	case d.Metric.Spherical():
		return src.Errorf(0, "--metric is for plane or joint coordinates, but these are latitudes and longitudes")
	case d.Rounds && d.Metric != o.Metric:
		return src.Errorf(0, "--metric is for tables and JSON; in a TSPLIB file, change EDGE_WEIGHT_TYPE")
	}
	d.Metric = o.Metric
	return nil
}
