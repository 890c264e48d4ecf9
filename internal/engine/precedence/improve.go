package precedence

import (
	"context"

	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
)

// touch marks the arc that leaves a cluster as new.
func (c *chain) touch(from int32) {
	c.awake.add(from)
	if c.choices {
		c.unsettled.add(from)
		c.unsettled.add(c.stops[from].next)
	}
}

// improve searches locally, around the new arcs and those that it makes itself.
func (c *chain) improve() {
	for {
		for len(c.awake.list) > 0 {
			if at := c.awake.pop(); !c.improveByExchange(at) {
				c.improveByReversal(at)
			}
		}
		if len(c.unsettled.list) == 0 {
			return
		}
		c.settle()
	}
}

// descend takes up a tour, and searches locally everywhere.
func (c *chain) descend(ctx context.Context, t graph.Tour) {
	c.load(t)
	for i, node := range t {
		if i%256 == 0 && ctx.Err() != nil {
			break
		}
		c.touch(c.ClusterOf(node))
		c.improve()
		c.commit()
	}
}
