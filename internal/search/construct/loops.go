package construct

import (
	"cmp"
	"math"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/internal/search/repeatable"
)

// port is where an edge meets a cluster: 2c for the edge into cluster c, and
// 2c+1 for the edge out. In a symmetric graph either serves for both.
type port int32

const noPort port = -1

func (p port) cluster() int32 { return int32(p / 2) }

// loops is a set of cycles through all clusters but the dummy's.
type loops struct {
	*graph.Neighbours
	random *repeatable.Random
	nodes  graph.Tour // by cluster
	link   []port     // by port: the one at the other end of its edge
	near   []pairing  // the edges worth trying
}

type pairing struct {
	from, to int32 // clusters
	rank     int64
}

func (l *loops) connect(a, b port) { l.link[a], l.link[b] = b, a }

func (l *loops) weight(from, to port) int64 {
	a, b := l.nodes[from.cluster()], l.nodes[to.cluster()]
	if l.Mate(a) == b { // a stroke that is a loop by itself
		return 0
	}
	return l.Weight(a, b)
}

// ports returns the first and last port by which an edge that is no tie may leave
// a cluster, or enter it. A tie takes the port into each of its ends.
func (l *loops) ports(cluster int32, leaving bool) (first, last port) {
	in, out := port(2*cluster), port(2*cluster+1)
	switch {
	case l.Mate(l.nodes[cluster]) != graph.NoNode || !l.Symmetric() && leaving:
		return out, out
	case l.Symmetric():
		return in, out
	}
	return in, in
}

func (l *loops) freePort(cluster int32, leaving bool) port {
	for p, last := l.ports(cluster, leaving); p <= last; p++ {
		if l.link[p] == noPort {
			return p
		}
	}
	return noPort
}

// free returns the clusters that have a free port, in random order.
func (l *loops) free() (clusters []int32) {
	for c := range int32(len(l.nodes)) {
		if l.freePort(c, true) != noPort || l.freePort(c, false) != noPort {
			clusters = append(clusters, c)
		}
	}
	repeatable.Shuffle(l.random, clusters)
	return clusters
}

// matchTouching links the ties, and the ends that cost nothing between them. Where
// many strokes meet, those would crowd all others out of a list of neighbours.
func (l *loops) matchTouching() {
	for c, node := range l.nodes {
		if mate := l.Mate(node); mate != graph.NoNode {
			l.connect(port(2*c), port(2*l.ClusterOf(mate)))
		} else if near := l.Of(node); len(near) > 0 && near[0].Weight <= 0 && l.Weight(node, node) <= 0 {
			l.connect(port(2*c), port(2*c+1)) // a dot on a stroke's end, which patch takes in at no cost
		}
	}
	free := l.free()
	nearest := l.nearestAmong(free)
	for _, c := range free {
		from := l.freePort(c, true)
		if from == noPort {
			continue
		}
		for _, other := range nearest(c, 1) {
			if to := l.freePort(other, false); l.weight(from, to) <= 0 {
				l.connect(from, to)
			}
		}
	}
}

// matchNear takes the cheapest edges between free ports first, as ranked with a
// little noise.
func (l *loops) matchNear() {
	const candidates, noise = 6, 0.3
	free := l.free()
	nearest := l.nearestAmong(free)
	for _, c := range free {
		if l.freePort(c, true) == noPort {
			continue
		}
		for _, other := range nearest(c, candidates) {
			rank := float64(l.Weight(l.nodes[c], l.nodes[other])) * (1 + float64(noise*l.random.Float()))
			l.near = append(l.near, pairing{c, other, int64(rank)})
		}
	}
	l.sortNear()
	for _, edge := range l.near {
		if from, to := l.freePort(edge.from, true), l.freePort(edge.to, false); from != noPort && to != noPort {
			l.connect(from, to)
		}
	}
}

func (l *loops) sortNear() {
	slices.SortFunc(l.near, func(a, b pairing) int { return cmp.Compare(a.rank, b.rank) })
}

// matchRest links each port that is still free to the nearest other.
func (l *loops) matchRest() {
	free := l.free()
	nearest := l.nearestAmong(free)
	for _, c := range free {
		for from := l.freePort(c, true); from != noPort; from = l.freePort(c, true) {
			switch found := nearest(c, 1); {
			case len(found) > 0:
				l.connect(from, l.freePort(found[0], false))
			case l.Mate(l.nodes[c]) != graph.NoNode:
				l.connect(from, l.freePort(l.ClusterOf(l.Mate(l.nodes[c])), false))
			default:
				l.connect(from, from^1)
			}
		}
	}
}

// nearestAmong returns a search for the nearest of some clusters that can still be
// entered. It leaves out the cluster from which it starts, and that one's mate.
func (l *loops) nearestAmong(clusters []int32) func(from int32, count int) []int32 {
	var found []int32
	if !l.Placed() {
		return func(from int32, count int) []int32 {
			weight := func(c int32) int64 { return l.Weight(l.nodes[from], l.nodes[c]) }
			found = found[:0]
			for _, c := range clusters {
				if c == from || l.nodes[c] == l.Mate(l.nodes[from]) || l.freePort(c, false) == noPort {
					continue
				}
				at := len(found)
				for w := weight(c); at > 0 && w < weight(found[at-1]); {
					at--
				}
				found = slices.Insert(found, at, c)[:min(len(found)+1, count)]
			}
			return found
		}
	}
	set := l.NewNodeSet()
	for _, c := range clusters {
		set.Add(l.nodes[c])
	}
	return func(from int32, count int) []int32 {
		for stale := true; stale; {
			found, stale = found[:0], false
			for node := range set.Nearest(l.nodes[from], count+1) {
				if c := l.ClusterOf(node); l.freePort(c, false) == noPort {
					set.Remove(node)
					stale = true
				} else if node != l.Mate(l.nodes[from]) {
					found = append(found, c)
				}
			}
		}
		return found[:min(len(found), count)]
	}
}

// rematch exchanges two edges wherever that pays, whatever becomes of the loops.
func (l *loops) rematch() {
	const passes = 12
	for pass, changed := 0, true; changed && pass < passes; pass++ {
		changed = false
		for _, edge := range l.near {
			if a, b, added := l.cheapestExchange(edge); added < 0 {
				l.exchange(a, b)
				changed = true
			}
		}
	}
}

// patch joins the loops, cheapest joins first. Clusters with consecutive numbers
// count as neighbours, so that no loop is left out.
func (l *loops) patch() {
	loopOf := make([]int32, len(l.nodes)) // a union-find forest
	for c := range loopOf {
		loopOf[c] = int32(c)
	}
	root := func(c int32) int32 {
		for ; loopOf[c] != c; c = loopOf[c] {
			loopOf[c] = loopOf[loopOf[c]]
		}
		return c
	}
	for p, other := range l.link {
		loopOf[root(port(p).cluster())] = root(other.cluster())
	}
	consider := func(from, to int32) {
		if int(to) < len(l.nodes) && root(from) != root(to) {
			l.near = append(l.near, pairing{from: from, to: to})
		}
	}
	for c, node := range l.nodes {
		consider(int32(c), int32(c+1))
		for _, near := range l.Of(node) {
			consider(int32(c), near.Cluster)
		}
	}
	for len(l.near) > 0 {
		l.near = slices.DeleteFunc(l.near, func(edge pairing) bool { return root(edge.from) == root(edge.to) })
		for i, edge := range l.near {
			_, _, l.near[i].rank = l.cheapestExchange(edge)
		}
		l.sortNear()
		for _, edge := range l.near {
			if root(edge.from) == root(edge.to) {
				continue
			}
			// A join that earlier ones have made costlier waits for the next round.
			if a, b, added := l.cheapestExchange(edge); added <= edge.rank {
				l.exchange(a, b)
				loopOf[root(edge.from)] = root(edge.to)
			}
		}
	}
}

// cheapestExchange finds the ports at which an edge between two clusters, and one
// between the ports that it frees, add least.
func (l *loops) cheapestExchange(edge pairing) (from, to port, least int64) {
	least = math.MaxInt64
	for a, lastA := l.ports(edge.from, true); a <= lastA; a++ {
		for b, lastB := l.ports(edge.to, false); b <= lastB; b++ {
			if l.link[a] == b || l.link[a].cluster() == l.link[b].cluster() && l.Symmetric() ||
				l.nodes[l.link[a].cluster()] == l.Mate(l.nodes[l.link[b].cluster()]) {
				continue
			}
			if added := l.weight(a, b) + l.weight(l.link[b], l.link[a]) - l.weight(a, l.link[a]) - l.weight(l.link[b], b); added < least {
				from, to, least = a, b, added
			}
		}
	}
	return from, to, least
}

func (l *loops) exchange(a, b port) {
	l.connect(l.link[a], l.link[b])
	l.connect(a, b)
}

func (l *loops) tour() graph.Tour {
	t := make(graph.Tour, 0, l.Clusters())
	for p := port(0); len(t) < len(l.nodes); p = l.link[p^1] {
		t = append(t, l.nodes[p.cluster()])
	}
	return t
}
