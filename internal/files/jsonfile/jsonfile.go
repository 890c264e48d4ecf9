// Package jsonfile reads instances and results from JSON: our own object,
// records, GeoJSON, and a routing service's table.
package jsonfile

import (
	"bytes"
	"cmp"
	"regexp"
	"slices"
	"strings"
	"sync"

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
	// unknown is the first key that is not ours, and constraint the first such that no routing service has.
	unknown, constraint text.Mention

	metric         gtsp.Metric // as the file names it
	axes           int         // of the points that are arrays
	records        *table.Records
	labels         []string
	matrices       map[string]*draft.MatrixBuilder
	unevenDiagonal bool
	routing        routingTable

	terms terms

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
func Read(src *text.Source, o shape.Options) *draft.Draft {
	keys, head := TopKeys(src.Head), slices.Clone(src.Head)
	r := &reader{decoder: newDecoder(src), options: o, keyLines: map[string]int{}, records: table.NewRecords(nil), matrices: map[string]*draft.MatrixBuilder{}}
	r.terms.lists = map[shape.Role][]string{}
	own := keys["points"] || keys["matrix"] || keys["labels"] || keys["durations"] || keys["distances"]
	switch {
	case keys["features"] || keys["type"] && !own && regexp.MustCompile(`"(Feature|Point|MultiPoint|\w+Collection|Topology)"`).Match(head):
		r.readGeoJSON()
	case !IsObject(head) && !bytes.HasPrefix(bytes.TrimLeft(bytes.Replace(head, []byte("["), nil, 1), blanks), []byte("[")),
		IsObject(head) && !own && regexp.MustCompile(`\}\s*\{`).Match(head):
		r.eachObject(func() { r.readRecord(false) })
		r.Do(func() { r.readTable(o) })
	default:
		r.readOwn(head)
		r.Do(r.checkKeys, r.settleNodes, r.settleCosts, r.settleMatrix, r.settleLabels, r.settleClusters, r.settlePrecedence, r.settleTerms)
	}
	return &r.Draft
}

// readOwn reads our object or a routing service's, or an array of arrays as one of its members.
func (r *reader) readOwn(head []byte) {
	switch {
	case !r.at('['):
		for key := range r.members() {
			r.readMember(strings.ToLower(key))
		}
	case regexp.MustCompile(`^\s*\[(\s*\[[^][,]+,[^][,]+\]\s*,){3}`).Match(head): // four rows or more of two numbers
		r.readMember("points")
	default:
		r.readMember("matrix")
		if b := r.matrices["matrix"]; b != nil && b.Side <= 4 && b.Seen == b.Due && r.unevenDiagonal {
			r.Decide(1, "the diagonal is not 0",
				text.Reading{Means: "this is a matrix", Settle: `write {"matrix": ...}`}, text.Reading{Means: "the rows are points", Settle: `write {"points": ...}`})
		}
	}
	if r.more() {
		r.fail("expected the end of the file, but found %s", text.Quote(r.value()))
	}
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
		if r.readTerm(key) {
			return
		}
		r.unknown.Note(r.line(), key)
		if constraintKey().MatchString(key) {
			r.constraint.Note(r.line(), key)
		}
		r.readRouting(key)
	}
}

var constraintKey = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^sets?$|group|cluster|preced|window|demand|capacit|vehicle|prize|pickup|fixed|forbid`)
})

// checkKeys refuses an unknown key in our own format, where it may state a
// constraint. Other programs' formats have many keys that do not concern us.
func (r *reader) checkKeys() {
	switch {
	case r.unknown.Line == 0 || r.Measured && r.constraint.Line == 0:
	case r.Measured:
		r.CannotKeep(r.constraint.Line, "the key "+text.Quote(r.constraint.Text)+" may state a constraint", `delete it; groups belong under "clusters"`)
	case r.routing.complaint != "" && r.keyLines["points"]+r.keyLines["matrix"] == 0:
		r.Fail(0, "this is a routing service's error reply, and has no matrix: %.200q", r.routing.complaint)
	default:
		r.Fail(r.unknown.Line, "unknown key %s: use name, points, matrix, metric, clusters, labels, precedence, "+
			"vehicles, capacity, max_route, objective, speed, demand, stop_cost, earliest, latest, service and prize; "+
			"or give GeoJSON's features, or a routing table's durations or distances", text.Quote(r.unknown.Text))
	}
}

// settleNodes reads the points that are objects as a table.
func (r *reader) settleNodes() {
	r.options.Grouped, r.options.Routed = r.keyLines["clusters"] > 0, r.options.Routed || r.terms.routed()
	switch {
	case r.records.Len() == 0 && r.Measured:
		r.options.RefuseColumns(r.Source, "a routing table", shape.Cost)
	case r.records.Len() == 0:
		r.options.RefuseColumns(r.Source, "JSON without records")
	case len(r.matrices) > 0:
		r.readTable(r.options.For(shape.Stops))
	default:
		r.readTable(r.options)
	}
}

func (r *reader) settleCosts() {
	points, metric := r.keyLines["points"], r.keyLines["metric"]
	switch {
	case points == 0 && len(r.matrices) == 0 && (r.options.Part != shape.Stops || r.labels == nil):
		r.Fail(1, `give either "points" or "matrix"`)
	case points == 0 && r.metric != "":
		r.Fail(metric, `a "metric" needs "points", not a "matrix"`)
	case r.Metric.Spherical() && r.metric != "" && r.metric != r.Metric:
		r.Fail(metric, "points with lat and lon take the metric %s, not %s", r.Metric, r.metric)
	case r.metric == gtsp.GreatCircle && (r.axes == 1 || r.Coordinates != nil):
		r.Fail(points, "the metric %s takes a latitude, a longitude and perhaps a height", r.metric)
	}
	r.Metric, r.CostsLine = cmp.Or(r.metric, r.Metric, gtsp.Euclidean), cmp.Or(r.keyLines["matrix"], points)
}

func (r *reader) settleLabels() {
	switch line := r.keyLines["labels"]; {
	case line == 0:
	case r.NodeLabels != nil && !r.NamesAreRemarks:
		r.Fail(line, `give either "labels" or an "id" in each point`)
	case len(r.labels) != r.Nodes() && (r.Nodes() > 0 || r.options.Part != shape.Stops):
		r.Fail(line, "there are %d labels for %d nodes", len(r.labels), r.Nodes())
	default:
		r.NodeLabels, r.NamesAreRemarks = r.labels, false
	}
}
