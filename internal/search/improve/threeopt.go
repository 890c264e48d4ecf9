package improve

import "github.com/myrmex-gtsp/myrmex/internal/search/graph"

// closest returns the neighbours tried for a move's second new edge: a few,
// unless the graph is asymmetric and so has few moves to try.
func (w *Window) closest(node int32) []graph.Neighbour {
	const breadth = 6
	list := w.Of(node)
	if w.Symmetric() {
		return list[:min(len(list), breadth)]
	}
	return list
}

// threeOpt searches the sequential 2-opt and 3-opt moves that remove the edge
// from p in direction d. In Lin and Kernighan's notation it removes t2–t1,
// adds t2–t3, removes t3–t4, and so on while the gain so far is positive; t2
// is at p. Unless deep, it tries only 2-opt, and in an asymmetric graph only
// the move that reverses nothing.
func (w *Window) threeOpt(p2 int, d Direction, deep bool) int64 {
	p1, cut := w.Step(p2, d)
	t1, t2, removed := w.visits[p1], w.visits[p2], w.edges[cut]
	for _, near := range w.Of(t2.Node) {
		if near.Weight >= removed {
			break
		}
		p3 := w.Position(near.Cluster)
		if p3 == Outside || p3 == p1 {
			continue
		}
		t3 := w.visits[p3]
		gain := removed - w.Weight(t2.Node, t3.Node)
		if gain <= 0 {
			continue
		}
		if p4, cut := w.Step(p3, d); w.Symmetric() && p4 != p2 {
			t4, gain := w.visits[p4], gain+w.edges[cut]
			if total := gain - w.Weight(t4.Node, t1.Node); total > 0 {
				w.swapEdges(t2.Cluster, t1.Cluster, t3.Cluster, t4.Cluster)
				return total
			}
			if !deep {
				continue
			}
			if total := w.reverseAgain(p1, p2, p3, p4, d, gain); total > 0 {
				return total
			}
		}
		if !deep {
			continue
		}
		p4, cut := w.Step(p3, !d)
		if total := w.rejoin(p1, p2, p3, p4, d, gain+w.edges[cut]); total > 0 {
			return total
		}
	}
	return 0
}

// reverseAgain follows a 2-opt move that does not pay with a second one.
func (w *Window) reverseAgain(p1, p2, p3, p4 int, d Direction, gain int64) int64 {
	t1, t4 := w.visits[p1], w.visits[p4]
	reversed := w.steps(p1, p3, d)
	for _, near := range w.closest(t4.Node) {
		if near.Weight >= gain {
			break
		}
		p5 := w.Position(near.Cluster)
		if p5 == Outside || p5 == p3 || p5 == p1 {
			continue
		}
		t5 := w.visits[p5]
		open := gain - w.Weight(t4.Node, t5.Node)
		if open <= 0 {
			continue
		}
		p6, cut := w.Step(p5, d == Direction(w.steps(p1, p5, d) < reversed))
		if p6 == p4 {
			continue
		}
		t6 := w.visits[p6]
		if total := open + w.edges[cut] - w.Weight(t6.Node, t1.Node); total > 0 {
			w.swapEdges(w.visits[p2].Cluster, t1.Cluster, w.visits[p3].Cluster, t4.Cluster)
			w.swapEdges(t4.Cluster, t1.Cluster, t5.Cluster, t6.Cluster)
			return total
		}
	}
	return 0
}

// rejoin continues where adding t2–t3 has closed a subtour: it opens that
// subtour at t5–t6 and puts in the stretch from t1 to t4.
func (w *Window) rejoin(p1, p2, p3, p4 int, d Direction, gain int64) int64 {
	t1, t4 := w.visits[p1], w.visits[p4]
	subtour := w.steps(p3, p2, d)
	for _, near := range w.closest(t4.Node) {
		if near.Weight >= gain {
			break
		}
		p5 := w.Position(near.Cluster)
		if p5 == Outside || p5 == p3 || w.steps(p3, p5, d) > subtour {
			continue
		}
		t5 := w.visits[p5]
		open := gain - w.Weight(t4.Node, t5.Node)
		if open <= 0 {
			continue
		}
		p6, cut := w.Step(p5, !d)
		if total := open + w.edges[cut] - w.Weight(w.visits[p6].Node, t1.Node); total > 0 {
			_, first := w.Step(p2, d)
			_, second := w.Step(p4, d)
			w.Exchange(first, second, cut)
			return total
		}
		if !w.Symmetric() || p5 == p2 {
			continue
		}
		p6, cut = w.Step(p5, d)
		t6 := w.visits[p6]
		if total := open + w.edges[cut] - w.Weight(t6.Node, t1.Node); total > 0 {
			t2, t3 := w.visits[p2], w.visits[p3]
			w.swapEdges(t4.Cluster, t3.Cluster, t5.Cluster, t6.Cluster)
			w.swapEdges(t3.Cluster, t6.Cluster, t2.Cluster, t1.Cluster)
			return total
		}
	}
	return 0
}
