package colony

import (
	"context"

	"github.com/myrmex-gtsp/myrmex/internal/search/assembly"
	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/internal/search/repeatable"
)

// Combine improves best with parts of other tours, until they give no more. The
// tours must have no precedence to keep. It is for Myrmex's own packages.
func (t *Terrain) Combine(ctx context.Context, best graph.Tour, others []graph.Tour) error {
	const passesWithoutGain = 3 // edge assembly tries other children each time
	n, err := t.neighbours(ctx)
	if err != nil {
		return err
	}
	c := focused{Neighbours: n, State: &State{Random: repeatable.NewRandom(0, 0)}, elite: newElite(n.Graph, best, nil)}
	c.Cooling.calibrate(n, best)
	for idle := 0; idle < passesWithoutGain && ctx.Err() == nil; idle++ {
		before := c.length
		for _, other := range others {
			c.merge(other)
			c.absorb(other)
		}
		if c.length < before {
			idle = -1
		}
	}
	copy(best, c.tour)
	return nil
}

// absorb improves the best tour with parts of another, by edge assembly. That
// takes longer than merge, and also gains from a tour that is very unlike the best.
func (c *focused) absorb(donor graph.Tour) {
	if c.Clusters() < assembly.MinClusters {
		return
	}
	rules := assembly.Rules{Share: 1, Slack: int64(slack * c.Cooling.Unit)}
	if gain := c.crossing().Improve(c.tour, donor, rules, &c.Random); gain > 0 {
		c.improved(c.length - gain)
	}
}

func (c *focused) crossing() *assembly.Crossover {
	if c.assembler == nil {
		c.assembler = assembly.New(c.Neighbours)
	}
	return c.assembler
}
