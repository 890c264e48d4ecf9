package gtsp_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/testkit/testcase"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

func wantCost(t *testing.T, in *gtsp.Instance, tour gtsp.Tour, want float64) {
	t.Helper()
	if got, err := in.Cost(tour); err != nil || got != want {
		t.Errorf("%v costs %g, %v; want %g", tour, got, err, want)
	}
}

func wantRefused(t *testing.T, in *gtsp.Instance, tour gtsp.Tour, text string) {
	t.Helper()
	_, err := in.Cost(tour)
	wantError(t, err, text)
}

// overlapping has the clusters {0, 1}, {1, 2} and {3}, and costs that tell its arcs apart.
func overlapping() *gtsp.Instance {
	p := matrixProblem([]float64{0, 1, 2, 4}, []float64{8, 0, 16, 32}, []float64{64, 128, 0, 256}, []float64{512, 1024, 2048, 0})
	p.Clusters = [][]int{{0, 1}, {1, 2}, {3}}
	return must(gtsp.New(p))
}

func TestASharedNodeServesAllItsClusters(t *testing.T) {
	in := overlapping()
	if !in.Summary().Overlaps || !slices.Equal(in.ClustersOf(1), []int{0, 1}) || in.ClusterOf(1) != 0 {
		t.Errorf("node 1 is in %v", in.ClustersOf(1))
	}
	wantCost(t, in, gtsp.Tour{1, 3}, 32+1024)
	wantCost(t, in, gtsp.Tour{0, 1, 2, 3}, 1+16+256+512)
	wantCost(t, must(in.WithRoute(gtsp.Route{Start: new(0), End: new(1)})), gtsp.Tour{0, 3, 1}, 4+1024)
	wantRefused(t, in, gtsp.Tour{0, 3}, "misses cluster 2")
	wantRefused(t, in, gtsp.Tour{1, 3, 1}, "visits node 2 a second time")
}

func TestAClusterCanBeAnEnd(t *testing.T) {
	in := must(gtsp.New(sheet()))
	path := must(in.WithRoute(gtsp.Route{StartCluster: new(3), EndCluster: new(0)}))
	if r := path.Route(); !r.Open || path.Summary().StartCluster != 3 || path.Summary().EndCluster != 0 || r.End == nil || r.EndCluster != nil {
		t.Errorf("got the route %+v", r)
	}
	wantCost(t, path, gtsp.Tour{3, 2, 1, 0}, 7)
	wantCost(t, path, gtsp.Tour{4, 2, 1, 0}, 9)
	wantRefused(t, path, gtsp.Tour{2, 4, 1, 0}, `starts at node 3, not at cluster "plate"`)

	for _, r := range []gtsp.Route{{StartCluster: new(3), EndCluster: new(3), Open: true}, {Start: new(4), EndCluster: new(3)}, {StartCluster: new(3), End: new(4)}} {
		closed := must(in.WithRoute(r))
		if got := closed.Canonical(gtsp.Tour{0, 1, 4, 2}); closed.Route().Open || !slices.Equal(got, gtsp.Tour{4, 1, 0, 2}) {
			t.Errorf("%+v spells a tour %v", r, got)
		}
	}
	_, err := in.WithRoute(gtsp.Route{Start: new(0), StartCluster: new(0)})
	wantError(t, err, "either a node or a cluster as the start")
	_, err = in.WithRoute(gtsp.Route{EndCluster: new(4)})
	wantError(t, err, "end cluster 5 does not exist")
}

func TestNodeCostsAddToTheirLegs(t *testing.T) {
	p := matrixProblem([]float64{0, 1, 2}, []float64{1, 0, 4}, []float64{2, 4, 0})
	p.NodeCosts, p.ForbidFrom = []float64{0, 10.5, 20}, new(5.0)
	in := must(gtsp.New(p))
	path := must(in.WithRoute(gtsp.Route{Open: true}))
	wantCost(t, in, gtsp.Tour{0, 1, 2}, 37.5)
	wantCost(t, path, gtsp.Tour{0, 1, 2}, 35.5)
	for _, c := range []struct{ got, want []float64 }{
		{in.Legs(gtsp.Tour{0, 1, 2}), []float64{1, 14.5, 22}},
		{path.Legs(gtsp.Tour{0, 1, 2}), []float64{1, 14.5, 20}},
		{path.Legs(gtsp.Tour{2, 1, 0}), []float64{24, 11.5}},
	} {
		if !slices.Equal(c.got, c.want) {
			t.Errorf("got the legs %v, want %v", c.got, c.want)
		}
	}
}

// letters are a dot, a line that can be drawn either way, and one that cannot.
func letters() gtsp.Problem {
	return gtsp.Problem{Metric: gtsp.Euclidean, Exact: true, Strokes: []gtsp.Stroke{
		{}, {From: gtsp.Point{X: 3, Y: 4}, To: gtsp.Point{X: 0.5}}, {From: gtsp.Point{X: 3, Y: 5}, To: gtsp.Point{Y: 2}, OneWay: true},
	}}
}

func TestOnlyTravelBetweenStrokesCosts(t *testing.T) {
	in := must(gtsp.New(letters()))
	if stroke, reversed := in.StrokeOf(3); in.Nodes() != 4 || stroke != 1 || !reversed || len(in.Cluster(0)) != 1 || len(in.Cluster(2)) != 1 || in.Points() != nil {
		t.Fatalf("node 3 of %d draws stroke %d", in.Nodes(), stroke)
	}
	if entries := in.Layout().Positions; entries[3] != (gtsp.Point{X: 0.5}) || in.Layout().Exits[3] != (gtsp.Point{X: 3, Y: 4}) {
		t.Errorf("node 3 runs from %v to %v", entries[3], in.Layout().Exits[3])
	}
	wantCost(t, in, must(in.Orient([]int{0, 1, 2}, []bool{false, true, false})), 0.5+1+2)
	wantCost(t, must(in.WithRoute(gtsp.Route{Start: new(1), End: new(0)})), gtsp.Tour{3, 2, 0}, 1+2)
	wantRefused(t, in, gtsp.Tour{0, 1, 3}, "a second time, at stroke 2")
	if got := in.Canonical(gtsp.Tour{3, 2, 0}); !slices.Equal(got, gtsp.Tour{0, 3, 2}) {
		t.Errorf("got the spelling %v", got)
	}
	for text, orient := range map[string]func() (gtsp.Tour, error){
		"stroke 3 backwards, but it is one-way": func() (gtsp.Tour, error) { return in.Orient([]int{2}, []bool{true}) },
		"strokes run from 1 to 3":               func() (gtsp.Tour, error) { return in.Orient([]int{3}, nil) },
		"2 strokes and 1 directions":            func() (gtsp.Tour, error) { return in.Orient([]int{0, 1}, []bool{true}) },
	} {
		_, err := orient()
		wantError(t, err, text)
	}
}

func TestOrientFindsTheBestDirections(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		in := testcase.Model{Costs: "one-way strokes"}.Instance(t, random, 1+random.IntN(4), false)
		want, best := testcase.BestOfAll(in)
		for i, node := range best {
			best[i], _ = in.StrokeOf(node)
		}
		if got := must(in.Score(must(in.Orient(best, nil)))); got != want {
			t.Fatalf("%v gets %v, want %v\n%s", best, got, want, testcase.Describe(in))
		}
	}
}

func posesProblem(metric gtsp.Metric, coordinates ...[]float64) gtsp.Problem {
	return gtsp.Problem{Clusters: singletons(len(coordinates)), Coordinates: coordinates, Metric: metric, Exact: true}
}

func TestPosesAreMeasuredInAllDimensions(t *testing.T) {
	for metric, want := range map[gtsp.Metric]float64{gtsp.Euclidean: 0.7, gtsp.Manhattan: 1.3, gtsp.Maximum: 0.5} {
		in := must(gtsp.New(posesProblem(metric, []float64{1, 1, 1, 1, 1}, []float64{1.2, 1, 0.8, 1.4, 0.5})))
		wantCost(t, in, gtsp.Tour{0, 1}, 2*want)
		if in.Layout().Dimensions != 5 || in.Coordinates(1)[4] != 0.5 || in.Points() != nil {
			t.Errorf("got %d dimensions, and %v", in.Layout().Dimensions, in.Coordinates(1))
		}
	}
	if flat := must(gtsp.New(posesProblem(gtsp.Euclidean, []float64{1, 2}))); !slices.Equal(flat.Points(), []gtsp.Point{{X: 1, Y: 2}}) {
		t.Errorf("two coordinates become %v", flat.Points())
	}
}

func TestPositionsBesideAMatrixAreOnlyDrawn(t *testing.T) {
	p := matrixProblem([]float64{0, 1}, []float64{2, 0})
	p.Positions, p.Metric = []gtsp.Point{{X: 50, Y: 8}, {X: 51, Y: 9}}, gtsp.GreatCircle
	in := must(gtsp.New(p))
	wantCost(t, in, gtsp.Tour{0, 1}, 3)
	if positions, metric := in.Layout().Positions, in.Layout().Metric; len(positions) != 2 || !metric.Spherical() || in.Points() != nil {
		t.Errorf("got %v under %q", positions, metric)
	}
}

func TestBadModels(t *testing.T) {
	with := func(p gtsp.Problem, change func(*gtsp.Problem)) gtsp.Problem {
		change(&p)
		return p
	}
	for want, p := range map[string]gtsp.Problem{
		"either points or strokes":               with(letters(), func(p *gtsp.Problem) { p.Points = make([]gtsp.Point, 3) }),
		"a stroke cannot be in several clusters": with(letters(), func(p *gtsp.Problem) { p.Clusters = [][]int{{0, 1}, {1, 2}} }),
		"stroke 2 has a coordinate that is not":  with(letters(), func(p *gtsp.Problem) { p.Strokes[1].To.Y = inf }),
		"together with strokes":                  with(letters(), func(p *gtsp.Problem) { p.NodeCosts = []float64{1, 2, 3} }),
		"go only with a matrix or a network":     with(letters(), func(p *gtsp.Problem) { p.Positions = make([]gtsp.Point, 3) }),
		"1 nodes have 2 costs":                   with(matrixProblem(nil), func(p *gtsp.Problem) { p.NodeCosts = []float64{1, 2} }),
		"the cost of node 1 cannot be NaN":       with(matrixProblem(nil), func(p *gtsp.Problem) { p.NodeCosts = []float64{math.NaN()} }),
		"1 nodes have 2 positions":               with(matrixProblem(nil), func(p *gtsp.Problem) { p.Positions = make([]gtsp.Point, 2) }),
		"1 to 32 coordinates, not 33":            posesProblem(gtsp.Euclidean, make([]float64, 33)),
		"node 2 has 5 coordinates, but node 1":   posesProblem(gtsp.Euclidean, make([]float64, 4), make([]float64, 5)),
		"node 1 has a coordinate that is not":    posesProblem(gtsp.Euclidean, []float64{0, 0, 0, math.NaN()}),
		"cannot measure in 4 dimensions":         posesProblem(gtsp.Geo, make([]float64, 4)),
		"could overflow":                         posesProblem(gtsp.Maximum, make([]float64, 4), []float64{0, 0, 0, 1e300}),
	} {
		_, err := gtsp.New(p)
		wantError(t, err, want)
	}
}
