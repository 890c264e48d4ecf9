package construct_test

import (
	"math/rand/v2"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/search/construct"
	"github.com/myrmex-gtsp/myrmex/internal/search/repeatable"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testgraph"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// A line on a coarse grid crosses itself often, so its strokes pair up into many loops.
func TestALineThatWasCutUpIsDrawnWithoutLiftingThePen(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for round := range 24 {
		corners, side, oneWay := make([]gtsp.Point, 20+random.IntN(600)), 4<<(round%4*2), round%3 == 0
		for i := range corners {
			corners[i] = gtsp.Point{X: float64(random.IntN(side)), Y: float64(random.IntN(side))}
		}
		var strokes []gtsp.Stroke
		for _, i := range random.Perm(len(corners)) {
			stroke := gtsp.Stroke{From: corners[i], To: corners[(i+1)%len(corners)], OneWay: oneWay}
			if !oneWay && random.IntN(2) == 0 {
				stroke.From, stroke.To = stroke.To, stroke.From
			}
			strokes = append(strokes, stroke)
		}
		in, err := gtsp.New(gtsp.Problem{Strokes: strokes, Metric: gtsp.Euclidean, Exact: true})
		if err != nil {
			t.Fatal(err)
		}
		n := testgraph.Prepared(t, in)
		tour, err := construct.Insertion(t.Context(), n, new(repeatable.NewRandom(1, round)))
		if err != nil {
			t.Fatal(err)
		}
		if cost, err := in.Cost(n.Export(tour)); err != nil || cost != 0 {
			t.Errorf("%d strokes on a grid of %d, one-way %t: the pen travels %g, %v", len(strokes), side, oneWay, cost, err)
		}
	}
}
