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
	return public(text.ReadFile(cmp.Or(o.Context, context.Background()), o.dialect(), path, o.read))
}

// Read reads an instance from r, which messages call name. It takes time and
// memory in proportion to what it reads. Any error is an *Error.
func Read(r io.Reader, name string, o Options) (*File, error) {
	return public(text.Read(cmp.Or(o.Context, context.Background()), o.dialect(), r, name, o.read))
}

func (o Options) dialect() text.Dialect {
	d := text.Dialect{Encoding: o.Encoding, IgnoreCase: o.IgnoreCase}
	if o.Decimal != "" {
		d.Decimal = o.Decimal[0]
	}
	return d
}

func (o Options) choices(src *text.Source) draft.Choices {
	c := draft.Choices{Directed: o.Directed, Scale: o.Scale, Fleet: o.Fleet}
	if o.Exact || o.Round {
		c.Exact = &o.Exact
	}
	switch cost, notNumber := strconv.ParseFloat(o.NoRoute, 64); {
	case o.Decimal != "" && o.Decimal != "." && o.Decimal != ",":
		src.Fail(0, "--decimal %s: it must be . or ,", o.Decimal)
	case o.Costs != "" && o.Network != "":
		src.Fail(0, "give either --costs or --network, not both")
	case strings.EqualFold(o.NoRoute, "none"):
		c.NoRoute = new(math.NaN())
	case notNumber == nil:
		c.NoRoute = &cost
	case o.NoRoute != "":
		src.Fail(0, "--no-route %s: it must be a number or none", o.NoRoute)
	}
	return c
}

func (o Options) read(src *text.Source) (*File, error) {
	choices := o.choices(src)
	columns, err := shape.ParseColumns(o.Columns)
	src.FailWith(0, err)
	tables := shape.Options{Columns: columns, Directed: o.Directed != nil && *o.Directed, Routed: gtsp.Terms{Fleet: o.Fleet}.Routed()}
	var d *draft.Draft
	if o.Costs == "" && o.Network == "" {
		d = o.readDraft(src, o.Format, tables, choices)
	} else {
		d = o.readDraft(src, o.Format, tables.For(shape.Stops), choices)
		src.Do(func() { o.joinCosts(src, d, tables, choices) })
	}
	if src.Failed() {
		return nil, src.Failure()
	}
	o.applyMetric(src, d)
	in := d.Build(src, choices)
	return &File{
		Name: cmp.Or(d.Name, text.UTF8(text.Stem(src.File))), Instance: in, NodeLabels: d.NodeLabels, ClusterLabels: d.ClusterLabels,
		Reading: strings.Join(src.Stated, "; "), Warnings: src.Warnings,
		rest: labels.Labels{Others: d.Others, Network: d.Network, Junctions: d.Junctions, StandIn: d.StandIn, Clock: d.Clock},
	}, src.Failure()
}

// joinCosts gives the nodes of d, which were read from src, their costs from a second file.
func (o Options) joinCosts(src *text.Source, d *draft.Draft, tables shape.Options, choices draft.Choices) {
	path, part := o.Costs, shape.Costs
	if o.Network != "" {
		path, part = o.Network, shape.Links
	}
	join := func(costsSrc *text.Source) (*draft.Draft, error) {
		costs := o.readDraft(costsSrc, "", tables.For(part), choices)
		if !costsSrc.Failed() {
			src.ReadAs("%s: %s", filepath.Base(path), cmp.Or(strings.Join(costsSrc.Stated, "; "), costs.Summary()))
			src.Warnings = append(src.Warnings, costsSrc.Warnings...)
			d.Join(src, costs, costsSrc, part == shape.Links)
		}
		return costs, costsSrc.Failure()
	}
	var err error
	if o.Second == nil {
		_, err = text.ReadFile(src.Context(), src.Dialect, path, join)
	} else {
		_, err = text.Read(src.Context(), src.Dialect, o.Second, path, join)
	}
	src.FailWith(0, err)
}

// readDraft reads all of src, and settles what its costs mean. It returns nil if src fails before that.
func (o Options) readDraft(src *text.Source, f string, tables shape.Options, choices draft.Choices) (d *draft.Draft) {
	head := slices.Clone(src.Head)
	if f == "" {
		f = detect(head, tables)
	}
	switch f {
	case "csv":
		d = shape.Read(src, tables)
	case "json":
		d = jsonfile.Read(src, tables)
	case "tsplib":
		d = tsplib.Read(src)
	case tsplib.GLNS, tsplib.Karapetyan, simple:
		d = tsplib.ReadSimple(src, f)
	default:
		src.Fail(0, "unknown format %q: use tsplib, glns, karapetyan, csv or json", f)
	}
	src.NameGCode(head)
	if src.Finish(nil) != nil {
		return nil
	}
	d.Rounds, d.ForbidFrom = f != "csv" && f != "json", o.ForbidFrom
	if d.Rounds {
		tables.RefuseColumns(src, "a file in this format")
	} else {
		src.Stated = slices.Insert(src.Stated, 0, d.Summary())
	}
	if tables.Part != shape.Stops {
		d.SettleCosts(src, choices, tables.Part == shape.Links)
	}
	return d
}

func (o Options) applyMetric(src *text.Source, d *draft.Draft) {
	switch {
	case o.Metric == "":
	case o.Metric != gtsp.Euclidean && o.Metric != gtsp.Manhattan && o.Metric != gtsp.Maximum:
		src.Fail(0, "unknown metric %q: use euclidean, manhattan or maximum", o.Metric)
	case d.Points == nil && d.Coordinates == nil && d.Strokes == nil:
		src.Fail(0, "--metric measures between coordinates, but here the costs are given")
	case d.Metric.Spherical():
		src.Fail(0, "--metric is for plane or joint coordinates, but these are latitudes and longitudes")
	case d.Rounds && d.Metric != o.Metric:
		src.Fail(0, "--metric is for tables and JSON; in a TSPLIB file, change EDGE_WEIGHT_TYPE")
	default:
		d.Metric = o.Metric
	}
}
