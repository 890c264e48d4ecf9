package focused

import (
	"cmp"
	"context"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/engine"
	"github.com/myrmex-gtsp/myrmex/internal/search/assembly"
	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/internal/search/repeatable"
)

func (Engine) Combine(ctx context.Context, p *engine.Problem, tours []graph.Tour) (graph.Tour, error) {
	n, err := engine.Prepared(ctx, p, prepare)
	if err != nil {
		return nil, err
	}
	best := slices.MinFunc(tours, func(a, b graph.Tour) int { return cmp.Compare(p.Length(a), p.Length(b)) })
	c := colony{Neighbours: n, memory: &memory{}, random: new(repeatable.NewRandom(0, 0)), Elite: engine.NewElite(n.Graph, best, nil)}
	c.Cooling.calibrate(n, best)
	for idle := 0; idle < passesWithoutGain && ctx.Err() == nil; idle++ {
		before := c.TourLength
		for _, other := range tours {
			c.Merge(other)
			c.absorb(other)
		}
		if c.TourLength < before {
			idle = -1
		}
	}
	return c.Tour, nil
}

// absorb improves the best tour with parts of another, by edge assembly. That
// takes longer than Merge, and also gains from a tour that is very unlike the best.
func (c *colony) absorb(donor graph.Tour) {
	if c.Clusters() < assembly.MinClusters {
		return
	}
	rules := assembly.Rules{Share: 1, Unit: c.Cooling.Unit}
	c.Gained(c.crossing().Improve(c.Tour, donor, rules, c.random))
}

func (c *colony) crossing() *assembly.Crossover {
	if c.assembler == nil {
		c.assembler = assembly.New(c.Neighbours)
	}
	return c.assembler
}
