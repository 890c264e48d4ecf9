package gtsp

import (
	"math"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/memory"
)

// Matrix collects the cost of every arc for New. Entries start at zero.
//
// It takes four bytes an entry while all costs are whole and fit 32 bits, and
// eight otherwise.
type Matrix struct {
	side   int
	narrow []int32
	// wide holds the bits of float64 costs until New scales them, in place,
	// to weights.
	wide    []int64
	adopted bool
	// tooLarge is set if the machine has no room for wide. New returns it.
	tooLarge error
}

const narrowForbidden = math.MinInt32

// NewMatrix returns a matrix for the given number of nodes, or an *InputError if
// the machine has no room for it.
func NewMatrix(nodes int) (*Matrix, error) {
	if nodes < 1 || nodes > MaxMatrixNodes {
		return nil, invalid("Matrix", "a matrix must have 1 to %d nodes, not %d", MaxMatrixNodes, nodes)
	}
	if err := memory.Check(4 * int64(nodes) * int64(nodes)); err != nil {
		return nil, invalid("Matrix", "a matrix of %d nodes %v", nodes, err)
	}
	return &Matrix{side: nodes, narrow: make([]int32, nodes*nodes)}, nil
}

// Set gives an arc its cost, which may be decimal or negative; +Inf forbids
// the arc. The diagonal is ignored, and so are arcs within a cluster unless
// clusters overlap.
func (m *Matrix) Set(from, to int, cost float64) {
	if from == to {
		return
	}
	at := from*m.side + to
	if m.wide == nil {
		if math.Abs(cost) <= math.MaxInt32 && float64(int32(cost)) == cost {
			m.narrow[at] = int32(cost)
			return
		}
		if math.IsInf(cost, 1) {
			m.narrow[at] = narrowForbidden
			return
		}
		m.widen()
		if m.tooLarge != nil {
			return
		}
	}
	m.wide[at] = int64(math.Float64bits(cost))
}

// Nodes returns the matrix's side.
func (m *Matrix) Nodes() int { return m.side }

// Cost returns what Set gave an arc. It must not be called after New.
func (m *Matrix) Cost(from, to int) float64 { return m.cost(from*m.side + to) }

func (m *Matrix) widen() {
	if m.tooLarge != nil {
		return
	}
	if err := memory.Check((4 + 8) * int64(len(m.narrow))); err != nil {
		m.tooLarge = invalid("Matrix", "a matrix of %d nodes with decimals or huge costs %v", m.side, err)
		return
	}
	wide := make([]int64, len(m.narrow))
	for at, w := range m.narrow {
		if w != 0 { // leave untouched pages unmapped
			wide[at] = int64(math.Float64bits(m.cost(at)))
		}
	}
	m.narrow, m.wide = nil, wide
}

// cost reads an entry before scaling.
func (m *Matrix) cost(at int) float64 {
	switch {
	case m.wide != nil:
		return math.Float64frombits(uint64(m.wide[at]))
	case m.narrow[at] == narrowForbidden:
		return math.Inf(1)
	}
	return float64(m.narrow[at])
}

// weight reads an entry after scaling.
func (m *Matrix) weight(at int) int64 {
	switch {
	case m.wide != nil:
		return m.wide[at]
	case m.narrow[at] == narrowForbidden:
		return Forbidden
	}
	return int64(m.narrow[at])
}

func (m *Matrix) setWeight(at int, w int64) {
	switch {
	case m.wide != nil:
		m.wide[at] = w
	case w == Forbidden:
		m.narrow[at] = narrowForbidden
	default:
		m.narrow[at] = int32(w)
	}
}

func (in *Instance) adoptMatrix(m *Matrix, nodeCosts []float64, forbidFrom float64) error {
	in.matrix = m
	if !slices.ContainsFunc(nodeCosts, func(cost float64) bool { return cost != 0 }) {
		nodeCosts = nil
	}
	if m.wide == nil && (nodeCosts != nil || slices.ContainsFunc(in.terms.costs(), func(cost float64) bool { return cost != math.Round(cost) })) {
		m.widen()
	}
	if m.tooLarge != nil {
		return m.tooLarge
	}
	if m.wide != nil {
		if err := in.chooseDecimals(nodeCosts, forbidFrom); err != nil {
			return err
		}
	}
	m.adopted = true
	scale := in.Scale()
	for _, cost := range nodeCosts {
		in.nodeWeights = append(in.nodeWeights, int64(math.Round(cost*scale)))
	}
	groups := in.exclusiveGroups()
	for from, fromGroup := range groups {
		for to, toGroup := range groups {
			at := from*m.side + to
			switch cost := m.cost(at); {
			case fromGroup == toGroup:
				m.setWeight(at, 0)
			case cost >= forbidFrom:
				m.setWeight(at, Forbidden)
			case m.wide != nil:
				m.wide[at] = int64(math.Round(cost*scale)) + in.NodeWeight(from)
			}
		}
	}
	in.summarizeMatrix()
	return nil
}

func (in *Instance) summarizeMatrix() {
	in.weights = in.matrix.summarize()
	for _, w := range in.nodeWeights {
		in.weights.note(w)
		in.weights.asymmetric = true // a path's last stop has no arc to carry its weight
	}
}

// chooseDecimals finds the smallest scale that keeps the costs exact, or else
// one that keeps enough of their digits, and refuses costs that could wrap.
func (in *Instance) chooseDecimals(nodeCosts []float64, forbidFrom float64) error {
	const fewestDigits = 4
	m, limit := in.matrix, in.weightLimit()
	if nodeCosts != nil {
		limit /= 2 // a weight holds an arc's cost and a node's
	}
	costs := costSurvey{stride: m.side}
	for node, cost := range nodeCosts {
		if !(math.Abs(cost) <= limit) {
			return invalid("NodeCosts", "the cost %g of %v is not a number between -%.3g and %.3g", cost, numbered("node", node), limit, limit)
		}
		costs.note(cost)
	}
	for _, cost := range in.terms.costs() {
		costs.note(cost)
	}
	groups := in.exclusiveGroups()
	for from, fromGroup := range groups {
		for to, toGroup := range groups {
			cost := m.cost(from*m.side + to)
			if fromGroup == toGroup || cost >= forbidFrom {
				continue
			}
			if !(math.Abs(cost) <= limit) {
				return unusableCost(from, to, cost, limit)
			}
			costs.note(cost)
		}
	}
	if costs.needed == 0 {
		return nil
	}
	typical := costs.typical()
	in.decimals = decimalsThatFit(min(costs.needed, decimalsFor(typical)), costs.largest, limit)
	if in.decimals < min(costs.needed, minDecimals) && typical*in.Scale() < math.Pow10(fewestDigits) {
		return invalid("Matrix", "a cost of %g leaves no room for the decimals of costs such as %g without overflow; %s",
			costs.largest, typical, sentinelAdvice)
	}
	return nil
}

// costSurvey gathers what the choice of a scale depends on.
type costSurvey struct {
	stride  int // one cost in so many enters a full sample
	seen    int
	sample  []float64
	largest float64
	needed  int // the decimals that would keep every cost exact
}

func (s *costSurvey) note(cost float64) {
	const samples = 4096
	if cost == 0 {
		return
	}
	size := math.Abs(cost)
	s.largest = max(s.largest, size)
	for s.needed < maxDecimals && !wholeAt(size, s.needed) {
		s.needed++
	}
	s.seen++
	if len(s.sample) < samples {
		s.sample = append(s.sample, size)
	} else if s.seen%s.stride == 0 {
		s.sample[s.seen/s.stride%samples] = size
	}
}

// typical returns a low quantile, since sentinels may well be most of the
// costs. At least one cost must have been other than zero.
func (s *costSurvey) typical() float64 {
	slices.Sort(s.sample)
	return s.sample[len(s.sample)/50]
}

const sentinelAdvice = "if it stands for a forbidden arc, write inf or use --forbid-from"

func unusableCost(from, to int, cost, limit float64) error {
	if math.IsNaN(cost) {
		return invalid("Matrix", "the cost from %v to %v is not a number", numbered("node", from), numbered("node", to))
	}
	return invalid("Matrix", "the cost %g from %v to %v could overflow a tour's sum (the limit is %.3g); %s",
		cost, numbered("node", from), numbered("node", to), limit, sentinelAdvice)
}

// wholeAt reports whether size has at most the given number of decimals, give
// or take the error of its binary form.
func wholeAt(size float64, decimals int) bool {
	scaled := float64(size * math.Pow10(decimals))
	return math.Abs(scaled-math.RoundToEven(scaled)) <= scaled*1e-15
}

func (m *Matrix) summarize() weightSummary {
	const tile = 64 // keeps both an entry and its mirror image in cache
	s := weightSummary{forbidFrom: Forbidden}
	for rows := 0; rows < m.side; rows += tile {
		for columns := rows; columns < m.side; columns += tile {
			for from := rows; from < min(rows+tile, m.side); from++ {
				for to := max(columns, from); to < min(columns+tile, m.side); to++ {
					there, back := m.weight(from*m.side+to), m.weight(to*m.side+from)
					s.note(there)
					if there != back {
						s.asymmetric = true
						s.note(back)
					}
				}
			}
		}
	}
	return s
}

func (s *weightSummary) note(w int64) {
	if w == Forbidden {
		s.forbids = true
	} else {
		s.largest = max(s.largest, w, -w)
	}
}
