package tsplib

import (
	"cmp"
	"strconv"

	"github.com/myrmex-gtsp/myrmex/internal/files/text"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// numbering gathers what tells whether a file's nodes count from 0 or from 1.
type numbering struct {
	zeroLine int // the first line that names node 0, or 0
	highest  numberAt
}

func (n *numbering) note(node, line int) {
	if node == 0 {
		n.zeroLine = cmp.Or(n.zeroLine, line)
	}
	if node > n.highest.value {
		n.highest = numberAt{node, line}
	}
}

// node returns the node that a number means if the file counts from 1, which makes 0 into -1.
func (r *reader) node(number float64, line int) (int, error) {
	limit := cmp.Or(r.dimension, gtsp.MaxNodes)
	node, ok := text.Whole(number)
	if !ok || node < 0 || node > limit {
		return 0, r.Errorf(line, "node %g is out of range: nodes run from 1 to DIMENSION, %d", number, limit)
	}
	r.numbering.note(node, line)
	return node - 1, nil
}

// settleNumbering moves every node up by one if the file counts from 0. Its
// numbers then become the nodes' ids.
func (r *reader) settleNumbering() error {
	switch zero, highest := r.numbering.zeroLine, r.numbering.highest; {
	case zero == 0:
		return nil
	case highest.value >= r.dimension:
		return r.Errorf(zero, "node 0 is out of range: line %d has node %d, so the %d nodes cannot count from 0", highest.line, highest.value, r.dimension)
	}
	for _, members := range r.Clusters {
		for i := range members {
			members[i]++
		}
	}
	for i, edge := range r.FixedEdges {
		r.FixedEdges[i] = [2]int{edge[0] + 1, edge[1] + 1}
	}
	for i := 0; r.Pairs != nil && i < len(r.Pairs.Links); i++ {
		r.Pairs.Links[i].From++
		r.Pairs.Links[i].To++
	}
	for node := range r.dimension {
		r.NodeLabels = append(r.NodeLabels, strconv.Itoa(node))
	}
	r.ReadAs("the nodes count from 0, so those numbers are their ids; a tour's numbers count from 1")
	return nil
}
