package plot

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
)

func TestASmallPlotNumbersAndNamesItsStops(t *testing.T) {
	s := square(t, gtsp.Route{})
	s.Result.Tour, s.NodeLabels, s.ClusterLabels = gtsp.Tour{0, 3, 2, 1}, []string{"dock", "", "C", "D"}, []string{"a", "glue", "c", "D"}
	p := draw(t, s)
	for i, name := range []string{" dock (a)", " D", " C (c)", " glue"} {
		if at := slices.Index(p.texts, name); at < 1 || p.texts[at-1] != fmt.Sprint(i+1) {
			t.Errorf("%q is not stop %d in %q", name, i+1, p.texts)
		}
	}
	// The first leg runs north, so its chevron rises to its tip and falls again.
	if d := p.paths["tour-arrows"]; strings.Count(d, "m") != 4 || !strings.Contains(strings.Split(d, "m")[1], "l40 -67l40 67") {
		t.Errorf("the arrows are %q", d)
	}
}

func TestAnExactSolveHasNoCurve(t *testing.T) {
	s := square(t, gtsp.Route{})
	s.Result.StopReason, s.Result.History = island.StopOptimal, nil
	if p := draw(t, s); p.paths["curve"] != "" || p.paths["tour"] == "" {
		t.Errorf("paths %q", p.paths)
	}
}

func TestALabelAvoidsOthersAndStaysOnThePanel(t *testing.T) {
	m, corner := tourMap{height: 200}, spotAt(margin+20, 20)
	var taken []box
	for range 2 {
		b := m.freestBox(corner, 80, taken, nil)
		if b.left < margin || b.top < 0 || slices.ContainsFunc(taken, func(other box) bool { return b.overlap(other) > 0 }) {
			t.Errorf("%+v beside %+v", b, taken)
		}
		taken = append(taken, b)
	}
}

func TestStrokesAreApartFromTravel(t *testing.T) {
	strokes := []gtsp.Stroke{{To: gtsp.Point{X: 10}}, {From: gtsp.Point{Y: 10}, To: gtsp.Point{X: 10, Y: 10}}}
	s := solveOf(t, gtsp.Problem{Strokes: strokes, Metric: gtsp.Euclidean}, 2, 1, gtsp.Route{Open: true})
	s.Result.Tour[1] = s.Instance.Cluster(1)[1]
	p := draw(t, s)
	if !strings.HasSuffix(p.paths["tour-strokes"], "l6400 0m0 -6400l-6400 0") || !strings.HasSuffix(p.paths["tour"], "l0 -6400") || !p.says("2 strokes") {
		t.Errorf("paths %q, texts %q", p.paths, p.texts)
	}
}

func TestATourFollowsItsNetwork(t *testing.T) {
	network := &gtsp.Network{
		Places: 3, Stops: []int{0, 2}, Positions: []gtsp.Point{{}, {X: 10}, {X: 10, Y: 10}},
		Links: []gtsp.Link{{From: 0, To: 1, Cost: 10}, {From: 1, To: 2, Cost: 10}},
	}
	p := draw(t, solveOf(t, gtsp.Problem{Network: network}, 2, 1, gtsp.Route{Open: true}))
	if !strings.HasSuffix(p.paths["tour-network"], "l6400 0l0 -6400") || !strings.HasSuffix(p.paths["tour"], "l6400 0l30 -30l0 -6400") {
		t.Errorf("paths %q", p.paths)
	}
}

func TestPrecedencesAreArrows(t *testing.T) {
	problem := gtsp.Problem{
		Points: []gtsp.Point{{}, {X: 10}, {Y: 10}}, Metric: gtsp.Euclidean, Precedence: []gtsp.Precedence{{Before: 0, After: 2}, {Before: 1, After: 2}},
	}
	if p := draw(t, solveOf(t, problem, 3, 1, gtsp.Route{})); strings.Count(p.paths["tour-precedence"], "q") != 2 || !p.says("must come before") || !p.says("start") {
		t.Errorf("paths %q, texts %q", p.paths, p.texts)
	}
}

func TestEveryOverlappingClusterIsDrawn(t *testing.T) {
	in, err := gtsp.New(gtsp.Problem{Points: []gtsp.Point{{}, {X: 10}, {Y: 10}}, Metric: gtsp.Euclidean, Clusters: [][]int{{0, 1}, {0, 2}}})
	if err != nil {
		t.Fatal(err)
	}
	s := Solve{Instance: in}
	s.Result.Tour = gtsp.Tour{0}
	var out strings.Builder
	// Each cluster has two dots, and the stop has two more.
	if err := Write(&out, s); err != nil || strings.Count(out.String(), "h0") != 6 {
		t.Errorf("%v in\n%s", err, &out)
	}
}
