package precedence

import (
	"cmp"
	"context"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
)

// neighbour is a cluster, and the least weight of an arc between it and another.
type neighbour struct {
	cluster int32
	weight  int64
}

// leastWeights returns the least weight from each cluster to each, row by row.
// It is the penalty where the precedence rules the step out.
func (p *problem) leastWeights() []int64 {
	m := p.Clusters()
	least := slices.Repeat([]int64{p.Penalty()}, m*m)
	for from := range int32(m) {
		for to := range int32(m) {
			if !p.MayFollow(from, to) {
				continue
			}
			first, limit := p.Members(to)
			for node, end := p.Members(from); node < end; node++ {
				at := int(from)*m + int(to)
				least[at] = min(least[at], slices.Min(p.table[int(node)*p.nodes:][first:limit]))
			}
		}
	}
	return least
}

func (p *problem) listCheapClusters(least []int64) {
	m := p.Clusters()
	p.onward, p.inward = make([][]neighbour, m), make([][]neighbour, m)
	for c := range m {
		// Starting after the cluster itself spreads ties over all clusters.
		for step := 1; step < m; step++ {
			other := (c + step) % m
			p.onward[c] = p.admit(p.onward[c], neighbour{int32(other), least[c*m+other]})
			p.inward[c] = p.admit(p.inward[c], neighbour{int32(other), least[other*m+c]})
		}
	}
}

// admit adds n to a sorted list, and drops the last if there is no room.
func (p *problem) admit(list []neighbour, n neighbour) []neighbour {
	if n.weight >= p.Penalty() || len(list) == maxNeighbours && n.weight >= list[maxNeighbours-1].weight {
		return list
	}
	at, _ := slices.BinarySearchFunc(list, n.weight+1, func(n neighbour, w int64) int { return cmp.Compare(n.weight, w) })
	return slices.Insert(list[:min(len(list), maxNeighbours-1)], at, n)
}

// listNearClusters gathers each cluster's lists from the neighbours of its nodes.
func (p *problem) listNearClusters(ctx context.Context) error {
	near, err := graph.NewNeighbours(ctx, p.Graph, nodeNeighbours, 1)
	if err != nil {
		return err
	}
	p.near = near
	m := p.Clusters()
	p.onward, p.inward = make([][]neighbour, m), make([][]neighbour, m)
	offer := func(list *[]neighbour, n neighbour) {
		switch at := slices.IndexFunc(*list, func(old neighbour) bool { return old.cluster == n.cluster }); {
		case at < 0:
			*list = p.admit(*list, n)
		case n.weight < (*list)[at].weight:
			*list = p.admit(slices.Delete(*list, at, at+1), n)
		}
	}
	link := func(from, to int32) {
		if a, b := p.ClusterOf(from), p.ClusterOf(to); p.MayFollow(a, b) {
			w := p.UnpinnedWeight(from, to)
			offer(&p.onward[a], neighbour{b, w})
			offer(&p.inward[b], neighbour{a, w})
		}
	}
	for node := range int32(p.nodes) {
		if node%256 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		for _, n := range near.Of(node) {
			link(node, n.Node)
			link(n.Node, node)
		}
	}
	return nil
}
