package gtsp_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/testkit/testcase"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// street has a depot at 0 and customers at 10, 20 and 30. The last can be left out.
func street(change func(*gtsp.Problem)) gtsp.Problem {
	p := pointsProblem(gtsp.Euclidean, gtsp.Point{}, gtsp.Point{X: 10}, gtsp.Point{X: 20}, gtsp.Point{X: 30})
	p.NodeCosts = []float64{0, 1, 0, 0}
	p.Terms = gtsp.Terms{
		Fleet: gtsp.Fleet{Vehicles: 2, Capacity: 0.3, MaxRoute: 60, Speed: 2}, Demands: []float64{0, 0.1, 0.2, 0.2}, Service: []float64{0, 3, 0, 0},
		Earliest: []float64{100, -inf, 120, -inf}, Latest: []float64{140, 110, inf, inf}, Prizes: []float64{inf, inf, inf, 7},
	}
	change(&p)
	return p
}

func fromDepot(change func(*gtsp.Problem)) *gtsp.Instance {
	return must(routed(street(change), gtsp.Route{Start: new(0)}))
}

func asItIs(*gtsp.Problem) {}

func TestTripsGiveLoadsAndTimes(t *testing.T) {
	in, tour := fromDepot(asItIs), gtsp.Tour{0, 1, 2}
	want := []gtsp.Trip{{Stops: tour, Cost: 41, Legs: []float64{10, 11, 20}, Loads: []float64{0, 0.1, 0.3}, Arrivals: []float64{100, 105, 120}, Finish: 130}}
	if got := in.Trips(tour); !reflect.DeepEqual(got, want) || must(in.Cost(tour)) != 48 || !slices.Equal(in.Skipped(tour), []int{3}) {
		t.Errorf("got %+v", got)
	}
	longest := fromDepot(func(p *gtsp.Problem) { p.Objective = gtsp.Longest })
	if got := must(longest.Score(gtsp.Tour{0, 1, 2, 0, 3})); got != (gtsp.Score{Weight: 60, Tie: 101}) {
		t.Errorf("got %+v", got)
	}
}

func TestCostNamesTheFirstBreach(t *testing.T) {
	for want, tour := range map[string]gtsp.Tour{
		"route 1 reaches node 2 at 125, after its latest time of 110":   {0, 2, 1},
		"route 2 has a load of 0.4 at node 4, over the capacity of 0.3": {0, 1, 0, 2, 3},
		"route 1 costs 61, over the limit of 60":                        {0, 1, 3, 0, 2},
		"no route serves cluster 3":                                     {0, 1},
		"there are 3 routes, but the most allowed is 2":                 {0, 1, 0, 2, 0, 3},
		"route 2 visits cluster 2 a second time":                        {0, 1, 2, 0, 1},
		"route 2 has no stops":                                          {0, 1, 2, 0},
		"does not begin at the start":                                   {1, 2},
	} {
		_, err := fromDepot(asItIs).Cost(tour)
		wantError(t, err, want)
	}
	_, err := fromDepot(func(p *gtsp.Problem) { p.Latest[0] = 129 }).Cost(gtsp.Tour{0, 1, 2})
	wantError(t, err, "route 1 reaches node 1 at 130")
}

func TestAClusterThatNoVehicleCanServeIsNamed(t *testing.T) {
	for want, change := range map[string]func(*gtsp.Problem){
		"cluster 3: its demand of 0.4":         func(p *gtsp.Problem) { p.Demands[2] = 0.4 },
		"cluster 3: every route through it co": func(p *gtsp.Problem) { p.MaxRoute = 39 },
		"cluster 2: it cannot be reached by":   func(p *gtsp.Problem) { p.Latest[1] = 104 },
		"cluster 3: no route through it can":   func(p *gtsp.Problem) { p.Latest[0] = 129 },
		"cluster 2: every route through it ne": func(p *gtsp.Problem) { p.ForbidFrom = new(5.0) },
		"the demands add up to 0.4":            func(p *gtsp.Problem) { p.Vehicles, p.Demands[1] = 1, 0.2 },
	} {
		err := fromDepot(change).CheckReachable()
		if wantError(t, err, want); !errors.As(err, new(*gtsp.InfeasibleError)) {
			t.Errorf("%s is a %T", want, err)
		}
	}
}

func TestBadTermsAreRefusedByName(t *testing.T) {
	for want, change := range map[string]func(*gtsp.Problem){
		"several vehicles cannot be kept together with precedence":  func(p *gtsp.Problem) { p.Precedence = []gtsp.Precedence{{Before: 1, After: 2}} },
		"several vehicles cannot be kept together with fixed edges": func(p *gtsp.Problem) { p.FixedEdges = [][2]int{{1, 2}} },
		"with overlapping clusters":                                 func(p *gtsp.Problem) { p.Clusters[1] = []int{1, 2} },
		"the demand of node 2 cannot be NaN":                        func(p *gtsp.Problem) { p.Demands[1] = math.NaN() },
		"the latest time of node 3, 5, is before its earliest, 120": func(p *gtsp.Problem) { p.Latest[2] = 5 },
		"4 clusters have 1 prizes":                                  func(p *gtsp.Problem) { p.Prizes = []float64{1} },
		"the speed must be above 0":                                 func(p *gtsp.Problem) { p.Speed = -1 },
		"could overflow a route's clock":                            func(p *gtsp.Problem) { p.Service[1] = 1e300 },
	} {
		_, err := gtsp.New(street(change))
		wantError(t, err, want)
	}
}

func TestRoutesSurviveEncodingAndMerging(t *testing.T) {
	testcase.EachTerms(t, func(t *testing.T, terms testcase.Terms, random *rand.Rand) {
		wantSameAfterDecoding(t, terms.Instance(t, random, 1+random.IntN(6), 2).Instance)
	})
	in := fromDepot(func(p *gtsp.Problem) { p.Points[2], p.NodeCosts = p.Points[1], nil })
	if in.MergeAnyway().Instance != in {
		t.Error("two customers at one place, each with a demand of its own, are merged")
	}
}
