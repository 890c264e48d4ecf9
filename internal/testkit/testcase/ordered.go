package testcase

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// Ordered is Instance with a random precedence, loose or tight. It needs at
// least two clusters.
func (k Kind) Ordered(tb testing.TB, random *rand.Rand, clusters, size int) *gtsp.Instance {
	tb.Helper()
	in := k.Instance(tb, random, clusters, size)
	p := gtsp.Problem{Points: in.Points(), Round: true}
	for c := range clusters {
		p.Clusters = append(p.Clusters, in.Cluster(c))
	}
	p.Metric, p.Exact = in.Layout().Metric, in.Layout().Exact
	if k.Matrix {
		p.Matrix = k.matrix(tb, random, in.Nodes())
	} else if k.Forbidden {
		p.ForbidFrom = new(600.0)
	}
	// A tour that fits the route gives an order that the pairs can follow.
	var order []int
	for _, node := range RandomTour(random, in) {
		order = append(order, in.ClusterOf(node))
	}
	for range 1 + random.IntN([...]int{clusters, 4 * clusters}[random.IntN(2)]) {
		first := random.IntN(clusters - 1)
		p.Precedence = append(p.Precedence, gtsp.Precedence{Before: order[first], After: order[first+1+random.IntN(clusters-1-first)]})
	}
	return build(tb, p, in.Route())
}

// Timed returns moving targets, as a matrix whose arcs lead only forward in time
// and that has missing in place of the others. Each target is a cluster of the
// times at which it can be met; one more, at a random place, is the depot. It
// also returns a tour that meets them all.
func Timed(tb testing.TB, random *rand.Rand, targets, times int, missing float64) (*gtsp.Instance, gtsp.Tour) {
	tb.Helper()
	const window = 1500.0
	type meeting struct{ time, x, y float64 }
	var (
		p        gtsp.Problem
		plan     gtsp.Tour
		meetings = make([]meeting, 1+targets*times)
		nodes    = random.Perm(len(meetings))
		last     meeting
	)
	p.Clusters, plan = [][]int{nodes[:1:1]}, gtsp.Tour{nodes[0]}
	for members := range slices.Chunk(nodes[1:], times) {
		x, y, planned := 1000*random.Float64(), 1000*random.Float64(), random.IntN(times)
		last = meeting{last.time + 1.1*math.Hypot(x-last.x, y-last.y) + 1, x, y}
		for i, node := range members {
			later := float64(i-planned) * window / float64(times)
			meetings[node] = meeting{last.time + later, x + later/20, y - later/30}
		}
		p.Clusters, plan = append(p.Clusters, members), append(plan, members[planned])
	}
	random.Shuffle(len(p.Clusters), func(i, j int) { p.Clusters[i], p.Clusters[j] = p.Clusters[j], p.Clusters[i] })
	p.Matrix, _ = gtsp.NewMatrix(len(meetings))
	for from, a := range meetings {
		for to, b := range meetings {
			cost := math.Hypot(a.x-b.x, a.y-b.y)
			if cost > b.time-a.time && to != nodes[0] {
				cost = missing
			}
			p.Matrix.Set(from, to, math.Round(cost))
		}
	}
	return build(tb, p, gtsp.Route{}), plan
}

func build(tb testing.TB, p gtsp.Problem, route gtsp.Route) *gtsp.Instance {
	tb.Helper()
	in, err := gtsp.New(p)
	if err == nil {
		in, err = in.WithRoute(route)
	}
	if err != nil {
		tb.Fatal(err)
	}
	return in
}
