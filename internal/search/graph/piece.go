package graph

import "github.com/myrmex-gtsp/myrmex/internal/search/repeatable"

// Piece is what a tour has in one region: its paths there, in the tour's order.
type Piece struct {
	Nodes Tour `json:"nodes"`
	// Paths holds the number of Nodes in each, which is two or more.
	Paths []int32 `json:"paths"`
}

// Each yields the paths.
func (p Piece) Each(yield func(Tour) bool) {
	nodes := p.Nodes
	for _, length := range p.Paths {
		if !yield(nodes[:length]) {
			return
		}
		nodes = nodes[length:]
	}
}

// Cut divides a tour into two or more regions that are compact and about equal, in
// O(m log regions) time. An edge that crosses a border or is Pinned is in no piece.
func (g *Graph) Cut(t Tour, regions int, random *repeatable.Random) []Piece {
	positions, regionAt := make([]int32, len(t)), make([]int32, len(t))
	for p := range positions {
		positions[p] = int32(p)
	}
	keys := make([]float64, len(t))
	var halve func(positions []int32, first, count int)
	halve = func(positions []int32, first, count int) {
		if count == 1 || len(positions) < 2 {
			for _, p := range positions {
				regionAt[p] = int32(first)
			}
			return
		}
		g.Leanings(keys[:len(positions)], func(i, step int) int32 { return t[(int(positions[i])+step+len(t))%len(t)] }, random)
		low := count / 2
		rank := len(positions) * low / count
		SplitAtRank(keys[:len(positions)], positions, rank)
		halve(positions[:rank], first, low)
		halve(positions[rank:], first+low, count-low)
	}
	halve(positions, 0, regions)

	joined := func(p int) bool { // to the next position
		p, next := p%len(t), (p+1)%len(t)
		return regionAt[p] == regionAt[next] && (t[p] != g.dummy && t[next] != g.dummy || g.Weight(t[p], t[next]) != Pinned)
	}
	start := 0
	for start < len(t) && joined(start) {
		start++
	}
	pieces := make([]Piece, regions)
	for first, last := start+1, start+1; last <= start+len(t); last++ {
		if joined(last) {
			continue
		}
		if piece := &pieces[regionAt[last%len(t)]]; last > first {
			piece.Paths = append(piece.Paths, int32(last-first+1))
			for p := first; p <= last; p++ {
				piece.Nodes = append(piece.Nodes, t[p%len(t)])
			}
		}
		first = last + 1
	}
	return pieces
}

// Leanings draws a border through some stops of a tour, and fills keys with how far
// each lies toward one random stop compared with another. That needs no
// coordinates. nodeAt gives the node of a stop, or of one step before or after it.
func (g *Graph) Leanings(keys []float64, nodeAt func(stop, step int) int32, random *repeatable.Random) {
	// The dummy has no place, so it goes with one of the path's ends.
	step := 1 - 2*random.Below(2)
	place := func(stop int) int32 {
		if node := nodeAt(stop, 0); node != g.dummy {
			return node
		}
		return nodeAt(stop, step)
	}
	a := place(random.Below(len(keys)))
	b := place(random.Below(len(keys)))
	for range 4 {
		if other := place(random.Below(len(keys))); g.Weight(a, other) > g.Weight(a, b) {
			b = other
		}
	}
	for stop := range keys {
		keys[stop] = g.lean(place(stop), a, b)
	}
}
