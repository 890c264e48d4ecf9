package draft

import (
	"math"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/files/text"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// Direction says whether a listed pair also holds the other way.
type Direction int

// The directions of a list of pairs.
const (
	// Unstated is BothWays if no pair is listed both ways, and else Directed.
	Unstated Direction = iota
	// BothWays lets a pair stand for its reverse, unless that is listed too.
	BothWays
	Directed
)

// Pairs is a list of costs from one place to another. It becomes a matrix, in
// which an unlisted pair is forbidden, or the links of a network.
type Pairs struct {
	Places    int
	Links     []gtsp.Link
	Lines     []int32 // of each link
	Direction Direction
	// Positions says where to draw each place, or is nil.
	Positions []gtsp.Point
}

// Add appends a link. Places must count its ends already.
func (p *Pairs) Add(src *text.Source, line int, link gtsp.Link) error {
	const mostRepeats = 100
	switch {
	case len(p.Links) == gtsp.MaxLinks:
		return src.Errorf(line, "there are more pairs or links than the limit of %d", gtsp.MaxLinks)
	case len(p.Links) > 1<<16 && len(p.Links)/p.Places > mostRepeats*p.Places:
		return src.Errorf(line, "%d rows join only %d places, which is over the limit of %d rows for each pair", len(p.Links), p.Places, mostRepeats)
	case math.IsNaN(link.Cost):
		return src.Errorf(line, "the cost is not a number; to forbid the arc, write inf")
	}
	p.Links, p.Lines = Push(p.Links, link, 0), Push(p.Lines, int32(line), 0)
	return nil
}

// resolve sets OneWay on each link that does not stand for its reverse. It
// refuses a pair that has two costs.
func (p *Pairs) resolve(src *text.Source) error {
	var (
		// listed holds, by direction and higher place, 1 + the latest link seen.
		listed = [2][]int32{make([]int32, p.Places), make([]int32, p.Places)}
		// twice counts the pairs that are listed both ways, and differ says that some has two costs.
		twice  int
		differ bool
	)
	for _, i := range p.byLowerPlace() {
		link := &p.Links[i]
		high, side := max(link.From, link.To), 0
		if link.From == link.To {
			continue
		} else if link.From == high {
			side = 1
		}
		if j := listed[side][high] - 1; j >= 0 && p.Links[j].From == link.From && p.Links[j].To == link.To {
			if p.Links[j].Cost != link.Cost {
				return src.Errorf(int(p.Lines[i]), "this pair costs %g here, but %g on line %d", link.Cost, p.Links[j].Cost, p.Lines[j])
			}
			link.OneWay, p.Links[j].OneWay = link.OneWay || p.Links[j].OneWay, true
		}
		if j := listed[1-side][high] - 1; j >= 0 && p.Links[j].From == link.To && p.Links[j].To == link.From {
			link.OneWay, p.Links[j].OneWay = true, true
			twice, differ = twice+1, differ || link.Cost != p.Links[j].Cost
		}
		listed[side][high] = i + 1
	}
	switch {
	case p.Direction == Directed || p.Direction == Unstated && twice > 0:
		if p.Direction == Unstated && !differ && 4*twice <= len(p.Links) {
			src.Warnf(0, "only %d of the %d rows are listed the other way too, so each row holds one way; "+
				"if all costs hold both ways, list each pair once", 2*twice, len(p.Links))
		}
		for i := range p.Links {
			p.Links[i].OneWay = true
		}
	case p.Direction == Unstated && slices.ContainsFunc(p.Links, func(l gtsp.Link) bool { return l.OneWay }):
		src.Warnf(0, "no pair is listed both ways, so each cost holds both ways unless its row is oneway")
	case p.Direction == Unstated:
		src.Warnf(0, "no pair is listed both ways, so each cost holds both ways")
	}
	return nil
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

// matrix returns the costs between nodes at the given places, of which there
// are at most gtsp.MaxMatrixNodes. It needs resolve.
func (p *Pairs) matrix(placeOf []int) *gtsp.Matrix {
	m, _ := gtsp.NewMatrix(len(placeOf)) // the side is in range
	nodesAt := make([][]int, p.Places)
	for from, place := range placeOf {
		nodesAt[place] = append(nodesAt[place], from)
		for to, other := range placeOf {
			if other != place {
				m.Set(from, to, math.Inf(1))
			}
		}
	}
	for _, link := range p.Links {
		if link.From == link.To {
			continue
		}
		for _, from := range nodesAt[link.From] {
			for _, to := range nodesAt[link.To] {
				if m.Set(from, to, link.Cost); !link.OneWay {
					m.Set(to, from, link.Cost)
				}
			}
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
	return int(p.Lines[i])
}

// pairsAsMatrix gives the draft a node at each place of its Pairs.
func (d *Draft) pairsAsMatrix(src *text.Source) error {
	// Beyond this size, a few lines must not make us fill a huge matrix.
	const small = 2000
	p := d.Pairs
	switch {
	case p.Places > gtsp.MaxMatrixNodes:
		return TooManyPlaces(src, d.CostsLine)
	case p.Places > small && len(p.Links) < p.Places-1 && len(p.Links) < len(d.Clusters)-1:
		return src.Errorf(d.CostsLine, "%d pairs are too few for a tour through %d clusters", len(p.Links), len(d.Clusters))
	}
	if err := p.resolve(src); err != nil {
		return err
	}
	if p.Direction == Unstated && 8*len(p.Links) < p.Places*(p.Places-1) {
		src.Warnf(0, "most pairs are not listed, and so are forbidden; if the rows are the links of a map, list the stops in FILE and give the map as --network")
	}
	placeOf := make([]int, p.Places)
	for node := range placeOf {
		placeOf[node] = node
	}
	d.Matrix, d.LineOfCost, d.Pairs = p.matrix(placeOf), p.lineOf, nil
	if d.Positions == nil {
		d.Positions = p.Positions
	}
	return nil
}

// TooManyPlaces is the error for pairs that would not fit a matrix.
func TooManyPlaces(src *text.Source, line int) error {
	return src.Errorf(line, "the pairs have more places than the limit of %d; "+
		"to visit some places of a larger map, list them in FILE and give the map as --network", gtsp.MaxMatrixNodes)
}
