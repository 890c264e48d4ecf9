package exact

import (
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
)

// priced is a Lagrangian bound, for clusters too many for a table (Christofides, Mingozzi
// and Toth, 1981). A walk need not cover the clusters, nor end where it began. It only
// makes a stop for each, and never turns straight back. But it pays a price for each
// cluster at the outset and earns it at each visit, and likewise for its home. Prices
// change nothing for a tour, and are adjusted to make the shortest walk long.
type priced struct {
	*solver
	// prices are by cluster and then by node. Those in best gave the highest bound.
	prices, best []int64
	highest      int64
	stride       float64
	idle         int // rounds since the bound rose

	net   matrix     // the weights less what each arc earns
	rests [][]int64  // by the stops left, and by node: the shortest walk home
	forks [][]choice // likewise
	row   []int64
}

// choice says where the shortest walk goes from a node, and where the shortest goes that
// serves other clusters next. NoNode means home.
type choice struct {
	next, other int32
	otherRest   int64
}

func (s *solver) newPriced() *priced {
	n, stops := s.nodes(), s.all.size()+1
	p := &priced{
		solver: s, prices: make([]int64, s.all.size()+n), highest: -never, stride: 1, row: make([]int64, n),
		net:   newMatrix(n, func(_, _ int32) int64 { return 0 }),
		rests: slices.Collect(slices.Chunk(make([]int64, stops*n), n)), forks: slices.Collect(slices.Chunk(make([]choice, stops*n), n)),
	}
	p.best = slices.Clone(p.prices)
	p.findWalks()
	return p
}

// pricedSteps returns the work of one round.
func (p *problem) pricedSteps() int { return (p.all.size() + 2) * p.nodes() * (p.nodes() + 10) }

func (p *priced) priceOf(clusters set) (sum int64) {
	for c := range clusters.members {
		sum += p.prices[c]
	}
	return sum
}

func (p *priced) homeIndex(home int32) int { return p.all.size() + int(home) }

func (p *priced) after(covered set, home int32) []int64 {
	uncovered := p.all &^ covered
	owed := p.priceOf(uncovered) + p.prices[p.homeIndex(home)]
	for node, covers := range p.covers {
		p.row[node] = owed - p.priceOf(covers&uncovered) + p.rests[(uncovered &^ covers).size()][node]
	}
	return p.row
}

// sharpen takes subgradient steps, with Polyak's rule for their length.
func (p *priced) sharpen(best int64) {
	for round := 0; round < roundsForWidth && p.spend(p.pricedSteps()); round++ {
		length, neglect := p.shortestWalk()
		p.idle++
		if length > p.highest {
			p.highest, p.idle = length, 0
			copy(p.best, p.prices)
		} else if p.idle%patience == 0 {
			p.stride /= 2
		}
		squares := 0
		for _, times := range neglect {
			squares += times * times
		}
		if squares == 0 || length > p.toBeat(best) || length >= beyondAnyTour {
			break
		}
		gap := best - length
		if best == beyondAnyTour {
			gap = p.heaviest
		}
		step := p.stride * float64(gap) / float64(squares)
		for i, times := range neglect {
			p.prices[i] = max(-maxPricedWeight, min(maxPricedWeight, p.prices[i]+int64(step*float64(times))))
			if p.overlaps && i < p.all.size() { // a tour may serve a cluster twice
				p.prices[i] = max(0, p.prices[i])
			}
		}
		p.findWalks()
	}
	if !slices.Equal(p.prices, p.best) {
		copy(p.prices, p.best)
		p.findWalks()
	}
}

// shortestWalk returns its length and, for each price, how much more often it pays than earns that.
func (p *priced) shortestWalk() (length int64, neglect []int) {
	length, at := never, p.homes[0]
	for _, home := range p.homes {
		if whole := p.after(0, home)[home]; whole < length {
			length, at = whole, home
		}
	}
	neglect = make([]int, len(p.prices))
	neglect[p.homeIndex(at)]++
	uncovered := p.all &^ p.covers[at]
	for c := range uncovered.members {
		neglect[c]++
	}
	for stops, before := uncovered.size(), graph.NoNode; ; stops-- {
		next := p.forks[stops][at].next
		if before != graph.NoNode && p.alike(before, next) {
			next = p.forks[stops][at].other
		}
		if next == graph.NoNode {
			break
		}
		for c := range (p.covers[next] &^ p.covers[at]).members {
			neglect[c]--
		}
		before, at = at, next
	}
	home, _ := p.wayHome(at)
	neglect[p.homeIndex(home)]--
	return length, neglect
}

func (p *priced) alike(node, other int32) bool {
	return other != graph.NoNode && p.covers[node] == p.covers[other]
}

func (p *priced) wayHome(from int32) (nearest int32, least int64) {
	nearest, least = p.homes[0], never
	for _, home := range p.homes {
		if length := p.relaxed[from][home] - p.prices[p.homeIndex(home)]; length < least {
			nearest, least = home, length
		}
	}
	return nearest, least
}

// findWalks brings rests and forks up to date with the prices.
func (p *priced) findWalks() {
	for node, covers := range p.covers {
		p.row[node] = p.priceOf(covers)
	}
	for from, net := range p.net {
		for to, covers := range p.covers {
			switch fresh := covers &^ p.covers[from]; fresh {
			case 0:
				net[to] = never
			case covers:
				net[to] = p.relaxed[from][to] - p.row[to]
			default:
				net[to] = p.relaxed[from][to] - p.priceOf(fresh)
			}
		}
		_, p.rests[0][from] = p.wayHome(int32(from))
		p.forks[0][from] = choice{graph.NoNode, graph.NoNode, never}
	}
	for stops := 1; stops < len(p.rests); stops++ {
		for from := range int32(p.nodes()) {
			p.rests[stops][from], p.forks[stops][from] = p.choose(from, stops)
		}
	}
}

func (p *priced) choose(from int32, stops int) (least int64, c choice) {
	least, c = never, p.forks[0][from]
	if p.overlaps { // a stop may serve several clusters, so fewer may do
		least = p.rests[0][from]
	}
	net := p.net[from]
	rests, forks := p.rests[stops-1][:len(net)], p.forks[stops-1]
	for to, weight := range net {
		length := weight + rests[to]
		if length >= c.otherRest {
			continue
		}
		if p.alike(from, forks[to].next) {
			length = weight + forks[to].otherRest
		}
		switch alike := p.alike(int32(to), c.next); {
		case length < least && !alike:
			least, c = length, choice{int32(to), c.next, least}
		case length < least:
			least, c.next = length, int32(to)
		case length < c.otherRest && !alike:
			c.other, c.otherRest = int32(to), length
		}
	}
	return least, c
}
