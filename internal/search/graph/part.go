package graph

import (
	"errors"
	"slices"
)

// Part is a piece of a tour as a problem of its own. The ends of its paths keep their
// nodes, and each stretch of the tour outside is one edge between two of them: a
// bypass, so cheap that no search removes it.
type Part struct {
	*Graph
	// Start is the piece, as a tour of the Graph.
	Start Tour
	whole []int32 // the whole graph's number for each node
}

// bypasses are those of a Part. The ends of its paths are its last nodes, which
// leaves the others their fast path in the plane.
type bypasses struct {
	first  int32   // the first such node
	leadTo []int32 // by node from first on: where its bypass leads, or NoNode
	frame  Tour    // all those nodes, in the order of the piece
	weight int64
}

// Frame returns, in a Part, the cycle of its paths' ends. Those are its last
// clusters. In other graphs it returns nil.
func (g *Graph) Frame() Tour { return g.bypasses.frame }

// IsBypass reports whether w is the weight of a Part's bypass.
func (g *Graph) IsBypass(w int64) bool { return w == g.bypasses.weight && g.bypasses.frame != nil }

func (b *bypasses) joins(from, to int32) bool {
	return b.frame != nil && from >= b.first && b.leadTo[from-b.first] == to
}

// Part verifies a piece, which may come from the network, and returns its problem.
// It takes O(m + k log k) time for k clusters.
func (g *Graph) Part(p Piece) (*Part, error) {
	if err := g.checkPiece(p); err != nil {
		return nil, err
	}
	// Sorting keeps the clusters along the curve. The lower half of a key is a position.
	const isEnd, isDummy = 1 << 62, 1 << 63
	keys, mostNodes := make([]uint64, 0, len(p.Nodes)), 0
	for path := range p.Each {
		for i, node := range path {
			key := uint64(node)<<32 | uint64(len(keys))
			if i == 0 || i == len(path)-1 {
				key |= isEnd
			}
			if node == g.dummy {
				key |= isDummy
			}
			keys, mostNodes = append(keys, key), mostNodes+g.Size(g.clusterOf[node])
		}
	}
	slices.Sort(keys)

	sub := *g
	part := &Part{Graph: &sub, Start: make(Tour, len(keys)), whole: make([]int32, 0, mostNodes)}
	sub.table, sub.dummy, sub.start, sub.end = nil, NoNode, NoNode, NoNode
	sub.first, sub.clusterOf = make([]int32, 1, len(keys)+1), make([]int32, 0, mostNodes)
	for cluster, key := range keys {
		node := p.Nodes[uint32(key)]
		first, limit := g.Members(g.clusterOf[node])
		if key&(isEnd|isDummy) != 0 {
			first, limit = node, node+1
		} else {
			sub.bypasses.first += limit - first
		}
		part.Start[uint32(key)] = int32(len(part.whole)) + node - first
		if node == g.dummy {
			sub.dummy = int32(len(part.whole))
		}
		for member := first; member < limit; member++ {
			part.whole, sub.clusterOf = append(part.whole, member), append(sub.clusterOf, int32(cluster))
		}
		sub.first = append(sub.first, int32(len(part.whole)))
	}
	sub.nodes = len(part.whole)
	sub.original, sub.exits, sub.plane = pick(g.original, part.whole), pick(g.exits, part.whole), pick(g.plane, part.whole[:sub.bypasses.first])
	part.addBypasses(p)
	part.keepTies(g, p)
	return part, nil
}

func (g *Graph) checkPiece(p Piece) error {
	invalid, total := len(p.Paths) == 0, 0
	for _, length := range p.Paths {
		invalid, total = invalid || length < 2, total+int(length)
	}
	visited := make([]bool, g.Clusters())
	for _, node := range p.Nodes {
		invalid = invalid || node < 0 || int(node) >= g.nodes || visited[g.clusterOf[node]]
		if !invalid {
			visited[g.clusterOf[node]] = true
		}
	}
	if invalid || total != len(p.Nodes) {
		return errors.New("a piece of a tour does not fit the instance")
	}
	return nil
}

func (part *Part) addBypasses(p Piece) {
	b := &part.bypasses
	// No exchange of two edges may pay for the loss of a bypass.
	b.weight = -4*min(part.instance.Summary().WeightBound, part.penalty/4) - 2
	if part.instance.Summary().Forbids {
		b.weight -= part.penalty
	}
	for path := range (Piece{part.Start, p.Paths}).Each {
		b.frame = append(b.frame, path[0], path[len(path)-1])
	}
	b.leadTo = slices.Repeat([]int32{NoNode}, part.nodes-int(b.first))
	for i := 1; i < len(b.frame); i += 2 {
		from, to := b.frame[i], b.frame[(i+1)%len(b.frame)]
		b.leadTo[from-b.first] = to
		if part.symmetric {
			b.leadTo[to-b.first] = from
		}
	}
}

// keepTies keeps those that lie within the piece.
func (part *Part) keepTies(g *Graph, p Piece) {
	part.chains.weight = 0
	if !g.Tied() {
		return
	}
	t := &part.ties
	t.plane, t.mate, t.count = pick(g.ties.plane, part.whole), slices.Repeat([]int32{NoNode}, len(part.original)), 0
	for path := range (Piece{part.Start, p.Paths}).Each {
		for i, node := range path[1:] {
			if g.Mate(part.whole[node]) == part.whole[path[i]] {
				t.mate[node], t.mate[path[i]] = path[i], node
				t.count++
			}
		}
	}
}

// Piece returns a tour of the part in the whole graph's terms. It fails unless the
// tour has every bypass.
func (part *Part) Piece(t Tour) (p Piece, ok bool) {
	start := 0
	for start < len(t) && !part.bypasses.joins(t[start], t[(start+1)%len(t)]) {
		start++
	}
	length := int32(0)
	for i := start + 1; i <= start+len(t); i++ {
		node := t[i%len(t)]
		p.Nodes, length = append(p.Nodes, part.whole[node]), length+1
		if length > 1 && part.bypasses.joins(node, t[(i+1)%len(t)]) {
			p.Paths, length = append(p.Paths, length), 0
		}
	}
	return p, length == 0 && 2*len(p.Paths) == len(part.bypasses.frame)
}
