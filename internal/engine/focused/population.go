package focused

import (
	"fmt"
	"math"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/engine"
	"github.com/myrmex-gtsp/myrmex/internal/search/assembly"
	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
)

// population is a colony's tours between the epochs of a round, or those that it
// sends to another.
type population struct {
	Round int `json:"round"`
	// Tours are packed as differences.
	Tours []byte `json:"tours"`
	// DeadEnds are changes that failed in the last epoch.
	DeadEnds []byte `json:"dead_ends,omitempty"`
	// Owed is the number of ants due to be sent over one of the tours.
	Owed float64 `json:"owed,omitempty"`
}

func mostToursOf(clusters int) int { return min(mostTours, mostVisits/clusters) }

// populationBytes allows for the tours and dead ends, decoded and encoded.
func populationBytes(clusters int) int64 {
	const perVisit, perDeadEnd = 12, 8
	return perVisit*int64(clusters*mostToursOf(clusters)) + perDeadEnd*int64(assembly.DeadEndSlots(clusters))
}

// populations returns own and those in some parcels, as far as they belong to this round.
func (c *colony) populations(own *population, parcels []engine.State) ([]*population, error) {
	found := []*population{own}
	for _, parcel := range parcels {
		var sent population
		if err := parcel.Load(&sent); err != nil {
			return nil, err
		}
		if c.epoch.NoSnapshots {
			sent.DeadEnds = nil
		}
		found = append(found, &sent)
	}
	return slices.DeleteFunc(found, func(p *population) bool {
		return p == nil || p.Round != c.epoch.Breeding.Round || p.Tours == nil
	}), nil
}

// mingle unpacks the populations' tours.
func mingle(g *graph.Graph, from []*population) (tours []measured, err error) {
	for _, p := range from {
		unpacked, err := g.Unpack(nil, p.Tours, mostTours)
		if err != nil {
			return nil, fmt.Errorf("a population does not fit the instance: %w", err)
		}
		for _, t := range unpacked {
			tours = append(tours, measured{t, g.Length(t)})
		}
	}
	return tours, nil
}

// divide deals the tours out to the colony itself and its parcels. Each parcel goes
// to one other colony, so a tour moves and is never bred twice.
func (b *breeder) divide() {
	lots := make([][]graph.Tour, 1+b.epoch.Parcels)
	for i, t := range b.tours {
		lots[i%len(lots)] = append(lots[i%len(lots)], t.nodes)
	}
	deadEnds := func(limit int) []byte {
		if b.deadEnds == nil {
			return nil
		}
		return b.deadEnds.Encode(limit)
	}
	own := math.MaxInt
	if b.epoch.Parcels > 0 || b.sharesTour() {
		own = leastSnapshot + int(b.Ants)*len(b.tours)/toursPerDeadEndByte
	}
	b.Population.Tours, b.Population.DeadEnds = b.Pack(nil, lots[0]...), deadEnds(own)
	for _, lot := range lots[1:] {
		b.leaving = append(b.leaving, &population{Round: b.Population.Round, Tours: b.Pack(nil, lot...), DeadEnds: deadEnds(own / sentShare)})
	}
}

// poolDeadEnds returns the dead ends that any of the populations met.
func poolDeadEnds(g *graph.Graph, from []*population) (*assembly.DeadEnds, error) {
	pool := assembly.NewDeadEnds(g.Clusters())
	for _, p := range from {
		if err := pool.AddEncoded(p.DeadEnds); err != nil {
			return nil, err
		}
	}
	return pool, nil
}
