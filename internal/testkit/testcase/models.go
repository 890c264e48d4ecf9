package testcase

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// Model is a way to give a problem's costs, with or without overlap.
type Model struct {
	Costs   string
	Overlap bool
}

// EachModel runs a subtest for every model, with a seeded generator of its own.
func EachModel(t *testing.T, test func(t *testing.T, model Model, random *rand.Rand)) {
	t.Helper()
	var models []Model
	for _, costs := range []string{"strokes", "one-way strokes", "choices of strokes", "twin matrix"} {
		models = append(models, Model{Costs: costs})
	}
	for _, costs := range []string{"points", "poses", "matrix", "node costs", "network"} {
		models = append(models, Model{Costs: costs}, Model{Costs: costs, Overlap: true})
	}
	for i, model := range models {
		name := model.Costs
		if model.Overlap {
			name += " with overlap"
		}
		t.Run(name, func(t *testing.T) { test(t, model, rand.New(rand.NewPCG(2, uint64(i)))) })
	}
}

// Instance returns an instance of about so many nodes, or strokes, on a random
// route. One in four has forbidden arcs. If ordered, it has precedences among the
// clusters that share no node.
func (m Model) Instance(tb testing.TB, random *rand.Rand, nodes int, ordered bool) *gtsp.Instance {
	tb.Helper()
	p := m.problem(tb, random, nodes)
	if random.IntN(4) == 0 {
		p.ForbidFrom = new(75.0)
	}
	if ordered {
		p.Precedence = precedences(random, p.Clusters)
	}
	return OnRandomRoute(random, build(tb, p, gtsp.Route{}))
}

// OnRandomRoute makes a tour open or closed, and each end free, a node or a cluster.
func OnRandomRoute(random *rand.Rand, in *gtsp.Instance) *gtsp.Instance {
	end := func() (node, cluster *int) {
		switch random.IntN(4) {
		case 0:
			return new(random.IntN(in.Nodes())), nil
		case 1:
			return nil, new(random.IntN(in.Clusters()))
		}
		return nil, nil
	}
	for {
		route := gtsp.Route{Open: random.IntN(2) == 0}
		route.Start, route.StartCluster = end()
		route.End, route.EndCluster = end()
		if routed, err := in.WithRoute(route); err == nil {
			return routed
		}
	}
}

func (m Model) problem(tb testing.TB, random *rand.Rand, nodes int) gtsp.Problem {
	tb.Helper()
	p := gtsp.Problem{Clusters: clusters(random, nodes, 3), Round: true, Exact: random.IntN(2) == 0}
	p.Metric = [...]gtsp.Metric{gtsp.Euclidean, gtsp.Manhattan, gtsp.Maximum}[random.IntN(3)]
	switch m.Costs {
	case "strokes", "one-way strokes":
		p.Clusters = clusters(random, nodes, 1)
		fallthrough
	case "choices of strokes":
		p.Strokes = strokes(random, nodes, m.Costs != "strokes")
	case "twin matrix":
		p.Clusters, p.Matrix = twinMatrix(tb, strokes(random, nodes, false))
	case "points", "poses":
		dimensions := map[string]int{"points": 2, "poses": 5}[m.Costs]
		p.Coordinates = make([][]float64, nodes)
		for i := range nodes * dimensions {
			p.Coordinates[i%nodes] = append(p.Coordinates[i%nodes], 130*random.Float64()/math.Sqrt(float64(dimensions)))
		}
	case "node costs":
		for range nodes {
			p.NodeCosts = append(p.NodeCosts, float64(random.IntN(200))/4)
		}
		fallthrough
	case "matrix":
		p.Matrix = Kind{Asymmetric: random.IntN(2) == 0}.matrix(tb, random, nodes)
	case "network":
		p.Network = network(random, nodes)
	}
	if m.Overlap {
		for range 1 + random.IntN(3*nodes) {
			if c, node := &p.Clusters[random.IntN(len(p.Clusters))], random.IntN(nodes); !slices.Contains(*c, node) {
				*c = append(*c, node)
			}
		}
	}
	return p
}

func clusters(random *rand.Rand, nodes, largest int) (clusters [][]int) {
	for rest := random.Perm(nodes); len(rest) > 0; {
		size := min(len(rest), 1+random.IntN(largest))
		clusters, rest = append(clusters, rest[:size:size]), rest[size:]
	}
	return clusters
}

// strokes lie on a coarse grid, so that some meet and a few are dots.
func strokes(random *rand.Rand, count int, oneWay bool) []gtsp.Stroke {
	corner := func() gtsp.Point {
		return gtsp.Point{X: 12.5 * float64(random.IntN(8)), Y: 9 * float64(random.IntN(8))}
	}
	strokes, allOneWay := make([]gtsp.Stroke, count), random.IntN(3) == 0
	for i := range strokes {
		strokes[i] = gtsp.Stroke{From: corner(), To: corner(), OneWay: oneWay && (allOneWay || random.IntN(2) == 0)}
		if random.IntN(8) == 0 {
			strokes[i].To = strokes[i].From
		}
	}
	return strokes
}

// twinMatrix writes strokes out as users of other solvers do.
func twinMatrix(tb testing.TB, strokes []gtsp.Stroke) (clusters [][]int, m *gtsp.Matrix) {
	tb.Helper()
	in, err := gtsp.New(gtsp.Problem{Strokes: strokes, Metric: gtsp.Euclidean, Round: true})
	if err == nil {
		m, err = gtsp.NewMatrix(in.Nodes())
	}
	if err != nil {
		tb.Fatal(err)
	}
	for i := range in.Nodes() * in.Nodes() {
		m.Set(i/in.Nodes(), i%in.Nodes(), float64(in.Weight(i/in.Nodes(), i%in.Nodes())))
	}
	for c := range in.Clusters() {
		clusters = append(clusters, in.Cluster(c))
	}
	return clusters, m
}

// network is a ring road with some short cuts, many of them one-way.
func network(random *rand.Rand, stops int) *gtsp.Network {
	n := &gtsp.Network{Places: 2 * stops}
	for place := range n.Places {
		n.Positions = append(n.Positions, gtsp.Point{X: float64(place), Y: random.Float64()})
		for _, to := range [...]int{(place + 1) % n.Places, random.IntN(n.Places)} {
			n.Links = append(n.Links, gtsp.Link{From: place, To: to, Cost: float64(random.IntN(400)) / 10, OneWay: random.IntN(3) == 0})
		}
	}
	for range stops {
		n.Stops = append(n.Stops, random.IntN(n.Places))
	}
	return n
}

func precedences(random *rand.Rand, clusters [][]int) (pairs []gtsp.Precedence) {
	holders := map[int]int{}
	for _, node := range slices.Concat(clusters...) {
		holders[node]++
	}
	order := slices.DeleteFunc(random.Perm(len(clusters)), func(c int) bool {
		return slices.ContainsFunc(clusters[c], func(node int) bool { return holders[node] > 1 })
	})
	for i := 1; i < len(order); i++ {
		if random.IntN(3) > 0 {
			pairs = append(pairs, gtsp.Precedence{Before: order[random.IntN(i)], After: order[i]})
		}
	}
	return pairs
}

// BestOfAll scores every sequence of different nodes, and returns the best score
// and a tour that has it. It suits up to 8 nodes, or 5 strokes.
func BestOfAll(in *gtsp.Instance) (best gtsp.Score, tour gtsp.Tour) {
	best = gtsp.Score{Forbidden: math.MaxInt}
	var extend func(t gtsp.Tour)
	extend = func(t gtsp.Tour) {
		if in.Summary().Overlaps || len(t) == in.Clusters() {
			if score, err := in.Score(t); err == nil && score.Less(best) {
				best, tour = score, slices.Clone(t)
			}
		}
		for node := range in.Nodes() {
			if !slices.ContainsFunc(t, func(stop int) bool {
				return stop == node || !in.Summary().Overlaps && in.ClusterOf(stop) == in.ClusterOf(node)
			}) {
				extend(append(t, node))
			}
		}
	}
	extend(nil)
	return best, tour
}

// Describe spells out a small instance for a test's failure.
func Describe(in *gtsp.Instance) string {
	text := fmt.Sprintf("open %t, precedence %v, %+v, clusters", in.Route().Open, in.Precedence(), in.Summary())
	for c := range in.Clusters() {
		text += fmt.Sprint(" ", in.Cluster(c))
	}
	for from := range min(in.Nodes(), 12) {
		text += fmt.Sprintf("\n%d (own %d):", from, in.NodeWeight(from))
		for to := range min(in.Nodes(), 12) {
			text += fmt.Sprint(" ", in.Weight(from, to))
		}
	}
	return text
}

// Infeasible reports whether err says that there is no tour, and whether it claims a proof.
func Infeasible(err error) (none, proved bool) {
	verdict, none := errors.AsType[*gtsp.InfeasibleError](err)
	return none, none && verdict.Proved
}
