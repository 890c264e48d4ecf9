// Package testcase makes random instances for the solver's property tests, and
// solves small ones by brute force.
package testcase

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// Kind is a combination of a problem's features.
type Kind struct {
	Matrix, Asymmetric, Forbidden bool
	Open, Start, End              bool
}

func (k Kind) String() string {
	name := "points"
	if k.Matrix {
		name = "matrix"
	}
	for i, set := range [...]bool{k.Asymmetric, k.Forbidden, k.Open, k.Start, k.End} {
		if set {
			name += fmt.Sprint("-", [...]string{"asymmetric", "forbidden", "open", "start", "end"}[i])
		}
	}
	return name
}

// EachKind runs a subtest for every combination that makes sense, with a seeded
// generator of its own.
func EachKind(t *testing.T, test func(t *testing.T, kind Kind, random *rand.Rand)) {
	t.Helper()
	for bits := range 1 << 6 {
		k := Kind{bits&1 != 0, bits&2 != 0, bits&4 != 0, bits&8 != 0, bits&16 != 0, bits&32 != 0}
		if (k.Matrix || !k.Asymmetric) && (k.Open || !k.End) {
			t.Run(k.String(), func(t *testing.T) { test(t, k, rand.New(rand.NewPCG(1, uint64(bits)))) })
		}
	}
}

// Instance returns an instance with clusters of 1 to size nodes. Matrices have
// negative and decimal costs, and points form compact clusters or scattered ones.
func (k Kind) Instance(tb testing.TB, random *rand.Rand, clusters, size int) *gtsp.Instance {
	tb.Helper()
	p, route := k.problem(tb, random, clusters, size)
	return build(tb, p, route)
}

func (k Kind) problem(tb testing.TB, random *rand.Rand, clusters, size int) (gtsp.Problem, gtsp.Route) {
	tb.Helper()
	p := gtsp.Problem{Round: true, Clusters: make([][]int, clusters)}
	spread := [...]float64{1000 / math.Sqrt(float64(clusters)), 1000}[random.IntN(4)/3]
	for c := range p.Clusters {
		x, y := 1000*random.Float64(), 1000*random.Float64()
		for range 1 + random.IntN(size) {
			p.Clusters[c] = append(p.Clusters[c], len(p.Points))
			p.Points = append(p.Points, gtsp.Point{X: x + spread*random.Float64(), Y: y + spread*random.Float64()})
		}
	}
	if k.Matrix {
		p.Matrix, p.Points = k.matrix(tb, random, len(p.Points)), nil
	} else {
		p.Metric = [...]gtsp.Metric{gtsp.Euclidean, gtsp.Ceiling, gtsp.Manhattan, gtsp.PseudoEuclidean}[random.IntN(4)]
		p.Exact = random.IntN(2) == 0
		if k.Forbidden {
			p.ForbidFrom = new(600.0)
		}
	}
	route := gtsp.Route{Open: k.Open}
	if first := p.Clusters[0]; k.Start {
		route.Start = new(first[random.IntN(len(first))])
	}
	if last := p.Clusters[clusters-1]; k.End && (clusters > 1 || !k.Start) {
		route.End = new(last[random.IntN(len(last))])
	}
	return p, route
}

func (k Kind) matrix(tb testing.TB, random *rand.Rand, nodes int) *gtsp.Matrix {
	tb.Helper()
	unit := [...]float64{1, 0.25}[random.IntN(2)]
	return k.matrixOf(tb, nodes, func() float64 {
		if k.Forbidden && random.IntN(2) == 0 {
			return math.Inf(1)
		}
		return unit * float64(random.IntN(220)-20)
	})
}

func (k Kind) matrixOf(tb testing.TB, nodes int, cost func() float64) *gtsp.Matrix {
	tb.Helper()
	m, err := gtsp.NewMatrix(nodes)
	if err != nil {
		tb.Fatal(err)
	}
	for from := range nodes {
		for to := range from {
			there := cost()
			m.Set(from, to, there)
			if k.Asymmetric {
				there = cost()
			}
			m.Set(to, from, there)
		}
	}
	return m
}

// RandomTour returns a tour that fits the instance's route.
func RandomTour(random *rand.Rand, in *gtsp.Instance) gtsp.Tour {
	var first, middle, last gtsp.Tour
	for _, c := range random.Perm(in.Clusters()) {
		choices := in.Choices(c)
		switch node, route := choices[random.IntN(len(choices))], in.Route(); {
		case route.Start != nil && node == *route.Start:
			first = gtsp.Tour{node}
		case route.End != nil && node == *route.End:
			last = gtsp.Tour{node}
		default:
			middle = append(middle, node)
		}
	}
	return append(append(first, middle...), last...)
}

// BruteForce scores every tour and returns the best score.
func BruteForce(in *gtsp.Instance) gtsp.Score {
	best := gtsp.Score{Forbidden: math.MaxInt}
	visited := make([]bool, in.Clusters())
	var extend func(t gtsp.Tour)
	extend = func(t gtsp.Tour) {
		if len(t) == in.Clusters() {
			if score, err := in.Score(t); err == nil && score.Less(best) {
				best = score
			}
		}
		route := in.Route()
		for c := range visited {
			// A cycle may as well begin in cluster 0, which is also where Instance puts a start.
			if visited[c] || len(t) == 0 && c > 0 && (!route.Open || route.Start != nil) {
				continue
			}
			visited[c] = true
			for _, node := range in.Choices(c) {
				extend(append(t, node))
			}
			visited[c] = false
		}
	}
	extend(make(gtsp.Tour, 0, in.Clusters()))
	return best
}
