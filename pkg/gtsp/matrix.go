package gtsp

import (
	"fmt"
	"math"
	"slices"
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
}

const narrowForbidden = math.MinInt32

// NewMatrix returns a matrix for the given number of nodes.
func NewMatrix(nodes int) (*Matrix, error) {
	if nodes < 1 || nodes > MaxMatrixNodes {
		return nil, fmt.Errorf("a matrix must have 1 to %d nodes, not %d", MaxMatrixNodes, nodes)
	}
	return &Matrix{side: nodes, narrow: make([]int32, nodes*nodes)}, nil
}

// Set gives an arc its cost, which may be decimal or negative; +Inf forbids
// the arc. The diagonal and arcs within a cluster are ignored.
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
	}
	m.wide[at] = int64(math.Float64bits(cost))
}

func (m *Matrix) widen() {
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

func (in *Instance) adoptMatrix(m *Matrix, forbidFrom float64) error {
	in.matrix = m
	if m.wide != nil {
		if err := in.chooseDecimals(forbidFrom); err != nil {
			return err
		}
	}
	m.adopted = true
	scale := in.Scale()
	for from, fromCluster := range in.clusterOf {
		for to, toCluster := range in.clusterOf {
			at := from*m.side + to
			switch cost := m.cost(at); {
			case fromCluster == toCluster:
				m.setWeight(at, 0)
			case cost >= forbidFrom:
				m.setWeight(at, Forbidden)
			case m.wide != nil:
				m.wide[at] = int64(math.Round(cost * scale))
			}
		}
	}
	in.summary = m.summarize()
	return nil
}

// chooseDecimals finds the smallest scale that keeps the costs exact, or else
// one that keeps enough of their digits, and refuses costs that could wrap.
func (in *Instance) chooseDecimals(forbidFrom float64) error {
	const samples, fewestDigits = 4096, 4
	m := in.matrix
	var (
		largest float64
		sample  []float64
		needed  int
		seen    int
	)
	for from, fromCluster := range in.clusterOf {
		for to, toCluster := range in.clusterOf {
			cost := m.cost(from*m.side + to)
			if fromCluster == toCluster || cost >= forbidFrom || cost == 0 {
				continue
			}
			size := math.Abs(cost)
			if !(size <= in.weightLimit()) {
				return unusableCost(from, to, cost, in.weightLimit())
			}
			largest = max(largest, size)
			for needed < maxDecimals && !wholeAt(size, needed) {
				needed++
			}
			if seen++; len(sample) < samples {
				sample = append(sample, size)
			} else if seen%m.side == 0 {
				sample[seen/m.side%samples] = size
			}
		}
	}
	if needed == 0 {
		return nil
	}
	// A low quantile, since sentinels may well be most of the entries.
	slices.Sort(sample)
	typical := sample[len(sample)/50]
	in.decimals = in.decimalsThatFit(min(needed, decimalsFor(typical)), largest)
	if in.decimals < min(needed, minDecimals) && typical*in.Scale() < math.Pow10(fewestDigits) {
		return fmt.Errorf("a cost of %g leaves no room for the decimals of costs such as %g without overflow; %s",
			largest, typical, sentinelAdvice)
	}
	return nil
}

const sentinelAdvice = "if it stands for a forbidden arc, write inf or use --forbid-from"

// CostError reports an entry of a Problem's matrix that cannot be used, so that
// a reader can point at the line it came from.
type CostError struct {
	From, To int
	Cause    string
}

func (e *CostError) Error() string { return e.Cause }

func unusableCost(from, to int, cost, limit float64) error {
	if math.IsNaN(cost) {
		return &CostError{from, to, fmt.Sprintf("the cost from node %d to node %d is not a number", from+1, to+1)}
	}
	return &CostError{from, to, fmt.Sprintf("the cost %g from node %d to node %d could overflow a tour's sum (the limit is %.3g); %s",
		cost, from+1, to+1, limit, sentinelAdvice)}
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
