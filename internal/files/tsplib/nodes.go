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

func (r *reader) mostNodes() int { return cmp.Or(r.dimension, gtsp.MaxNodes) }

// node returns the node that the last number means if the file counts from 1, which makes 0 into -1.
func (r *reader) node(number float64) int {
	node, ok := text.Whole(number)
	if !ok || node < 0 || node > r.mostNodes() {
		r.Fail(r.Line, "node %g is out of range: nodes run from 1 to DIMENSION, %d", number, r.mostNodes())
	}
	r.numbering.note(node, r.Line)
	return node - 1
}

// eachEntry calls read after the node that begins each entry of a section, up to -1 or the next keyword.
func (r *reader) eachEntry(read func(node, line int)) {
	for number, ok := r.Number(); ok && number != -1; number, ok = r.Number() {
		read(r.node(number), r.Line)
	}
	if !atKeyword(r.Scanner) {
		r.Expected("a node's number")
	}
}

// settleNumbering moves every node up by one if the file counts from 0. Its
// numbers then become the nodes' ids.
func (r *reader) settleNumbering() {
	switch zero, highest := r.numbering.zeroLine, r.numbering.highest; {
	case zero == 0:
		return
	case highest.value >= r.dimension:
		r.Fail(zero, "node 0 is out of range: line %d has node %d, so the %d nodes cannot count from 0", highest.line, highest.value, r.dimension)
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
}
