package routes

import (
	"cmp"
)

// prices turn a plan's totals into the one value that ants minimize.
type prices struct {
	// Fines are the prices of one unit beyond each limit, at an emphasis of 1.
	Fines [limits]float64 `json:"fines"`
	// emphasis is how much more the objective counts than the sum of the routes. It is 1
	// unless the objective is the longest route.
	emphasis float64
}

func (p *prices) value(t *totals) float64 {
	return float64(t.weight) + float64(p.emphasis*float64(t.longest+t.prizes)) + p.fine(&t.excess)
}

func (p *prices) fine(excess *[limits]int64) float64 {
	return p.fineFor(overload, excess[overload]) + p.fineFor(lateness, excess[lateness]) + p.fineFor(overCost, excess[overCost])
}

func (p *prices) fineFor(limit int, excess int64) float64 {
	return float64(p.Fines[limit] * p.emphasis * float64(excess))
}

// pricesOf returns those at which one typical demand, or one typical leg too late or
// too far, costs so many such legs.
func (p *problem) pricesOf(legs, typicalLeg float64) prices {
	return prices{[limits]float64{legs * typicalLeg / p.meanDemand, legs / float64(p.Ticks), legs}, 1}
}

// score ranks plans: first by how far they break the limits, then by the objective.
type score struct {
	Breach float64 `json:"breach,omitempty"`
	Weight int64   `json:"weight"`
	Tie    int64   `json:"tie,omitempty"`
}

func (a score) compare(b score) int {
	return cmp.Or(cmp.Compare(a.Breach, b.Breach), cmp.Compare(a.Weight, b.Weight), cmp.Compare(a.Tie, b.Tie))
}

func (s *plan) score() score {
	if s.served == 0 {
		return score{float64(s.idle.Forbidden) * float64(s.longestLeg+1), s.idle.Weight, s.idle.Tie}
	}
	rank := score{Weight: s.weight + s.prizes}
	if s.Longest {
		rank = score{Weight: s.longest + s.prizes, Tie: s.weight}
	}
	if s.excess != [limits]int64{} || s.penalized() {
		leg := float64(s.longestLeg + 1)
		unit := s.pricesOf(1, leg)
		rank.Breach = unit.fine(&s.excess) + float64(leg*float64((s.weight+s.Penalty()/2)/s.Penalty()))
	}
	return rank
}
