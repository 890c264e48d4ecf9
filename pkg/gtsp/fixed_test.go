package gtsp_test

import (
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/testkit/testcase"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
)

// withFixedEdges has six nodes in five clusters, of which the last has two.
func withFixedEdges(oneWay bool, edges ...[2]int) gtsp.Problem {
	return gtsp.Problem{
		Points: []gtsp.Point{{}, {X: 4}, {X: 4, Y: 3}, {Y: 3}, {X: 2, Y: 9}, {X: 2, Y: 1}}, Metric: gtsp.Euclidean,
		Clusters: [][]int{{0}, {1}, {2}, {3}, {4, 5}}, FixedEdges: edges, FixedOneWay: oneWay,
	}
}

func routed(p gtsp.Problem, route gtsp.Route) (*gtsp.Instance, error) {
	in, err := gtsp.New(p)
	if err != nil {
		return nil, err
	}
	return in.WithRoute(route)
}

// allOrders calls visit with every order of the nodes.
func allOrders(nodes gtsp.Tour, from int, visit func(gtsp.Tour)) {
	if from == len(nodes) {
		visit(nodes)
	}
	for i := from; i < len(nodes); i++ {
		nodes[from], nodes[i] = nodes[i], nodes[from]
		allOrders(nodes, from+1, visit)
		nodes[from], nodes[i] = nodes[i], nodes[from]
	}
}

func hasEdges(t gtsp.Tour, open, oneWay bool, edges [][2]int) bool {
	follows := func(from, to int) bool {
		at := slices.Index(t, from)
		return at >= 0 && t[(at+1)%len(t)] == to && (at+1 < len(t) || !open)
	}
	return !slices.ContainsFunc(edges, func(e [2]int) bool { return !follows(e[0], e[1]) && (oneWay || !follows(e[1], e[0])) })
}

// Any edges on any route: they are refused just if no tour has them, and otherwise a tour is valid just if it has them.
func TestFixedEdgesMatchBruteForce(t *testing.T) {
	random, refused := rand.New(rand.NewPCG(1, 1)), 0
	const rounds = 3000
	for range rounds {
		var edges [][2]int
		for range 1 + random.IntN(5) {
			edges = append(edges, [2]int(random.Perm(5+random.IntN(2))))
		}
		oneWay, route := random.IntN(3) == 0, gtsp.Route{Open: random.IntN(2) == 0}
		route.Start, route.End = []*int{nil, new(0), new(5)}[random.IntN(3)], []*int{nil, nil, new(1)}[random.IntN(3)]
		if route.End == nil && random.IntN(4) == 0 {
			route.EndCluster = new(4)
		}
		free, possible := must(routed(withFixedEdges(false), route)), false
		in, refusal := routed(withFixedEdges(oneWay, edges...), route)
		for _, nodes := range []gtsp.Tour{{0, 1, 2, 3, 4}, {0, 1, 2, 3, 5}} {
			allOrders(nodes, 0, func(tour gtsp.Tour) {
				_, err := free.Score(tour)
				want := err == nil && hasEdges(tour, free.Route().Open, oneWay, edges)
				possible = possible || want
				if refusal != nil {
					return
				}
				if _, err := in.Score(tour); (err == nil) != want {
					t.Fatalf("%v with the edges %v, one-way %t: %v\n%s", tour, edges, oneWay, err, testcase.Describe(in))
				}
			})
		}
		if _, proved := testcase.Infeasible(refusal); proved == possible {
			t.Fatalf("the edges %v, one-way %t, give %v\n%s", edges, oneWay, refusal, testcase.Describe(free))
		}
		if !possible {
			refused++
		}
	}
	if refused < rounds/10 || refused > rounds*9/10 {
		t.Errorf("%d of %d cases have no tour, which tests only one side", refused, rounds)
	}
}

func TestWhatFixedEdgesDoNotGoWithIsNamed(t *testing.T) {
	for want, change := range map[string]func(*gtsp.Problem){
		"together with precedences":           func(p *gtsp.Problem) { p.Precedence = []gtsp.Precedence{{Before: 0, After: 1}} },
		"together with clusters that overlap": func(p *gtsp.Problem) { p.Clusters[0] = []int{0, 5} },
		"together with strokes":               func(p *gtsp.Problem) { p.Points, p.Strokes = nil, make([]gtsp.Stroke, 6) },
		"node 1 and node 7, but nodes run":    func(p *gtsp.Problem) { p.FixedEdges[0][1] = 6 },
		"joins node 1 to itself":              func(p *gtsp.Problem) { p.FixedEdges[0][1] = 0 },
		"the fixed edges have none": func(p *gtsp.Problem) {
			p.Points, p.Matrix = nil, must(gtsp.NewMatrix(6))
			p.Matrix.Set(0, 1, 7)
		},
	} {
		p := withFixedEdges(false, [2]int{0, 2})
		change(&p)
		_, err := gtsp.New(p)
		wantError(t, err, want)
		if fault, ok := errors.AsType[*gtsp.InputError](err); !ok || fault.Field != "FixedEdges" {
			t.Errorf("got %#v", err)
		}
	}
	p := withFixedEdges(false, [2]int{0, 2})
	p.ForbidFrom = new(5.0)
	_, err := gtsp.New(p)
	wantError(t, err, "no tour keeps the fixed edges: the arc from node 1 to node 3 is both fixed and forbidden")
}

func TestEveryKindOfSearchKeepsFixedEdges(t *testing.T) {
	testcase.EachKind(t, func(t *testing.T, kind testcase.Kind, random *rand.Rand) {
		for round := range 5 {
			clusters, size, s := 36, 2, island.Settings{Seed: 1, Islands: 2, Stop: island.Stop{Iterations: 2}}
			switch {
			case round == 1:
				s.Topology = island.Regions
			case round == 2:
				s.Colony.Algorithm, s.Stop.Iterations = "hacs", 1
			case round == 3 && !kind.Matrix && !kind.Forbidden:
				clusters, size = 9, 400
			case round == 4 || kind.Forbidden && kind.Matrix: // where a larger beam takes long
				clusters = 9
			}
			in := kind.Fixed(t, random, clusters, size, 0.25)
			result, err := island.Solve(t.Context(), in, s)
			if none, _ := testcase.Infeasible(err); none && kind.Forbidden {
				continue
			}
			if cost, invalid := in.Cost(result.Tour); err != nil || invalid != nil || cost != result.Cost {
				t.Fatalf("round %d: got %v, %v, %v\n%s", round, result, err, invalid, testcase.Describe(in))
			}
		}
	})
}
