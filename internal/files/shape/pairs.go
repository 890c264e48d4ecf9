package shape

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/myrmex-gtsp/myrmex/internal/files/draft"
	"github.com/myrmex-gtsp/myrmex/internal/files/table"
	"github.com/myrmex-gtsp/myrmex/internal/files/text"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// pairReader reads a table in which each row joins two places.
type pairReader struct {
	*table.Reader
	*columns

	fromColumn, toColumn, costColumn, reverseColumn int
	ways                                            *ways
	axes                                            *axes // nil unless the rows say where their ends are

	places draft.Names
	pairs  draft.Pairs
}

func readPairs(c *columns) *draft.Draft {
	r := &pairReader{Reader: c.table, columns: c, places: draft.Names{Loose: c.src.Loose()}}
	c.src.Do(r.chooseColumns, func() { c.eachRow(r.readRow) }, func() { r.places.Settle(r.src, "place") })
	d := &draft.Draft{Pairs: &r.pairs, NodeLabels: r.places.List, CostsLine: c.header.Line}
	if r.axes != nil {
		d.Metric = r.axes.metric()
	}
	if c.Part == Whole && !c.src.Failed() {
		d.NodeLabels = r.inNumericOrder()
		d.NodesAsClusters(r.pairs.Places)
	}
	return d
}

func (r *pairReader) chooseColumns() {
	r.fromColumn, r.toColumn, r.ways = r.use(From), r.use(To), newWays(r.columns)
	for _, l := range []*layout{globeStrokes, planeStrokes} {
		if r.axes == nil && r.has(l.required...) {
			r.axes = newAxes(r.columns, l)
		}
	}
	if !r.has(Cost) {
		r.byRole[Cost] = r.findCostColumn()
	}
	r.costColumn = r.use(Cost)
	r.src.ReadAs("the costs come from column %s", r.Describe(r.costColumn))
	if _, chosen := r.Columns[ReverseCost]; !chosen {
		own := slices.IndexFunc(r.Names, func(name string) bool { return isWayBack(name, r.Names[r.costColumn]) })
		switch {
		case own >= 0:
			r.byRole[ReverseCost] = own
			r.src.ReadAs("those back from %s", r.Describe(own))
		case r.has(ReverseCost) && r.Column("cost") >= 0 && r.Column("cost") != r.costColumn:
			r.fail("reverse_cost belongs to cost, not to %s: name its counterpart with --column reverse_cost=HEADER, or none", r.Describe(r.costColumn))
		}
	}
	r.reverseColumn = r.use(ReverseCost)
	if ignored := r.ignored(); ignored != nil {
		r.src.Warnf(r.header.Line, "the tour does not depend on %s", r.describe(ignored...))
	}
}

// isWayBack reports whether a column is the other's counterpart, as km_back is of km, or tf_minutes of ft_minutes.
func isWayBack(name, of string) bool {
	rest := without(strings.Fields("reverse rev back backward backwards bwd return tf ba"), name)
	return rest != without(nil, name) && rest == without(strings.Fields("forward forwards fwd ft ab"), of) && name != of
}

// findCostColumn returns the only column without a role whose first rows are
// mostly numbers. Thus a typo in a cost is reported, and chooses no other column.
func (r *pairReader) findCostColumn() int {
	const most = 8
	taken := slices.Collect(maps.Values(r.byRole))
	var numeric []int
	var readings []text.Reading
	for column := 0; column < len(r.Names) && len(numeric) < most; column++ {
		name := r.Names[column]
		numbers, words := countNumbers(r.cellsOf(column))
		switch {
		case RoleOf(name) != "" || slices.Contains(taken, column) || numbers == 0 || numbers < words:
		case r.Titles[column] == "" || strings.HasPrefix(name, "unnamed: "): // pandas's index, written once or twice
		case !slices.ContainsFunc(r.Names, func(of string) bool { return isWayBack(name, of) }):
			numeric, readings = append(numeric, column), append(readings, text.Reading{Means: r.Describe(column), Settle: r.argument(Cost, column)})
		}
	}
	switch {
	case len(numeric) == 1:
		return numeric[0]
	case len(r.sample()) == 0:
		r.fail("there are no rows below the header")
	case numeric == nil:
		r.fail("the pairs have no column of costs: the header has %s; name it with --column cost=HEADER", r.describe())
	}
	return r.src.Decide(r.header.Line, "several columns could be the cost", readings...)
}

func (r *pairReader) readRow() {
	from, to := r.places.Add(r.Filled(r.fromColumn), r.Line), r.places.Add(r.Filled(r.toColumn), r.Line)
	way, cost := r.ways.read(r.Reader), r.cost(r.costColumn)
	r.pairs.Places = len(r.places.List)
	r.readPositions(from, to)
	back, none := cost, math.Inf(1)
	switch {
	case r.Field(r.reverseColumn) != "":
		back = r.cost(r.reverseColumn)
		if way == unstated || cost < 0 || back < 0 {
			way = bothWays
		}
	case way != unstated:
		r.pairs.Direction = max(r.pairs.Direction, draft.Marked)
	case r.reverseColumn >= 0:
		r.pairs.Direction = draft.Unclear
	}
	// Beside a reverse cost, a negative one closes its direction, as in pgRouting.
	if way == backward || way == closed || r.reverseColumn >= 0 && cost < 0 {
		cost = none
	}
	if way == forward || way == closed || r.reverseColumn >= 0 && back < 0 {
		back = none
	}
	if link := (gtsp.Link{From: from, To: to, Cost: cost}); way == unstated {
		r.pairs.Add(r.src, r.Line, link)
	} else {
		r.pairs.AddDirected(r.src, r.Line, link, back)
	}
}

// cost reads a blank as a forbidden pair, as in a matrix. A link with no
// length at all is more likely a slip, and a row that ends early a file cut short.
func (r *pairReader) cost(column int) float64 {
	field := r.Field(column)
	if cost, ok := r.Parse(field, r.Line); ok && !math.IsNaN(cost) {
		return cost
	}
	if isBlank(field) && (field != "" || r.Part != Links && column < len(r.Row)) {
		stateBlank(r.src, field)
		return math.Inf(1)
	}
	return r.Number(column)
}

// readPositions notes where the places that are new in this row are drawn.
func (r *pairReader) readPositions(from, to int) {
	if r.axes == nil || len(r.pairs.Positions) == r.pairs.Places {
		return
	}
	values := r.readToDraw(r.axes)
	if values == nil {
		r.axes, r.pairs.Positions = nil, nil
		return
	}
	start, end := ends(values)
	if from == len(r.pairs.Positions) {
		r.pairs.Positions = draft.Push(r.pairs.Positions, start, 0)
	}
	if to == len(r.pairs.Positions) {
		r.pairs.Positions = draft.Push(r.pairs.Positions, end, 0)
	}
}

// inNumericOrder sorts places whose names are all whole numbers, so that place 3
// of 1 to n is node 3, and returns the names.
func (r *pairReader) inNumericOrder() []string {
	names := r.places.List
	numbers, order := make([]int, len(names)), make([]int, len(names))
	for place, name := range names {
		number, err := strconv.Atoi(draft.NameKey(name, false))
		if err != nil {
			return names
		}
		numbers[place], order[place] = number, place
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(numbers[a], numbers[b]) })
	sorted, moved, positions := make([]string, len(names)), make([]int, len(names)), slices.Clone(r.pairs.Positions)
	for node, place := range order {
		sorted[node], moved[place] = names[place], node
		if positions != nil {
			r.pairs.Positions[node] = positions[place]
		}
	}
	for i := range r.pairs.Links {
		link := &r.pairs.Links[i]
		link.From, link.To = moved[link.From], moved[link.To]
	}
	return sorted
}
