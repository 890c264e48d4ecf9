package gtsp

import (
	"math"
	"math/bits"
	"slices"
)

// roadMap is a Network laid out for search. Its weights are integers, so that
// a way costs exactly the same from either end.
type roadMap struct {
	first []int32 // the roads out of place p are roads[first[p]:first[p+1]]
	roads []road
	scale float64
}

type road struct {
	weight int64
	to     int32
}

func newRoadMap(n *Network) *roadMap {
	costs, total := costSurvey{stride: len(n.Links)/4096 + 1}, 0.0
	for _, link := range n.Links {
		if !link.closed() {
			costs.note(link.Cost)
			total += link.Cost
		}
	}
	r := &roadMap{scale: 1}
	if costs.needed > 0 {
		r.scale = math.Pow10(decimalsThatFit(min(costs.needed, decimalsFor(costs.typical())), total, longestWay))
	}
	out := gather(n.Places, func(yield func(place, link int) bool) {
		for i, link := range n.Links {
			if !link.closed() && (!yield(link.From, i) || !link.OneWay && !yield(link.To, i)) {
				return
			}
		}
	})
	r.first, r.roads = out.first, make([]road, 0, len(out.entries))
	for place := range n.Places {
		for _, i := range out.of(place) {
			link := n.Links[i]
			r.roads = append(r.roads, road{int64(math.Round(link.Cost * r.scale)), int32(link.From + link.To - place)})
		}
	}
	return r
}

// wayFinder runs Dijkstra's algorithm. It is not safe for concurrent use.
type wayFinder struct {
	*roadMap
	weights  []int64 // of the best way to each place; Forbidden if none is known
	cameFrom []int32
	wanted   []bool
	reached  []int32
	queue    radixQueue
}

func newWayFinder(r *roadMap) *wayFinder {
	places := len(r.first) - 1
	return &wayFinder{roadMap: r, weights: slices.Repeat([]int64{Forbidden}, places), cameFrom: make([]int32, places), wanted: make([]bool, places)}
}

// explore finds the shortest ways from source to the targets, which are all
// different, and goes no further than the last of them.
func (f *wayFinder) explore(source int, targets []int) {
	for _, place := range f.reached {
		f.weights[place] = Forbidden
	}
	for _, place := range targets {
		f.wanted[place] = true
	}
	f.weights[source], f.reached = 0, append(f.reached[:0], int32(source))
	f.queue.reset()
	f.queue.push(road{0, int32(source)})
	for missing := len(targets); missing > 0 && f.queue.fill(); {
		here := f.queue.pop()
		if here.weight > f.weights[here.to] {
			continue
		}
		if f.wanted[here.to] {
			missing--
		}
		for _, r := range f.roads[f.first[here.to]:f.first[here.to+1]] {
			weight, known := here.weight+r.weight, f.weights[r.to]
			if weight >= known {
				continue
			}
			if known == Forbidden {
				f.reached = append(f.reached, r.to)
			}
			f.weights[r.to], f.cameFrom[r.to] = weight, here.to
			f.queue.push(road{weight, r.to})
		}
	}
	for _, place := range targets {
		f.wanted[place] = false
	}
}

// cost returns the cost of the way to one of the last targets.
func (f *wayFinder) cost(target int) float64 {
	if f.weights[target] == Forbidden {
		return math.Inf(1)
	}
	return float64(f.weights[target]) / f.scale
}

func (f *wayFinder) way(from, to int) []int {
	if f.explore(from, []int{to}); f.weights[to] == Forbidden {
		return nil
	}
	way := []int{to}
	for to != from {
		to = int(f.cameFrom[to])
		way = append(way, to)
	}
	slices.Reverse(way)
	return way
}

// radixQueue is a priority queue for weights that never fall below the last
// one taken (Ahuja, Mehlhorn, Orlin and Tarjan, 1990). An entry waits in the
// bucket of the highest bit in which it differs from that weight.
type radixQueue struct {
	buckets  [64][]road
	occupied uint64 // a bit for each bucket; bucket 0's has no meaning
	last     int64
}

func (q *radixQueue) reset() {
	for i := range q.buckets {
		q.buckets[i] = q.buckets[i][:0]
	}
	q.occupied, q.last = 0, 0
}

func (q *radixQueue) push(r road) {
	i := bits.Len64(uint64(r.weight^q.last)) & 63
	q.buckets[i] = append(q.buckets[i], r)
	q.occupied |= 1 << i
}

// fill makes the lightest entry ready for pop, and reports whether there is one.
func (q *radixQueue) fill() bool {
	if len(q.buckets[0]) > 0 {
		return true
	}
	if q.occupied &^= 1; q.occupied == 0 {
		return false
	}
	i := bits.TrailingZeros64(q.occupied)
	bucket := q.buckets[i]
	q.buckets[i], q.occupied, q.last = bucket[:0], q.occupied&^(1<<i), Forbidden
	for _, r := range bucket {
		q.last = min(q.last, r.weight)
	}
	for _, r := range bucket {
		q.push(r)
	}
	return true
}

func (q *radixQueue) pop() road {
	ready := q.buckets[0]
	q.buckets[0] = ready[:len(ready)-1]
	return ready[len(ready)-1]
}
