package graph

import (
	"math"
	"math/bits"
)

// Refiner picks the nodes along a short path whose nodes are already good. It is
// the crossover's inner loop, so it finds the length first, and the nodes only
// if that is shorter.
type Refiner struct {
	*Graph
	ways   []way
	layers []int // where each cluster's ways begin
}

// way is the length of the shortest path found to a node.
type way struct {
	length int64
	node   int32
}

// refinerBeam is the most nodes of a cluster from which a path goes on.
const refinerBeam = 12

// Refine replaces the nodes between the two ends of path with those of the same
// clusters that make it shortest, and returns the gain and the number of arcs
// that it weighed. It is exact unless clusters are larger than refinerBeam.
func (r *Refiner) Refine(path []int32) (gain int64, steps int) {
	last := len(path) - 1
	r.ways, r.layers = append(r.ways[:0], way{node: path[0]}), append(r.layers[:0], 0)
	for i := 1; i < last; i++ {
		gain += r.Weight(path[i-1], path[i])
		from, next := r.ways[r.layers[i-1]:], len(r.ways)
		first, limit := r.Members(r.clusterOf[path[i]])
		r.ways, r.layers = r.appendWays(r.ways, from, first, limit), append(r.layers, next)
		steps += (len(from) + 2) * int(limit-first)
		if limit-first > refinerBeam {
			r.ways = r.ways[:next+r.keepNearest(r.ways[next:], path[i], path[i+1])]
			steps += 6 * int(limit-first)
		}
	}
	r.layers = append(r.layers, len(r.ways))
	_, shortest := r.bestWay(last-1, path[last])
	gain += r.Weight(path[last-1], path[last]) - shortest
	if gain <= 0 {
		return 0, steps
	}
	for i := last - 1; i > 0; i-- {
		path[i], _ = r.bestWay(i, path[i+1])
	}
	return gain, steps + steps/4
}

// appendWays appends the shortest way to each node from first to limit-1.
func (r *Refiner) appendWays(ways, from []way, first, limit int32) []way {
	// The first two cases are Weight, unrolled: a call for each arc would take twice as long.
	table, nodes, plane, rounding := r.table, r.nodes, r.plane, r.rounding
	inPlane := int(max(from[0].node, first)) < len(plane)
	for node := first; node < limit; node++ {
		shortest := int64(math.MaxInt64)
		switch {
		case table != nil:
			for _, w := range from {
				shortest = min(shortest, w.length+table[int(w.node)*nodes+int(node)])
			}
		case inPlane:
			to := plane[node]
			for _, w := range from {
				shortest = min(shortest, w.length+rounding.inPlane(plane[w.node], to))
			}
		default:
			for _, w := range from {
				shortest = min(shortest, w.length+r.measure(w.node, node))
			}
		}
		ways = append(ways, way{shortest, node})
	}
	return ways
}

// keepNearest moves to the front the ways that lead on best to next, and the
// one to the current node. It returns their number.
func (r *Refiner) keepNearest(ways []way, current, next int32) int {
	var estimates [refinerBeam]int64
	kept := 0
	for _, w := range ways {
		estimate := int64(math.MinInt64)
		if w.node != current {
			estimate = w.length + r.Weight(w.node, next)
		}
		at := kept
		if kept < refinerBeam {
			kept++
		} else if estimate < estimates[at-1] {
			at--
		} else {
			continue
		}
		for ; at > 0 && estimates[at-1] > estimate; at-- {
			ways[at], estimates[at] = ways[at-1], estimates[at-1]
		}
		ways[at], estimates[at] = w, estimate
	}
	return kept
}

// bestWay returns the node of a layer through which the way to another is shortest.
func (r *Refiner) bestWay(layer int, to int32) (through int32, shortest int64) {
	shortest = math.MaxInt64
	for _, w := range r.ways[r.layers[layer]:r.layers[layer+1]] {
		if length := w.length + r.Weight(w.node, to); length < shortest {
			through, shortest = w.node, length
		}
	}
	return through, shortest
}

// Blend is Refine with two choices for each stop, its node in path or in other.
// It takes paths of up to 64 nodes.
func (g *Graph) Blend(path, other []int32) (gain int64) {
	// The shortest ways to the last stop's two nodes, with a bit for each stop at which they take the other.
	last := len(path) - 1
	own, taken := g.Weight(path[0], path[1]), g.Weight(path[0], other[1])
	ownBits, takenBits := uint64(0), uint64(2)
	gain = own
	for i := 1; i < last-1; i++ {
		kept := g.Weight(path[i], path[i+1])
		a, b := own+kept, taken+g.Weight(other[i], path[i+1])
		c, d := own+g.Weight(path[i], other[i+1]), taken+g.Weight(other[i], other[i+1])
		toOwn, toTaken := ownBits, ownBits
		if b < a {
			toOwn = takenBits
		}
		if d < c {
			toTaken = takenBits
		}
		gain, own, taken, ownBits, takenBits = gain+kept, min(a, b), min(c, d), toOwn, toTaken|2<<i
	}
	kept := g.Weight(path[last-1], path[last])
	own, taken = own+kept, taken+g.Weight(other[last-1], path[last])
	if taken < own {
		own, ownBits = taken, takenBits
	}
	for ; ownBits != 0; ownBits &= ownBits - 1 {
		i := bits.TrailingZeros64(ownBits)
		path[i] = other[i]
	}
	return gain + kept - own
}
