package run

import (
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/engine"
	"github.com/myrmex-gtsp/myrmex/internal/search/repeatable"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

func autoTopology(in *gtsp.Instance, islands int, traits engine.Traits) Topology {
	switch {
	case islands == 1 || traits.MostTours == nil:
		return Ring
	case traits.Can(engine.Regions) && in.Clusters() >= regionsFrom && (in.Points() != nil || in.Layout().Strokes != nil):
		return Regions
	case islands == 2:
		return Ring
	}
	return Full
}

// sources returns whose parcels each of the first islands reads in a planned epoch.
func (r *Run) sources(p plan, islands int) [][]int {
	sources := make([][]int, islands)
	switch before := r.Written; {
	case before.Parcels == 0:
	case r.dealsPopulations(p):
		r.dealPopulations(sources, p)
	case before.Round > 0 || p.DropsBest || p.Drawing > 0 || islands < 2:
	case r.settings.Topology == Full && len(r.Scores) >= islands:
		r.readTheBest(sources)
	default:
		for island := range sources {
			sources[island] = []int{(island + islands - 1) % islands}
		}
	}
	return sources
}

// readTheBest has each island read the few others with the best tours.
func (r *Run) readTheBest(sources [][]int) {
	ranking := make([]int, len(sources))
	for island := range ranking {
		ranking[island] = island
	}
	slices.SortStableFunc(ranking, func(a, b int) int { return r.Scores[a].Compare(r.Scores[b]) })
	for island := range sources {
		for _, other := range ranking[:min(len(ranking), fullMigrants+1)] {
			if other != island && len(sources[island]) < fullMigrants {
				sources[island] = append(sources[island], other)
			}
		}
	}
}

// dealsPopulations reports whether the last epoch's parcels hold tours of a planned epoch's population.
func (r *Run) dealsPopulations(p plan) bool {
	return r.Written.Round > 0 && r.Written.Round == p.Breeding.Round
}

// dealPopulations has the islands of each region read each other at distances drawn
// anew for each epoch. The distances are the same for all, so every parcel goes to one other.
func (r *Run) dealPopulations(sources [][]int, p plan) {
	regions, random := max(1, p.Regions), repeatable.NewRandom(^r.settings.Seed, p.Epoch)
	for region := range min(regions, len(sources)) {
		members := (len(sources) - region + regions - 1) / regions
		if members == 1 { // the others have left
			continue
		}
		distances := []int{members - 1}
		if r.settings.Topology != Ring {
			for distance := 1; distance < members-1; distance++ {
				distances = append(distances, distance)
			}
			repeatable.Shuffle(&random, distances)
		}
		for member := range members {
			island := region + member*regions
			for slot := range r.Written.Parcels {
				sources[island] = append(sources[island], region+(member+distances[slot%len(distances)])%members*regions)
			}
		}
	}
}
