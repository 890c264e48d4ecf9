package draft

import (
	"fmt"
	"math"
	"slices"

	"github.com/dustin/go-humanize"

	"github.com/myrmex-gtsp/myrmex/internal/files/text"
	"github.com/myrmex-gtsp/myrmex/internal/limit"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// Direction is what a file says of the pairs that do not state their own direction.
type Direction int

// The directions of a list of pairs.
const (
	Unstated Direction = iota
	// BothWays lets a pair stand for its reverse, unless that is listed too.
	BothWays
	Directed
	// Marked says that other rows are marked, so that an empty cell suggests two ways.
	Marked
	// Unclear says that the file suggests neither.
	Unclear
)

// Pairs is a list of costs from one place to another. It becomes a matrix, in
// which an unlisted pair is forbidden, or the links of a network.
type Pairs struct {
	Places    int
	Links     []gtsp.Link
	Direction Direction
	// Positions says where to draw each place, or is nil.
	Positions []gtsp.Point

	rows []linkRow // of each link
}

type linkRow struct {
	line int32
	own  bool // it states its direction
}

// Add appends a link whose row states no direction. Places must count its ends already.
func (p *Pairs) Add(src *text.Source, line int, link gtsp.Link) {
	const mostRepeats = 100
	switch {
	case len(p.Links) == limit.Links:
		src.Fail(line, "there are more pairs or links than the limit of %d", limit.Links)
	case len(p.Links) > 1<<16 && int64(len(p.Links)) > mostRepeats*int64(p.Places)*int64(p.Places):
		src.Fail(line, "%d rows join only %d places, which is over the limit of %d rows for each pair", len(p.Links), p.Places, mostRepeats)
	case math.IsNaN(link.Cost):
		src.Fail(line, "the cost is not a number; to forbid the arc, write inf")
	}
	p.Links, p.rows = Push(p.Links, link, 0), Push(p.rows, linkRow{line: int32(line)}, 0)
}

// AddDirected is Add for a row that says what each direction costs. +Inf closes one.
func (p *Pairs) AddDirected(src *text.Source, line int, link gtsp.Link, back float64) {
	links := []gtsp.Link{link}
	if back != link.Cost {
		links = []gtsp.Link{{From: link.From, To: link.To, Cost: link.Cost, OneWay: true}, {From: link.To, To: link.From, Cost: back, OneWay: true}}
	}
	for _, link := range links {
		if !link.OneWay || !math.IsInf(link.Cost, 1) {
			p.Add(src, line, link)
			p.rows[len(p.rows)-1].own = true
		}
	}
}

// eachRepeat calls visit for each link i that joins the same places as an earlier link j:
// with the latest in the same direction, and the latest in the other.
func (p *Pairs) eachRepeat(visit func(i, j int32)) {
	// latest holds, by direction and higher place, 1 + the latest link seen.
	latest := [2][]int32{make([]int32, p.Places), make([]int32, p.Places)}
	for _, i := range p.byLowerPlace() {
		link := p.Links[i]
		low, high, side := min(link.From, link.To), max(link.From, link.To), 0
		if link.From == high {
			side = 1
		}
		for _, seen := range latest {
			if j := seen[high] - 1; j >= 0 && low != high && min(p.Links[j].From, p.Links[j].To) == low {
				visit(i, j)
			}
		}
		latest[side][high] = i + 1
	}
}

// byLowerPlace returns the links' indexes, sorted by their lower place in linear time.
func (p *Pairs) byLowerPlace() []int32 {
	next := make([]int32, p.Places+1)
	for _, link := range p.Links {
		next[min(link.From, link.To)+1]++
	}
	for place := range p.Places {
		next[place+1] += next[place]
	}
	order := make([]int32, len(p.Links))
	for i, link := range p.Links {
		low := min(link.From, link.To)
		order[next[low]] = int32(i)
		next[low]++
	}
	return order
}

// settleDirection decides for the links whose rows state no direction. Unless
// they are a network's, which may run side by side, it refuses two costs for one arc.
func (p *Pairs) settleDirection(src *text.Source, c Choices, network bool) {
	opposed, differ := make([]bool, len(p.Links)), false
	twoWay := func(i int32) bool { return p.rows[i].own && !p.Links[i].OneWay }
	p.eachRepeat(func(i, j int32) {
		a, b := p.Links[i], p.Links[j]
		switch {
		case !network && a.Cost != b.Cost && (a.From == b.From || twoWay(i) || twoWay(j)):
			src.Fail(int(p.rows[i].line), "this pair costs %g here, but %g on line %d", a.Cost, b.Cost, p.rows[j].line)
		case a.From != b.From && !p.rows[i].own && !p.rows[j].own:
			opposed[i], opposed[j], differ = true, true, differ || a.Cost != b.Cost
		}
	})
	open, twice, rows := 0, 0, "each row"
	for i, link := range p.Links {
		if opposed[i] {
			twice++
		}
		if p.rows[i].own {
			rows = "each row that states no direction"
		} else if link.From != link.To {
			open++
		}
	}
	if open == 0 {
		return
	}
	both, one := c.directions(rows, rows)
	switch p.Direction {
	case BothWays, Directed:
		both.Unlikely, one.Unlikely = p.Direction == Directed, p.Direction == BothWays
	case Marked:
		both.Unlikely, one.Unlikely = twice == open && differ, !differ
	case Unstated:
		both.Unlikely, one.Unlikely = 10*twice >= 9*open, twice == 0
	}
	chosen := src.Decide(0, fmt.Sprintf("%d of %d rows are listed the other way too, and state no direction", twice, open), both, one)
	for i := range p.Links {
		p.Links[i].OneWay = p.Links[i].OneWay || chosen == 1 && !p.rows[i].own
	}
}

// matrix returns the costs between nodes at the given places.
func (p *Pairs) matrix(src *text.Source, placeOf []int) *gtsp.Matrix {
	m := NewMatrix(src, len(placeOf))
	if m == nil {
		return nil
	}
	nodesAt := make([][]int, p.Places)
	for from, place := range placeOf {
		nodesAt[place] = append(nodesAt[place], from)
		for to, other := range placeOf {
			if other != place {
				m.Set(from, to, math.Inf(1))
			}
		}
	}
	set := func(from, to int, cost float64) {
		for _, a := range nodesAt[from] {
			for _, b := range nodesAt[to] {
				m.Set(a, b, cost)
			}
		}
	}
	for _, link := range p.Links {
		if link.From != link.To && !link.OneWay {
			set(link.To, link.From, link.Cost)
		}
	}
	for _, link := range p.Links { // what is listed wins over what is implied
		if link.From != link.To {
			set(link.From, link.To, link.Cost)
		}
	}
	return m
}

// lineOf returns the line that gives the cost between two places, or 0.
func (p *Pairs) lineOf(from, to int) int {
	i := slices.IndexFunc(p.Links, func(l gtsp.Link) bool {
		return l.From == from && l.To == to || !l.OneWay && l.From == to && l.To == from
	})
	if i < 0 {
		return 0
	}
	return int(p.rows[i].line)
}

const mapAdvice = "if they are the links of a map, list the stops in FILE and give the map as --network"

// pairsAsMatrix gives the draft a node at each place of its Pairs.
func (d *Draft) pairsAsMatrix(src *text.Source) {
	// Beyond these sizes, a few lines must not make us fill a huge matrix.
	const small, gigabyte = 2000, 16_000
	p := d.Pairs
	switch cells := int64(p.Places) * int64(p.Places-1); {
	case p.Places > small && p.Places <= gtsp.MaxMatrixNodes && len(p.Links) < min(p.Places, len(d.Clusters))-1:
		src.Fail(d.CostsLine, "%d pairs are too few for a tour through %d clusters", len(p.Links), len(d.Clusters))
	case p.Places > gtsp.MaxMatrixNodes || p.Places > gigabyte && 100*int64(len(p.Links)) < cells:
		src.Fail(d.CostsLine, "%d pairs of %d places would need a matrix of %s, and exceed the limit of %d places, or %d with so few pairs; %s",
			len(p.Links), p.Places, humanize.Bytes(4*uint64(cells)), gtsp.MaxMatrixNodes, gigabyte, mapAdvice)
	case !d.Rounds && 4*int64(len(p.Links)) < cells:
		src.ReadAs("most pairs are not listed, and so are forbidden (%s)", mapAdvice)
	}
	if src.Failed() {
		return
	}
	d.Matrix, d.LineOfCost, d.Pairs = p.matrix(src, upTo(p.Places)), p.lineOf, nil
	if d.Positions == nil {
		d.Positions = p.Positions
	}
}
