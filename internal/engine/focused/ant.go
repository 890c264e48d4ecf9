package focused

import (
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/search/improve"
	"github.com/myrmex-gtsp/myrmex/internal/search/pheromone"
	"github.com/myrmex-gtsp/myrmex/internal/search/repeatable"
)

// antKind is a way for a focused ant to change the tour.
type antKind int

const (
	shortWalk antKind = iota
	longWalk
	bridge
	rebuild
	gather
	antKinds
)

// ant changes a window. One ant's buffers serve all that follow it.
type ant struct {
	random     *repeatable.Random
	trails     *trails
	bridgeHops int

	visited  []bool          // by cluster
	visits   []improve.Visit // the clusters visited, in order
	followed []int           // edges of the trails
	weights  [mostNeighbours]float32
}

// pickStart returns a random position, more often one at a long edge: a few of
// those decide the shape of a tour through clumps of nodes.
func (a *ant) pickStart(w *improve.Window) int {
	start := a.random.Below(w.Len())
	if a.random.Below(longEdgeOneIn) > 0 {
		return start
	}
	for range longEdgeDraws {
		if other := a.random.Below(w.Len()); w.Edge(other) > w.Edge(start) {
			start = other
		}
	}
	if a.coin() {
		return w.Next(start)
	}
	return start
}

func (a *ant) coin() bool { return a.random.Below(2) == 0 }

func (a *ant) change(w *improve.Window, kind antKind, start int) {
	for _, v := range a.visits {
		a.visited[v.Cluster] = false
	}
	a.visits, a.followed = a.visits[:0], a.followed[:0]
	switch kind {
	case longWalk:
		a.walk(w, start, shortWalkEdges+a.random.Below(longWalkEdges-shortWalkEdges+1))
	case bridge:
		a.bridge(w, start)
	case rebuild:
		a.rebuild(w, start, a.largeShare(w))
	case gather:
		a.gather(w, start, a.largeShare(w))
	default:
		a.walk(w, start, 1+a.random.Below(shortWalkEdges))
	}
}

func (a *ant) visit(v improve.Visit) {
	a.visited[v.Cluster], a.visits = true, append(a.visits, v)
}

// follow picks a neighbour of node that the ant has not visited, by pheromone
// and nearness.
func (a *ant) follow(w *improve.Window, node int32) (to improve.Visit, found bool) {
	list, first := w.Of(node), int(node)*w.Width()
	weights := a.weights[:len(list)]
	var total float32
	for rank, near := range list {
		weights[rank] = 0
		if !a.visited[near.Cluster] && w.Position(near.Cluster) != improve.Outside {
			weights[rank] = float32(a.trails.Levels[first+rank] * a.trails.nearness[rank])
			total += weights[rank]
		}
	}
	if total == 0 {
		return to, false
	}
	rank := pheromone.Draw(a.random, weights, total, a.trails.Q0)
	to = improve.Visit{Cluster: list[rank].Cluster, Node: list[rank].Node}
	a.visit(to)
	a.followed = append(a.followed, first+rank)
	return to, true
}

// walk goes from cluster to cluster, and brings each next to the one before by
// a reversal or by moving it, until it has made so many new edges.
func (a *ant) walk(w *improve.Window, p, edges int) {
	a.visit(w.At(p))
	direction := improve.Direction(!w.Symmetric() || a.coin())
	for edges > 0 && len(a.visits) < maxSteps && !w.Pinned(p) {
		from := w.At(p)
		to, found := a.follow(w, from.Node)
		q := w.Position(to.Cluster)
		if !found || w.Pinned(q) {
			return
		}
		if a.coin() {
			to = w.At(q) // keep the cluster's node
		}
		next, cut := w.Step(p, direction)
		if to != w.At(next) {
			edges--
		}
		if q != next && w.Symmetric() && a.coin() {
			_, other := w.Step(q, direction)
			w.Choose(q, to.Node)
			w.Reverse(cut, other)
			direction = w.Next(w.Position(from.Cluster)) == w.Position(to.Cluster)
		} else {
			w.Relocate(q, cut, to.Node)
		}
		p = w.Position(to.Cluster)
	}
}

// bridge makes a double bridge among four clusters that are near each other.
func (a *ant) bridge(w *improve.Window, p int) {
	a.visit(w.At(p))
	cuts := [4]int{p}
	for i := 1; i < len(cuts); i++ {
		for range 1 + a.random.Below(a.bridgeHops) {
			to, found := a.follow(w, w.At(p).Node)
			if !found {
				return
			}
			p = w.Position(to.Cluster)
		}
		cuts[i] = p
	}
	slices.Sort(cuts[:])
	if !slices.ContainsFunc(cuts[:], w.Pinned) {
		w.Bridge(cuts)
	}
}

// largeShare returns how many clusters to take out of the window at once.
func (a *ant) largeShare(w *improve.Window) int {
	return min(2+a.random.Below(1+min(mostRebuilt, w.Len()/3)), w.Len()-2)
}

func (a *ant) anyNode(w *improve.Window, cluster int32) int32 {
	first, limit := w.Members(cluster)
	return first + int32(a.random.Below(int(limit-first)))
}

// rebuild takes out a stretch of the tour and inserts its clusters again in
// random order. Half the time the first goes anywhere, and draws the rest after it.
func (a *ant) rebuild(w *improve.Window, p, count int) {
	for range count {
		if !w.Pinned(p) {
			a.visit(improve.Visit{Cluster: w.At(p).Cluster, Node: improve.AnyNode})
		}
		p = w.Next(p)
	}
	repeatable.Shuffle(a.random, a.visits)
	if len(a.visits) > 0 && a.coin() {
		a.visits[0].Node = a.anyNode(w, a.visits[0].Cluster)
	}
	w.Rebuild(a.visits)
}

// gather picks any node, and makes the tour visit the clusters around it by
// their nodes there. That moves a tour through scattered clusters across the map.
func (a *ant) gather(w *improve.Window, p, count int) {
	take := func(cluster, node int32) {
		if q := w.Position(cluster); len(a.visits) < count && !a.visited[cluster] && q != improve.Outside && !w.Pinned(q) {
			a.visit(improve.Visit{Cluster: cluster, Node: node})
		}
	}
	take(w.At(p).Cluster, a.anyNode(w, w.At(p).Cluster))
	reach := 2 + a.random.Below(gatherWidth-1)
	for i := 0; i < len(a.visits) && len(a.visits) < count; i++ {
		list := w.Of(a.visits[i].Node)
		for _, near := range list[:min(reach, len(list))] {
			take(near.Cluster, near.Node)
		}
	}
	w.Rebuild(a.visits)
}
