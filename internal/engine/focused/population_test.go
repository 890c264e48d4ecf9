package focused

import (
	"bytes"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/engine"
	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testgraph"
)

func randomPopulation(random *rand.Rand, g *graph.Graph, size int) *population {
	var tours []measured
	for range size {
		tours = append(tours, measured{nodes: testgraph.RandomTour(random, g)})
	}
	p := &population{Round: 1}
	p.store(g, tours)
	return p
}

func TestMinglingLosesNoTourAndCopiesNone(t *testing.T) {
	g, random := problem(t, 30).Graph, rand.New(rand.NewPCG(1, 1))
	const islands, size = 5, 9
	var all []*population
	var before, after [][]byte
	for range islands {
		all = append(all, randomPopulation(random, g, size))
		before = append(before, all[len(all)-1].Tours...)
	}
	for island := range islands {
		tours, err := mingle(g, []*population{all[island], all[(island+3)%islands], all[(island+1)%islands]}, size)
		if err != nil {
			t.Fatal(err)
		}
		var next population
		next.store(g, tours)
		after = append(after, next.Tours...)
	}
	if slices.EqualFunc(before, after, bytes.Equal) {
		t.Error("no tour migrated")
	}
	slices.SortFunc(before, bytes.Compare)
	slices.SortFunc(after, bytes.Compare)
	if !slices.EqualFunc(before, after, bytes.Equal) {
		t.Error("the islands hold other tours than before")
	}
}

func TestADamagedPopulationIsRefused(t *testing.T) {
	p := problem(t, 30)
	for name, damage := range map[string]func(*population){
		"tour":      func(p *population) { p.Tours[0] = p.Tours[0][:5] },
		"counts":    func(p *population) { p.Counts = p.Counts[:5] },
		"dead ends": func(p *population) { p.DeadEnds = []byte{0xff, 0xff, 0x7f, 1, 0x80} },
	} {
		var s engine.State
		own := memory{Population: randomPopulation(rand.New(rand.NewPCG(1, 1)), p.Graph, 4)}
		damage(own.Population)
		if err := s.Save(own); err != nil {
			t.Fatal(err)
		}
		epoch := engine.Epoch{Ants: 100, Target: math.MinInt64 / 2, Breeding: engine.Breeding{Round: 1, Tours: 4, To: 0.5}}
		if _, err := usual.Step(t.Context(), p, &s, epoch); err == nil {
			t.Errorf("a population with damaged %s was bred", name)
		}
	}
}
