package construct

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/internal/search/repeatable"
)

// joinStrokes matches the strokes' ends greedily, which makes closed loops, and
// patches those into one by the cheapest exchanges of two edges (Karp, 1979).
// Strokes that can be drawn without lifting the pen get a tour of no cost. It
// takes O(n log n) time with coordinates.
func joinStrokes(ctx context.Context, n *graph.Neighbours, random *repeatable.Random) (graph.Tour, error) {
	var walk graph.Tour
	nodes := make(graph.Tour, n.RealClusters())
	for c := range nodes {
		nodes[c], _ = n.Members(int32(c))
	}
	if !n.Tied() && n.Nodes() > n.Clusters() { // the walk picks each stroke's direction
		walk = walkStrokes(n, random)
		for _, node := range walk {
			nodes[n.ClusterOf(node)] = node
		}
	}
	l := &loops{Neighbours: n, nodes: nodes, link: slices.Repeat([]port{noPort}, 2*len(nodes))}
	for _, step := range [...]func(*repeatable.Random){l.matchNeighbours, l.matchRest, l.patch} {
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		step(random)
	}
	t := l.tour()
	if walk != nil && n.Length(walk) < n.Length(t) {
		t = walk
	}
	return openedUp(n.Graph, t), nil
}

// walkStrokes goes to the nearest stroke of any unvisited cluster, again and again.
func walkStrokes(n *graph.Neighbours, random *repeatable.Random) graph.Tour {
	unvisited := n.NewNodeSet()
	_, nodes := n.Members(int32(n.RealClusters() - 1))
	for node := range nodes {
		unvisited.Add(node)
	}
	t := graph.Tour{int32(random.Below(int(nodes)))}
	for len(t) < n.RealClusters() {
		from := t[len(t)-1]
		for node, limit := n.Members(n.ClusterOf(from)); node < limit; node++ {
			unvisited.Remove(node)
		}
		t = slices.AppendSeq(t, unvisited.Nearest(from, 1))
	}
	return t
}

// openedUp puts a path's dummy into a cycle of the other clusters: beside a fixed
// end, or else into the longest edge.
func openedUp(g *graph.Graph, t graph.Tour) graph.Tour {
	if g.Dummy() == graph.NoNode {
		return t
	}
	best, cut := int64(math.MaxInt64), 0
	for i, from := range t {
		to := t[(i+1)%len(t)]
		if added := g.Weight(from, g.Dummy()) + g.Weight(g.Dummy(), to) - g.Weight(from, to); added < best {
			best, cut = added, i+1
		}
	}
	return g.WithEndsInPlace(slices.Insert(t, cut, g.Dummy()))
}

// port is where an edge meets a cluster: 2c for the edge into cluster c, and
// 2c+1 for the edge out. In a symmetric graph either serves for both.
type port int32

const noPort port = -1

func (p port) cluster() int32 { return int32(p / 2) }

// loops is a set of cycles through all clusters but the dummy's.
type loops struct {
	*graph.Neighbours
	nodes graph.Tour // by cluster
	link  []port     // by port: the one at the other end of its edge
	near  []pairing  // the edges worth trying
}

type pairing struct {
	from, to int32 // clusters
	rank     int64
}

func (l *loops) connect(a, b port) { l.link[a], l.link[b] = b, a }

func (l *loops) weight(from, to port) int64 {
	return l.Weight(l.nodes[from.cluster()], l.nodes[to.cluster()])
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

// matchNeighbours takes the cheapest edges first, as ranked with a little noise.
func (l *loops) matchNeighbours(random *repeatable.Random) {
	for c, node := range l.nodes {
		mate := l.Mate(node)
		if mate != graph.NoNode {
			l.connect(port(2*c), port(2*l.ClusterOf(mate)))
		}
		for _, near := range l.Of(node) {
			if near.Node != l.Dummy() && near.Node != mate {
				noise := 1 + float64(0.2*random.Float())
				l.near = append(l.near, pairing{int32(c), near.Cluster, int64(float64(l.Weight(node, l.nodes[near.Cluster])) * noise)})
			}
		}
	}
	repeatable.Shuffle(random, l.near)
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
func (l *loops) matchRest(random *repeatable.Random) {
	var free []int32
	for c := range int32(len(l.nodes)) {
		if l.freePort(c, true) != noPort || l.freePort(c, false) != noPort {
			free = append(free, c)
		}
	}
	repeatable.Shuffle(random, free)
	nearest := l.nearestAmong(free)
	for _, c := range free {
		for from := l.freePort(c, true); from != noPort; from = l.freePort(c, true) {
			l.link[from] = from // taken, so that it is not its own nearest
			l.connect(from, l.freePort(nearest(c), false))
		}
	}
}

// nearestAmong returns a search for the nearest of some clusters that can still be
// entered. It finds the cluster itself if there is no other.
func (l *loops) nearestAmong(clusters []int32) func(from int32) int32 {
	if !l.Placed() {
		return func(from int32) int32 {
			nearest, least := from, int64(math.MaxInt64)
			for _, c := range clusters {
				if c == from || l.freePort(c, false) == noPort {
					continue
				}
				if w := l.Weight(l.nodes[from], l.nodes[c]); w < least {
					nearest, least = c, w
				}
			}
			return nearest
		}
	}
	set := l.NewNodeSet()
	for _, c := range clusters {
		set.Add(l.nodes[c])
	}
	return func(from int32) int32 {
		for {
			found := slices.Collect(set.Nearest(l.nodes[from], 1))
			if len(found) == 0 {
				return from
			}
			if c := l.ClusterOf(found[0]); l.freePort(c, false) != noPort {
				return c
			}
			set.Remove(found[0])
		}
	}
}

// patch joins the loops, cheapest joins first. Clusters with consecutive numbers
// count as neighbours, so that no loop is left out.
func (l *loops) patch(*repeatable.Random) {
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
	for c := 1; c < len(l.nodes); c++ {
		l.near = append(l.near, pairing{from: int32(c - 1), to: int32(c)})
	}
	for len(l.near) > 0 {
		l.near = slices.DeleteFunc(l.near, func(edge pairing) bool { return root(edge.from) == root(edge.to) })
		for i, edge := range l.near {
			_, _, l.near[i].rank = l.cheapestJoin(edge)
		}
		l.sortNear()
		for _, edge := range l.near {
			if root(edge.from) == root(edge.to) {
				continue
			}
			// A join that earlier ones have made dearer waits for the next round.
			if a, b, added := l.cheapestJoin(edge); added <= edge.rank {
				l.connect(l.link[a], l.link[b])
				l.connect(a, b)
				loopOf[root(edge.from)] = root(edge.to)
			}
		}
	}
}

// cheapestJoin finds the ports at which an edge between two loops, and one between
// the ports that it frees, add least.
func (l *loops) cheapestJoin(edge pairing) (from, to port, least int64) {
	least = math.MaxInt64
	for a, lastA := l.ports(edge.from, true); a <= lastA; a++ {
		for b, lastB := l.ports(edge.to, false); b <= lastB; b++ {
			if added := l.weight(a, b) + l.weight(l.link[b], l.link[a]) - l.weight(a, l.link[a]) - l.weight(l.link[b], b); added < least {
				from, to, least = a, b, added
			}
		}
	}
	return from, to, least
}

func (l *loops) tour() graph.Tour {
	t := make(graph.Tour, 0, l.Clusters())
	for p := port(0); len(t) < len(l.nodes); p = l.link[p^1] {
		t = append(t, l.nodes[p.cluster()])
	}
	return t
}
