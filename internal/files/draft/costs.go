package draft

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/myrmex-gtsp/myrmex/internal/files/text"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// Choices are the user's answers to what a draft may leave open. Nil is no answer.
type Choices struct {
	Exact, Directed *bool
	// NoRoute is the cost that stands for no route. NaN says that none does.
	NoRoute *float64
	// Scale is LKH's, or 0.
	Scale int
	// Fleet goes before what the file says.
	Fleet gtsp.Fleet
}

// SettleCosts decides what a matrix or pairs mean: which way they hold, and
// which costs stand for no route. Network says that the pairs are a map's links.
func (d *Draft) SettleCosts(src *text.Source, c Choices, network bool) {
	if d.Pairs != nil {
		d.Pairs.settleDirection(src, c, network)
	} else if d.Matrix != nil {
		d.settleTriangle(src, c)
	}
	if d.Pairs == nil && d.Matrix == nil || c.NoRoute != nil && math.IsNaN(*c.NoRoute) {
		return
	}
	if c.NoRoute != nil {
		d.forbid(*c.NoRoute)
		src.ReadAs("%s means no route", plain(*c.NoRoute))
	}
	n := d.takeCensus(network)
	for isStandIn(n.largest, n.next, n.repeats) && (d.ForbidFrom == nil || *d.ForbidFrom > n.largest) {
		d.StandIn = StandIn{Cost: n.largest, Priced: !network && d.isLastResort(n)}
		src.ReadAs("%s", d.StandIn)
		if d.StandIn.Priced {
			break
		}
		d.forbid(n.largest)
		n = d.takeCensus(network)
	}
	if low, doubt := d.doubtOfLeast(n); doubt != "" && c.NoRoute == nil && (low < 0 || !network) {
		src.Decide(d.CostsLine, doubt,
			text.Reading{Means: plain(low) + " means no route", Settle: "--no-route=" + plain(low)},
			text.Reading{Means: "it is a cost", Settle: "--no-route none", Unlikely: low < 0 && (network || d.Diagonal == low)})
		d.forbid(low)
	}
}

// directions returns the readings that --directed=false and --directed ask for.
func (c Choices) directions(bothWays, oneWay string) (both, one text.Reading) {
	return text.Reading{Means: bothWays + " holds both ways", Settle: "--directed=false", Asked: c.Directed != nil && !*c.Directed},
		text.Reading{Means: oneWay + " holds one way", Settle: "--directed", Asked: c.Directed != nil && *c.Directed}
}

func plain(cost float64) string { return strconv.FormatFloat(cost, 'g', 15, 64) }

// settleTriangle mirrors a matrix of which one half is all zeros or gaps, or that has each pair just once.
func (d *Draft) settleTriangle(src *text.Source, c Choices) {
	m := d.Matrix
	var upper, lower bool // the half has a cost
	once := m.Nodes() > 3 && d.GapsAreBlanks
	for i := 0; i < m.Nodes() && (!upper || !lower || once); i++ {
		for j := range i {
			below, above := isCost(m.Cost(i, j)), isCost(m.Cost(j, i))
			lower, upper, once = lower || below, upper || above, once && below != above
		}
	}
	if upper == lower && !once || m.Nodes() < 3 || d.Rounds && d.SymmetryClaim.Line == 0 {
		return
	}
	half, void := "the upper triangle", m.Cost(1, 0)
	if lower && upper {
		half = "each cost"
	} else if lower {
		half, void = "the lower triangle", m.Cost(0, 1)
	}
	both, one := c.directions(half, "each cost")
	one.Unlikely = upper != lower && (void == 0 || d.GapsAreBlanks)
	if src.Decide(d.CostsLine, "one half of the matrix has no costs", both, one) != 0 {
		return
	}
	for i := range m.Nodes() {
		for j := range m.Nodes() {
			if cost := m.Cost(i, j); isCost(cost) || !once && i > j == lower {
				m.Set(j, i, cost)
			}
		}
	}
}

func isCost(entry float64) bool { return entry != 0 && !math.IsInf(entry, 1) }

// forbid closes every arc that has this cost.
func (d *Draft) forbid(cost float64) {
	for i := 0; d.Pairs != nil && i < len(d.Pairs.Links); i++ {
		if link := &d.Pairs.Links[i]; link.Cost == cost {
			link.Cost = math.Inf(1)
		}
	}
	for from := 0; d.Matrix != nil && from < d.Matrix.Nodes(); from++ {
		for to := range d.Matrix.Nodes() {
			if d.Matrix.Cost(from, to) == cost {
				d.Matrix.Set(from, to, math.Inf(1))
			}
		}
	}
}

// census describes the extremes of the finite costs that a tour could use.
type census struct {
	largest, next  float64 // the two largest above 0
	repeats        int     // of largest
	lowest, second float64 // the two lowest below 0
	zeros, ones    int
}

// minds is a quick test, which most costs fail, of whether see would change anything.
func (n *census) minds(cost float64) bool { return cost <= 1 || cost > n.next }

func (n *census) see(cost float64) {
	switch {
	case cost < 0 && cost != n.lowest:
		n.lowest, n.second = min(n.lowest, cost), min(n.second, max(n.lowest, cost))
	case cost == 0:
		n.zeros++
	case cost == n.largest:
		n.repeats++
	case cost > n.largest && cost <= math.MaxFloat64:
		n.largest, n.next, n.repeats = cost, n.largest, 1
	case cost > n.next && cost < n.largest:
		n.next = cost
	}
	if cost == 1 {
		n.ones++
	}
}

func (d *Draft) takeCensus(network bool) (n census) {
	if d.Pairs != nil {
		for _, link := range d.Pairs.Links {
			if link.From == link.To || !n.minds(link.Cost) {
				continue
			}
			n.see(link.Cost)
			if !link.OneWay && !network && link.Cost > 1 {
				n.see(link.Cost) // as in a matrix; but one long link in a map is no stand-in
			}
		}
		return n
	}
	m, alone := d.Matrix, d.soleClusters()
	for from := range alone {
		for to := range alone {
			if cost := m.Cost(from, to); n.minds(cost) && alone[from] != alone[to] {
				n.see(cost)
			}
		}
	}
	return n
}

// soleClusters numbers the nodes so that two are equal if no tour joins them.
func (d *Draft) soleClusters() []int {
	numbers, members := make([]int, d.Nodes()), 0
	for node := range numbers {
		numbers[node] = -1 - node
	}
	for _, cluster := range d.Clusters {
		members += len(cluster)
	}
	for c := 0; members == len(numbers) && c < len(d.Clusters); c++ { // else they overlap
		for _, node := range d.Clusters[c] {
			if node >= 0 && node < len(numbers) {
				numbers[node] = c
			}
		}
	}
	return numbers
}

// StandIn is a cost that was taken for no route, though no flag said so. The zero value is none.
type StandIn struct {
	Cost float64 `json:"cost"`
	// Priced says that its arcs keep that cost, and that a result must not use
	// them. Otherwise they are forbidden.
	Priced bool `json:"priced,omitempty"`
}

func (s StandIn) String() string {
	return plain(s.Cost) + " means no route (--no-route none makes it a cost)"
}

// isLastResort reports whether a list leaves out most pairs, yet lists some at
// a price above that of any tour without them. Such a price keeps the search away by itself.
func (d *Draft) isLastResort(n census) bool {
	return d.Pairs != nil && 2*len(d.Pairs.Links) < d.Nodes()*(d.Nodes()-1) && !d.HasNodeTerms() && n.lowest == 0 &&
		d.Clusters != nil && n.largest > float64(len(d.Clusters))*n.next && n.largest < math.MaxInt32
}

// isStandIn reports whether the largest cost evidently stands for no route, given the next.
func isStandIn(largest, next float64, repeats int) bool {
	for _, most := range []float64{math.MaxInt32, math.MaxUint32, 1<<53 - 1, math.MaxInt64, math.MaxUint64, math.MaxFloat32, math.MaxFloat64} {
		if largest == most || most > 1e18 && math.Abs(largest/most-1) < 1e-5 { // which may be printed short
			return true
		}
	}
	digits := strconv.FormatFloat(largest, 'f', -1, 64)
	switch round := largest >= 1000 && strings.Trim(digits[1:], "0") == ""; {
	case next == 0:
		return false
	case isNines(largest), largest == math.MaxInt16, largest == math.MaxUint16:
		return largest > 1.2*next
	case round && digits[0] == '1':
		return repeats > 1 && largest >= 10*next
	case round:
		return repeats > 1 && largest >= 100*next
	}
	return repeats > 1 && largest >= 10_000*next
}

func isNines(cost float64) bool {
	return cost >= 999 && strings.Trim(strconv.FormatFloat(cost, 'f', -1, 64), "9.") == ""
}

// doubtOfLeast returns a cost of 0 or less that may stand for no route, and why.
func (d *Draft) doubtOfLeast(n census) (cost float64, doubt string) {
	switch {
	case n.second == 0 && (n.lowest == -1 || (n.lowest == -99 || isNines(-n.lowest)) && !d.Rounds):
		return n.lowest, "the only negative cost is " + plain(n.lowest)
	case n.zeros == 0 || d.Rounds || d.Measured || n.lowest < 0:
		return 0, ""
	case d.Pairs != nil && 3*n.zeros > len(d.Pairs.Links) && n.zeros > 2 && n.largest > 1: // as when half a matrix is made into a list
		return 0, fmt.Sprintf("%d pairs of different places cost 0", n.zeros)
	case d.Pairs != nil || !d.Ungrouped || n.ones > 0 && 20*n.zeros < d.Nodes()*d.Nodes(): // a few zeros beside ones are just the least of some whole costs
		return 0, ""
	}
	return 0, zeroApart(d.Matrix, cmp.Or(n.next, n.largest)/20)
}

// zeroApart describes two nodes with no cost between them, whose other costs differ by more than tolerance; or returns "".
func zeroApart(m *gtsp.Matrix, tolerance float64) string {
	for from := range m.Nodes() {
		to := 0
		for to < m.Nodes() && (to == from || m.Cost(from, to) != 0) {
			to++
		}
		for other := 0; to < m.Nodes() && other < m.Nodes(); other++ {
			if math.Abs(m.Cost(from, other)-m.Cost(to, other)) > tolerance {
				return fmt.Sprintf("the cost from node %d to node %d is 0, but their other costs differ, so they are not one place", from+1, to+1)
			}
		}
	}
	return ""
}
