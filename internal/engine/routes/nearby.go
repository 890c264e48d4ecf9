package routes

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
)

// nearby says where the ants look.
type nearby struct {
	near   []neighbour // listWidth for each node
	counts []uint8
	// These two let an insertion look at a cluster as a whole, and are nil where it cannot.
	// around has the neighbours of all its nodes, and gapTo for every node the
	// least weight of an arc between that and the cluster.
	around [][]int32
	gapTo  [][]float32
	// leastDemand is that of each cluster.
	leastDemand []int64
}

// neighbour is a cluster near some node. No arc between the two weighs less than gap.
// Under hours it may count only while it is served at one node.
type neighbour struct {
	cluster, node int32
	gap           float32
}

const anyNode = -1

func (p *problem) neighbours(node int32) []neighbour {
	return p.near[int(node)*listWidth:][:p.counts[node]]
}

// listNeighbours keeps the customers that can best come just before or after each
// node. Under hours it picks them from a longer list of the nearest.
func (p *problem) listNeighbours(ctx context.Context) error {
	width := listWidth
	if p.Timed {
		width = timedCandidates
	}
	nearest, err := graph.NewNeighbours(ctx, p.Graph, min(width, p.Clusters()), 0)
	if err != nil {
		return err
	}
	var candidates []neighbour
	var ranks []float64
	p.near, p.counts = make([]neighbour, p.Nodes()*listWidth), make([]uint8, p.Nodes())
	for node := range int32(p.Nodes()) {
		if node%256 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		candidates, ranks = candidates[:0], ranks[:0]
		for _, n := range nearest.Of(node) {
			if n.Node == p.start || n.Node == p.end || n.Node == p.Dummy() {
				continue
			}
			if p.Timed && p.Size(n.Cluster) <= mostListedNodes {
				for other, limit := p.Members(n.Cluster); other < limit; other++ {
					gap := min(p.Weight(node, other), p.weightTo(node, other))
					candidates, ranks = append(candidates, neighbour{n.Cluster, other, float32(gap)}), append(ranks, p.distance(node, other, gap))
				}
				continue
			}
			gap := n.Weight
			for other, limit := p.Members(n.Cluster); other < limit && !p.Symmetric(); other++ {
				gap = min(gap, p.Weight(other, node))
			}
			candidates, ranks = append(candidates, neighbour{n.Cluster, anyNode, float32(gap)}), append(ranks, float64(gap))
		}
		p.keepBest(node, candidates, ranks)
	}
	if p.hasChoices && !p.Timed && p.Row(0) != nil {
		p.listAround()
	}
	return nil
}

func (p *problem) keepBest(node int32, candidates []neighbour, ranks []float64) {
	if len(candidates) > listWidth {
		graph.SplitAtRank(ranks, candidates, listWidth)
	}
	p.counts[node] = uint8(min(len(candidates), listWidth))
	order := make([]int, p.counts[node], math.MaxUint8)
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Or(cmp.Compare(ranks[a], ranks[b]), a-b) })
	for i, candidate := range order {
		p.neighbours(node)[i] = candidates[candidate]
	}
}

// distance adds to a leg its least waiting and lateness, in the better direction, after Vidal and others (2013).
func (p *problem) distance(u, v int32, leg int64) float64 {
	misfit := func(a, b int32) float64 {
		from, to := &p.stops[a], &p.stops[b]
		busy := from.Service + p.travel(leg)
		wait, late := max(0, to.Earliest-busy-from.Latest), max(0, from.Earliest+busy-to.Latest)
		return float64(waitWeight*float64(wait)) + float64(lateWeight*float64(late))
	}
	return float64(leg) + min(misfit(u, v), misfit(v, u))/float64(p.Ticks)
}

func (p *problem) listAround() {
	p.around, p.gapTo = make([][]int32, p.Clusters()), make([][]float32, p.Clusters())
	p.leastDemand = slices.Repeat([]int64{math.MaxInt64}, p.Clusters())
	for _, c := range p.customers {
		gaps := slices.Repeat([]float32{math.MaxFloat32}, p.Nodes())
		var around []neighbour
		for node, limit := p.Members(c); node < limit; node++ {
			// Half of the stop's weight on each side makes the two gaps of a leg a bound on all that it adds.
			half := p.stops[node].Weight / 2
			for other := range int32(len(gaps)) {
				gaps[other] = min(gaps[other], float32(min(p.Weight(node, other), p.weightTo(node, other))+half))
			}
			p.leastDemand[c] = min(p.leastDemand[c], p.stops[node].Demand)
			near := p.neighbours(node)
			around = append(around, near[:min(len(near), aroundWidth)]...)
		}
		slices.SortStableFunc(around, func(a, b neighbour) int { return cmp.Compare(a.gap, b.gap) })
		for _, n := range around {
			if !slices.Contains(p.around[c], n.cluster) {
				p.around[c] = append(p.around[c], n.cluster)
			}
		}
		p.gapTo[c] = gaps
	}
}
