package draft

import (
	"strconv"

	"github.com/myrmex-gtsp/myrmex/internal/files/text"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// Join replaces the costs of d, which was read from src, with those in another file:
// its matrix or pairs, or if it is a network, the shortest ways along its links.
func (d *Draft) Join(src *text.Source, costs *Draft, costsSrc *text.Source, network bool) {
	p := costs.Pairs
	switch {
	case network && p == nil:
		costsSrc.Fail(0, "--network needs a list of links, with the columns from, to and a cost; give a matrix as --costs")
	case costs.Matrix == nil && p == nil:
		costsSrc.Fail(0, "--costs needs a matrix or a list of pairs, but this file has coordinates")
	case len(costs.Precedence)+len(costs.FixedEdges) > 0 || costs.HasNodeTerms() || costs.Routed():
		costsSrc.CannotKeep(0, "this file gives only the costs, but has precedences, fixed edges, vehicles or terms for nodes too", "delete them")
	}
	src.FailWith(0, costsSrc.Failure())
	placeOf := d.findPlaces(src, costs, costsSrc)
	if src.Failed() {
		return
	}
	d.borrowPositions(costs, placeOf, network)
	d.Matrix, d.Pairs, d.SymmetryClaim, d.CostsLine, d.StandIn, d.costsFile = nil, nil, text.Mention{}, 0, costs.StandIn, costsSrc.File
	lineOf := costs.LineOfCost
	switch {
	case network:
		reserveMatrix(src, len(placeOf)) // which gtsp.New fills
		d.Network = &gtsp.Network{Places: p.Places, Links: p.Links, Stops: placeOf, Positions: p.Positions}
		d.Junctions, d.linkRows, lineOf = costs.NodeLabels, p.rows, func(int, int) int { return 0 }
	case p != nil:
		d.Matrix, lineOf = p.matrix(src, placeOf), p.lineOf
	default:
		d.Matrix = NewMatrix(src, len(placeOf))
		for from := 0; d.Matrix != nil && from < len(placeOf); from++ {
			for to, place := range placeOf {
				d.Matrix.Set(from, to, costs.Matrix.Cost(placeOf[from], place))
			}
		}
	}
	d.LineOfCost = func(from, to int) int { return lineOf(placeOf[from], placeOf[to]) }
}

// borrowPositions keeps the draft's points only for drawing. If it has none, or
// its stops lie on a network that is drawn, it takes those of the places.
func (d *Draft) borrowPositions(places *Draft, placeOf []int, network bool) {
	d.DrawOnly()
	positions := places.Positions
	if places.Pairs != nil && places.Pairs.Positions != nil {
		positions = places.Pairs.Positions
	}
	if len(positions) == places.Nodes() && (d.Positions == nil || network && places.Pairs.Positions != nil) {
		d.Positions, d.Metric = nil, places.Metric
		for _, place := range placeOf {
			d.Positions = append(d.Positions, positions[place])
		}
	}
}

// findPlaces returns the place that has each node's id. Where a file has no
// names, its nodes or places are called 1 to n.
func (d *Draft) findPlaces(src *text.Source, places *Draft, placesSrc *text.Source) (placeOf []int) {
	nodes := d.Nodes()
	switch {
	case d.Strokes != nil:
		src.Fail(0, "strokes cannot take their costs from --costs or --network")
	case nodes == 0:
		src.Fail(0, "the instance has no nodes")
	case nodes > gtsp.MaxMatrixNodes:
		src.Fail(0, "%d nodes are more than the limit of %d for --costs and --network", nodes, gtsp.MaxMatrixNodes)
	case d.NodeLabels == nil && places.NodeLabels == nil && nodes != places.Nodes():
		src.Fail(0, "the %d nodes have no ids, and %s has %d places; name the ids with --column id=HEADER", nodes, placesSrc.File, places.Nodes())
	}
	index, numbers := NewIndex(places.NodeLabels, places.Nodes(), src.Loose()), NewIndex(nil, places.Nodes(), false)
	ids := d.NodeLabels
	for len(ids) < nodes {
		ids = append(ids, strconv.Itoa(len(ids)+1))
	}
	if places.NamesAreRemarks && !index.HasAll(ids) && (numbers.HasAll(ids) || !index.distinct) {
		index = numbers
	}
	for node := 0; node < nodes && !src.Failed(); node++ {
		id, line := ids[node], d.lineOf(node)
		switch place := index.Find(id); {
		case place >= 0:
			placeOf = append(placeOf, place)
		case d.NodeLabels == nil:
			src.Fail(line, "the nodes have no ids to look up in %s; name them with --column id=HEADER", placesSrc.File)
		case place == Several:
			src.Fail(line, "several places in %s have the id %s", placesSrc.File, text.Quote(id))
		default:
			src.Fail(line, "%s has no place with the id %s; %s", placesSrc.File, text.Quote(id), index.Hint(id))
		}
	}
	return placeOf
}
