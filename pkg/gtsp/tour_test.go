package gtsp_test

import (
	"fmt"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// lopsided has the clusters {0, 1}, {2} and {3}, and no arc from 3 to 1.
func lopsided(r gtsp.Route) (*gtsp.Instance, error) {
	p := matrixProblem([]float64{0, 0, 1, 2}, []float64{0, 0, 4, 8}, []float64{16, 32, 0, 64}, []float64{128, inf, 256, 0})
	p.Clusters = [][]int{{0, 1}, {2}, {3}}
	return must(gtsp.New(p)).WithRoute(r)
}

func TestCostVerifiesTheTour(t *testing.T) {
	for _, c := range []struct {
		route gtsp.Route
		tour  gtsp.Tour
		cost  float64
		err   string
	}{
		{tour: gtsp.Tour{0, 2, 3}, cost: 193},
		{tour: gtsp.Tour{0, 3, 2}, cost: 274},
		{route: gtsp.Route{Open: true}, tour: gtsp.Tour{1, 2, 3}, cost: 68},
		{route: gtsp.Route{Start: new(3)}, tour: gtsp.Tour{0, 2, 3}, cost: 193},
		{route: gtsp.Route{End: new(3)}, tour: gtsp.Tour{0, 2, 3}, cost: 65},
		{route: gtsp.Route{Start: new(0), End: new(0)}, tour: gtsp.Tour{0, 2, 3}, cost: 193},
		{tour: gtsp.Tour{1, 2, 3}, err: "forbidden arc from node 4 to node 2"},
		{tour: gtsp.Tour{0, 2, 4}, err: "has node 5"},
		{tour: gtsp.Tour{0, 2, 1}, err: "cluster 1 a second time, at node 2"},
		{tour: gtsp.Tour{0, 3}, err: "misses cluster 2"},
		{tour: nil, err: "misses cluster 1"},
		{route: gtsp.Route{Start: new(1)}, tour: gtsp.Tour{0, 2, 3}, err: "does not visit its start"},
		{route: gtsp.Route{Open: true, Start: new(2)}, tour: gtsp.Tour{0, 2, 3}, err: "starts at node 1, not at node 3"},
		{route: gtsp.Route{End: new(2)}, tour: gtsp.Tour{0, 2, 3}, err: "ends at node 4, not at node 3"},
	} {
		cost, err := must(lopsided(c.route)).Cost(c.tour)
		if c.err != "" {
			wantError(t, err, c.err)
		} else if cost != c.cost || err != nil {
			t.Errorf("%v costs %v (%v), want %v", c.tour, cost, err, c.cost)
		}
	}
}

func TestAForbiddenArcOutweighsAnyCost(t *testing.T) {
	in := must(lopsided(gtsp.Route{}))
	forbidden, costly, cheap := must(in.Score(gtsp.Tour{1, 2, 3})), must(in.Score(gtsp.Tour{0, 3, 2})), must(in.Score(gtsp.Tour{0, 2, 3}))
	if forbidden != (gtsp.Score{Forbidden: 1, Weight: 68}) || !costly.Less(forbidden) || !cheap.Less(costly) || costly.Less(costly) {
		t.Errorf("the scores are %v, %v and %v", forbidden, costly, cheap)
	}
}

func TestRoutes(t *testing.T) {
	for want, r := range map[string]gtsp.Route{
		"start node 5 does not exist": {Start: new(4)},
		"end node 0 does not exist":   {End: new(-1)},
		"both in cluster 1":           {Start: new(0), End: new(1)},
	} {
		_, err := lopsided(r)
		wantError(t, err, want)
	}
	end := 1
	in := must(lopsided(gtsp.Route{End: &end}))
	end = 0 // the instance has its own copy
	if got := fmt.Sprint(in.Route().Open, in.Choices(0), in.Cluster(0), in.Choices(1)); got != "true [1] [0 1] [2]" {
		t.Errorf("got %s", got)
	}
}

func TestAClosedTourHasOneSpelling(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		in := must(gtsp.New(drawPoints(t)))
		start := rapid.Ptr(rapid.IntRange(0, in.Nodes()-1), true).Draw(t, "start")
		in = must(in.WithRoute(gtsp.Route{Start: start}))
		tour := gtsp.Tour(rapid.Permutation(slices.Concat(singletons(in.Nodes())...)).Draw(t, "tour"))
		turn := rapid.IntRange(0, len(tour)).Draw(t, "turn")
		other := slices.Concat(tour[turn:], tour[:turn])
		slices.Reverse(other)

		got, first := in.Canonical(tour), 0
		if start != nil {
			first = *start
		}
		if !slices.Equal(got, in.Canonical(other)) || got[0] != first || got[1] > got[len(got)-1] || must(in.Score(got)) != must(in.Score(tour)) {
			t.Fatalf("%v is spelled %v, and %v is spelled %v", tour, got, other, in.Canonical(other))
		}
	})
}

func TestCanonicalReversesOnlyWhereNothingChanges(t *testing.T) {
	flat := must(gtsp.New(pointsProblem(gtsp.Euclidean, make([]gtsp.Point, 4)...)))
	for _, c := range []struct {
		in         *gtsp.Instance
		tour, want gtsp.Tour
	}{
		{must(lopsided(gtsp.Route{})), gtsp.Tour{3, 2, 0}, gtsp.Tour{0, 3, 2}},
		{must(lopsided(gtsp.Route{Open: true})), gtsp.Tour{3, 2, 0}, gtsp.Tour{3, 2, 0}},
		{must(flat.WithRoute(gtsp.Route{Open: true})), gtsp.Tour{3, 0, 2, 1}, gtsp.Tour{1, 2, 0, 3}},
		{must(flat.WithRoute(gtsp.Route{End: new(1)})), gtsp.Tour{3, 0, 2, 1}, gtsp.Tour{3, 0, 2, 1}},
	} {
		if got := c.in.Canonical(c.tour); !slices.Equal(got, c.want) {
			t.Errorf("%v is spelled %v, want %v", c.tour, got, c.want)
		}
	}
}

func ExampleNew() {
	in, err := gtsp.New(gtsp.Problem{
		Clusters: [][]int{{0}, {1, 2}, {3}},
		Points:   []gtsp.Point{{X: 0, Y: 0}, {X: 3, Y: 0}, {X: 9, Y: 9}, {X: 3, Y: 4}},
		Metric:   gtsp.Euclidean,
	})
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Println(in.Cost(gtsp.Tour{0, 1, 3}))
	// Output: 12 <nil>
}
