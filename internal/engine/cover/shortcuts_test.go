package cover

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/testkit/testcase"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

var moves = map[string]func(*cycle, int32) int64{
	"bridge":   func(c *cycle, stop int32) int64 { return c.bridge(stop, fewTries) },
	"exchange": (*cycle).exchange,
}

func TestMovesGainWhatTheyPredict(t *testing.T) {
	for name, move := range moves {
		t.Run(name, func(t *testing.T) {
			gains := 0
			eachOverlapping(t, 20, func(random *rand.Rand) int { return 3 + random.IntN(60) }, func(t *testing.T, in *gtsp.Instance, s *search) {
				for stop := int32(0); s.near != nil && stop <= s.dummy; stop++ {
					if !s.has(stop) {
						continue
					}
					before := s.length
					gain := move(&s.cycle, stop)
					if gain < 0 || s.length != before-gain {
						t.Fatalf("a gain of %d went from %d to %d\n%s", gain, before, s.length, testcase.Describe(in))
					}
					if !s.fitsRoute() {
						s.rollback()
					}
					s.commit()
					wantTrueLength(t, in, s)
					gains += int(min(gain, 1))
				}
			})
			if gains < 100 {
				t.Errorf("only %d moves gained", gains)
			}
		})
	}
}

// planted hides a cheap round through all nodes, most of which add no cover, among
// arcs that cost far more than the whole round or are forbidden.
func planted(tb testing.TB, random *rand.Rand, clusters int, others float64) (in *gtsp.Instance, optimum int64) {
	tb.Helper()
	nodes := 3 * clusters
	p := gtsp.Problem{Clusters: make([][]int, clusters)}
	p.Matrix, _ = gtsp.NewMatrix(nodes)
	for arc := range nodes * nodes {
		p.Matrix.Set(arc/nodes, arc%nodes, others*(1+random.Float64()))
	}
	round := random.Perm(nodes)
	for i, node := range round {
		p.Matrix.Set(node, round[(i+1)%nodes], 1)
		p.Clusters[node%clusters] = append(p.Clusters[node%clusters], node)
	}
	p.Clusters[0] = append(p.Clusters[0], 1)
	in, err := gtsp.New(p)
	if err != nil {
		tb.Fatal(err)
	}
	return in, int64(nodes) * int64(in.Scale())
}

func TestTheSearchFindsATourOfMostlyExtraStops(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for clusters := 20; clusters <= 40; clusters += 10 {
		for _, others := range []float64{1000, math.Inf(1)} {
			in, optimum := planted(t, random, clusters, others)
			s := searchOf(t, in, clusters)
			s.run(t.Context(), shortCutStall, 0, optimum)
			_, best := s.tours()
			if got, err := in.Score(s.graph.Export(best)); err != nil || got != (gtsp.Score{Weight: optimum}) {
				t.Errorf("%d clusters among arcs of %g: got %v, %v, want %d", clusters, others, got, err, optimum)
			}
		}
	}
}

func BenchmarkMoves(b *testing.B) {
	in := testcase.Mix{Clusters: 40, Largest: 5, Costs: "to 100", Asymmetric: true, Overlap: 0.2}.Instance(b, rand.New(rand.NewPCG(1, 1)))
	for name, move := range moves {
		b.Run(name, func(b *testing.B) {
			s := searchOf(b, in, 1)
			for stop := s.anchor; b.Loop(); stop = s.next[stop] {
				move(&s.cycle, stop)
				s.rollback()
				s.commit()
			}
		})
	}
}
