package gtsp

import (
	"math"
	"math/bits"
	"slices"
)

const (
	// maxCheckedPlaces and maxCheckedWays bound the search for short cuts to 32 MB and
	// about half a second.
	maxCheckedPlaces, maxCheckedWays = 2048, 500_000_000
	// fineWeights is the size of weights from which their last digit is only rounding,
	// if they have minDecimals.
	fineWeights = 10_000_000
)

// places numbers the places at which an instance's nodes lie.
type places struct {
	of    []int32 // by node
	first []int32 // by place: its lowest node
}

// findPlaces takes O(n) time, or O(n²) for a matrix. There, two nodes are at one place if
// travel between them is free; chart verifies that their other costs agree.
func (in *Instance) findPlaces() (p places) {
	earlier := in.earlierInMatrix
	if in.matrix == nil {
		earlier = in.space.earlierFinder()
	}
	p.of, p.first = make([]int32, in.Nodes()), make([]int32, 0, in.Nodes())
	for node := range p.of {
		if other := earlier(node); other == none {
			p.of[node], p.first = int32(len(p.first)), append(p.first, int32(node))
		} else {
			p.of[node] = p.of[other]
		}
	}
	return p
}

func (in *Instance) earlierInMatrix(node int) int {
	for other := range node {
		if in.matrix.weight(node*in.matrix.side+other) == in.NodeWeight(node) && in.travel(other, node) == 0 && in.canBothBeStops(node, other) {
			return other
		}
	}
	return none
}

// earlierFinder returns a function that is given each node in turn, and finds an earlier
// one with the same coordinates. Two bit sets spare nearly all lone nodes the map.
func (s *space) earlierFinder() func(node int) int {
	words := uint64(len(s.points)/4 + 1)
	once, twice := make([]uint64, words), make([]uint64, words)
	for node := range s.points {
		word, bit := bitFor(s.hash(node), words)
		twice[word] |= once[word] & bit
		once[word] |= bit
	}
	firstWith := map[uint64]int{}
	return func(node int) int {
		hash := s.hash(node)
		if word, bit := bitFor(hash, words); twice[word]&bit == 0 {
			return none
		}
		other, found := firstWith[hash]
		if !found {
			firstWith[hash] = node
		} else if s.points[other] == s.points[node] && slices.Equal(s.pose(other), s.pose(node)) {
			return other
		}
		return none
	}
}

func bitFor(hash, words uint64) (word, bit uint64) {
	word, _ = bits.Mul64(hash, words)
	return word, 1 << (hash % 64)
}

// hash is the same in every process, and several times as fast as package maphash.
func (s *space) hash(node int) (hash uint64) {
	p := s.points[node]
	for _, coordinates := range [...][]float64{{p.X, p.Y, p.Z}, s.pose(node)} {
		for _, v := range coordinates {
			hash = (hash ^ math.Float64bits(v+0)) * 0x9e3779b97f4a7c15 // adding 0 makes -0 the same
			hash ^= hash >> 32
			hash *= 0xd6e8feb86659fd93
			hash ^= hash >> 32
		}
	}
	return hash
}

func (in *Instance) canBothBeStops(a, b int) bool {
	return a != b && (in.overlaps() || in.clusterOf[a] != in.clusterOf[b])
}

// travel is an arc's Weight without that of the stop.
func (in *Instance) travel(from, to int) int64 {
	if w := in.Weight(from, to); w != Forbidden {
		return w - in.NodeWeight(from)
	}
	return far
}

const (
	far      int64 = 1 << 61 // a forbidden arc, of which two do not wrap
	unjoined       = -far    // places that are only in one cluster
)

// harmless returns a test of whether a stop at a place can be left out of any tour at no
// loss, and added beside another there at no cost. A loss in the last digit of unrounded
// distances does not count. Once its effort is spent, the test fails.
func (in *Instance) harmless(p places) func(place int32) bool {
	if s := in.space; s != nil && !in.weights.forbids && (s.exact || s.metric == Ceiling || s.metric == PseudoEuclidean) {
		return func(place int32) bool { return in.travel(int(p.first[place]), int(p.first[place])) == 0 }
	}
	chart, left := in.chart(p), maxCheckedWays
	var rounding int64
	if in.decimals >= minDecimals && in.weights.largest >= fineWeights {
		rounding = 1
	}
	return func(place int32) bool {
		if chart == nil || chart[place][place] != 0 {
			return false
		}
		onward := chart[place]
		for from, direct := range chart {
			if !in.weights.asymmetric {
				direct = direct[:from+1]
			}
			left -= len(direct)
			if left < 0 || min(chart[from][place], onward[from]) < 0 || hasLonger(direct, chart[from][place]+rounding, onward) {
				return false
			}
		}
		return true
	}
}

func hasLonger(direct []int64, there int64, onward []int64) bool {
	onward = onward[:len(direct)]
	for to, w := range direct {
		if w > there+onward[to] {
			return true
		}
	}
	return false
}

// chart returns the travel between each two places. It is nil if they are too many, or
// if the nodes of a place differ in that.
func (in *Instance) chart(p places) [][]int64 {
	count := len(p.first)
	if count > maxCheckedPlaces {
		return nil
	}
	chart := slices.Collect(slices.Chunk(slices.Repeat([]int64{unjoined}, count*count), count))
	if in.matrix == nil {
		for from, row := range chart {
			for to := range row {
				row[to] = in.travel(int(p.first[from]), int(p.first[to]))
			}
		}
		return chart
	}
	for from, place := range p.of {
		for to, other := range p.of {
			if !in.canBothBeStops(from, to) {
				continue
			}
			known, w := &chart[place][other], in.travel(from, to)
			if *known != unjoined && *known != w {
				return nil
			}
			*known = w
		}
	}
	return chart
}
