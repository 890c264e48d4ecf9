package gtsp

import (
	"context"
	"fmt"
	"math"
	"runtime"
	"sync"
	"sync/atomic"
)

// MaxLinks is the largest number of links in a Network.
const MaxLinks = 20_000_000

// Network is a map of places and the links between them, such as aisles or
// streets. It may be far larger than the instance: shortest ways are sought
// only from the places that nodes use. An arc with no way is forbidden.
type Network struct {
	// Places is the number of places. They count from 0.
	Places int
	Links  []Link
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

// LinkError reports a fault in one of a Network's links, so that a reader can
// point at the line it came from.
type LinkError struct {
	Link  int
	Cause string
}

func (e *LinkError) Error() string { return e.Cause }

// longestWay bounds the sum of all links' weights, and so every way's.
const longestWay = 1 << 62

func (n *Network) check() error {
	if len(n.Links) > MaxLinks {
		return fmt.Errorf("%d links are more than the limit of %d", len(n.Links), MaxLinks)
	}
	if n.Places < 1 || n.Places > 2*MaxLinks {
		return fmt.Errorf("a network must have 1 to %d places, not %d", 2*MaxLinks, n.Places)
	}
	if len(n.Stops) > MaxMatrixNodes {
		return fmt.Errorf("%d stops on a network are more than the limit of %d", len(n.Stops), MaxMatrixNodes)
	}
	for node, place := range n.Stops {
		if place < 0 || place >= n.Places {
			return fmt.Errorf("node %d is at place %d, but places run from 1 to %d", node+1, place+1, n.Places)
		}
	}
	var total float64
	for i, link := range n.Links {
		switch {
		case min(link.From, link.To) < 0 || max(link.From, link.To) >= n.Places:
			return &LinkError{i, fmt.Sprintf("link %d joins places %d and %d, but places run from 1 to %d", i+1, link.From+1, link.To+1, n.Places)}
		case !(link.Cost >= 0):
			return &LinkError{i, fmt.Sprintf("link %d costs %g, but a link must cost 0 or more", i+1, link.Cost)}
		case link.closed():
		default:
			if total += link.Cost; total > longestWay {
				return &LinkError{i, fmt.Sprintf("the cost %g of link %d could overflow a way's sum; if the link is closed, write inf", link.Cost, i+1)}
			}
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
		if nodesAt[place] = append(nodesAt[place], node); len(nodesAt[place]) == 1 {
			places = append(places, place)
		}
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
