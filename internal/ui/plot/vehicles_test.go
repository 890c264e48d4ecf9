package plot

import (
	"math"
	"strings"
	"testing"

	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
)

func TestEachRouteHasItsOwnLineLoadAndTimes(t *testing.T) {
	inf := math.Inf(1)
	problem := gtsp.Problem{Points: []gtsp.Point{{}, {X: 10}, {Y: 20}, {X: 5, Y: 5}}, Metric: gtsp.Euclidean, Terms: gtsp.Terms{
		Fleet: gtsp.Fleet{Capacity: 9}, Demands: []float64{0, 7, 8, 1}, Earliest: []float64{0, 33, 0, 0}, Prizes: []float64{inf, inf, inf, 1},
	}}
	problem.Clusters = [][]int{{0}, {1}, {2}, {3}}
	in, err := gtsp.New(problem)
	if err != nil {
		t.Fatal(err)
	}
	for legs, open := range map[int]bool{1: true, 2: false} {
		in, err := in.WithRoute(gtsp.Route{Start: new(0), Open: open})
		if err != nil {
			t.Fatal(err)
		}
		p := draw(t, Solve{Instance: in, Result: island.Result{Tour: gtsp.Tour{0, 1, 0, 2}}})
		for _, route := range []string{"tour-route-1", "tour-route-2"} {
			if strings.Count(p.paths[route], "l") != legs {
				t.Errorf("%s is %q, want %d legs", route, p.paths[route], legs)
			}
		}
		for _, text := range []string{"2 routes · 1 cluster left out", "of 9", "@33", "route 2"} {
			if !p.says(text) {
				t.Errorf("%q is not in %q", text, p.texts)
			}
		}
	}
}
