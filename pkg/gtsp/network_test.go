package gtsp_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

func networkProblem(n gtsp.Network) gtsp.Problem {
	return gtsp.Problem{Clusters: singletons(len(n.Stops)), Network: &n}
}

// aisle runs from place 0 to place 2 through place 1, and back by a one-way link.
func aisle() gtsp.Network {
	return gtsp.Network{
		Places: 4, Stops: []int{0, 2, 2},
		Links:     []gtsp.Link{{From: 0, To: 1, Cost: 0.1}, {From: 1, To: 2, Cost: 0.2}, {From: 2, To: 0, Cost: 0.25, OneWay: true}, {From: 2, To: 3, Cost: inf}},
		Positions: []gtsp.Point{{}, {X: 1}, {X: 1, Y: 2}, {Y: 3}},
	}
}

func TestToursFollowTheLinks(t *testing.T) {
	in := must(gtsp.New(networkProblem(aisle())))
	wantCost(t, in, gtsp.Tour{0, 1, 2}, 0.55)
	if ways := in.Layout().Network.Ways([]int{0, 1, 2, 0}); !slices.EqualFunc(ways, [][]int{{0, 1, 2}, {2}, {2, 0}}, slices.Equal) {
		t.Errorf("got the ways %v", ways)
	}
	if positions := in.Layout().Positions; positions[1] != (gtsp.Point{X: 1, Y: 2}) {
		t.Errorf("got the positions %v", positions)
	}
}

func TestAClusterOffTheNetworkIsNamed(t *testing.T) {
	n := aisle()
	n.Stops[2] = 3
	p := networkProblem(n)
	p.ClusterNames = []string{"dock", "bolts", "glue"}
	wantError(t, must(gtsp.New(p)).CheckReachable(), `cluster "glue"`)
}

func TestShortestWaysAgreeWithFloydAndWarshall(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for round := range 200 {
		n := gtsp.Network{Places: 1 + random.IntN(25)}
		cents := make([][]float64, n.Places)
		for place := range cents {
			cents[place] = slices.Repeat([]float64{inf}, n.Places)
			cents[place][place] = 0
			n.Stops = append(n.Stops, random.IntN(n.Places))
		}
		for range random.IntN(3 * n.Places) {
			a, b, cost, oneWay := random.IntN(n.Places), random.IntN(n.Places), float64(random.IntN(1<<random.IntN(24))), round%2 == 0 && random.IntN(2) == 0
			n.Links = append(n.Links, gtsp.Link{From: a, To: b, Cost: cost / 100, OneWay: oneWay})
			cents[a][b] = min(cents[a][b], cost)
			if !oneWay {
				cents[b][a] = min(cents[b][a], cost)
			}
		}
		for via := range cents {
			for i := range n.Places * n.Places {
				a, b := i/n.Places, i%n.Places
				cents[a][b] = min(cents[a][b], cents[a][via]+cents[via][b])
			}
		}
		in := must(gtsp.New(networkProblem(n)))
		for i := range n.Places * n.Places {
			w, want := in.Weight(i/n.Places, i%n.Places), cents[n.Stops[i/n.Places]][n.Stops[i%n.Places]]/100
			if got := float64(w) / in.Scale(); got != want && (w != gtsp.Forbidden || want != inf) || round%2 == 1 && !in.Summary().Symmetric {
				t.Fatalf("%+v: arc %d costs %g, want %g", n, i, got, want)
			}
		}
	}
}

func TestBadNetworks(t *testing.T) {
	for want, link := range map[string]gtsp.Link{
		"link 2 joins places 1 and 5": {To: 4},
		"link 2 costs -1":             {To: 1, Cost: -1},
		"link 2 costs NaN":            {To: 1, Cost: math.NaN()},
		"of link 2 could overflow":    {To: 1, Cost: 1e30},
	} {
		n := aisle()
		n.Links[1] = link
		_, err := gtsp.New(networkProblem(n))
		wantError(t, err, want)
		if fault, ok := errors.AsType[*gtsp.InputError](err); !ok || !slices.Equal(fault.Links, []int{1}) {
			t.Errorf("got %#v", err)
		}
	}
	for want, n := range map[string]gtsp.Network{
		"node 1 is at place 3":     {Places: 2, Stops: []int{2}},
		"1 positions for 2 places": {Places: 2, Stops: []int{0}, Positions: []gtsp.Point{{}}},
		"30001 stops on a network": {Places: 1, Stops: make([]int, gtsp.MaxMatrixNodes+1)},
	} {
		_, err := gtsp.New(networkProblem(n))
		wantError(t, err, want)
	}
}

func TestShortestWaysCanBeCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	p := networkProblem(aisle())
	p.Context = ctx
	if _, err := gtsp.New(p); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

// BenchmarkNetwork prepares 500 stops on 200,000 links.
func BenchmarkNetwork(b *testing.B) {
	const side, stops = 316, 500
	for name, ends := range map[string]func(place int, random *rand.Rand) [2]int{
		"grid":   func(place int, _ *rand.Rand) [2]int { return [2]int{place + 1, place + side} },
		"random": func(place int, random *rand.Rand) [2]int { return [2]int{place + 1, random.IntN(side * side)} },
	} {
		b.Run(name, func(b *testing.B) {
			random, n := rand.New(rand.NewPCG(1, 1)), gtsp.Network{Places: side * side}
			shuffled := random.Perm(n.Places)
			for place := range n.Places {
				for _, to := range ends(place, random) {
					n.Links = append(n.Links, gtsp.Link{From: shuffled[place], To: shuffled[to%n.Places], Cost: 10 + 90*random.Float64()})
				}
			}
			n.Stops = random.Perm(n.Places)[:stops]
			for b.Loop() {
				must(gtsp.New(networkProblem(n)))
			}
		})
	}
}
