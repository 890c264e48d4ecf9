// Package jsonfile reads instances and results from JSON: our own object, an
// array of records, GeoJSON, and a routing service's table.
package jsonfile

import (
	"bytes"
	"cmp"
	"slices"
	"strings"

	"github.com/myrmex-gtsp/myrmex/internal/files/draft"
	"github.com/myrmex-gtsp/myrmex/internal/files/shape"
	"github.com/myrmex-gtsp/myrmex/internal/files/table"
	"github.com/myrmex-gtsp/myrmex/internal/files/text"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// version is the "version" of an instance.
const version = 1

// metrics are the metrics that mean something without TSPLIB's rounding.
var metrics = []gtsp.Metric{gtsp.Euclidean, gtsp.Manhattan, gtsp.Maximum, gtsp.GreatCircle}

// reader reads an object, whose keys may come in any order. So it collects what
// each says, and makes sense of them at the end.
type reader struct {
	scanner
	draft.Draft
	options shape.Options

	lines   map[string]int // where each key stood
	unknown text.Mention   // the first key that is not ours

	metric     gtsp.Metric // as the file names it
	axes       int         // of the points that are arrays
	records    table.Records
	labels     []string
	matrices   map[string]*draft.MatrixBuilder
	clusters   clusterLists
	precedence []precedencePair
	routing    routingTable
	offGlobe   bool // some feature's coordinates cannot be degrees
}

// IsObject reports whether a file begins like a JSON object.
func IsObject(head []byte) bool { return bytes.HasPrefix(bytes.TrimSpace(head), []byte("{")) }

// IsInstance reports whether a file begins like an object, or an array of objects or arrays.
func IsInstance(head []byte) bool {
	rest, isArray := bytes.CutPrefix(bytes.TrimSpace(head), []byte("["))
	return IsObject(head) || isArray && bytes.IndexAny(bytes.TrimSpace(rest), "{[]") == 0
}

// Read reads an instance, or the part of one that o asks for.
func Read(src *text.Source, o shape.Options) (*draft.Draft, error) {
	r := &reader{scanner: scanner{text.NewScanner(src)}, options: o, lines: map[string]int{}, matrices: map[string]*draft.MatrixBuilder{}}
	if r.at('[') {
		return r.readArray()
	}
	if err := r.object(r.member); err != nil {
		return nil, err
	}
	if err := r.end(); err != nil {
		return nil, err
	}
	for _, step := range []func() error{r.checkKeys, r.settleNodes, r.settleCosts, r.settleLabels, r.settleClusters, r.settlePrecedence} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	return &r.Draft, nil
}

// readArray reads a file that is an array: of records, or of a matrix's rows.
func (r *reader) readArray() (*draft.Draft, error) {
	if !bytes.HasPrefix(bytes.TrimSpace(r.Rest[1:]), []byte("[")) {
		if err := cmp.Or(r.array(r.readRecord), r.end()); err != nil {
			return nil, err
		}
		if r.records.Len() == 0 {
			return nil, r.Errorf(1, "the array has no records")
		}
		return shape.ReadRows(r.Source, r.records.Reader(r.Source), r.options)
	}
	b, diagonal, err := r.readMatrix()
	if err != nil {
		return nil, r.Errorf(r.Line, `%w; write points as {"points": [...]}`, text.WithoutPlace(err))
	}
	if diagonal.Line > 0 {
		draft.WarnOfDiagonal(r.Source, diagonal)
	}
	r.AdoptMatrix(b)
	r.NodesAsClusters(b.Side)
	return &r.Draft, cmp.Or(r.end(), r.options.RefuseColumns(r.Source, "a matrix"))
}

func (r *reader) member(key string) (err error) {
	key = strings.ToLower(key)
	if r.lines[key] > 0 {
		return r.Errorf(r.Line, "the key %s appears twice", text.Quote(key))
	}
	r.lines[key] = r.Line
	switch key {
	case "version":
		return r.readVersion()
	case "name":
		r.Name, err = r.label()
		return err
	case "comment", "$schema":
		return r.skip(0)
	case "metric":
		return r.readMetric()
	case "points":
		return r.array(r.readPoint)
	case "matrix", "durations", "distances":
		r.matrices[key], _, err = r.readMatrix()
		return err
	case "clusters":
		return r.readClusters()
	case "precedence":
		return r.array(r.readPrecedence)
	case "labels":
		return r.array(r.readLabel)
	case "features":
		return r.array(r.readFeature)
	case "sources":
		return r.array(func() error { return r.readWaypoint(&r.routing.sources) })
	case "destinations":
		return r.array(func() error { return r.readWaypoint(&r.routing.destinations) })
	case "job", "tour":
		return r.Errorf(r.Line, "the key %s belongs to a result, not an instance", text.Quote(key))
	}
	if len(r.lines) > table.MaxColumns {
		return r.Errorf(r.Line, "there are more keys than the limit of %d", table.MaxColumns)
	}
	r.unknown.Note(r.Line, key)
	return r.skip(0)
}

// checkKeys refuses an unknown key in our own format, where it may state a
// constraint. Other programs' formats have many keys that do not concern us.
func (r *reader) checkKeys() error {
	if r.lines["features"] > 0 || r.lines["durations"] > 0 || r.lines["distances"] > 0 {
		return nil
	}
	for _, key := range []string{"sources", "destinations"} {
		if r.lines[key] > 0 {
			r.unknown.Note(r.lines[key], key)
		}
	}
	if r.unknown.Line == 0 {
		return nil
	}
	return r.Errorf(r.unknown.Line, "unknown key %s: use name, points, matrix, metric, clusters, labels and precedence; "+
		"or give GeoJSON's features, or a routing table's durations or distances", text.Quote(r.unknown.Text))
}

func (r *reader) readVersion() error {
	found, err := r.finiteNumber()
	if err == nil && found != version {
		return r.Errorf(r.Line, "unknown version %g (this release reads %d)", found, version)
	}
	return err
}

func (r *reader) readMetric() error {
	name, err := r.quoted()
	if r.metric = gtsp.Metric(strings.ToLower(name)); err == nil && !slices.Contains(metrics, r.metric) {
		return r.Errorf(r.Line, "unknown metric %s: use one of %q", text.Quote(name), metrics)
	}
	return err
}

func (r *reader) readLabel() error {
	if len(r.labels) == gtsp.MaxNodes {
		return draft.TooManyNodes(r.Source, r.Line)
	}
	r.Values++
	label, err := r.label()
	r.labels = append(r.labels, label)
	return err
}

// settleNodes reads the points that are objects, or the features, as a table.
func (r *reader) settleNodes() error {
	o := r.options
	switch {
	case r.lines["points"] > 0 && r.lines["features"] > 0:
		return r.Errorf(r.lines["features"], `give either "points" or "features"`)
	case r.records.Len() == 0 && r.lines["matrix"] == 0 && len(r.matrices) > 0:
		return o.RefuseColumns(r.Source, "a routing table", shape.Cost)
	case r.records.Len() == 0:
		return o.RefuseColumns(r.Source, "JSON without records")
	case r.lines["features"] > 0:
		o = r.withGeometry(o)
	}
	if o.Grouped = r.lines["clusters"] > 0; len(r.matrices) > 0 {
		o = o.For(shape.Stops)
	}
	d, err := shape.ReadRows(r.Source, r.records.Reader(r.Source), o)
	if err == nil {
		d.Name, d.ClustersLine = r.Name, r.ClustersLine
		r.Draft = *d
	}
	return err
}

func (r *reader) settleCosts() error {
	points, metric := max(r.lines["points"], r.lines["features"]), r.lines["metric"]
	switch {
	case points == 0 && len(r.matrices) == 0 && (r.options.Part != shape.Stops || r.labels == nil):
		return r.Errorf(1, `give either "points" or "matrix"`)
	case points == 0 && r.metric != "":
		return r.Errorf(metric, `a "metric" needs "points", not a "matrix"`)
	case r.Metric.Spherical() && r.metric != "" && r.metric != r.Metric:
		return r.Errorf(metric, "points with lat and lon take the metric %s, not %s", r.Metric, r.metric)
	case r.metric == gtsp.GreatCircle && (r.axes != 0 && r.axes != 2 || slices.ContainsFunc(r.Points, func(p gtsp.Point) bool { return p.Z != 0 }) || r.Coordinates != nil):
		return r.Errorf(points, "the metric %s takes two coordinates", r.metric)
	}
	r.Metric, r.CostsLine = cmp.Or(r.metric, r.Metric, gtsp.Euclidean), points
	if len(r.matrices) == 0 {
		return nil
	}
	key, err := r.chooseMatrix()
	if err != nil {
		return err
	}
	b := r.matrices[key]
	if points > 0 && r.Nodes() != b.Side {
		return r.Errorf(points, "there are %d points for a matrix of %d nodes", r.Nodes(), b.Side)
	}
	r.DrawOnly()
	r.AdoptMatrix(b)
	r.CostsLine = r.lines[key]
	return r.settleWaypoints()
}

func (r *reader) settleLabels() error {
	switch line := r.lines["labels"]; {
	case line == 0:
		return nil
	case r.NodeLabels != nil && !r.NamesAreRemarks:
		return r.Errorf(line, `give either "labels" or an "id" in each point`)
	case len(r.labels) != r.Nodes() && (r.Nodes() > 0 || r.options.Part != shape.Stops):
		return r.Errorf(line, "there are %d labels for %d nodes", len(r.labels), r.Nodes())
	}
	r.NodeLabels, r.NamesAreRemarks = r.labels, false
	return nil
}
