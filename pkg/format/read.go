package format

import (
	"context"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/myrmex-gtsp/myrmex/internal/files/draft"
	"github.com/myrmex-gtsp/myrmex/internal/files/jsonfile"
	"github.com/myrmex-gtsp/myrmex/internal/files/shape"
	"github.com/myrmex-gtsp/myrmex/internal/files/text"
	"github.com/myrmex-gtsp/myrmex/internal/files/tsplib"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// ReadFile reads the instance at path. Any error is an *Error.
func ReadFile(path string, o Options) (*File, error) {
	return ReadFileContext(context.Background(), path, o)
}

// Read reads an instance from r, which messages call name. It takes time and
// memory in proportion to what it reads. Any error is an *Error.
func Read(r io.Reader, name string, o Options) (*File, error) {
	return ReadContext(context.Background(), r, name, o)
}

// ReadFileContext is ReadFile, but gives up once ctx ends, with an error that wraps its cause.
func ReadFileContext(ctx context.Context, path string, o Options) (*File, error) {
	return public(text.ReadFileIn(ctx, o.dialect(), path, o.read))
}

// ReadContext is Read, but gives up once ctx ends. It cannot interrupt a call to r that blocks.
func ReadContext(ctx context.Context, r io.Reader, name string, o Options) (*File, error) {
	return public(text.ReadIn(ctx, o.dialect(), r, name, o.read))
}

func (o Options) dialect() text.Dialect {
	d := text.Dialect{Encoding: o.Encoding}
	if o.Decimal != "" {
		d.Decimal = o.Decimal[0]
	}
	return d
}

func (o Options) choices(src *text.Source) (c draft.Choices, err error) {
	c.Directed = o.Directed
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
	tables := shape.Options{}
	if o.Columns != nil {
		tables.Columns = o.Columns.byRole
	}
	var d *draft.Draft
	if o.Costs == "" && o.Network == "" {
		d, err = readDraft(src, o.Format, tables)
	} else {
		d, err = o.readJoined(src, tables)
	}
	if err != nil {
		return nil, err
	}
	if err := o.applyMetric(src, d); err != nil {
		return nil, err
	}
	d.ForbidFrom = o.ForbidFrom
	in, err := d.Build(src, choices)
	if err != nil {
		return nil, err
	}
	if d.Name == "" {
		d.Name = text.UTF8(Stem(src.File))
	}
	return &File{
		Name: d.Name, Instance: in, NodeLabels: d.NodeLabels, ClusterLabels: d.ClusterLabels,
		Reading: strings.Join(src.Stated, "; "), Warnings: src.Warnings, others: d.Others, network: d.Network, junctions: d.Junctions,
	}, nil
}

// readJoined reads the nodes from src, and their costs from a second file.
func (o Options) readJoined(src *text.Source, tables shape.Options) (*draft.Draft, error) {
	if o.Costs != "" && o.Network != "" {
		return nil, src.Errorf(0, "give either --costs or --network, not both")
	}
	d, err := readDraft(src, o.Format, tables.For(shape.Stops))
	if err != nil {
		return nil, err
	}
	path, part, join := o.Costs, shape.Costs, d.JoinCosts
	if o.Network != "" {
		path, part, join = o.Network, shape.Links, d.JoinNetwork
	}
	return text.ReadFileIn(src.Context(), src.Dialect, path, func(costsSrc *text.Source) (*draft.Draft, error) {
		costs, err := readDraft(costsSrc, "", tables.For(part))
		if err != nil {
			return nil, err
		}
		err = join(src, costs, costsSrc)
		src.Stated, src.Warnings = append(src.Stated, costsSrc.Stated...), append(src.Warnings, costsSrc.Warnings...)
		return d, err
	})
}

// readDraft reads all of src.
func readDraft(src *text.Source, f Format, tables shape.Options) (d *draft.Draft, err error) {
	head := slices.Clone(src.Head)
	if f == "" {
		f = detect(src.Head, tables)
	}
	switch f {
	case CSV:
		d, err = shape.Read(src, tables)
	case JSON:
		d, err = jsonfile.Read(src, tables)
	case TSPLIB:
		d, err = tsplib.Read(src)
	case GLNS, Karapetyan:
		d, err = tsplib.ReadSimple(src, tsplib.Simple(f))
	case simple:
		d, err = tsplib.ReadSimple(src, "")
	default:
		return nil, src.Errorf(0, "unknown format %q: use tsplib, glns, karapetyan, csv or json", f)
	}
	if err == nil && f != CSV && f != JSON {
		d.Rounds, err = true, tables.RefuseColumns(src, "a file in this format")
	}
	return d, src.Finish(src.Foreign(head, err))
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
