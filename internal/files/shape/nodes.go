package shape

import (
	"errors"
	"strings"

	"github.com/myrmex-gtsp/myrmex/internal/files/draft"
	"github.com/myrmex-gtsp/myrmex/internal/files/table"
	"github.com/myrmex-gtsp/myrmex/internal/files/text"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// nodeReader reads a table in which each row is a node: a point, a pose, a
// stroke, or a stop whose costs are in another file.
type nodeReader struct {
	*table.Reader
	src *text.Source
	draft.Draft

	// The columns in use, or -1.
	clusterColumn, idColumn, afterColumn, oneWayColumn int
	axes                                               *axes // nil if there are no coordinates
	onlyDrawn                                          bool  // the coordinates do not give the costs

	named   draft.NamedClusters
	after   []afterCell
	ignored *ignoredColumns
}

func readNodes(src *text.Source, t *table.Reader, c *columns, l *layout) (*draft.Draft, error) {
	r := &nodeReader{Reader: t, src: src, onlyDrawn: c.Part == Stops}
	if err := r.chooseColumns(c, l); err != nil {
		return nil, src.Errorf(t.Header.Line, "%w", err)
	}
	if err := r.Each(r.readRow); err != nil {
		return nil, err
	}
	if len(r.NodeLines) == 0 {
		return nil, src.Errorf(t.Header.Line, "there are no rows below the header")
	}
	if r.clusterColumn >= 0 {
		r.named.Fill(&r.Draft, src)
	} else {
		r.NodesAsClusters(len(r.NodeLines))
	}
	r.ignored.warn(src, len(r.Clusters))
	return &r.Draft, r.resolveAfter(c.Columns[After] != "")
}

func (r *nodeReader) chooseColumns(c *columns, l *layout) (err error) {
	r.clusterColumn, r.idColumn, r.afterColumn, r.oneWayColumn = c.use(Cluster), c.use(ID), c.use(After), -1
	if c.Grouped && r.afterColumn >= 0 {
		return errors.New(`beside "clusters", give the order as "precedence" and not as "after"`)
	}
	if l != nil {
		if r.axes, err = newAxes(c, l); err != nil {
			return err
		}
		r.Metric = metricOf(l)
	}
	if l.isStrokes() {
		r.oneWayColumn = c.use(OneWay)
	}
	r.ignored, err = watchIgnored(c)
	r.Others = table.NewKept(r.Header, r.ignored.all)
	return err
}

func (r *nodeReader) readRow() error {
	node := len(r.NodeLines)
	if node == gtsp.MaxNodes {
		return draft.TooManyNodes(r.src, r.Line)
	}
	r.NodeLines = draft.Push(r.NodeLines, int32(r.Line), 0)
	if err := r.readPosition(); err != nil && !r.onlyDrawn {
		return err
	} else if err != nil {
		r.src.Warnf(r.Line, "%v; the coordinates are only for drawing, so they are left out", text.WithoutPlace(err))
		r.axes, r.Points = nil, nil
	}
	cluster := node
	if r.clusterColumn >= 0 {
		name := r.Field(r.clusterColumn)
		if name == "" {
			return r.Missing(r.clusterColumn)
		}
		cluster = r.named.Add(name, r.Line)
	}
	if r.idColumn >= 0 {
		r.NodeLabels = draft.Push(r.NodeLabels, strings.Clone(r.Field(r.idColumn)), 0)
	}
	r.Others.Add(r.Row)
	r.noteAfter(cluster)
	r.ignored.see(r.Reader, cluster)
	return nil
}

func (r *nodeReader) readPosition() error {
	if r.axes == nil {
		return nil
	}
	values, err := r.axes.read(r.Reader)
	if err != nil {
		return err
	}
	if !r.axes.isStrokes() {
		return r.AddPosition(r.src, r.Line, values)
	}
	var stroke gtsp.Stroke
	stroke.From, stroke.To = ends(values)
	stroke.OneWay, err = readOneWay(r.Reader, r.oneWayColumn)
	r.Strokes = draft.Push(r.Strokes, stroke, 0)
	return err
}
