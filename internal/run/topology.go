package run

import (
	"cmp"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/engine"
	"github.com/myrmex-gtsp/myrmex/internal/search/repeatable"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

func autoTopology(in *gtsp.Instance, islands int, traits engine.Traits) Topology {
	switch {
	case islands == 1 || traits.MostTours == 0:
		return Ring
	case traits.Can(engine.Regions) && in.Clusters() >= regionsFrom && (in.Points() != nil || in.Strokes() != nil):
		return Regions
	case islands == 2:
		return Ring
	}
	return Full
}

func regionCount(in *gtsp.Instance, islands int) int {
	return min(islands, max(2, in.Clusters()/minRegion))
}

// sources returns whose states each island reads, given the islands' scores.
func (s Settings) sources(scores []gtsp.Score) [][]int {
	sources := make([][]int, s.Islands)
	if len(scores) < 2 || s.Topology == None || s.Topology == Regions && s.NoSnapshots {
		return sources
	}
	ranking := make([]int, s.Islands)
	for island := range ranking {
		ranking[island] = island
	}
	slices.SortStableFunc(ranking, func(a, b int) int {
		return cmp.Or(cmp.Compare(scores[a].Forbidden, scores[b].Forbidden), cmp.Compare(scores[a].Weight, scores[b].Weight))
	})
	for island := range sources {
		if s.Topology != Full {
			sources[island] = []int{(island + s.Islands - 1) % s.Islands}
			continue
		}
		for _, other := range ranking {
			if other != island && len(sources[island]) < fullMigrants {
				sources[island] = append(sources[island], other)
			}
		}
	}
	return sources
}

// shiftedSources gives each island a few others at distances drawn anew for each
// epoch. The distances are the same for all, so every island is read equally often.
func (s Settings) shiftedSources(epoch int) [][]int {
	shifts, random := make([]int, s.Islands-1), repeatable.NewRandom(^s.Seed, epoch)
	for i := range shifts {
		shifts[i] = i + 1
	}
	repeatable.Shuffle(&random, shifts)
	sources := make([][]int, s.Islands)
	for island := range sources {
		for _, shift := range shifts[:min(len(shifts), fullMigrants)] {
			sources[island] = append(sources[island], (island+shift)%s.Islands)
		}
	}
	return sources
}
