package format

import (
	"cmp"
	"slices"
	"strings"

	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// jsonMetrics are the metrics that mean something without TSPLIB's rounding.
var jsonMetrics = []gtsp.Metric{gtsp.Euclidean, gtsp.Manhattan, gtsp.Maximum, gtsp.GreatCircle}

type jsonReader struct {
	jsonScanner
	draft
	named namedClusters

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
type pointShape [roles]bool

func readJSON(src *source) (*draft, error) {
	r := &jsonReader{jsonScanner: jsonScanner{newScanner(src)}, lines: map[string]int{}}
	if err := r.object(r.member); err != nil {
		return nil, err
	}
	if r.more() {
		return nil, r.expected("the end of the file")
	}
	if err := cmp.Or(r.settleCosts(), r.settleClusters(), r.settleLabels()); err != nil {
		return nil, err
	}
	return &r.draft, nil
}

func (r *jsonReader) member(key string) (err error) {
	key = strings.ToLower(key)
	if r.lines[key] > 0 {
		return r.errorf(r.line, "the key %s appears twice", quote(key))
	}
	r.lines[key] = r.line
	switch key {
	case "version":
		return r.readVersion()
	case "name":
		r.name, err = r.label()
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
		return r.errorf(r.line, "the key %s belongs to a result, not an instance", quote(key))
	}
	return r.errorf(r.line, "unknown key %s: use name, points or matrix, metric, clusters and labels", quote(key))
}

func (r *jsonReader) readVersion() error {
	version, err := r.finiteNumber()
	if err == nil && version != jsonVersion {
		return r.errorf(r.line, "unknown version %g (this release reads %d)", version, jsonVersion)
	}
	return err
}

func (r *jsonReader) readMetric() error {
	name, err := r.quoted()
	if r.metric = gtsp.Metric(strings.ToLower(name)); err == nil && !slices.Contains(jsonMetrics, r.metric) {
		return r.errorf(r.line, "unknown metric %s: use one of %q", quote(name), jsonMetrics)
	}
	return err
}

func (r *jsonReader) readLabel() error {
	if len(r.nodeLabels) == gtsp.MaxNodes {
		return tooManyNodes(r.source, r.line)
	}
	r.values++
	label, err := r.label()
	r.nodeLabels = append(r.nodeLabels, label)
	return err
}

// jsonPoint is a point as it is being read.
type jsonPoint struct {
	shape pointShape
	at    [3]float64
}

func (r *jsonReader) readPoint() error {
	var (
		p   jsonPoint
		err error
	)
	line := r.line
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
		planar := p.shape[roleX] && p.shape[roleY] && !p.shape[roleLatitude] && !p.shape[roleLongitude]
		spherical := p.shape[roleLatitude] && p.shape[roleLongitude] && !slices.Contains(p.shape[roleX:roleZ+1], true)
		if spherical {
			r.Metric = gtsp.GreatCircle
		} else if !planar {
			return r.errorf(line, "a point needs either x and y, or lat and lon")
		}
	}
	if p.shape != r.shape {
		return r.errorf(line, "point %d has other keys or coordinates than point 1", len(r.Points)+1)
	}
	return r.addPoint(r.source, line, p.at)
}

func (r *jsonReader) readNextAxis(p *jsonPoint) (err error) {
	axis := slices.Index(p.shape[:len(p.at)], false)
	if axis < 0 {
		return r.errorf(r.line, "a point has at most %d coordinates", len(p.at))
	}
	p.shape[axis] = true
	p.at[axis], err = r.finiteNumber()
	return err
}

func (r *jsonReader) readPointKey(p *jsonPoint, key string) (err error) {
	role, known := roleOf(strings.ToLower(key))
	if !known {
		return r.errorf(r.line, "unknown key %s in a point: use x, y and z or lat and lon, cluster and id", quote(key))
	}
	if p.shape[role] {
		return r.errorf(r.line, "the key %s gives the point a second %s", quote(key), roleNames[role][0])
	}
	p.shape[role] = true
	var label string
	switch role {
	case roleCluster:
		label, err = r.label()
		r.named.add(label, r.line)
	case roleID:
		label, err = r.label()
		r.pointIDs = append(r.pointIDs, label)
	case roleLatitude, roleLongitude:
		p.at[role-roleLatitude], err = r.finiteNumber()
	default:
		p.at[role], err = r.finiteNumber()
	}
	return err
}

// readMatrix learns the matrix's side from its first row.
func (r *jsonReader) readMatrix() error {
	var (
		b    *matrixBuilder
		row  []float64
		rows int
	)
	readCost := func() error {
		if len(row) == gtsp.MaxMatrixNodes {
			return r.errorf(r.line, "the matrix has more nodes than the limit of %d", gtsp.MaxMatrixNodes)
		}
		cost, err := r.cost()
		row = append(row, cost)
		return err
	}
	err := r.array(func() error {
		line := r.line
		row = row[:0]
		if err := r.array(readCost); err != nil {
			return err
		}
		if rows++; b == nil {
			r.matrixSide, b = len(row), newMatrixBuilder(len(row), fullMatrix)
		}
		if len(row) != b.side || rows > b.side {
			return r.errorf(line, "the matrix is not square: row %d has %d costs, and row 1 has %d", rows, len(row), b.side)
		}
		for _, cost := range row {
			b.add(cost, line)
		}
		return nil
	})
	if err != nil {
		return err
	}
	if rows == 0 || rows < r.matrixSide {
		return r.errorf(r.line, "the matrix has %d rows for its %d columns", rows, r.matrixSide)
	}
	r.adoptMatrix(b)
	return nil
}

// readClusters reads lists of nodes, in an array or by name in an object.
func (r *jsonReader) readClusters() error {
	readCluster := func() error {
		r.clusterLines = append(r.clusterLines, r.line)
		members, err := r.nodes()
		if r.listed += max(1, len(members)); r.listed > gtsp.MaxNodes {
			return tooManyNodes(r.source, r.line)
		}
		r.Clusters = append(r.Clusters, members)
		return err
	}
	if r.clustersLine = r.line; !r.at('{') {
		return r.array(readCluster)
	}
	seen := map[string]bool{}
	return r.object(func(name string) error {
		if seen[name] {
			return r.errorf(r.line, "the cluster %s appears twice", quote(name))
		}
		seen[name], r.clusterLabels = true, append(r.clusterLabels, name)
		return readCluster()
	})
}

func (r *jsonReader) settleCosts() error {
	points, matrix := r.lines["points"], r.lines["matrix"]
	switch {
	case (points > 0) == (matrix > 0):
		return r.errorf(max(1, matrix), `give either "points" or "matrix"`)
	case matrix > 0 && r.metric != "":
		return r.errorf(r.lines["metric"], `a "metric" needs "points", not a "matrix"`)
	case r.Metric != "" && r.metric != "" && r.metric != r.Metric:
		return r.errorf(r.lines["metric"], "points with lat and lon take the metric %s, not %s", r.Metric, r.metric)
	case r.metric == gtsp.GreatCircle && r.shape[roleZ]:
		return r.errorf(points, "the metric %s takes two coordinates, not three", r.metric)
	}
	r.Metric, r.Exact, r.costsLine = cmp.Or(r.metric, r.Metric, gtsp.Euclidean), true, max(points, matrix)
	return nil
}

func (r *jsonReader) settleClusters() error {
	switch {
	case r.shape[roleCluster] && r.clustersLine > 0:
		return r.errorf(r.clustersLine, `give either "clusters" or a "cluster" in each point`)
	case r.shape[roleCluster]:
		r.named.fill(&r.draft, r.source)
	case r.clustersLine == 0:
		r.warnf(0, `there are no "clusters", so every node is its own`)
		r.nodesAsClusters(max(len(r.Points), r.matrixSide))
	}
	return nil
}

func (r *jsonReader) settleLabels() error {
	line, nodes := r.lines["labels"], max(len(r.Points), r.matrixSide)
	switch {
	case line == 0:
		r.nodeLabels = r.pointIDs
	case r.shape[roleID]:
		return r.errorf(line, `give either "labels" or an "id" in each point`)
	case len(r.nodeLabels) != nodes:
		return r.errorf(line, "there are %d labels for %d nodes", len(r.nodeLabels), nodes)
	}
	return nil
}
