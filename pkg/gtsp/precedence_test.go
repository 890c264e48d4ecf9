package gtsp_test

import (
	"errors"
	"slices"
	"testing"

	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// sheet has a home, two holes and a plate of two nodes, on a line.
func sheet(pairs ...gtsp.Precedence) gtsp.Problem {
	p := pointsProblem(gtsp.Euclidean, gtsp.Point{}, gtsp.Point{X: 3}, gtsp.Point{X: 4}, gtsp.Point{X: 1}, gtsp.Point{X: 9})
	p.Clusters, p.ClusterNames, p.Precedence = [][]int{{0}, {1}, {2}, {3, 4}}, []string{"home", "hole", "slot", "plate"}, pairs
	return p
}

func holesFirst() *gtsp.Instance {
	return must(gtsp.New(sheet(gtsp.Precedence{Before: 2, After: 3}, gtsp.Precedence{Before: 1, After: 3}, gtsp.Precedence{Before: 2, After: 3})))
}

func wantOrderError(t *testing.T, err error, text string) {
	t.Helper()
	wantError(t, err, text)
	if verdict, ok := errors.AsType[*gtsp.InfeasibleError](err); !ok || !verdict.Proved || !verdict.Order {
		t.Errorf("got %#v, want a proof that the order is impossible", err)
	}
}

func TestPrecedenceIsListedOnce(t *testing.T) {
	in := holesFirst()
	if !in.Summary().Ordered || !slices.Contains(in.Precedence(), gtsp.Precedence{Before: 2, After: 3}) || len(in.Precedence()) != 2 {
		t.Errorf("got %v", in.Precedence())
	}
	if plain := must(gtsp.New(sheet())); plain.Summary().Ordered || plain.Precedence() != nil {
		t.Error("an instance without precedence has one")
	}
}

func TestPrecedenceCountsFromTheFirstStop(t *testing.T) {
	in, tour := holesFirst(), gtsp.Tour{2, 1, 3, 0}
	if cost := must(in.Cost(tour)); cost != 8 || !slices.Equal(in.Canonical(tour), tour) {
		t.Errorf("got the cost %g and the spelling %v", cost, in.Canonical(tour))
	}
	_, err := in.Cost(gtsp.Tour{1, 3, 0, 2})
	wantError(t, err, `cluster "slot" must come before cluster "plate", which it visits at node 4`)
	_, err = must(in.WithRoute(gtsp.Route{Start: new(0)})).Cost(tour)
	wantError(t, err, "starts at node 3, not at node 1")
}

func TestImpossibleOrdersNameTheirClusters(t *testing.T) {
	_, err := gtsp.New(sheet([]gtsp.Precedence{{3, 0}, {1, 2}, {2, 3}, {3, 1}}...))
	wantOrderError(t, err, `circle: cluster "plate" before cluster "hole" before cluster "slot" before cluster "plate"`)
	_, err = gtsp.New(sheet(gtsp.Precedence{Before: 1, After: 1}))
	wantOrderError(t, err, `cluster "hole" must come before itself`)
	for _, route := range []gtsp.Route{{Start: new(4)}, {StartCluster: new(3)}} {
		_, err = holesFirst().WithRoute(route)
		wantOrderError(t, err, `the start is in cluster "plate", which must come after cluster "hole" and cluster "slot"`)
	}
	_, err = holesFirst().WithRoute(gtsp.Route{End: new(1)})
	wantOrderError(t, err, `the end is in cluster "hole", which must come before cluster "plate"`)

	long := pointsProblem(gtsp.Euclidean, make([]gtsp.Point, 1000)...)
	for c := range 1000 {
		long.Precedence = append(long.Precedence, gtsp.Precedence{Before: c, After: (c + 1) % 1000})
	}
	_, err = gtsp.New(long)
	wantOrderError(t, err, "cluster 20 before 980 more before cluster 1")
}

func TestBadPrecedence(t *testing.T) {
	_, err := gtsp.New(sheet(gtsp.Precedence{Before: 0, After: 4}))
	wantError(t, err, "before cluster 5, but clusters run from 1 to 4")
	shared := sheet(gtsp.Precedence{Before: 1, After: 3})
	shared.Clusters[2] = []int{2, 4}
	_, err = gtsp.New(shared)
	wantError(t, err, `node 5 is in both cluster "slot" and cluster "plate", but cluster "plate" has a precedence`)
}
