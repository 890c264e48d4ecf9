package shape

import (
	"fmt"
	"slices"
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
	*columns
	draft.Draft

	idColumn int   // or -1
	axes     *axes // nil if there are no coordinates
	ways     *ways // nil but for strokes
	// groupings has the column that gives the clusters, and then any that are named as if they did.
	groupings []*grouping
	orders    []*orderColumn
	terms     *termReader
	others    []int // the columns that a result repeats
}

// grouping is how one column groups the rows.
type grouping struct {
	column int
	names  draft.Names
	ofNode []int32
}

func readNodes(c *columns, l *layout) *draft.Draft {
	r := &nodeReader{Reader: c.table, columns: c}
	r.chooseColumns(l)
	c.src.Do(func() { c.eachRow(r.readRow) }, r.settleClusters, r.settleTotal, r.terms.settle)
	for _, o := range r.orders {
		r.resolve(o)
	}
	return &r.Draft
}

func (r *nodeReader) chooseColumns(l *layout) {
	r.idColumn = r.use(ID)
	if l != nil {
		r.axes, r.Metric, r.Small = newAxes(r.columns, l), l.metric(), l.spherical
	}
	if l.isStrokes() && r.Part == Stops {
		r.fail("strokes cannot take their costs from --costs or --network")
	} else if l.isStrokes() {
		r.ways = newWays(r.columns)
	}
	for _, role := range []Role{After, Before} {
		if r.has(role) && r.Grouped {
			r.fail(`beside "clusters", give the order as "precedence" and not as %q`, role)
		} else if r.has(role) {
			r.orders, r.others = append(r.orders, &orderColumn{role: role, column: r.use(role)}), append(r.others, r.use(role))
		}
	}
	if r.has(Cluster) {
		r.groupings = []*grouping{{column: r.use(Cluster), names: draft.Names{Loose: r.src.Loose()}}}
	}
	r.terms = newTermReader(r.columns, &r.Draft)
	r.others = append(r.others, r.terms.use()...)
	ignored := r.ignored()
	for _, column := range ignored {
		if _, chosen := r.Columns[Cluster]; !chosen && RoleOf(r.Names[column]) == Cluster {
			r.groupings = append(r.groupings, &grouping{column: column, names: draft.Names{Loose: r.src.Loose()}})
		}
	}
	if ignored != nil {
		r.src.Warnf(r.header.Line, "the tour does not depend on %s%s", r.describe(ignored...), r.adviceOn(ignored))
	}
	r.others = slices.Sorted(slices.Values(append(r.others, ignored...)))
	var titles []string
	for _, column := range r.others {
		titles = append(titles, r.Titles[column])
	}
	if titles != nil {
		r.Others = table.NewRecords(titles)
	}
}

// adviceOn names a column of notes whose repeats suggest clusters, if the table has none, or the flag that demands need.
func (r *nodeReader) adviceOn(ignored []int) string {
	if r.has(Demand) && !r.used[Demand] {
		return "; to limit the demand on a route, add --capacity"
	}
	_, chosen := r.Columns[Cluster]
	for _, column := range ignored {
		values := r.cellsOf(column)
		distinct := len(slices.Compact(slices.Sorted(slices.Values(values))))
		if !chosen && !r.Grouped && !r.has(Cluster) && distinct > 1 && distinct < len(values) {
			return fmt.Sprintf("; to visit one row for each value of %s, add %s", r.Describe(column), r.argument(Cluster, column))
		}
	}
	return ""
}

func (r *nodeReader) readRow() {
	cluster := len(r.NodeLines)
	r.NodeLines = draft.Push(r.NodeLines, int32(r.Line), 0)
	draft.LimitNodes(r.src, r.Line, len(r.NodeLines))
	r.readPosition()
	r.terms.readRow()
	for _, g := range r.groupings {
		g.ofNode = draft.Push(g.ofNode, int32(g.names.Add(r.Field(g.column), r.Line)), 0)
	}
	if r.groupings != nil && r.Filled(r.groupings[0].column) != "" {
		cluster = int(r.groupings[0].ofNode[cluster])
	}
	if r.idColumn >= 0 {
		r.NodeLabels = draft.Push(r.NodeLabels, strings.Clone(r.Field(r.idColumn)), 0)
	}
	for _, o := range r.orders {
		o.note(r.Reader, cluster)
	}
	if r.Others != nil {
		r.keepOthers()
	}
}

// keepOthers stores the cells of the row that have no role.
func (r *nodeReader) keepOthers() {
	const heldPerCell = 24 // when they are stored with a job, even if it is empty
	r.src.Reserve(heldPerCell * int64(len(r.others)))
	r.Others.Begin(r.Line)
	for i, column := range r.others {
		if value := cell(r.Row, column); value != "" {
			r.Others.Put(i, value)
		}
	}
}

func (r *nodeReader) readPosition() {
	switch {
	case r.axes == nil:
	case r.Part == Stops:
		if values := r.readToDraw(r.axes); values != nil {
			r.AddPosition(r.src, r.Line, values)
		} else {
			r.axes, r.Points = nil, nil
		}
	case r.ways == nil:
		r.AddPosition(r.src, r.Line, r.axes.read(r.Reader))
	default:
		from, to := ends(r.axes.read(r.Reader))
		way := r.ways.read(r.Reader)
		if way == backward || way == closed {
			r.Fail("a stroke is drawn from its first end or from either: swap its ends, and write yes in column %s", r.Describe(r.ways.column))
		}
		r.Strokes = draft.Push(r.Strokes, gtsp.Stroke{From: from, To: to, OneWay: way == forward || way == unstated && r.Directed}, 0)
	}
}

func (r *nodeReader) settleClusters() {
	if r.groupings == nil {
		r.NodesAsClusters(len(r.NodeLines))
		return
	}
	used := r.groupings[0]
	reading := func(g *grouping) text.Reading {
		return text.Reading{Means: fmt.Sprintf("%s gives %d", r.Describe(g.column), len(g.names.List)), Settle: r.argument(Cluster, g.column)}
	}
	for _, g := range r.groupings[1:] {
		if !slices.Equal(g.ofNode, used.ofNode) && !slices.Equal(g.names.List, []string{""}) {
			r.src.Decide(r.header.Line, "two columns could give the clusters", reading(used), reading(g))
		}
	}
	r.Group(used.names.List, used.ofNode)
	r.src.ReadAs("the clusters come from column %s", r.Describe(used.column))
	used.names.Settle(r.src, "cluster")
	for c, name := range r.ClusterLabels {
		// Among words, NA may be North America, and None or X a name like any other.
		if rows := r.Clusters[c]; len(rows) > 1 && isBlank(name) && (isNumber(r.ClusterLabels[(c+1)%len(r.Clusters)]) && name != "x" && name != "X" ||
			slices.Contains([]string{"nan", "null", "#n/a", "<na>"}, strings.ToLower(name))) {
			r.src.Decide(int(r.NodeLines[rows[0]]), "several rows have the cluster "+text.Quote(name),
				text.Reading{Means: "they have none", Settle: "give each its own"}, text.Reading{Means: "they are one cluster", Settle: "rename it"})
		}
	}
}

// settleTotal refuses what may be a spreadsheet's last row of sums. On the globe it is a filling station.
func (r *nodeReader) settleTotal() {
	last := len(r.NodeLines) - 1
	notes := r.Others.Row(nil, last)
	for _, names := range [][]string{r.NodeLabels, r.ClusterLabels, notes[:min(1, len(notes))]} {
		if name := cell(names, len(names)-1); isTotal(name) && last > 1 && !r.Metric.Spherical() && r.Part == Whole {
			r.src.Decide(int(r.NodeLines[last]), "the last row is called "+text.Quote(name),
				text.Reading{Means: "it holds sums", Settle: "delete it"}, text.Reading{Means: "it is a node", Settle: "move it up"})
		}
	}
}

func isTotal(name string) bool {
	return slices.Contains(strings.Fields("total totals grandtotal all sum summe gesamt totaal totale average avg mean"), draft.NameKey(name, true))
}
