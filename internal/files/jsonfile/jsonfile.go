// Package jsonfile reads instances from JSON.
package jsonfile

import (
	"bytes"
	"cmp"
	"slices"
	"strings"

	"github.com/myrmex-gtsp/myrmex/internal/files/draft"
	"github.com/myrmex-gtsp/myrmex/internal/files/shape"
	"github.com/myrmex-gtsp/myrmex/internal/files/text"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// Version is the "version" of an instance.
const Version = 1

// jsonMetrics are the metrics that mean something without TSPLIB's rounding.
var jsonMetrics = []gtsp.Metric{gtsp.Euclidean, gtsp.Manhattan, gtsp.Maximum, gtsp.GreatCircle}

type reader struct {
	scanner
	draft.Draft
	named draft.NamedClusters

	lines map[string]int // where each key stood
	// metric is the one that the file names; the draft's is the one its points imply.
	metric gtsp.Metric
	// shape says what the first point has, as every other must.
	shape      pointShape
	pointIDs   []string
	matrixSide int
	listed     int // the nodes in "clusters" so far
}

// pointShape says which roles a point fills.
type pointShape [shape.Roles]bool

// Read reads an instance.
func Read(src *text.Source) (*draft.Draft, error) {
	r := &reader{scanner: scanner{text.NewScanner(src)}, lines: map[string]int{}}
	if err := r.object(r.member); err != nil {
		return nil, err
	}
	if r.More() {
		return nil, r.Expected("the end of the file")
	}
	if err := cmp.Or(r.settleCosts(), r.settleClusters(), r.settleLabels()); err != nil {
		return nil, err
	}
	return &r.Draft, nil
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
	case "matrix":
		return r.readMatrix()
	case "clusters":
		return r.readClusters()
	case "labels":
		return r.array(r.readLabel)
	case "job", "tour":
		return r.Errorf(r.Line, "the key %s belongs to a result, not an instance", text.Quote(key))
	}
	return r.Errorf(r.Line, "unknown key %s: use name, points or matrix, metric, clusters and labels", text.Quote(key))
}

func (r *reader) readVersion() error {
	version, err := r.finiteNumber()
	if err == nil && version != Version {
		return r.Errorf(r.Line, "unknown version %g (this release reads %d)", version, Version)
	}
	return err
}

func (r *reader) readMetric() error {
	name, err := r.quoted()
	if r.metric = gtsp.Metric(strings.ToLower(name)); err == nil && !slices.Contains(jsonMetrics, r.metric) {
		return r.Errorf(r.Line, "unknown metric %s: use one of %q", text.Quote(name), jsonMetrics)
	}
	return err
}

func (r *reader) readLabel() error {
	if len(r.NodeLabels) == gtsp.MaxNodes {
		return draft.TooManyNodes(r.Source, r.Line)
	}
	r.Values++
	label, err := r.label()
	r.NodeLabels = append(r.NodeLabels, label)
	return err
}

// jsonPoint is a point as it is being read.
type jsonPoint struct {
	shape pointShape
	at    [3]float64
}

func (r *reader) readPoint() error {
	var (
		p   jsonPoint
		err error
	)
	line := r.Line
	if r.at('[') {
		err = r.array(func() error { return r.readNextAxis(&p) })
	} else {
		err = r.object(func(key string) error { return r.readPointKey(&p, key) })
	}
	if err != nil {
		return err
	}
	if len(r.Points) == 0 {
		r.shape = p.shape
		planar := p.shape[shape.X] && p.shape[shape.Y] && !p.shape[shape.Latitude] && !p.shape[shape.Longitude]
		spherical := p.shape[shape.Latitude] && p.shape[shape.Longitude] && !slices.Contains(p.shape[shape.X:shape.Z+1], true)
		if spherical {
			r.Metric = gtsp.GreatCircle
		} else if !planar {
			return r.Errorf(line, "a point needs either x and y, or lat and lon")
		}
	}
	if p.shape != r.shape {
		return r.Errorf(line, "point %d has other keys or coordinates than point 1", len(r.Points)+1)
	}
	return r.AddPoint(r.Source, line, p.at)
}

func (r *reader) readNextAxis(p *jsonPoint) (err error) {
	axis := slices.Index(p.shape[:len(p.at)], false)
	if axis < 0 {
		return r.Errorf(r.Line, "a point has at most %d coordinates", len(p.at))
	}
	p.shape[axis] = true
	p.at[axis], err = r.finiteNumber()
	return err
}

func (r *reader) readPointKey(p *jsonPoint, key string) (err error) {
	role, known := shape.RoleOf(strings.ToLower(key))
	if !known {
		return r.Errorf(r.Line, "unknown key %s in a point: use x, y and z or lat and lon, cluster and id", text.Quote(key))
	}
	if p.shape[role] {
		return r.Errorf(r.Line, "the key %s gives the point a second %s", text.Quote(key), role)
	}
	p.shape[role] = true
	var label string
	switch role {
	case shape.Cluster:
		label, err = r.label()
		r.named.Add(label, r.Line)
	case shape.ID:
		label, err = r.label()
		r.pointIDs = append(r.pointIDs, label)
	case shape.Latitude, shape.Longitude:
		p.at[role-shape.Latitude], err = r.finiteNumber()
	default:
		p.at[role], err = r.finiteNumber()
	}
	return err
}

// readMatrix learns the matrix's side from its first row.
func (r *reader) readMatrix() error {
	var (
		b    *draft.MatrixBuilder
		row  []float64
		rows int
	)
	readCost := func() error {
		if len(row) == gtsp.MaxMatrixNodes {
			return r.Errorf(r.Line, "the matrix has more nodes than the limit of %d", gtsp.MaxMatrixNodes)
		}
		cost, err := r.cost()
		row = append(row, cost)
		return err
	}
	err := r.array(func() error {
		line := r.Line
		row = row[:0]
		if err := r.array(readCost); err != nil {
			return err
		}
		if rows++; b == nil {
			r.matrixSide, b = len(row), draft.NewMatrixBuilder(len(row), draft.FullMatrix)
		}
		if len(row) != b.Side || rows > b.Side {
			return r.Errorf(line, "the matrix is not square: row %d has %d costs, and row 1 has %d", rows, len(row), b.Side)
		}
		for _, cost := range row {
			b.Add(cost, line)
		}
		return nil
	})
	if err != nil {
		return err
	}
	if rows == 0 || rows < r.matrixSide {
		return r.Errorf(r.Line, "the matrix has %d rows for its %d columns", rows, r.matrixSide)
	}
	r.AdoptMatrix(b)
	return nil
}

// readClusters reads lists of nodes, in an array or by name in an object.
func (r *reader) readClusters() error {
	readCluster := func() error {
		r.ClusterLines = append(r.ClusterLines, r.Line)
		members, err := r.nodes()
		if r.listed += max(1, len(members)); r.listed > gtsp.MaxNodes {
			return draft.TooManyNodes(r.Source, r.Line)
		}
		r.Clusters = append(r.Clusters, members)
		return err
	}
	if r.ClustersLine = r.Line; !r.at('{') {
		return r.array(readCluster)
	}
	seen := map[string]bool{}
	return r.object(func(name string) error {
		if seen[name] {
			return r.Errorf(r.Line, "the cluster %s appears twice", text.Quote(name))
		}
		seen[name], r.ClusterLabels = true, append(r.ClusterLabels, name)
		return readCluster()
	})
}

func (r *reader) settleCosts() error {
	points, matrix := r.lines["points"], r.lines["matrix"]
	switch {
	case (points > 0) == (matrix > 0):
		return r.Errorf(max(1, matrix), `give either "points" or "matrix"`)
	case matrix > 0 && r.metric != "":
		return r.Errorf(r.lines["metric"], `a "metric" needs "points", not a "matrix"`)
	case r.Metric != "" && r.metric != "" && r.metric != r.Metric:
		return r.Errorf(r.lines["metric"], "points with lat and lon take the metric %s, not %s", r.Metric, r.metric)
	case r.metric == gtsp.GreatCircle && r.shape[shape.Z]:
		return r.Errorf(points, "the metric %s takes two coordinates, not three", r.metric)
	}
	r.Metric, r.Exact, r.CostsLine = cmp.Or(r.metric, r.Metric, gtsp.Euclidean), true, max(points, matrix)
	return nil
}

func (r *reader) settleClusters() error {
	switch {
	case r.shape[shape.Cluster] && r.ClustersLine > 0:
		return r.Errorf(r.ClustersLine, `give either "clusters" or a "cluster" in each point`)
	case r.shape[shape.Cluster]:
		r.named.Fill(&r.Draft, r.Source)
	case r.ClustersLine == 0:
		r.Warnf(0, `there are no "clusters", so every node is its own`)
		r.NodesAsClusters(max(len(r.Points), r.matrixSide))
	}
	return nil
}

func (r *reader) settleLabels() error {
	line, nodes := r.lines["labels"], max(len(r.Points), r.matrixSide)
	switch {
	case line == 0:
		r.NodeLabels = r.pointIDs
	case r.shape[shape.ID]:
		return r.Errorf(line, `give either "labels" or an "id" in each point`)
	case len(r.NodeLabels) != nodes:
		return r.Errorf(line, "there are %d labels for %d nodes", len(r.NodeLabels), nodes)
	}
	return nil
}

// IsObject reports whether a file begins like a JSON object.
func IsObject(head []byte) bool { return bytes.HasPrefix(bytes.TrimSpace(head), []byte("{")) }

// ReadTour reads the tour of a result.
func ReadTour(src *text.Source) (tour gtsp.Tour, err error) {
	j := scanner{text.NewScanner(src)}
	err = j.object(func(key string) (err error) {
		if key == "tour" {
			tour, err = j.nodes()
			return err
		}
		return j.skip(0)
	})
	return tour, err
}
