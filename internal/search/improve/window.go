// Package improve holds the local search: a window on part of a tour, the edits
// that ants make in it, and the moves that repair them.
package improve

import (
	"math/bits"

	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
)

// Window is the part of a tour in which ants work: a cycle of a bounded number
// of clusters, in which each stretch of the tour outside is one pinned edge.
// No change to it costs more than its size, however long the tour is.
//
// Changes add up in Change until Commit or Rollback, and wake the clusters at
// their ends for Improve.
type Window struct {
	loop
	*graph.Neighbours
	position []int32 // by cluster; Outside if not in the window
	change   int64

	committed loop
	dirty     []uint64 // a bit for each block of positions that may differ from committed

	quick, deep queue          // the clusters that await the cheap moves, and the costly ones
	touched     queue          // those woken since the last Commit
	settled     []surroundings // by cluster, as committed
	reach       int            // see Sweeper.Sweep
	work, moved int            // steps of search, and positions written
	chains      chains
	spare       loop
	chooser     graph.Chooser
}

// Outside is the Position of a cluster that is not in the window.
const Outside = -1

const blockBits = 3

// movedPerStep positions are written in the time of one step of search.
const movedPerStep = 100

// NewWindow returns an empty window.
func NewWindow(n *graph.Neighbours) *Window {
	w := &Window{Neighbours: n, position: make([]int32, n.Clusters()), settled: make([]surroundings, n.Clusters())}
	for _, q := range [...]*queue{&w.quick, &w.deep, &w.touched} {
		q.holds = make([]bool, n.Clusters())
	}
	w.chooser.Graph = n.Graph
	for c := range w.position {
		w.position[c] = Outside
	}
	return w
}

// Load makes the whole of t the window.
func (w *Window) Load(t graph.Tour) {
	w.spare.fill(w.Graph, t)
	w.load(&w.spare)
}

func (w *Window) load(l *loop) {
	for _, v := range w.visits {
		w.position[v.Cluster] = Outside
	}
	w.set(l)
	w.committed.set(l)
	for p, v := range w.visits {
		w.position[v.Cluster] = int32(p)
		w.settled[v.Cluster] = w.surroundings(p)
	}
	w.dirty = append(w.dirty[:0], make([]uint64, w.Len()>>blockBits/64+1)...)
	w.forget()
}

// Position returns where a cluster is in the window, or Outside.
func (w *Window) Position(cluster int32) int { return int(w.position[cluster]) }

// FindForbidden returns the first position from p on whose edge is forbidden.
func (w *Window) FindForbidden(p int) (int, bool) {
	for range w.Len() {
		if w.edges[p] >= w.Penalty() {
			return p, true
		}
		p = w.Next(p)
	}
	return 0, false
}

// Change returns how much longer the tour is than at the last Commit.
func (w *Window) Change() int64 { return w.change }

// Broken reports whether a change has removed a pinned edge.
func (w *Window) Broken() bool { return w.change > -graph.Pinned/2 }

// Work returns a running count of effort, which stands in for a clock.
func (w *Window) Work() int { return w.work + w.moved/movedPerStep }

// Commit keeps the changes.
func (w *Window) Commit() {
	for first, limit := range w.takeDirty {
		copy(w.committed.visits[first:limit], w.visits[first:limit])
		copy(w.committed.edges[first:limit], w.edges[first:limit])
	}
	for _, cluster := range w.touched.clusters {
		w.settled[cluster] = w.surroundings(w.Position(cluster))
	}
	w.forget()
}

// Rollback undoes the changes since the last Commit.
func (w *Window) Rollback() {
	for first, limit := range w.takeDirty {
		copy(w.visits[first:limit], w.committed.visits[first:limit])
		copy(w.edges[first:limit], w.committed.edges[first:limit])
		for i, v := range w.visits[first:limit] {
			w.position[v.Cluster] = int32(first + i)
		}
	}
	w.forget()
}

func (w *Window) forget() {
	w.change = 0
	w.quick.clear()
	w.deep.clear()
	w.touched.clear()
}

// surroundings are a cluster's node and those beside it, the lower first.
type surroundings struct{ node, low, high int32 }

func (w *Window) surroundings(p int) surroundings {
	a, b := w.visits[w.previous(p)].Node, w.visits[w.Next(p)].Node
	return surroundings{w.visits[p].Node, min(a, b), max(a, b)}
}

// takeDirty yields the runs of dirty positions and marks them clean.
func (w *Window) takeDirty(yield func(first, limit int) bool) {
	for i, word := range w.dirty {
		w.dirty[i] = 0
		for word != 0 {
			low := bits.TrailingZeros64(word)
			length := bits.TrailingZeros64(^(word >> low))
			word &= word + word&-word
			first := (64*i + low) << blockBits
			if !yield(first, min(first+length<<blockBits, w.Len())) {
				return
			}
		}
	}
}

// markDirty marks count positions from first on.
func (w *Window) markDirty(first, count int) {
	if over := first + count - w.Len(); over > 0 {
		w.markDirty(0, over)
		count -= over
	}
	w.moved += count
	low, high := first>>blockBits, (first+count-1)>>blockBits
	for ; low/64 < high/64; low = low&^63 + 64 {
		w.dirty[low/64] |= ^uint64(0) << (low & 63)
	}
	w.dirty[low/64] |= ^uint64(0) << (low & 63) & (^uint64(0) >> (63 - high&63))
}

// relink weighs the edge after p anew, once a change has replaced it.
func (w *Window) relink(p int) {
	from, to := w.visits[p], w.visits[w.Next(p)]
	weight := w.Weight(from.Node, to.Node)
	w.change += weight - w.edges[p]
	w.edges[p] = weight
	w.dirty[p>>blockBits/64] |= 1 << (p >> blockBits & 63)
	w.wake(from.Cluster)
	w.wake(to.Cluster)
}

func (w *Window) wake(cluster int32) {
	w.quick.push(cluster)
	w.touched.push(cluster)
}

// WakeAll makes the next Improve look at every cluster.
func (w *Window) WakeAll() {
	for _, v := range w.visits {
		w.unsettle(v.Cluster)
	}
}

func (w *Window) unsettle(cluster int32) {
	w.wake(cluster)
	w.settled[cluster].node = graph.NoNode
}
