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

func readPairs(c *columns) (*draft.Draft, error) {
	r := &pairReader{Reader: c.table, columns: c, places: draft.Names{Loose: c.src.Loose()}}
	if err := r.chooseColumns(); err != nil {
		return nil, err
	}
	if err := c.eachRow(r.readRow); err != nil {
		return nil, err
	}
	d := &draft.Draft{Pairs: &r.pairs, NodeLabels: r.places.List, CostsLine: c.header.Line}
	if r.axes != nil {
		d.Metric = r.axes.metric()
	}
	if c.Part == Whole {
		d.NodeLabels = r.inNumericOrder()
		d.NodesAsClusters(r.pairs.Places)
	}
	return d, r.places.Settle(r.src, "place")
}

func (r *pairReader) chooseColumns() (err error) {
	r.fromColumn, r.toColumn, r.ways = r.use(From), r.use(To), newWays(r.columns)
	for _, l := range []*layout{globeStrokes, planeStrokes} {
		if r.axes == nil && r.has(l.required...) {
			if r.axes, err = newAxes(r.columns, l); err != nil {
				return err
			}
		}
	}
	if !r.has(Cost) {
		if r.byRole[Cost], err = r.findCostColumn(); err != nil {
			return err
		}
	}
	r.costColumn = r.use(Cost)
	r.src.ReadAs("the costs come from column %s", r.Describe(r.costColumn))
	if _, chosen := r.Columns[ReverseCost]; !chosen {
		switch own := r.Column("reverse_" + r.Names[r.costColumn]); {
		case own >= 0:
			r.byRole[ReverseCost] = own
		case r.has(ReverseCost) && r.Column("cost") >= 0 && r.Column("cost") != r.costColumn:
			return r.errorf("reverse_cost belongs to cost, not to %s: name its counterpart with --column reverse_cost=HEADER, or none", r.Describe(r.costColumn))
		}
	}
	r.reverseColumn = r.use(ReverseCost)
	ignored, err := r.ignored()
	if len(ignored) > 0 {
		r.src.Warnf(r.header.Line, "the tour does not depend on %s", r.describe(ignored...))
	}
	return err
}

// findCostColumn returns the only column without a role whose first rows are
// mostly numbers. Thus a typo in a cost is reported, and chooses no other column.
func (r *pairReader) findCostColumn() (int, error) {
	taken := slices.Collect(maps.Values(r.byRole))
	var numeric []int
	for column, name := range r.Names {
		// pandas writes its index under no name, and under "Unnamed: 0" the second time.
		if RoleOf(name) != "" || r.Titles[column] == "" || strings.HasPrefix(name, "unnamed: ") || strings.HasPrefix(name, "reverse_") || slices.Contains(taken, column) {
			continue
		}
		if numbers, words := countNumbers(r.cellsOf(column)); numbers > 0 && numbers >= words {
			numeric = append(numeric, column)
		}
	}
	switch {
	case len(numeric) == 1:
		return numeric[0], nil
	case len(r.sample()) == 0:
		return 0, r.errorf("there are no rows below the header")
	case numeric == nil:
		return 0, r.errorf("the pairs have no column of costs: the header has %s; name it with --column cost=HEADER", r.describe())
	}
	var readings []text.Reading
	for _, column := range numeric[:min(len(numeric), 8)] {
		readings = append(readings, text.Reading{Means: r.Describe(column), Settle: r.argument(Cost, column)})
	}
	return r.src.Decide(r.header.Line, "several columns could be the cost", readings...)
}

func (r *pairReader) readRow() error {
	from, fromErr := r.place(r.fromColumn)
	to, toErr := r.place(r.toColumn)
	way, wayErr := r.ways.read(r.Reader)
	cost, costErr := r.cost(r.costColumn)
	if err := cmp.Or(fromErr, toErr, wayErr, costErr); err != nil {
		return err
	}
	r.pairs.Places = len(r.places.List)
	r.readPositions(from, to)
	back, none := cost, math.Inf(1)
	switch {
	case r.Field(r.reverseColumn) != "":
		back, costErr = r.cost(r.reverseColumn)
		if costErr != nil {
			return costErr
		}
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
	link := gtsp.Link{From: from, To: to, Cost: cost}
	if way == unstated {
		return r.pairs.Add(r.src, r.Line, link)
	}
	return r.pairs.AddDirected(r.src, r.Line, link, back)
}

func (r *pairReader) place(column int) (int, error) {
	name := r.Field(column)
	if name == "" {
		return 0, r.Missing(column)
	}
	return r.places.Add(name, r.Line), nil
}

// cost reads a blank as a forbidden pair, as in a matrix. A link with no
// length at all is more likely a slip, and a row that ends early a file cut short.
func (r *pairReader) cost(column int) (float64, error) {
	field := r.Field(column)
	if cost, ok := r.Parse(field, r.Line); ok && !math.IsNaN(cost) {
		return cost, nil
	}
	if isBlank(field) && (field != "" || r.Part != Links && column < len(r.Row)) {
		stateBlank(r.src, field)
		return math.Inf(1), nil
	}
	return r.Number(column)
}

// readPositions notes where the places that are new in this row are drawn.
func (r *pairReader) readPositions(from, to int) {
	if r.axes == nil || len(r.pairs.Positions) == r.pairs.Places {
		return
	}
	values, err := r.axes.read(r.Reader)
	if err != nil {
		r.warnOfDrawing(err)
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
