package format_test

import (
	"strings"
	"testing"

	"github.com/myrmex-gtsp/myrmex/pkg/format"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

func TestAResultsCSVHasLegsAndCoordinates(t *testing.T) {
	alone := [][]int{{0}, {1}, {2}}
	plane := gtsp.Problem{Clusters: alone, Points: []gtsp.Point{{}, {X: -3}, {X: -3, Y: 4}}, Metric: gtsp.Euclidean}
	for name, c := range map[string]struct {
		problem gtsp.Problem
		open    bool
		tour    gtsp.Tour
		want    string
	}{
		"closed": {plane, false, gtsp.Tour{0, 2, 1}, "order,node,leg,x,y 1,1,5,0,0 2,3,4,-3,4 3,2,3,-3,0"},
		"open":   {plane, true, gtsp.Tour{0, 2, 1}, "order,node,leg,x,y 1,1,5,0,0 2,3,4,-3,4 3,2,,-3,0"},
		"one stop": {
			gtsp.Problem{Clusters: alone[:1], Points: []gtsp.Point{{X: 1, Z: 0.5}}, Metric: gtsp.Euclidean},
			true, gtsp.Tour{0}, "order,node,leg,x,y,z 1,1,,1,0,0.5",
		},
		"globe": {
			gtsp.Problem{Clusters: alone[:1], Points: []gtsp.Point{{X: 52.5, Y: 13.25}}, Metric: gtsp.GreatCircle},
			true, gtsp.Tour{0}, "order,node,leg,lat,lon 1,1,,52.5,13.25",
		},
		"poses": {
			gtsp.Problem{Clusters: alone[:2], Coordinates: [][]float64{{0, 0, 0, 0}, {1, 1, 1, 1}}, Metric: gtsp.Manhattan},
			false, gtsp.Tour{0, 1}, "order,node,leg,q1,q2,q3,q4 1,1,4,0,0,0,0 2,2,4,1,1,1,1",
		},
	} {
		in := must(must(gtsp.New(c.problem)).WithRoute(gtsp.Route{Open: c.open}))
		var written strings.Builder
		must(0, must((&format.File{Instance: in}).Result(c.tour)).Write(&written, ".csv"))
		if got := strings.Join(strings.Fields(written.String()), " "); got != c.want {
			t.Errorf("%s: got %s, want %s", name, got, c.want)
		}
	}
}
