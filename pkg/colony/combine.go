package colony

import (
	"context"

	"github.com/myrmex-gtsp/myrmex/internal/search/assembly"
	"github.com/myrmex-gtsp/myrmex/internal/search/cross"
	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/internal/search/repeatable"
)

// Combine improves best with parts of other tours, by partition crossover and by
// edge assembly, until neither gains. The tours must have no precedence to keep.
func (t *Terrain) Combine(ctx context.Context, best graph.Tour, others []graph.Tour) error {
	const passesWithoutGain = 3 // edge assembly tries other children each time
	n, err := t.neighbours(ctx)
	if err != nil {
		return err
	}
	partition, random := cross.NewPartition(n.Graph), repeatable.NewRandom(0, 0)
	var crossover *assembly.Crossover
	if n.Clusters() >= assembly.MinClusters {
		crossover = assembly.New(n)
	}
	var cooling cooling
	cooling.calibrate(n, best)
	rules := assembly.Rules{Share: 1, Slack: int64(slack * cooling.Unit)}
	for idle := 0; idle < passesWithoutGain && ctx.Err() == nil; idle++ {
		for _, other := range others {
			gain := partition.Merge(best, other)
			if crossover != nil {
				gain += crossover.Improve(best, other, rules, &random)
			}
			if gain > 0 {
				idle = -1
			}
		}
	}
	return nil
}
