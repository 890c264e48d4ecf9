package graph_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testcase"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

func TestExtraStopsSurviveImportAndPacking(t *testing.T) {
	testcase.EachModel(t, func(t *testing.T, model testcase.Model, random *rand.Rand) {
		for round := 0; model.Overlap && round < 150; round++ {
			in := model.Instance(t, random, 4+random.IntN(30), false)
			g := graph.New(in)
			var cycles []graph.Tour
			for range 3 {
				tour := withExtraStops(random, in, g.Export(anyCycle(random, g)))
				cycle := g.ImportWhole(tour)
				if err := g.Check(cycle); err != nil || !slices.Equal(g.Export(cycle), tour) || len(g.Import(tour)) != g.Clusters() {
					t.Fatalf("%v comes back as %v, %v\n%s", tour, g.Export(cycle), err, testcase.Describe(in))
				}
				cycles = append(cycles, cycle)
			}
			got, err := g.Unpack(cycles[0], g.Pack(cycles[0], cycles[1:]...), 2)
			if err != nil || !slices.EqualFunc(got, cycles[1:], slices.Equal) {
				t.Fatalf("%v are unpacked as %v, %v", cycles[1:], got, err)
			}
		}
	})
}

func withExtraStops(random *rand.Rand, in *gtsp.Instance, t gtsp.Tour) gtsp.Tour {
	for node := range in.Nodes() {
		longer := slices.Insert(slices.Clone(t), random.IntN(len(t)+1), node)
		if _, err := in.Score(longer); err == nil && random.IntN(2) == 0 {
			t = longer
		}
	}
	return t
}
