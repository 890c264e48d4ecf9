package colony

import (
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/repeatable"
	"github.com/myrmex-gtsp/myrmex/internal/search"
)

var (
	pMinEdges  = int(P("minedges", 1))
	pMaxEdges  = int(P("maxedges", 10))
	pReverse   = P("reverse", 0.5)
	pNearNode  = P("nearnode", 1)
	pMend      = int(P("mendsize", 10))
	pRebuild   = P("rebuildsize", 0.3)
	pBridgeHop = int(P("hop", 2))
	pSegment   = P("segment", 0)
	pFail      = float32(P("fail", 0.2))
)

// ant changes a window in one of several ways. It keeps its buffers from one
// change to the next.
type ant struct {
	random *repeatable.Random
	trails *trails

	visited   []int32 // clusters
	followed  []int   // edges of the trails
	positions []int
	weights   [32]float32
}

func (a *ant) change(w *search.Window, kind antKind, start int) {
	a.visited, a.followed = a.visited[:0], a.followed[:0]
	switch kind {
	case bridger:
		a.bridge(w, start)
	case mender:
		a.rebuild(w, start, 2+a.random.Below(pMend))
	case rebuilder:
		a.rebuild(w, start, 2+a.random.Below(1+int(pRebuild*float64(w.Len()))))
	default:
		a.walk(w, start)
	}
}

func (a *ant) conclude(accepted bool, change int64) {
	for _, edge := range a.followed {
		if accepted && change != 0 && pDeposit&4 != 0 || change < 0 && pDeposit&8 != 0 {
			a.trails.approach(edge, peak, float32(a.trails.rho))
		} else {
			a.trails.approach(edge, pFail, float32(a.trails.xi))
		}
	}
}

// follow picks a neighbour of node that the ant has not visited, by pheromone
// and nearness.
func (a *ant) follow(w *search.Window, node int32) (near search.Neighbour, found bool) {
	list := w.Of(node)
	first := int(node) * w.Width()
	weights := a.weights[:len(list)]
	var total float32
	for rank, near := range list {
		weights[rank] = 0
		if w.Position(near.Cluster) != search.Outside && !slices.Contains(a.visited, near.Cluster) {
			weights[rank] = float32(a.trails.levels[first+rank] * a.trails.nearness[rank])
			total += weights[rank]
		}
	}
	if total == 0 {
		return near, false
	}
	rank := draw(a.random, weights, total, a.trails.q0)
	a.visited, a.followed = append(a.visited, list[rank].Cluster), append(a.followed, first+rank)
	return list[rank], true
}

// walk goes from cluster to cluster, and moves each next to the one before.
func (a *ant) walk(w *search.Window, start int) {
	at := w.At(start).Cluster
	a.visited = append(a.visited, at)
	direction := search.Direction(!w.Symmetric() || a.random.Below(2) == 0)
	for edges := pMinEdges + a.random.Below(pMaxEdges-pMinEdges+1); edges > 0 && len(a.visited) < 24; {
		p := w.Position(at)
		near, found := a.follow(w, w.At(p).Node)
		if !found {
			return
		}
		q := w.Position(near.Cluster)
		next, cut := w.Step(p, direction)
		node := w.At(q).Node
		if a.random.Float() < pNearNode {
			node = near.Node
		}
		if w.Pinned(q) || w.Pinned(p) {
			return
		}
		if q != next || node != w.At(q).Node {
			edges--
		}
		if q != next && w.Symmetric() && a.random.Float() < pReverse {
			_, other := w.Step(q, direction)
			w.Choose(q, node)
			w.Reverse(cut, other)
			direction = w.Next(w.Position(at)) == w.Position(near.Cluster)
		} else {
			w.Relocate(q, cut, node)
		}
		at = near.Cluster
	}
}

// bridge makes a double bridge among four clusters that are near each other.
func (a *ant) bridge(w *search.Window, start int) {
	a.visited = append(a.visited, w.At(start).Cluster)
	cuts := [4]int{start}
	for i, p := 1, start; i < len(cuts); i++ {
		for range 1 + a.random.Below(pBridgeHop) {
			near, found := a.follow(w, w.At(p).Node)
			if !found {
				return
			}
			p = w.Position(near.Cluster)
		}
		cuts[i] = p
	}
	slices.Sort(cuts[:])
	if !slices.ContainsFunc(cuts[:], w.Pinned) {
		w.Bridge(cuts)
	}
}

// rebuild takes out some clusters and inserts them again in random order.
func (a *ant) rebuild(w *search.Window, start, count int) {
	count = min(count, w.Len()-2)
	a.positions = a.positions[:0]
	if a.random.Float() < pSegment {
		for p := start; len(a.positions) < count; p = w.Next(p) {
			a.positions = append(a.positions, p)
		}
	} else if count > 0 {
		a.positions = append(a.positions, start)
		for i := 0; i < len(a.positions) && len(a.positions) < count; i++ {
			for _, near := range w.Of(w.At(a.positions[i]).Node) {
				if p := w.Position(near.Cluster); p != search.Outside && len(a.positions) < count && !slices.Contains(a.positions, p) {
					a.positions = append(a.positions, p)
				}
			}
		}
	}
	repeatable.Shuffle(a.random, a.positions)
	w.Rebuild(a.positions)
}
