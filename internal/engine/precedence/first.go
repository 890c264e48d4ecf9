package precedence

import (
	"context"
	"math"

	"github.com/myrmex-gtsp/myrmex/internal/search/construct"
	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/internal/search/repeatable"
)

// firstTour returns the better of two. Going to the nearest cluster suits any
// precedence. Repairing a tour that ignores it suits a large map on which
// predecessors lie near, as holes do on a sheet.
func (p *problem) firstTour(ctx context.Context, random *repeatable.Random) (graph.Tour, error) {
	t, err := p.nearestReady(ctx, random, false)
	if err != nil || p.near == nil {
		return t, err
	}
	free, err := construct.Insertion(ctx, p.near, random)
	if err != nil {
		return nil, err
	}
	if repaired := construct.Repair(p.Graph, p.Precedence, free); p.Length(repaired) < p.Length(t) {
		return repaired, nil
	}
	return t, nil
}

// nearestReady goes again and again to the nearest cluster whose predecessors
// have all been visited. If noisy, it overlooks one neighbour in four.
func (p *problem) nearestReady(ctx context.Context, random *repeatable.Random, noisy bool) (graph.Tour, error) {
	waits := make([]int, p.Clusters()) // for predecessors; -1 once visited
	for c, before := range p.Before {
		waits[c] = len(before)
	}
	ready := p.Firsts() // it may also hold visited clusters
	node := p.anyNode(ready[random.Below(len(ready))], random)
	t := make(graph.Tour, 0, p.Clusters())
	for {
		from, shortest := node, int64(math.MaxInt64)
		t = append(t, from)
		if len(t) == cap(t) {
			return t, nil
		}
		if len(t)%256 == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		waits[p.ClusterOf(from)] = -1
		for _, successor := range p.After[p.ClusterOf(from)] {
			waits[successor]--
			if waits[successor] == 0 {
				ready = append(ready, successor)
			}
		}
		consider := func(cluster int32) {
			for to, limit := p.Members(cluster); to < limit; to++ {
				if w := p.weight(from, to); w < shortest {
					node, shortest = to, w
				}
			}
		}
		for _, near := range p.onward[p.ClusterOf(from)] {
			if waits[near.cluster] == 0 && (!noisy || random.Below(4) > 0) {
				consider(near.cluster)
			}
		}
		if shortest < p.Penalty() {
			continue
		}
		for i, scanned := len(ready)-1, 0; i >= 0 && scanned < maxScan; i-- {
			if waits[ready[i]] == 0 {
				consider(ready[i])
				scanned++
			} else {
				ready[i], ready = ready[len(ready)-1], ready[:len(ready)-1]
			}
		}
	}
}
