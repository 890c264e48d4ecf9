package focused

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/engine"
	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testgraph"
)

func randomTours(g *graph.Graph, size int) (tours []graph.Tour) {
	random := rand.New(rand.NewPCG(1, 1))
	for range size {
		tours = append(tours, testgraph.RandomTour(random, g))
	}
	return tours
}

func TestDividingAndMinglingLoseNoTourAndCopyNone(t *testing.T) {
	b := &breeder{colony: begin(t, problem(t, 30))}
	b.Population, b.epoch.Parcels = &population{}, 2
	before := randomTours(b.Graph, 10)
	for _, tour := range before {
		b.tours = append(b.tours, b.measure(tour))
	}
	b.divide()
	after, err := mingle(b.Graph, append(b.leaving, b.Population))
	if err != nil || len(after) != len(before) || len(b.leaving) != 2 {
		t.Fatalf("%d tours are left in %d parcels: %v", len(after), len(b.leaving), err)
	}
	for _, tour := range before {
		if !slices.ContainsFunc(after, func(m measured) bool { return slices.Equal(m.nodes, tour) }) {
			t.Error("a tour is lost")
		}
	}
}

func TestADamagedPopulationIsRefused(t *testing.T) {
	p := problem(t, 30)
	for name, damage := range map[string]func(*population){
		"tour":      func(p *population) { p.Tours = p.Tours[:5] },
		"dead ends": func(p *population) { p.DeadEnds = []byte{0xff, 0xff, 0x7f, 1, 0x80} },
	} {
		var s engine.State
		own := memory{Population: &population{Round: 1, Tours: p.Pack(nil, randomTours(p.Graph, 4)...)}}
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

func TestDepartedToursAreDonorsAndDoNotComeBack(t *testing.T) {
	c := begin(t, problem(t, 30))
	tours := randomTours(c.Graph, 5)
	sent, err := engine.Parcel(population{Round: 1, Tours: c.Pack(nil, tours[3:]...)})
	if err != nil {
		t.Fatal(err)
	}
	c.Population = &population{Round: 1, Tours: c.Pack(nil, tours[:3]...)}
	c.epoch.Sent, c.epoch.Breeding = []engine.State{sent}, engine.Breeding{Round: 1, Tours: 5}
	b, err := c.resumeBreeding(true)
	if err != nil || len(b.tours) != 3 {
		t.Fatalf("it breeds %d tours: %v", len(b.tours), err)
	}
	donors := map[int]bool{}
	for range 100 {
		donor := b.donorFor(0)
		donors[slices.IndexFunc(tours, func(t graph.Tour) bool { return slices.Equal(t, donor.nodes) })] = true
	}
	if !maps.Equal(donors, map[int]bool{1: true, 3: true, 4: true}) {
		t.Errorf("the donors were %v", donors)
	}
}
