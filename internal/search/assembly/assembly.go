// Package assembly crosses tours by edge assembly (Nagata and Kobayashi,
// INFORMS Journal on Computing 25, 2013), adapted to clusters.
package assembly

import (
"math"
	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/internal/search/repeatable"
)

var K = [30]float64{0: 0.8, 1: 2, 2: 2, 3: 1e9, 4: 8, 5: 0, 6: 0, 7: 1e9, 8: 0.5, 10: 1, 14: 1, 15: 20, 21: 1.5, 9: 0.5, 11: 2, 16: 12, 18: 1}
var Stats [8]int
var Hist [6][24][3]float64
var keys [6]int
func note(k int, v float64) { keys[k] = max(0, min(23, int(v))) }
func (x *Crossover) tally(w int, gain float64) { for k, v := range keys { h := &Hist[k][v]; h[0]++; h[1] += float64(x.work - w); h[2] += gain } }


type Crossover struct {
	child
	cycles cycles
	donor  []link
	choice bool

	group, touching []int32
	seen            []int32
	added, removed  []edge
	Unit float64
}

func New(n *graph.Neighbours) *Crossover {
	return &Crossover{child: newChild(n), cycles: newCycles(n.Clusters()), donor: make([]link, n.Clusters()), choice: n.Nodes() > n.Clusters()}
}

func (x *Crossover) Work() int { return x.work }

func (x *Crossover) Cross(t, donor graph.Tour, counts *Counts, price float64, random *repeatable.Random) (change int64) {
	x.load(t)
	linkTour(x.Graph, x.donor, donor)
	x.cycles.trace(x.links, x.donor, x.Symmetric(), random)
	x.work += 6*len(t) + 10*len(x.cycles.clusters)
	largest := max(K[7], K[20]*float64(len(x.cycles.clusters)))
	if K[15] > 0 {
		c := &x.cycles
		for k := range int32(c.len()) {
			cycle := c.get(k)
			for i := 0; i < len(cycle) && len(cycle) > int(K[16]); i += 2 {
				for j := i + 3; j < min(len(cycle)-4, i+int(K[15])); j += 2 {
					if e := (edge{cycle[i], cycle[j]}); e.from != e.to && counts.of(e) > int32(K[17]) && x.cutBetween(e.from, e.to) == none {
						if random.Float() < K[18] {
						c.clusters = append(c.clusters, cycle[i:j+1]...)
						c.starts = append(c.starts, int32(len(c.clusters)))
						}
						break
					}
				}
			}
		}
	}
	x.seen = append(x.seen[:0], make([]int32, x.cycles.len())...)
	var bestGroup []int32; bestScore := 0.0
	defer func() {
		if bestGroup == nil { return }
		for _, cycle := range bestGroup { x.swap(x.cycles.get(cycle)) }
		x.complete()
		x.added, x.removed = x.differences(x.added[:0], x.removed[:0])
		for i := range x.added { counts.add(x.added[i], 1); counts.add(x.removed[i], -1) }
		change += x.change
		x.keep(); x.store(t)
	}()
	for first := range int32(x.cycles.len()) {
		if !x.intact(first) || float64(len(x.cycles.get(first))) > largest {
			continue
		}
		Stats[0]++
		x.gather(first, random)
		if K[21] > 0 { size := 0; for i, cycle := range x.group { if size += len(x.cycles.get(cycle)); float64(size) > K[21]*largest { x.group = x.group[:i]; break } } }
		for _, cycle := range x.group {
			x.swap(x.cycles.get(cycle))
		}
		Stats[3] += len(x.cuts)
		w0 := x.work
		note(0, float64(len(x.cycles.get(first))/2)); note(1, float64(len(x.group))); note(2, float64(x.change)/x.Unit*2+6)
		if !x.complete() {
			x.tally(w0, 0)
			x.undo()
			continue
		}
		x.added, x.removed = x.differences(x.added[:0], x.removed[:0])
		var loss float64
		for i := range x.added {
			loss += counts.crowding(x.added[i], 0) - counts.crowding(x.removed[i], 1) + K[13]
		}
		if float64(x.change)+float64(price*loss) >= 0 || K[6] == 0 && x.change > 0 {
			x.tally(w0, 0)
			x.undo()
			continue
		}
		if K[19] > 0 {
			score := -float64(x.change)/max(loss, 1e-6)
			if K[19] == 2 { score = -(float64(x.change)+price*loss)/float64(len(x.added)*len(x.added)+1) }
			if score > bestScore { bestScore, bestGroup = score, append(bestGroup[:0], x.group...) }
			x.undo(); continue
		}
		Stats[1]++
 x.tally(w0, 1)
		for i := range x.added {
			counts.add(x.added[i], 1)
			counts.add(x.removed[i], -1)
		}
		change += x.change
		x.keep()
	}
	x.store(t)
	return change
}

func (x *Crossover) complete() bool {
	x.findSubtours(); note(3, float64(len(x.subtours))); note(4, 0); note(5, 0)
	if len(x.subtours) > 1 {
		if x.choice && K[1] > 0 {
			x.chooseNodes(int(K[1]))
			if float64(x.change) > K[8]*x.Unit {
				return false
			}
		}
		Stats[2]++
		note(4, float64(x.change)/x.Unit*3+12); note(5, math.Log2(float64(min(x.subtours[0].size, x.subtours[1].size))))
		for ; len(x.subtours) > 1; x.findSubtours() {
			if !x.joinSmallest() {
				return false
			}
		}
	}
	if x.choice {
		x.chooseNodes(int(K[2]))
	}
	return true
}

// intact reports whether the tour still has all the edges that a cycle removes.
func (x *Crossover) intact(cycle int32) bool {
	clusters := x.cycles.get(cycle)
	for i := 0; i < len(clusters); i += 2 {
		if x.cutBetween(clusters[i], clusters[i+1]) == none {
			return false
		}
	}
	return true
}

// gather picks a group of cycles that touch each other, none larger than the first.
func (x *Crossover) gather(first int32, random *repeatable.Random) {
	x.group, x.touching, x.seen[first] = append(x.group[:0], first), x.touching[:0], first+1
	largest := int(float64(len(x.cycles.get(first)))*K[11]+K[12])
	more := K[0]
	if own := x.cycles.at[x.cycles.get(first)[0]]; own[0] != first && own[1] != first { largest = min(largest, int(K[16])) }
	if K[9] > 0 && random.Float() < K[9] { more = 1 }
	offer := func(cluster int32) {
		for _, cycle := range x.cycles.at[cluster] {
			if cycle != none && x.seen[cycle] != first+1 {
				if x.seen[cycle] = first + 1; len(x.cycles.get(cycle)) <= largest && x.intact(cycle) {
					x.touching = append(x.touching, cycle)
				}
			}
		}
	}
	for random.Float() < more {
		for _, cluster := range x.cycles.get(x.group[len(x.group)-1]) {
			offer(cluster)
			if K[10] == 0 {
				offer(x.links[cluster].beside[0]); offer(x.links[cluster].beside[1])
				continue
			}
			for _, next := range x.links[cluster].beside {
				if d := x.donor[cluster].beside; next != d[0] && next != d[1] { continue }
				if K[10] == 2 { offer(next) }
				for from, steps := cluster, 0; steps < 6 && x.links[from].node != x.donor[from].node && x.links[next].node != x.donor[next].node; steps++ {
					if x.cycles.at[next][0] != none { offer(next); break }
					from, next = next, x.links[next].onward(from)
				}
			}
		}
		if len(x.touching) == 0 {
			return
		}
		i, last := random.Below(len(x.touching)), len(x.touching)-1
		x.group = append(x.group, x.touching[i])
		x.touching[i], x.touching = x.touching[last], x.touching[:last]
	}
}
