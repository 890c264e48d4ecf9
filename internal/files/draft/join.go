package draft

import (
	"errors"
	"strconv"

	"github.com/myrmex-gtsp/myrmex/internal/files/text"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// JoinCosts replaces the costs of d, which was read from src, with those in
// another file's matrix or pairs. Places that no node uses are left out.
func (d *Draft) JoinCosts(src *text.Source, costs *Draft, costsSrc *text.Source) error {
	if costs.Matrix == nil && costs.Pairs == nil {
		return costsSrc.Errorf(0, "--costs needs a matrix or a list of pairs, but this file has coordinates")
	}
	placeOf, err := d.findPlaces(src, costs, costsSrc)
	if err != nil {
		return err
	}
	d.dropCosts(costs, placeOf)
	lineOf := costs.LineOfCost
	if costs.Pairs != nil {
		lineOf = costs.Pairs.lineOf
		d.Matrix, err = costs.Pairs.matrix(placeOf)
	} else {
		d.Matrix, err = pick(costs.Matrix, placeOf)
	}
	if err != nil {
		return src.Errorf(0, "%w", err)
	}
	d.costsFile, d.LineOfCost = costsSrc.File, func(from, to int) int { return lineOf(placeOf[from], placeOf[to]) }
	return nil
}

// pick returns the costs between nodes at the given places of m.
func pick(m *gtsp.Matrix, placeOf []int) (*gtsp.Matrix, error) {
	picked, err := gtsp.NewMatrix(len(placeOf))
	for from := 0; err == nil && from < len(placeOf); from++ {
		for to, place := range placeOf {
			picked.Set(from, to, m.Cost(placeOf[from], place))
		}
	}
	return picked, err
}

// JoinNetwork is JoinCosts for a file of links, whose shortest ways are the costs.
func (d *Draft) JoinNetwork(src *text.Source, links *Draft, linksSrc *text.Source) error {
	p := links.Pairs
	if p == nil {
		return linksSrc.Errorf(0, "--network needs a list of links, with the columns from, to and a cost; give a matrix as --costs")
	}
	placeOf, err := d.findPlaces(src, links, linksSrc)
	if err != nil {
		return err
	}
	if p.Positions != nil {
		d.Points, d.Positions = nil, nil // the stops are drawn where their places are
	}
	d.dropCosts(links, placeOf)
	d.Junctions = links.NodeLabels
	d.Network = &gtsp.Network{Places: p.Places, Links: p.Links, Stops: placeOf, Positions: p.Positions}
	d.costsFile, d.linkLines, d.LineOfCost = linksSrc.File, p.lines, func(int, int) int { return 0 }
	return nil
}

// dropCosts keeps the draft's points only for drawing. If it has none, it takes those of the places.
func (d *Draft) dropCosts(places *Draft, placeOf []int) {
	d.DrawOnly()
	d.Matrix, d.Pairs, d.SymmetryClaim, d.CostsLine, d.StandIn = nil, nil, text.Mention{}, 0, places.StandIn
	positions := places.Positions
	if positions == nil && places.Pairs != nil {
		positions = places.Pairs.Positions
	}
	if d.Positions == nil && len(positions) == places.Nodes() {
		for _, place := range placeOf {
			d.Positions = append(d.Positions, positions[place])
		}
		d.Metric = places.Metric
	}
}

// findPlaces returns the place that has each node's id. Where a file has no
// names, its nodes or places are called 1 to n.
func (d *Draft) findPlaces(src *text.Source, places *Draft, placesSrc *text.Source) ([]int, error) {
	nodes := d.Nodes()
	switch {
	case d.Strokes != nil:
		return nil, src.Errorf(0, "strokes cannot take their costs from --costs or --network")
	case len(places.Precedence)+len(places.NodeCosts)+len(places.FixedEdges) > 0:
		return nil, placesSrc.CannotKeep(0, "this file gives only the costs, but has precedences, fixed edges or costs of nodes too", "delete them")
	case nodes == 0:
		return nil, src.Errorf(0, "the instance has no nodes")
	case nodes > gtsp.MaxMatrixNodes:
		return nil, src.Errorf(0, "%d nodes are more than the limit of %d for --costs and --network", nodes, gtsp.MaxMatrixNodes)
	case d.NodeLabels == nil && places.NodeLabels == nil && nodes != places.Nodes():
		return nil, src.Errorf(0, "the %d nodes have no ids, and %s has %d places; name the ids with --column id=HEADER", nodes, placesSrc.File, places.Nodes())
	}
	index, numbers := NewLooseIndex(places.NodeLabels, places.Nodes(), src.Loose()), NewIndex(nil, places.Nodes())
	ids := d.NodeLabels
	if ids == nil {
		for node := range nodes {
			ids = append(ids, strconv.Itoa(node+1))
		}
	}
	if places.NamesAreRemarks && !index.HasAll(ids) && (numbers.HasAll(ids) || !index.distinct) {
		index = numbers
	}
	placeOf := make([]int, nodes)
	for node, id := range ids {
		var err error
		placeOf[node], err = index.Find(id)
		if err == nil {
			continue
		}
		line := 0
		if node < len(d.NodeLines) {
			line = int(d.NodeLines[node])
		}
		switch {
		case d.NodeLabels == nil:
			return nil, src.Errorf(line, "the nodes have no ids to look up in %s; name them with --column id=HEADER", placesSrc.File)
		case errors.Is(err, ErrSeveral):
			return nil, src.Errorf(line, "several places in %s have the id %s", placesSrc.File, text.Quote(id))
		}
		return nil, src.Errorf(line, "%s has no place with the id %s; %s", placesSrc.File, text.Quote(id), index.Hint(id))
	}
	return placeOf, nil
}
