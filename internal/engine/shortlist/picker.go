package shortlist

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/internal/search/repeatable"
)

// picker makes shortlists. It is immutable.
type picker struct {
	*graph.Locator
	// centres are the nodes that have all clusters closest around them, the best first.
	centres []int32
}

// newPicker takes O(n log n) time.
func newPicker(ctx context.Context, g *graph.Graph) (*picker, error) {
	p := &picker{Locator: graph.NewLocator(g)}
	return p, p.findCentres(ctx)
}

// priced is a node with what it costs.
type priced struct {
	node int32
	cost float64
}

// keepCheapest adds a node to a sorted list of at most size.
func keepCheapest(list []priced, size int, p priced) []priced {
	at, _ := slices.BinarySearchFunc(list, p.cost, func(q priced, cost float64) int { return cmp.Compare(q.cost, cost) })
	list = slices.Insert(list, at, p)
	return list[:min(len(list), size)]
}

// findCentres ranks the nodes of the smallest clusters. Every tour passes through
// one of each, so no good place is overlooked.
func (p *picker) findCentres(ctx context.Context) error {
	clusters := make([]int32, p.RealClusters())
	for c := range clusters {
		clusters[c] = int32(c)
	}
	slices.SortStableFunc(clusters, func(a, b int32) int { return p.Size(a) - p.Size(b) })
	var best []priced
	for i, queries := 0, 0; i < len(clusters) && queries < fewestQueries; i++ {
		for node, limit := p.Members(clusters[i]); node < limit; node++ {
			if ctx.Err() != nil {
				return ctx.Err()
			}
			centre, worst := priced{node: node}, math.Inf(1)
			if len(best) == keptCentres {
				worst = best[keptCentres-1].cost
			}
			for _, c := range clusters {
				if c != clusters[i] && centre.cost < worst {
					centre.cost += float64(p.Weight(node, p.Between(node, c, node)))
					queries++
				}
			}
			if centre.cost < worst {
				best = keepCheapest(best, keptCentres, centre)
			}
		}
	}
	for _, centre := range best {
		p.centres = append(p.centres, centre.node)
	}
	return nil
}

// start returns a tour, in no good order, of the nodes nearest to one place. The
// first attempt is at the most promising place, and later ones stray further.
func (p *picker) start(attempt int, random *repeatable.Random) graph.Tour {
	centre := p.centres[int(float64(attempt)*random.Exponential())%len(p.centres)]
	if attempt%3 == 2 {
		first, limit := p.Members(int32(random.Below(p.RealClusters())))
		centre = first + int32(random.Below(int(limit-first)))
	}
	t := make(graph.Tour, p.RealClusters(), p.Clusters())
	for c := range t {
		t[c] = p.Between(centre, int32(c), centre)
	}
	if p.Dummy() != graph.NoNode {
		t = append(t, p.Dummy())
	}
	return p.WithEndsInPlace(t)
}

// pick returns, in increasing order, the nodes of a tour and those that may
// improve it.
func (p *picker) pick(t graph.Tour, random *repeatable.Random) []int32 {
	nodes := slices.Clone(t)
	t = slices.DeleteFunc(slices.Clone(t), func(node int32) bool { return node == p.Dummy() })
	at := func(position int) int32 { return t[(position%len(t)+len(t))%len(t)] }
	var cheapest []priced
	for position, own := range t {
		cluster := p.ClusterOf(own)
		cheapest = cheapest[:0]
		for i := range min(len(t)-1, mostEdges) {
			// The edges of the tour without this cluster: the nearer ones, and some others.
			step := (i + 1) / 2 * (1 - 2*(i%2))
			if len(t) > mostEdges+1 && i > mostEdges/2 {
				step = random.Below(len(t) - 1)
			}
			step = (step + len(t) - 1) % (len(t) - 1)
			from, to := at(position+step), at(position+step+1)
			if step == 0 {
				from = at(position - 1)
			}
			node := p.Between(from, cluster, to)
			cost := float64(p.Weight(from, node)) + float64(p.Weight(node, to)) - float64(p.Weight(from, to))
			if node != own && !slices.ContainsFunc(cheapest, func(q priced) bool { return q.node == node }) {
				cheapest = keepCheapest(cheapest, cheapestNodes, priced{node, cost})
			}
		}
		for _, c := range cheapest {
			nodes = append(nodes, c.node)
		}
		for range strayNodes {
			centre := position + random.Below(5)/4*(2*random.Below(2)-1)
			share := repeatable.Pow(30, -random.Float()) * 2
			nodes = append(nodes, p.Around(at(centre), cluster, at(centre+2*random.Below(2)-1), share, random))
		}
	}
	slices.Sort(nodes)
	return slices.Compact(nodes)
}
