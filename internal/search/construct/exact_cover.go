package construct

import (
	"math"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// maxCoverNodes bounds exactCover to some tens of milliseconds.
const maxCoverNodes = 13

// exactCover is Exact for overlapping clusters. It runs over sets of nodes, since
// a tour may have any number of stops. It also returns nil if the best tour has a
// stop that is only a short cut, and for which the graph has no room.
func exactCover(g *graph.Graph) graph.Tour {
	in := g.Instance()
	if in.Nodes() > maxCoverNodes || in.Summary().Ordered {
		return nil
	}
	clusters := make([]int, in.Clusters())
	for c := range clusters {
		for _, node := range in.Cluster(c) {
			clusters[c] |= 1 << node
		}
	}
	slices.Sort(clusters)
	clusters = slices.Compact(clusters)
	covers := make([]bool, 1<<in.Nodes())
	for set := range covers {
		covers[set] = !slices.ContainsFunc(clusters, func(members int) bool { return members&set == 0 })
	}
	var best gtsp.Tour
	lowest := noPath
	for start := range in.Nodes() {
		if t, score := shortestCover(in, covers, start); score.Less(lowest) {
			best, lowest = t, score
		}
	}
	cycle := g.Import(best)
	if score, err := in.Score(g.Export(cycle)); err != nil || score != lowest {
		return nil
	}
	return cycle
}

var noPath = gtsp.Score{Forbidden: math.MaxInt}

// shortestCover returns the best tour from start whose set of nodes covers.
func shortestCover(in *gtsp.Instance, covers []bool, start int) (gtsp.Tour, gtsp.Score) {
	if !graph.CanStart(in, start) {
		return nil, noPath
	}
	type path struct {
		score    gtsp.Score
		previous int
	}
	n := in.Nodes()
	paths := slices.Repeat([]path{{score: noPath}}, n<<n) // by set and last node
	paths[n<<start+start] = path{}
	best, lowest := 0, noPath
	for at := range paths {
		set, last, score := at/n, at%n, paths[at].score
		if score == noPath {
			continue
		}
		whole := score.Plus(in.NodeWeight(last))
		if !in.Route().Open && last != start {
			whole = score.Plus(in.Weight(last, start))
		}
		if covers[set] && graph.CanEnd(in, last) && whole.Less(lowest) {
			best, lowest = at, whole
		}
		for next := range n {
			if set&(1<<next) != 0 {
				continue
			}
			if longer, known := score.Plus(in.Weight(last, next)), &paths[(set|1<<next)*n+next]; longer.Less(known.score) {
				*known = path{longer, at}
			}
		}
	}
	var t gtsp.Tour
	for at := best; at != 0; at = paths[at].previous {
		t = append(t, at%n)
	}
	slices.Reverse(t)
	return t, lowest
}
