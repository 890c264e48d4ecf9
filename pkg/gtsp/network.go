package gtsp

import (
	"context"
	"math"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/myrmex-gtsp/myrmex/internal/limit"
)

// Network is a map of places and the links between them, such as aisles or
// streets. It may be far larger than the instance: shortest ways are sought
// only from the places that nodes use. An arc with no way is forbidden.
type Network struct {
	// Places is the number of places. They count from 0.
	Places int
	// Links has at most 20 million entries.
	Links []Link
	// Stops gives the place of each node, and has at most MaxMatrixNodes
	// entries. Nodes at one place cost nothing between them.
	Stops []int
	// Positions, if set, says where to draw each place.
	Positions []Point
}

// Link joins two places, both ways unless it is OneWay. Its Cost must not be
// negative; +Inf closes it.
type Link struct {
	From, To int
	Cost     float64
	OneWay   bool
}

// longestWay bounds the sum of all links' weights, and so every way's.
const longestWay = 1 << 62

func (n *Network) check() error {
	if len(n.Links) > limit.Links {
		return invalid("Network", "%d links are more than the limit of %d", len(n.Links), limit.Links)
	}
	if n.Places < 1 || n.Places > 2*limit.Links {
		return invalid("Network", "a network must have 1 to %d places, not %d", 2*limit.Links, n.Places)
	}
	if len(n.Stops) > MaxMatrixNodes {
		return invalid("Network", "%d stops on a network are more than the limit of %d", len(n.Stops), MaxMatrixNodes)
	}
	for node, place := range n.Stops {
		if place < 0 || place >= n.Places {
			return outOfRange("Network", "place", n.Places, "%v is at %v, but ", numbered("node", node), numbered("place", place))
		}
	}
	var total float64
	for i, link := range n.Links {
		switch {
		case min(link.From, link.To) < 0 || max(link.From, link.To) >= n.Places:
			return outOfRange("Network", "place", n.Places, "%v joins places %v and %v, but ", numbered("link", i), numbered("", link.From), numbered("", link.To))
		case !(link.Cost >= 0):
			return invalid("Network", "%v costs %g, but a link must cost 0 or more", numbered("link", i), link.Cost)
		case link.closed():
		case total+link.Cost > longestWay:
			return invalid("Network", "the cost %g of %v could overflow a way's sum; if the link is closed, write inf", link.Cost, numbered("link", i))
		default:
			total += link.Cost
		}
	}
	return nil
}

func (l Link) closed() bool { return math.IsInf(l.Cost, 1) }

// shortestWays returns the costs between the nodes. It runs Dijkstra's
// algorithm once for each place that has a node, on all cores.
func (n *Network) shortestWays(ctx context.Context) (*Matrix, error) {
	if err := n.check(); err != nil {
		return nil, err
	}
	m, err := NewMatrix(len(n.Stops))
	if err != nil {
		return nil, err
	}
	var places []int
	nodesAt := map[int][]int{}
	for node, place := range n.Stops {
		if nodesAt[place] == nil {
			places = append(places, place)
		}
		nodesAt[place] = append(nodesAt[place], node)
	}
	var (
		roads   = newRoadMap(n)
		taken   atomic.Int64
		writing sync.Mutex
		group   sync.WaitGroup
	)
	for range min(runtime.GOMAXPROCS(0), len(places)) {
		group.Go(func() {
			finder := newWayFinder(roads)
			for i := int(taken.Add(1)) - 1; i < len(places) && ctx.Err() == nil; i = int(taken.Add(1)) - 1 {
				finder.explore(places[i], places)
				writing.Lock()
				for _, from := range nodesAt[places[i]] {
					for to, place := range n.Stops {
						m.Set(from, to, finder.cost(place))
					}
				}
				writing.Unlock()
			}
		})
	}
	group.Wait()
	return m, context.Cause(ctx)
}

// Ways returns the places along a shortest way from each of the nodes to the
// next, with both ends, or nil where there is no way. New must have accepted n.
func (n *Network) Ways(nodes []int) (ways [][]int) {
	finder := newWayFinder(newRoadMap(n))
	for i := 1; i < len(nodes); i++ {
		ways = append(ways, finder.way(n.Stops[nodes[i-1]], n.Stops[nodes[i]]))
	}
	return ways
}

// Ways returns the way of each leg of a valid tour in the instance's network, the return
// leg included. The way from the end of an open route to the start of the next is nil.
func (in *Instance) Ways(n *Network, t Tour) [][]int {
	if !in.route.Open {
		return n.Ways(append(slices.Clip(t), t[0]))
	}
	ways := n.Ways(t)
	for leg := range ways {
		if t[leg+1] == t[0] {
			ways[leg] = nil
		}
	}
	return ways
}
