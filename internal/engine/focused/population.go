package focused

import (
	"fmt"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/search/assembly"
	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
)

// population is a colony's tours between the epochs of a round.
type population struct {
	Round int `json:"round"`
	// Tours stay encoded until they are needed, since a colony takes only some of
	// each migrant's.
	Tours [][]byte `json:"tours"`
	// The snapshot is the count of the tours' edges, and the changes that failed
	// in the last epoch.
	Counts   []byte `json:"counts"`
	DeadEnds []byte `json:"dead_ends"`
	// Owed is the number of ants due to be sent over one of the tours.
	Owed float64 `json:"owed"`
}

func mostToursOf(clusters int) int { return min(mostTours, mostVisits/clusters) }

// populationBytes allows for the tours and dead ends, decoded and encoded, and
// the encoded states of three migrants.
func populationBytes(clusters int) int64 {
	const perVisit, perDeadEnd = 20, 14
	return perVisit*int64(clusters*mostToursOf(clusters)) + perDeadEnd*int64(assembly.DeadEndSlots(clusters))
}

// populations returns the colony's own population and its migrants', as far as
// they belong to this round.
func (c *colony) populations() ([]*population, error) {
	found := []*population{c.Population}
	for _, migrant := range c.epoch.Migrants {
		var theirs memory
		if err := migrant.Load(&theirs); err != nil {
			return nil, err
		}
		if p := theirs.Population; p != nil && c.epoch.NoSnapshots {
			p.Counts, p.DeadEnds = nil, nil
		}
		found = append(found, theirs.Population)
	}
	return slices.DeleteFunc(found, func(p *population) bool {
		return p == nil || p.Round != c.epoch.Breeding.Round || len(p.Tours) == 0
	}), nil
}

// mingle takes up to most tours from the populations in turn. If every colony
// does so, and each is the first migrant of one, the second of another and so
// on, then every tour ends up in exactly one colony.
func mingle(g *graph.Graph, from []*population, most int) (tours []measured, err error) {
	for place := range most {
		holders := slices.DeleteFunc(slices.Clone(from), func(p *population) bool { return place >= len(p.Tours) })
		if len(holders) == 0 {
			break
		}
		t := make(graph.Tour, 0, g.Clusters())
		err = t.UnmarshalBinary(holders[place%len(holders)].Tours[place])
		if err == nil {
			err = g.Check(t)
		}
		if err != nil {
			return nil, fmt.Errorf("a population does not fit the instance: %w", err)
		}
		tours = append(tours, measured{t, g.Length(t)})
	}
	return tours, nil
}

// countEdges returns the sum of the populations' snapshots, which covers the
// tours that were taken from them and those that other colonies took. Where a
// snapshot is missing, it counts only the tours.
func countEdges(g *graph.Graph, from []*population, tours []measured) (*assembly.Counts, error) {
	counts := assembly.NewCounts(g)
	if slices.ContainsFunc(from, func(p *population) bool { return p.Counts == nil }) {
		for _, t := range tours {
			counts.AddTour(t.nodes, 1)
		}
		return counts, nil
	}
	for _, p := range from {
		if err := counts.AddEncoded(p.Counts); err != nil {
			return nil, err
		}
	}
	return counts, nil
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

func (p *population) store(g *graph.Graph, tours []measured) {
	counts := assembly.NewCounts(g)
	p.Tours = make([][]byte, len(tours))
	for i, t := range tours {
		counts.AddTour(t.nodes, 1)
		p.Tours[i], _ = t.nodes.MarshalBinary() // it cannot fail
	}
	p.Counts = counts.Encode()
}
