package improve

import (
	"context"
	"math"
)

// quickReach makes a chain about as cheap as the other cheap moves.
const quickReach = 4

// Improve applies improving moves around the clusters that are awake, until
// none is. It tries the cheap moves first, and the costly ones only while Change
// is at most promising: most ants are far worse, and are dropped without them.
//
// Each move looks at the cluster at one position. It applies an improvement if
// it finds one and returns the gain that it predicted, or else 0.
func (w *Window) Improve(promising int64) {
	for w.improveNext(promising) {
	}
}

// settle is Improve with every move, for as long as ctx lasts.
func (w *Window) settle(ctx context.Context) {
	for ctx.Err() == nil && w.improveNext(math.MaxInt64) {
	}
}

// improveNext looks at one cluster, and reports whether there was one.
func (w *Window) improveNext(promising int64) bool {
	switch {
	case !w.quick.empty():
		cluster := w.quick.pop()
		if p := w.Position(cluster); w.unsettled(p) && !w.tryQuickMoves(p) {
			w.deep.push(cluster)
		}
	case !w.deep.empty() && w.change <= promising:
		if p := w.Position(w.deep.pop()); w.unsettled(p) {
			w.tryDeepMoves(p)
		}
	default:
		return false
	}
	return true
}

// unsettled reports whether the tour at p differs from the committed one.
// Where local search has undone an ant's change, it has looked before.
func (w *Window) unsettled(p int) bool { return w.surroundings(p) != w.settled[w.visits[p].Cluster] }

func (w *Window) tryQuickMoves(p int) bool {
	w.work++
	if w.reach > 0 && w.orderOnly() {
		return w.rechoose(p) > 0 || w.chainFrom(p, quickReach)
	}
	return w.rechoose(p) > 0 ||
		w.reorder(p, w.orderOnly()) ||
		w.pull(p, forward) > 0 || w.Symmetric() && w.pull(p, backward) > 0 ||
		w.push(p) > 0
}

func (w *Window) tryDeepMoves(p int) {
	w.work += 2
	if w.reach > 0 && w.chainFrom(p, w.reach) || w.reach == 0 && !w.orderOnly() && w.reorder(p, true) {
		return
	}
	w.rechooseAround(p)
}

func (w *Window) chainFrom(p, reach int) bool {
	return w.chain(p, forward, reach) > 0 || w.Symmetric() && w.chain(p, backward, reach) > 0
}

// orderOnly reports whether 3-opt must do the work of the cheap moves, because
// nothing can be reversed or there are hardly any nodes to choose from.
func (w *Window) orderOnly() bool { return !w.Symmetric() || w.Nodes() < 2*w.Clusters() }

func (w *Window) reorder(p int, deep bool) bool {
	return w.threeOpt(p, forward, deep) > 0 || w.Symmetric() && w.threeOpt(p, backward, deep) > 0
}

// ImproveOrder is Improve with 3-opt alone: it keeps the chosen nodes.
func (w *Window) ImproveOrder() {
	for !w.quick.empty() {
		w.reorder(w.Position(w.quick.pop()), true)
	}
}
