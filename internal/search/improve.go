package search

// Each move looks at the cluster at one position. It applies an improvement if
// it finds one, and returns the gain that it predicted, or else 0.

var (
	pStretch = int(P("stretch", 3))
	pPush    = P("push", 1) > 0
)

// Improve applies improving moves around the clusters that are awake, until
// none is.
func (w *Window) Improve() {
	for p := range w.takeAwake {
		_ = w.rechoose(p) > 0 ||
			w.swapEdgesAt(p) > 0 ||
			pPush && w.push(p) > 0 ||
			pStretch > 0 && w.rechooseAround(p) > 0
	}
}

// ImproveOrder is Improve with 3-opt alone: it keeps the chosen nodes.
func (w *Window) ImproveOrder() {
	for p := range w.takeAwake {
		_ = w.threeOpt(p, Forward) > 0 || w.symmetric && w.threeOpt(p, Backward) > 0
	}
}

func (w *Window) swapEdgesAt(p int) int64 {
	if gain := w.pull(p, Forward); gain > 0 {
		return gain
	}
	if gain := w.threeOpt(p, Forward); gain > 0 || !w.symmetric {
		return gain
	}
	if gain := w.pull(p, Backward); gain > 0 {
		return gain
	}
	return w.threeOpt(p, Backward)
}

func (w *Window) takeAwake(yield func(p int) bool) {
	for w.head < len(w.queue) {
		cluster := w.queue[w.head]
		w.head++
		w.work++
		w.awake[cluster] = false
		if !yield(w.Position(cluster)) {
			return
		}
	}
	w.queue, w.head = w.queue[:0], 0
}
