// Package jsonfile reads instances and results from JSON: our own object,
// records, GeoJSON, and a routing service's table.
package jsonfile

import (
	"bytes"
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/myrmex-gtsp/myrmex/internal/files/draft"
	"github.com/myrmex-gtsp/myrmex/internal/files/shape"
	"github.com/myrmex-gtsp/myrmex/internal/files/table"
	"github.com/myrmex-gtsp/myrmex/internal/files/text"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// version is the "version" of an instance.
const version = "1"

const blanks = " \t\r\n" + string(recordSeparator)

// metrics are the metrics that mean something without TSPLIB's rounding.
var metrics = []gtsp.Metric{gtsp.Euclidean, gtsp.Manhattan, gtsp.Maximum, gtsp.GreatCircle}

// reader reads an object, whose keys may come in any order. So it collects what
// each says, and makes sense of them at the end.
type reader struct {
	*decoder
	draft.Draft
	options shape.Options

	keyLines map[string]int
	unknown  text.Mention // the first key that is not ours

	metric         gtsp.Metric // as the file names it
	axes           int         // of the points that are arrays
	records        *table.Records
	labels         []string
	matrices       map[string]*draft.MatrixBuilder
	unevenDiagonal bool
	routing        routingTable

	listed, precedence references
	clusterNames       []string
	byNumber           bool
}

// IsObject reports whether a file begins like a JSON object.
func IsObject(head []byte) bool { return bytes.HasPrefix(bytes.TrimLeft(head, blanks), []byte("{")) }

// IsInstance reports whether a file begins like an object, or an array of objects or arrays.
func IsInstance(head []byte) bool {
	rest, isArray := bytes.CutPrefix(bytes.TrimSpace(head), []byte("["))
	return IsObject(head) || isArray && bytes.IndexAny(bytes.TrimSpace(rest), "{[]") == 0
}

// Read reads an instance, or the part of one that o asks for.
func Read(src *text.Source, o shape.Options) (*draft.Draft, error) {
	keys, head := TopKeys(src.Head), slices.Clone(src.Head)
	r := &reader{decoder: newDecoder(src), options: o, keyLines: map[string]int{}, records: table.NewRecords(nil), matrices: map[string]*draft.MatrixBuilder{}}
	own := keys["points"] || keys["matrix"] || keys["labels"] || keys["durations"] || keys["distances"]
	switch {
	case keys["features"] || keys["type"] && !own && regexp.MustCompile(`"(Feature|Point|MultiPoint|\w+Collection|Topology)"`).Match(head):
		return r.readGeoJSON()
	case !IsObject(head) && !bytes.HasPrefix(bytes.TrimLeft(bytes.Replace(head, []byte("["), nil, 1), blanks), []byte("[")),
		IsObject(head) && !own && regexp.MustCompile(`\}\s*\{`).Match(head):
		return r.readRecords()
	case !r.at('['):
		for key := range r.members() {
			r.readMember(strings.ToLower(key))
		}
	case regexp.MustCompile(`^\s*\[(\s*\[[^][,]+,[^][,]+\]\s*,){3}`).Match(head): // four rows or more of two numbers
		r.readMember("points")
	default:
		r.readMember("matrix")
		r.settleBareMatrix()
	}
	if r.more() {
		r.fail("expected the end of the file, but found %s", text.Quote(r.value()))
	}
	for _, step := range []func() error{r.Failure, r.checkKeys, r.settleNodes, r.settleCosts, r.settleLabels, r.settleClusters, r.settlePrecedence} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	return &r.Draft, nil
}

func (r *reader) readMember(key string) {
	switch {
	case r.keyLines[key] > 0:
		r.fail("the key %s appears twice", text.Quote(key))
	case len(r.keyLines) == table.MaxKeys:
		r.fail("there are more keys than the limit of %d", table.MaxKeys)
	}
	r.keyLines[key] = r.line()
	switch key {
	case "version":
		if found := r.scalar(); draft.NameKey(found, false) != version {
			r.fail("unknown version %.20q (this release reads %s)", found, version)
		}
	case "name":
		r.Name = text.UTF8(r.scalar())
	case "comment", "$schema":
		r.skip()
	case "metric":
		r.metric = gtsp.Metric(strings.ToLower(r.scalar()))
		if !slices.Contains(metrics, r.metric) {
			r.fail("unknown metric %s: use one of %q", text.Quote(string(r.metric)), metrics)
		}
	case "points":
		for range r.elements() {
			r.readPoint()
		}
	case "matrix":
		r.readMatrix(key)
	case "clusters":
		r.readClusters()
	case "precedence":
		r.readPrecedence()
	case "by_number":
		r.byNumber = r.flag()
	case "labels":
		r.labels = perNode(r.decoder, r.label)
	case "job", "tour":
		r.fail("the key %s belongs to a result, not an instance", text.Quote(key))
	default:
		r.unknown.Note(r.line(), key)
		r.readRouting(key)
	}
}

// checkKeys refuses an unknown key in our own format, where it may state a
// constraint. Other programs' formats have many keys that do not concern us.
func (r *reader) checkKeys() error {
	switch {
	case r.unknown.Line == 0 || r.Measured:
		return nil
	case r.routing.complaint != "" && r.keyLines["points"]+r.keyLines["matrix"] == 0:
		return r.Errorf(0, "this is a routing service's error reply, and has no matrix: %.200q", r.routing.complaint)
	}
	return r.Errorf(r.unknown.Line, "unknown key %s: use name, points, matrix, metric, clusters, labels and precedence; "+
		"or give GeoJSON's features, or a routing table's durations or distances", text.Quote(r.unknown.Text))
}

// settleNodes reads the points that are objects as a table.
func (r *reader) settleNodes() error {
	o := r.options
	switch {
	case r.records.Len() == 0 && r.Measured:
		return o.RefuseColumns(r.Source, "a routing table", shape.Cost)
	case r.records.Len() == 0:
		return o.RefuseColumns(r.Source, "JSON without records")
	}
	o.Grouped = r.keyLines["clusters"] > 0
	if len(r.matrices) > 0 {
		o = o.For(shape.Stops)
	}
	d, err := shape.ReadRows(r.Source, r.records.Reader(r.Source), o)
	if err == nil {
		d.Name, d.Measured, d.Diagonal = r.Name, r.Measured, r.Diagonal
		r.Draft = *d
	}
	return err
}

func (r *reader) settleCosts() error {
	points, metric := r.keyLines["points"], r.keyLines["metric"]
	switch {
	case points == 0 && len(r.matrices) == 0 && (r.options.Part != shape.Stops || r.labels == nil):
		return r.Errorf(1, `give either "points" or "matrix"`)
	case points == 0 && r.metric != "":
		return r.Errorf(metric, `a "metric" needs "points", not a "matrix"`)
	case r.Metric.Spherical() && r.metric != "" && r.metric != r.Metric:
		return r.Errorf(metric, "points with lat and lon take the metric %s, not %s", r.Metric, r.metric)
	case r.metric == gtsp.GreatCircle && (r.axes == 1 || r.Coordinates != nil):
		return r.Errorf(points, "the metric %s takes a latitude, a longitude and perhaps a height", r.metric)
	}
	r.Metric, r.CostsLine = cmp.Or(r.metric, r.Metric, gtsp.Euclidean), cmp.Or(r.keyLines["matrix"], points)
	if len(r.matrices) == 0 {
		return nil
	}
	b, err := r.chooseMatrix()
	if err != nil {
		return err
	}
	if points > 0 && r.Nodes() != b.Side {
		return r.Errorf(points, "there are %d points for a matrix of %d nodes", r.Nodes(), b.Side)
	}
	r.DrawOnly()
	r.AdoptMatrix(b)
	return cmp.Or(r.Failure(), r.settleWaypoints(b.Side))
}

func (r *reader) settleLabels() error {
	switch line := r.keyLines["labels"]; {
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
