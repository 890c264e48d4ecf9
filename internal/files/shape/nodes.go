package shape

import (
	"cmp"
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
	others    []int // the columns that a result repeats
}

// grouping is how one column groups the rows.
type grouping struct {
	column int
	names  draft.Names
	ofNode []int32
}

func readNodes(c *columns, l *layout) (*draft.Draft, error) {
	r := &nodeReader{Reader: c.table, columns: c}
	if err := r.chooseColumns(l); err != nil {
		return nil, err
	}
	if err := c.eachRow(r.readRow); err != nil {
		return nil, err
	}
	err := r.settleClusters()
	for _, o := range r.orders {
		err = cmp.Or(err, r.resolve(o))
	}
	return &r.Draft, cmp.Or(err, r.settleTotal())
}

func (r *nodeReader) chooseColumns(l *layout) (err error) {
	r.idColumn = r.use(ID)
	if l != nil {
		if r.axes, err = newAxes(r.columns, l); err != nil {
			return err
		}
		r.Metric, r.Small = l.metric(), l.spherical
	}
	if l.isStrokes() {
		r.ways = newWays(r.columns)
	}
	for _, role := range []Role{After, Before} {
		if r.has(role) && r.Grouped {
			return r.errorf(`beside "clusters", give the order as "precedence" and not as %q`, role)
		} else if r.has(role) {
			r.orders, r.others = append(r.orders, &orderColumn{role: role, column: r.use(role)}), append(r.others, r.use(role))
		}
	}
	if r.has(Cluster) {
		r.groupings = []*grouping{{column: r.use(Cluster), names: draft.Names{Loose: r.src.Loose()}}}
	}
	ignored, err := r.ignored()
	for _, column := range ignored {
		if _, chosen := r.Columns[Cluster]; !chosen && RoleOf(r.Names[column]) == Cluster {
			r.groupings = append(r.groupings, &grouping{column: column, names: draft.Names{Loose: r.src.Loose()}})
		}
	}
	r.warnOfIgnored(ignored)
	r.keep(append(r.others, ignored...))
	return err
}

func (r *nodeReader) keep(columns []int) {
	r.others = slices.Sorted(slices.Values(columns))
	var titles []string
	for _, column := range r.others {
		titles = append(titles, r.Titles[column])
	}
	if titles != nil {
		r.Others = table.NewRecords(titles)
	}
}

// warnOfIgnored names the columns of notes, and one whose repeats suggest clusters.
func (r *nodeReader) warnOfIgnored(ignored []int) {
	if len(ignored) == 0 {
		return
	}
	_, chosen := r.Columns[Cluster]
	advice := ""
	for _, column := range ignored {
		values := r.cellsOf(column)
		distinct := len(slices.Compact(slices.Sorted(slices.Values(values))))
		if advice == "" && !chosen && !r.Grouped && !r.has(Cluster) && distinct > 1 && distinct < len(values) {
			advice = fmt.Sprintf("; to visit one row for each value of %s, add %s", r.Describe(column), r.argument(Cluster, column))
		}
	}
	r.src.Warnf(r.header.Line, "the tour does not depend on %s%s", r.describe(ignored...), advice)
}

func (r *nodeReader) readRow() error {
	cluster := len(r.NodeLines)
	if cluster == gtsp.MaxNodes {
		return draft.TooManyNodes(r.src, r.Line)
	}
	r.NodeLines = draft.Push(r.NodeLines, int32(r.Line), 0)
	if err := r.readPosition(); err != nil && r.Part != Stops {
		return err
	} else if err != nil {
		r.warnOfDrawing(err)
		r.axes, r.Points = nil, nil
	}
	for i, g := range r.groupings {
		name := r.Field(g.column)
		g.ofNode = draft.Push(g.ofNode, int32(g.names.Add(name, r.Line)), 0)
		if i == 0 && name == "" {
			return r.Missing(g.column)
		} else if i == 0 {
			cluster = int(g.ofNode[cluster])
		}
	}
	if r.idColumn >= 0 {
		r.NodeLabels = draft.Push(r.NodeLabels, strings.Clone(r.Field(r.idColumn)), 0)
	}
	for _, o := range r.orders {
		o.note(r.Reader, cluster)
	}
	for i, column := range r.others {
		if i == 0 {
			r.Others.Begin(r.Line)
		}
		r.Others.Put(i, cell(r.Row, column))
	}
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
	if r.ways == nil {
		return r.AddPosition(r.src, r.Line, values)
	}
	way, err := r.ways.read(r.Reader)
	if way == backward || way == closed {
		return r.Errorf("a stroke is drawn from its first end or from either: swap its ends, and write yes in column %s", r.Describe(r.ways.column))
	}
	from, to := ends(values)
	r.Strokes = draft.Push(r.Strokes, gtsp.Stroke{From: from, To: to, OneWay: way == forward || way == unstated && r.Directed}, 0)
	return err
}

func (r *nodeReader) settleClusters() error {
	if r.groupings == nil {
		r.NodesAsClusters(len(r.NodeLines))
		return nil
	}
	used := r.groupings[0]
	for _, g := range r.groupings[1:] {
		if !slices.Equal(g.ofNode, used.ofNode) && !slices.Equal(g.names.List, []string{""}) {
			reading := func(g *grouping) text.Reading {
				return text.Reading{Means: fmt.Sprintf("%s gives %d", r.Describe(g.column), len(g.names.List)), Settle: r.argument(Cluster, g.column)}
			}
			_, err := r.src.Decide(r.header.Line, "two columns could give the clusters", reading(used), reading(g))
			return err
		}
	}
	r.Group(used.names.List, used.ofNode)
	r.src.ReadAs("the clusters come from column %s", r.Describe(used.column))
	return used.names.Settle(r.src, "cluster")
}

// settleTotal refuses what may be a spreadsheet's last row of sums. On the globe it is a filling station.
func (r *nodeReader) settleTotal() error {
	for _, names := range [][]string{r.NodeLabels, r.ClusterLabels, r.firstOfLast()} {
		if len(names) > 0 && isTotal(names[len(names)-1]) && len(r.NodeLines) > 2 && !r.Metric.Spherical() && r.Part == Whole {
			_, err := r.src.Decide(int(r.NodeLines[len(r.NodeLines)-1]), "the last row is called "+text.Quote(names[len(names)-1]),
				text.Reading{Means: "it holds sums", Settle: "delete it"}, text.Reading{Means: "it is a node", Settle: "move it up"})
			return err
		}
	}
	return nil
}

// firstOfLast returns the first note in the last row, if there is one.
func (r *nodeReader) firstOfLast() []string {
	notes := r.Others.Row(nil, len(r.NodeLines)-1)
	return notes[:min(1, len(notes))]
}

func isTotal(name string) bool {
	return slices.Contains(strings.Fields("total totals grandtotal sum summe gesamt totaal totale average mean"), draft.NameKey(name, true))
}
