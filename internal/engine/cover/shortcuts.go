package cover

import (
	"context"
	"math"

	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/internal/search/repeatable"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// hasShortCuts reports whether an arc may be forbidden, or a sample has a way through a
// node that is much cheaper than the arc past it. Half of the ways lead through shared nodes.
func hasShortCuts(in *gtsp.Instance) bool {
	if in.Summary().Forbids {
		return true
	}
	var shared []int
	for node := range in.Nodes() {
		if len(in.ClustersOf(node)) > 1 {
			shared = append(shared, node)
		}
	}
	random := repeatable.NewRandom(0, 0)
	for i := range shortCutSamples {
		from, via, to := random.Below(in.Nodes()), shared[i/2%len(shared)], random.Below(in.Nodes())
		if i%2 == 1 {
			via = random.Below(in.Nodes())
		}
		if around := in.Weight(from, via) + in.Weight(via, to); in.Weight(from, to) > around+max(around, -around)/8+1 {
			return true
		}
	}
	return false
}

// shortCuts is what a problem needs to take them. It is zero if the costs have none.
type shortCuts struct {
	near   *graph.Neighbours
	starts []graph.Neighbour // of the dummy
	// ways estimates the shortest way between each two nodes. It is nil if they are too many.
	ways [][]int64
}

func (p *problem) findShortCuts(ctx context.Context) (err error) {
	if p.near, err = graph.NewNeighbours(ctx, p.weights, shortCutNeighbours, 1); err != nil {
		return err
	}
	for _, node := range p.instance.Summary().Starts {
		p.starts = append(p.starts, graph.Neighbour{Node: int32(node)})
	}
	if p.dummy <= mostNodesWithWays {
		p.estimateWays()
	}
	return nil
}

// estimateWays puts cheap arcs in front of the ways so far, a few times over.
func (p *problem) estimateWays() {
	p.ways = make([][]int64, p.dummy+1)
	for from := range p.ways {
		p.ways[from] = make([]int64, len(p.ways))
		for to := range p.ways {
			p.ways[from][to] = p.weight(int32(from), int32(to))
		}
	}
	for range wayPasses {
		for from, row := range p.ways {
			for _, n := range p.cheapestFrom(int32(from)) {
				for to, rest := range p.ways[n.Node] {
					row[to] = min(row[to], max(0, n.Weight)+max(0, rest)) // or negative arcs would count many times
				}
			}
		}
	}
}

func (p *problem) cheapestFrom(node int32) []graph.Neighbour {
	if node == p.dummy {
		return p.starts
	}
	return p.near.Of(node)
}

// trail is the end of a way from a stop through nodes that are no stops.
type trail struct {
	node     int32
	before   int // in the trails
	length   int64
	extended bool
}

// bridge replaces the arc from a stop with a shorter way through nodes that are no stops,
// if Dijkstra's search finds one within so many tries. It returns the gain.
func (c *cycle) bridge(stop int32, tries int) (gain int64) {
	to := c.next[stop]
	direct := c.weight(stop, to)
	least, best := direct, 0
	if direct >= c.graph.Penalty() {
		tries = manyTries
	}
	c.trails = append(c.trails[:0], trail{node: stop})
	for at := 0; at >= 0 && tries > 0; at, tries = c.shortestOpenTrail(least), tries-1 {
		c.trails[at].extended = true
		for _, n := range c.cheapestFrom(c.trails[at].node) {
			length := c.trails[at].length + n.Weight
			if length+c.near.Floor() >= least {
				break
			}
			if c.has(n.Node) {
				continue
			}
			i := c.trailTo(n.Node)
			if length >= c.trails[i].length || c.trails[i].extended {
				continue
			}
			c.trails[i].before, c.trails[i].length = at, length
			if whole := length + c.weight(n.Node, to); whole < least {
				least, best = whole, i
			}
		}
	}
	for ; best > 0; best = c.trails[best].before {
		c.insert(c.trails[best].node, stop)
	}
	return direct - least
}

// trailTo returns the index of a node's trail, which it adds if there is none.
func (c *cycle) trailTo(node int32) int {
	if i := int(c.trailOf[node]); i >= len(c.trails) || c.trails[i].node != node {
		c.trailOf[node], c.trails = int32(len(c.trails)), append(c.trails, trail{node: node, length: math.MaxInt64})
	}
	return int(c.trailOf[node])
}

// shortestOpenTrail returns the index of the one to extend next, or -1 if none is below the limit.
func (c *cycle) shortestOpenTrail(limit int64) int {
	shortest := -1
	for i, t := range c.trails {
		if !t.extended && t.length < limit {
			shortest, limit = i, t.length
		}
	}
	return shortest
}

// exchange tries to follow a stop with a later one that is near it, and to put the
// stretch between them further on, in the same direction. It returns the gain.
func (c *cycle) exchange(stop int32) (gain int64) {
	first := c.next[stop]
	direct := c.weight(stop, first)
	for _, n := range c.cheapestFrom(stop) {
		if n.Weight >= direct {
			break
		}
		if !c.has(n.Node) {
			continue
		}
		last := c.previous[n.Node]
		saved := direct - n.Weight + c.weight(last, n.Node)
		for size, after := 0, n.Node; size < windowStops && after != stop; size, after = size+1, c.next[after] {
			if gain := saved + c.weight(after, c.next[after]) - c.weight(after, first) - c.weight(last, c.next[after]); gain > 0 {
				c.move(first, last, after)
				return gain
			}
		}
	}
	return 0
}
