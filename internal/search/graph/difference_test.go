package graph_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testcase"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testgraph"
)

func TestPackedToursComeBackAsTheyWere(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, size := range [][2]int{{1, 1}, {2, 2}, {3, 300}, {40, 3}, {900, 5}} {
		g := graph.New(testcase.Kind{Open: size[0] == 40}.Instance(t, random, size[0], size[1]))
		tours := []graph.Tour{testgraph.RandomTour(random, g), testgraph.RandomTour(random, g)}
		for range 6 {
			next := slices.Clone(tours[len(tours)-1])
			from := random.IntN(len(next))
			slices.Reverse(next[from : from+random.IntN(len(next)-from+1)])
			tours = append(tours, slices.Concat(next[from:], next[:from]))
		}
		for _, base := range []graph.Tour{nil, tours[0], tours[3]} {
			if got, err := g.Unpack(base, g.Pack(base, tours...), len(tours)); err != nil || !slices.EqualFunc(got, tours, slices.Equal) {
				t.Errorf("%d clusters: the tours came back changed: %v", size[0], err)
			}
		}
		if alike := len(g.Pack(tours[1], tours[2:]...)); alike > 30*len(tours[2:]) {
			t.Errorf("%d clusters: six reversals take %d bytes", size[0], alike)
		}
	}
}

func FuzzUnpack(f *testing.F) {
	random := rand.New(rand.NewPCG(1, 1))
	g := graph.New(testcase.Kind{}.Instance(f, random, 200, 4))
	f.Add(g.Pack(nil, testgraph.RandomTour(random, g), testgraph.RandomTour(random, g)))
	f.Fuzz(func(t *testing.T, data []byte) {
		tours, _ := g.Unpack(nil, data, 3)
		for _, tour := range tours {
			if err := g.Check(tour); err != nil {
				t.Fatal(err)
			}
		}
	})
}
