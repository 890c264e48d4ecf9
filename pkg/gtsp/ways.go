package gtsp

import (
	"math"
	"math/bits"
	"slices"
)

// roadMap is a Network laid out for search. Its weights are integers, so that
// a way costs exactly the same from either end. It calls a place a junction, and
// numbers junctions breadth first, so that linked ones are near in memory.
type roadMap struct {
	junctionOf, placeOf []int32

	first []int32 // the roads out of junction j are roads[first[j]:first[j+1]]
	roads []road
	scale float64
	// shortBits is the length in bits of a weight that few roads stay below.
	shortBits int
}

type road struct {
	weight int64
	to     int32
}

func newRoadMap(n *Network) *roadMap {
	r := &roadMap{junctionOf: slices.Repeat([]int32{-1}, n.Places), first: make([]int32, 1, n.Places+1)}
	r.chooseScale(n.Links)
	out := gather(n.Places, func(yield func(place, link int) bool) {
		for i, link := range n.Links {
			if !link.closed() && (!yield(link.From, i) || !link.OneWay && !yield(link.To, i)) {
				return
			}
		}
	})
	junction := func(place int) int32 {
		if r.junctionOf[place] < 0 {
			r.junctionOf[place], r.placeOf = int32(len(r.placeOf)), append(r.placeOf, int32(place))
		}
		return r.junctionOf[place]
	}
	r.roads = make([]road, 0, len(out.entries))
	for _, stop := range n.Stops {
		for junction(stop); len(r.first) <= len(r.placeOf); r.first = append(r.first, int32(len(r.roads))) {
			place := int(r.placeOf[len(r.first)-1])
			for _, i := range out.of(place) {
				link := n.Links[i]
				r.roads = append(r.roads, road{int64(math.Round(link.Cost * r.scale)), junction(link.From + link.To - place)})
			}
		}
	}
	return r
}

func (r *roadMap) chooseScale(links []Link) {
	costs, total := costSurvey{stride: len(links)/4096 + 1}, 0.0
	for _, link := range links {
		if !link.closed() {
			costs.note(link.Cost)
			total += link.Cost
		}
	}
	r.scale = 1
	if total > 0 {
		short := costs.typical()
		r.scale = math.Pow10(decimalsThatFit(min(costs.needed, decimalsFor(short)), total, longestWay))
		r.shortBits = bits.Len64(uint64(short * r.scale))
	}
}

// wayFinder runs Dijkstra's algorithm, but takes junctions that are less than a
// short road apart in any order, and again if that was too soon. It is not safe
// for concurrent use.
type wayFinder struct {
	*roadMap
	weights  []int64 // of the best way to each junction; Forbidden if none is known
	cameFrom []int32
	queue    radixQueue
}

func newWayFinder(r *roadMap) *wayFinder {
	return &wayFinder{roadMap: r, weights: make([]int64, len(r.placeOf)), cameFrom: make([]int32, len(r.placeOf)), queue: radixQueue{shift: r.shortBits}}
}

// explore finds the shortest ways from one stop's place to those of others, and
// goes no further than the last of them.
func (f *wayFinder) explore(source int, targets []int) {
	weights := f.weights
	for j := range weights {
		weights[j] = Forbidden
	}
	weights[f.junctionOf[source]] = 0
	f.queue.reset()
	f.queue.push(road{0, f.junctionOf[source]})
	for len(targets) > 0 && f.queue.fill() {
		for i := 0; i < len(f.queue.buckets[0]); i++ { //nolint:intrange // short roads add to the bucket
			here := f.queue.buckets[0][i]
			if here.weight > weights[here.to] {
				continue
			}
			for _, r := range f.roads[f.first[here.to]:f.first[here.to+1]] {
				r.weight += here.weight
				if r.weight < weights[r.to] {
					weights[r.to], f.cameFrom[r.to] = r.weight, here.to
					f.queue.push(r)
				}
			}
		}
		f.queue.buckets[0] = f.queue.buckets[0][:0]
		for len(targets) > 0 && f.weightTo(targets[0])>>f.shortBits <= f.queue.last {
			targets = targets[1:]
		}
	}
}

func (f *wayFinder) weightTo(place int) int64 { return f.weights[f.junctionOf[place]] }

// cost returns the cost of the way to one of the last targets.
func (f *wayFinder) cost(target int) float64 {
	if f.weightTo(target) == Forbidden {
		return math.Inf(1)
	}
	return float64(f.weightTo(target)) / f.scale
}

func (f *wayFinder) way(from, to int) []int {
	f.explore(from, []int{to})
	if f.weightTo(to) == Forbidden {
		return nil
	}
	way := []int{to}
	for to != from {
		to = int(f.placeOf[f.cameFrom[f.junctionOf[to]]])
		way = append(way, to)
	}
	slices.Reverse(way)
	return way
}

// radixQueue is a priority queue for keys that never fall below the last one
// taken (Ahuja, Mehlhorn, Orlin and Tarjan, 1990). An entry waits in the bucket of
// the highest bit in which it differs from that key, so bucket 0 has the lowest.
type radixQueue struct {
	buckets  [64][]road
	occupied uint64 // a bit for each bucket; bucket 0's has no meaning
	shift    int    // turns a weight into a key
	last     int64
}

func (q *radixQueue) reset() {
	for i := range q.buckets {
		q.buckets[i] = q.buckets[i][:0]
	}
	q.occupied, q.last = 0, 0
}

func (q *radixQueue) push(r road) {
	i := bits.Len64(uint64(r.weight>>(q.shift&63)^q.last)) & 63
	q.buckets[i] = append(q.buckets[i], r)
	q.occupied |= 1 << i
}

// fill moves the entries with the lowest key to bucket 0, and reports whether there are any.
func (q *radixQueue) fill() bool {
	if len(q.buckets[0]) > 0 {
		return true
	}
	q.occupied &^= 1
	if q.occupied == 0 {
		return false
	}
	i := bits.TrailingZeros64(q.occupied)
	bucket, lightest := q.buckets[i], Forbidden
	for _, r := range bucket {
		lightest = min(lightest, r.weight)
	}
	q.buckets[i], q.occupied, q.last = bucket[:0], q.occupied&^(1<<i), lightest>>q.shift
	for _, r := range bucket {
		q.push(r)
	}
	return true
}
