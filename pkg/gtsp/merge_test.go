package gtsp_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/testkit/testcase"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// rowsAtPlaces returns up to 7 nodes in clusters that often have the same places, with any
// of the rules that may tell those apart.
func rowsAtPlaces(random *rand.Rand, costs string) *gtsp.Instance {
	const places = 4
	p := gtsp.Problem{Metric: gtsp.Euclidean}
	var at []int
	for sets := [][]int{{0}, {1}, {2}, {3}, {0, 1}, {1, 0}, {2, 3}, {2, 3}}; len(at) < 6; {
		p.Clusters = append(p.Clusters, nil)
		for _, place := range sets[random.IntN(len(sets))] {
			p.Clusters[len(p.Clusters)-1], at = append(p.Clusters[len(p.Clusters)-1], len(at)), append(at, place)
		}
	}
	var table [places][5]float64 // coordinates, or costs
	for i := range places * 5 {
		if table[i/5][i%5] = float64(random.IntN(7)); costs == "poses" || costs == "globe" {
			table[i/5][i%5] += random.Float64()
		}
	}
	for _, place := range at {
		switch row := table[place]; costs {
		case "poses":
			p.Coordinates = append(p.Coordinates, row[:])
		case "globe":
			p.Points, p.Metric = append(p.Points, gtsp.Point{X: row[0], Y: row[1]}), gtsp.GreatCircle
		case "rounded":
			p.Points, p.Round = append(p.Points, gtsp.Point{X: row[0] / 2, Y: row[1] / 2}), true
			p.Metric = [...]gtsp.Metric{gtsp.Euclidean, gtsp.Ceiling, gtsp.Manhattan, gtsp.Geo}[int(table[0][2])%4]
		}
	}
	switch costs {
	case "network":
		p.Network = &gtsp.Network{Places: places, Stops: at}
		for i := range 2 * places {
			p.Network.Links = append(p.Network.Links, gtsp.Link{From: i % places, To: (i + 1 + i/places) % places, Cost: table[i%places][i/places], OneWay: true})
		}
	case "matrix":
		p.Matrix = must(gtsp.NewMatrix(len(at)))
		for i := range len(at) * len(at) {
			if from, to := i/len(at), i%len(at); at[from] != at[to] {
				p.Matrix.Set(from, to, table[at[from]][at[to]]+table[0][4]-1+float64(random.IntN(150)/149))
			}
		}
	}
	addRule(random, &p, len(at))
	in, err := gtsp.New(p)
	if err != nil {
		return rowsAtPlaces(random, costs)
	}
	return testcase.OnRandomRoute(random, in)
}

func addRule(random *rand.Rand, p *gtsp.Problem, nodes int) {
	a, b := random.IntN(nodes), random.IntN(nodes)
	switch c := a % len(p.Clusters); random.IntN(8) {
	case 0:
		p.Clusters[c] = append(p.Clusters[c], b)
	case 1:
		p.Precedence = []gtsp.Precedence{{Before: c, After: b % len(p.Clusters)}}
	case 2:
		p.FixedEdges, p.FixedOneWay = [][2]int{{a, b}}, random.IntN(2) == 0
	case 3:
		p.ForbidFrom = new(float64(random.IntN(9)))
	}
	if (p.Matrix != nil || p.Network != nil) && random.IntN(3) == 0 {
		for range nodes {
			p.NodeCosts = append(p.NodeCosts, float64(3*random.IntN(3)-1))
		}
	}
}

func alike(a, b gtsp.Score) bool { return a == b || a.Forbidden > 0 && b.Forbidden > 0 }

func TestMergingKeepsTheOptimum(t *testing.T) {
	for _, costs := range []string{"poses", "globe", "rounded", "network", "matrix"} {
		t.Run(costs, func(t *testing.T) {
			random, merged := rand.New(rand.NewPCG(1, 1)), 0
			for range 1000 {
				in := rowsAtPlaces(random, costs)
				m := in.Merge()
				if m.Instance == in {
					continue
				}
				merged++
				want, optimal := testcase.BestOfAll(in)
				got, tour := testcase.BestOfAll(m.Instance)
				expanded, err := in.Score(m.Expand(tour))
				if err != nil || !alike(expanded, got) || !alike(got, want) {
					t.Fatalf("%v scores %v, and as %v %v, %v; want %v\n%s", tour, got, m.Expand(tour), expanded, err, want, testcase.Describe(in))
				}
				if contracted, err := m.Score(m.Contract(optimal)); err != nil || !alike(contracted, want) {
					t.Fatalf("%v contracts to %v, %v; want %v\n%s", optimal, contracted, err, want, testcase.Describe(in))
				}
			}
			if merged < 100 {
				t.Errorf("only %d instances were merged", merged)
			}
		})
	}
}

func TestAPlaceThatIsAShortCutIsNotMerged(t *testing.T) {
	in := must(gtsp.New(matrixProblem([]float64{0, 0, 1, 1}, []float64{0, 0, 1, 1}, []float64{1, 1, 0, 3}, []float64{1, 1, 3, 0})))
	if m := in.Merge(); m.Instance != in || m.Doubtful != 1 || in.MergeAnyway().Clusters() != 3 {
		t.Errorf("%d clusters are left, with %d doubtful", m.Clusters(), m.Doubtful)
	}
}

func TestRowsOnAGridMergeDespiteTheLastDigit(t *testing.T) {
	const side, copies = 6, 3
	p := gtsp.Problem{Matrix: must(gtsp.NewMatrix(side * side * copies))}
	for from := range p.Matrix.Nodes() {
		p.Clusters = append(p.Clusters, []int{from})
		for to := range p.Matrix.Nodes() {
			p.Matrix.Set(from, to, math.Hypot(float64(from%side-to%side), float64(from/side%side-to/side%side)))
		}
	}
	m := must(gtsp.New(p)).Merge()
	if got := m.Expand(gtsp.Tour{1, 0}); m.Clusters() != side*side || !slices.Equal(got, gtsp.Tour{1, 37, 73, 0, 36, 72}) {
		t.Errorf("%d clusters are left, and two expand to %v", m.Clusters(), got)
	}
}

func BenchmarkMergeAMillionPoints(b *testing.B) {
	for name, places := range map[string]int{"distinct": 1e6, "one-repeated": 1e6 - 1, "at-1000-places": 1000} {
		p := gtsp.Problem{Metric: gtsp.Euclidean}
		for node := range 1_000_000 {
			p.Points, p.Clusters = append(p.Points, gtsp.Point{X: float64(node % places % 997), Y: float64(node % places / 997)}), append(p.Clusters, []int{node})
		}
		in := must(gtsp.New(p))
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				in.Merge()
			}
		})
	}
}
