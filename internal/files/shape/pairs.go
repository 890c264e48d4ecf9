package shape

import (
	"cmp"
	"errors"
	"fmt"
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
	src *text.Source

	fromColumn, toColumn, costColumn, oneWayColumn int
	axes                                           *axes // nil unless the rows say where their ends are

	places draft.Names
	pairs  draft.Pairs
}

func readPairs(src *text.Source, t *table.Reader, c *columns) (*draft.Draft, error) {
	r := &pairReader{Reader: t, src: src}
	if err := r.chooseColumns(c); err != nil {
		return nil, src.Errorf(t.Header.Line, "%w", err)
	}
	if err := r.Each(func() error { return r.readRow(c.Part) }); err != nil {
		return nil, err
	}
	if len(r.pairs.Links) == 0 {
		return nil, src.Errorf(t.Header.Line, "there are no rows below the header")
	}
	r.places.WarnOfLookalikes(src, "places")
	d := &draft.Draft{Pairs: &r.pairs, NodeLabels: r.places.List, CostsLine: t.Header.Line}
	if r.axes != nil {
		d.Metric = metricOf(r.axes.layout)
	}
	if c.Part == Whole {
		d.NodeLabels = r.inNumericOrder()
		d.NodesAsClusters(r.pairs.Places)
	}
	return d, nil
}

func (r *pairReader) chooseColumns(c *columns) (err error) {
	r.fromColumn, r.toColumn, r.oneWayColumn = c.use(From), c.use(To), c.use(OneWay)
	for _, l := range []*layout{globeStrokes, planeStrokes} {
		if r.axes == nil && c.has(l.required...) {
			if r.axes, err = newAxes(c, l); err != nil {
				return err
			}
		}
	}
	if !c.has(Cost) {
		if c.byRole[Cost], err = r.findCostColumn(c); err != nil {
			return err
		}
	}
	r.costColumn = c.use(Cost)
	ignored, err := c.ignored()
	if len(ignored) > 0 {
		r.src.Warnf(r.Header.Line, "the costs come from column %s; ignoring %s", r.Describe(r.costColumn), describe(r.Header, ignored))
	}
	return err
}

// findCostColumn returns the only column without a role whose first rows are
// mostly numbers. Thus a typo in a cost is reported, and chooses no other column.
func (r *pairReader) findCostColumn(c *columns) (int, error) {
	rows := r.Sample()
	if len(rows) == 0 {
		return 0, errors.New("there are no rows below the header")
	}
	taken := slices.Collect(maps.Values(c.byRole))
	var numeric []int
	for column, name := range r.Names {
		// pandas writes its index under no name, and under "Unnamed: 0" the second time.
		if _, known := roleByHeader[name]; known || name == "" || strings.HasPrefix(name, "unnamed: ") || slices.Contains(taken, column) {
			continue
		}
		numbers, others := 0, 0
		for _, row := range rows {
			if column < len(row) && isNumber(row[column]) {
				numbers++
			} else if column < len(row) && row[column] != "" {
				others++
			}
		}
		if numbers > 0 && numbers >= others {
			numeric = append(numeric, column)
		}
	}
	switch len(numeric) {
	case 0:
		return 0, fmt.Errorf("the pairs have no column of costs: the header has %s; name it with --column cost=HEADER", c.list())
	case 1:
		return numeric[0], nil
	}
	return 0, fmt.Errorf("the cost could be any of %s: choose, as with %s", describe(r.Header, numeric), argument(r.Header, Cost, numeric[0]))
}

func (r *pairReader) readRow(part Part) (err error) {
	var link gtsp.Link
	if link.From, err = r.place(r.fromColumn); err != nil {
		return err
	}
	if link.To, err = r.place(r.toColumn); err != nil {
		return err
	}
	if r.pairs.Places = len(r.places.List); part == Whole && r.pairs.Places > gtsp.MaxMatrixNodes {
		return draft.TooManyPlaces(r.src, r.Line)
	}
	if link.OneWay, err = readOneWay(r.Reader, r.oneWayColumn); err != nil {
		return err
	}
	if link.Cost, err = r.cost(part); err != nil {
		return err
	}
	r.readPositions(link)
	return r.pairs.Add(r.src, r.Line, link)
}

func (r *pairReader) place(column int) (int, error) {
	name := r.Field(column)
	if name == "" {
		return 0, r.Missing(column)
	}
	return r.places.Add(name, r.Line), nil
}

// cost reads an empty cell as a forbidden pair, as in a matrix. A link with no
// length is more likely a slip, and a row that ends early a file cut short.
func (r *pairReader) cost(part Part) (float64, error) {
	field := r.Field(r.costColumn)
	if field == "" && part != Links && r.costColumn < len(r.Row) {
		return math.Inf(1), nil
	}
	if cost, ok := r.Parse(field, r.Line); ok && !math.IsNaN(cost) {
		return cost, nil
	}
	return r.Number(r.costColumn)
}

// readPositions notes where the places that are new in this row are drawn.
func (r *pairReader) readPositions(link gtsp.Link) {
	if r.axes == nil || len(r.pairs.Positions) == r.pairs.Places {
		return
	}
	values, err := r.axes.read(r.Reader)
	if err != nil {
		r.src.Warnf(r.Line, "%v; the coordinates are only for drawing, so they are left out", text.WithoutPlace(err))
		r.axes, r.pairs.Positions = nil, nil
		return
	}
	from, to := ends(values)
	if link.From == len(r.pairs.Positions) {
		r.pairs.Positions = draft.Push(r.pairs.Positions, from, 0)
	}
	if link.To == len(r.pairs.Positions) {
		r.pairs.Positions = draft.Push(r.pairs.Positions, to, 0)
	}
}

// inNumericOrder sorts places whose names are all whole numbers, so that place 3
// of 1 to n is node 3, and returns the names.
func (r *pairReader) inNumericOrder() []string {
	names := r.places.List
	numbers, order := make([]int, len(names)), make([]int, len(names))
	for place, name := range names {
		number, err := strconv.Atoi(name)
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
