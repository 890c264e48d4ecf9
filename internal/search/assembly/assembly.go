// Package assembly crosses tours by edge assembly (Nagata and Kobayashi,
// INFORMS Journal on Computing 25, 2013), adapted to clusters.
//
// The edges between clusters that only one of two tours has fall into cycles
// that take an edge of each tour in turn. A child is the first tour with some of
// those cycles swapped for the other's edges. Its subtours are then joined, and
// the nodes around each change are chosen anew.
package assembly

import (
	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/internal/search/repeatable"
)

// MinClusters is the size of the smallest graph whose tours can be crossed.
const MinClusters = 8

// A child is hopeless once it is longer than its parent by more than its slack, in
// typical edges. That is what its remaining joins and choices of nodes might win back.
const (
	// With symmetric costs and a choice of nodes, blended nodes are nearly the best, and
	// choosing anew takes most of the time.
	leastSlack, slackPerChange, slackPerJoin = 0.22, 0.01, 1.1
	wideSlack                                = 3
)

// Rules say which children are tried, and which are kept.
type Rules struct {
	// Counts are those of the population that the tour belongs to, and are kept
	// up to date. With nil, every shorter child is kept.
	Counts *Counts
	// DeadEnds, if not nil, are not tried again, and are added to.
	DeadEnds *DeadEnds
	// Price is the length that a child must save for each unit of entropy that
	// the population loses by it.
	Price float64
	// Share, from 0 to 1, is how much of the two tours' difference one child may
	// take. Large children make the tours alike, in their bad parts too.
	Share float64
	// Unit is the weight of a typical edge.
	Unit float64
}

// Crossover holds the memory for crossing a graph's tours. It is not safe for
// concurrent use.
type Crossover struct {
	child
	cycles cycles
	donor  []link

	blended         []int32 // clusters
	group, touching []int32 // cycles
	offeredTo       []int32 // by cycle: the first cycle of the last group that it touched
	inFullGroup     []bool  // by cycle: whether a group that took every cycle had it
	added, removed  []edge
}

// New returns a Crossover for a graph of at least MinClusters clusters.
func New(n *graph.Neighbours) *Crossover {
	return &Crossover{child: newChild(n), cycles: newCycles(n.Clusters()), donor: make([]link, n.Clusters())}
}

// Work returns a running count of effort, in steps of a few nanoseconds.
func (x *Crossover) Work() int64 { return int64(x.work) }

// Difference returns the share of edges in which the last two parents differed.
func (x *Crossover) Difference() float64 {
	return float64(x.cycles.starts[x.cycles.whole]) / float64(2*x.Clusters())
}

// Improve tries a child for each cycle between t and donor, applies to t every
// one that the rules accept, and returns how much shorter t became. It takes
// O(m) time, and more for each child.
func (x *Crossover) Improve(t, donor graph.Tour, rules Rules, random *repeatable.Random) (gain int64) {
	x.load(t)
	linkTour(x.Graph, x.donor, donor)
	x.cycles.trace(x.links, x.donor, x.Symmetric(), random)
	x.work += 4*len(t) + 15*len(x.cycles.clusters)
	largest := max(alwaysSmall, int(rules.Share*float64(len(x.cycles.clusters))))
	if rules.Counts != nil {
		x.addShortcuts(rules.Counts)
	}
	x.forgetGroups()
	for first := range int32(x.cycles.len()) {
		if len(x.cycles.get(first)) <= largest && x.intact(first) {
			gain += x.try(x.gather(first, largest+largest/2, random), rules)
		}
	}
	x.store(t)
	return gain
}

// try swaps a group of cycles, and keeps the child if the rules accept it.
func (x *Crossover) try(group []int32, rules Rules) (gain int64) {
	var change uint64
	if rules.DeadEnds != nil {
		change = x.fingerprint(group)
		if rules.DeadEnds.meet(change) {
			return 0
		}
	}
	for _, cycle := range group {
		x.swap(x.cycles.get(cycle))
	}
	switch {
	case !x.complete(rules.Unit) || x.change > 0:
		if rules.DeadEnds != nil {
			rules.DeadEnds.add(change)
		}
	case x.accept(rules):
		gain = -x.change
		x.keep()
		return gain
	}
	x.undo()
	return 0
}

// complete makes one tour of the child, with good nodes, unless it is hopeless.
func (x *Crossover) complete(unit float64) bool {
	slack, perJoin := int64(unit*wideSlack), int64(0)
	x.blendNodes()
	if x.Nodes() > x.Clusters() && x.Symmetric() {
		slack, perJoin = int64(unit*(leastSlack+float64(slackPerChange*float64(len(x.loose))))), int64(unit*slackPerJoin)
	}
	if x.change > slack {
		return false
	}
	for x.findSubtours(); len(x.subtours) > 1; x.findSubtours() {
		slack += perJoin
		if !x.joinSmallest(slack - x.change) {
			return false
		}
	}
	x.chooseNodes()
	return true
}

// accept judges a child that is at most as long as its parent, and counts its edges
// if it is to be kept.
func (x *Crossover) accept(rules Rules) bool {
	if rules.Counts == nil {
		return x.change < 0
	}
	x.added, x.removed = x.differences(x.added[:0], x.removed[:0])
	var loss float64
	for i := range x.added {
		loss += rules.Counts.crowding(x.added[i], 0) - rules.Counts.crowding(x.removed[i], 1)
	}
	if float64(rules.Price*loss) >= float64(-x.change) {
		return false
	}
	for i := range x.added {
		rules.Counts.add(x.added[i], 1)
		rules.Counts.add(x.removed[i], -1)
	}
	return true
}
