package gtsp

import (
	"cmp"
	"math"
	"slices"
	"strconv"
)

// Unlimited stands for a limit or a time that nothing reaches. Sums of a few such do not wrap.
const Unlimited int64 = 1 << 60

// Routing holds an instance's Terms in whole numbers, for a solver. Loads are scaled by
// a power of ten, and times are in ticks. The caller must not change it.
type Routing struct {
	// Vehicles is at most the number of clusters beside the start's.
	Vehicles int
	// Capacity and MaxWeight limit each route, or are Unlimited.
	Capacity, MaxWeight int64
	Longest, Timed      bool
	// Ticks is the time of an arc of weight 1.
	Ticks int64
	// Stops has an entry for each node. The weights of arcs do not include a Stop's.
	Stops []Stop
	// Prizes has the weight of leaving each cluster out, or Forbidden.
	Prizes []int64

	loadScale, timeScale float64
}

// Stop is what it means to stop at a node. Hours without a limit are ±Unlimited.
type Stop struct{ Weight, Demand, Service, Earliest, Latest int64 }

// Departure returns when a route that starts at this stop begins.
func (s Stop) Departure() int64 {
	if s.Earliest == -Unlimited {
		return 0
	}
	return s.Earliest
}

// Routing returns nil unless the Problem's Terms are Routed.
func (in *Instance) Routing() *Routing { return in.routing }

// scaleTerms follows the adoption of the costs, which has chosen the scale.
func (in *Instance) scaleTerms() error {
	t, r := in.terms, in.routing
	if t == nil {
		return nil
	}
	if err := in.checkCostsFitScale(); err != nil {
		return err
	}
	weights := make([]int64, in.Nodes())
	for node, cost := range t.nodeCosts {
		weights[node] = scaled(cost, in.Scale())
	}
	// A bound on what one cluster, or one more route, can add.
	largest := in.weights.largest + 2*scaled(largestOf(t.costs()), in.Scale())
	if r == nil {
		in.nodeWeights, in.weights.largest, in.weights.asymmetric = weights, largest, true
		return nil
	}
	*r = Routing{
		Vehicles: min(in.Clusters()-1, cmp.Or(t.Vehicles, 1)), MaxWeight: limitOf(t.MaxRoute, in.Scale()),
		Timed: t.Timed(), Stops: make([]Stop, in.Nodes()), Prizes: slices.Repeat([]int64{Forbidden}, in.Clusters()),
	}
	if t.Vehicles == 0 && t.Capacity > 0 {
		r.Vehicles = in.Clusters() - 1
	}
	r.Longest = t.Objective == Longest && r.Vehicles > 1
	for node, weight := range weights {
		r.Stops[node] = Stop{Weight: weight, Earliest: -Unlimited, Latest: Unlimited}
	}
	for c, prize := range t.Prizes {
		if finite(prize) {
			r.Prizes[c] = scaled(prize, in.Scale())
		}
	}
	err := cmp.Or(in.scaleLoads(), in.scaleTimes())
	in.weights.largest = largest
	return err
}

func (in *Instance) checkCostsFitScale() error {
	rounds := in.space != nil && !in.space.exact
	for _, cost := range in.terms.costs() {
		switch limit := in.weightLimit() / in.Scale(); {
		case math.Abs(cost) > limit:
			return invalid("Terms", "a prize or stop cost of %g could overflow a tour's cost: the limit is %.3g", cost, limit)
		case rounds && cost != math.Round(cost):
			return invalid("Terms", "a prize or stop cost of %g has decimals, but distances are rounded to whole numbers; round it, or use --exact-distances", cost)
		}
	}
	return nil
}

func (in *Instance) scaleLoads() error {
	const mostDecimals = 12
	t, r, largest, decimals := in.terms, in.routing, largestOf(in.terms.Demands), 0
	if largest > in.weightLimit() {
		return invalid("Demands", "a demand of %g could overflow a route's load: the limit is %.3g", largest, in.weightLimit())
	}
	for _, demand := range t.Demands {
		for decimals < mostDecimals && !wholeAt(demand, decimals) {
			decimals++
		}
	}
	r.loadScale = math.Pow10(decimalsThatFit(decimals, largest, in.weightLimit()))
	r.Capacity = limitOf(t.Capacity, r.loadScale)
	for node, demand := range t.Demands {
		r.Stops[node].Demand = scaled(demand, r.loadScale)
	}
	return nil
}

// scaleTimes makes a tick a small part of the time that one unit of weight takes,
// so that legs take whole ticks, and other times keep their decimals.
func (in *Instance) scaleTimes() error {
	t, r := in.terms, in.routing
	if r.Timed && in.matrix != nil && in.matrix.hasNegative() {
		return invalid("Matrix", "opening hours cannot be kept together with negative costs, since a leg's cost gives its time")
	}
	perTime := float64(cmp.Or(t.Speed, 1) * in.Scale())
	// Legs and service times add up along a route, and the other times do not.
	longest := max(float64(in.weights.largest), largestOf(t.Service)*perTime, largestOf(t.Earliest)*perTime/float64(in.Clusters()))
	if longest > in.weightLimit() {
		return invalid("Terms", "times of up to %g could overflow a route's clock: give them in a larger unit, or from a later zero", max(largestOf(t.Service), largestOf(t.Earliest)))
	}
	ticks := math.Pow10(decimalsThatFit(max(0, minDecimals-in.decimals), longest, in.weightLimit()))
	r.Ticks, r.timeScale = int64(ticks), perTime*ticks
	for node, time := range t.Service {
		r.Stops[node].Service = scaled(time, r.timeScale)
	}
	for node, time := range t.Earliest {
		r.Stops[node].Earliest = scaled(time, r.timeScale)
	}
	for node, time := range t.Latest {
		r.Stops[node].Latest = scaled(time, r.timeScale)
	}
	return nil
}

func (m *Matrix) hasNegative() bool {
	return slices.ContainsFunc(m.wide, func(w int64) bool { return w < 0 }) ||
		slices.ContainsFunc(m.narrow, func(w int32) bool { return w < 0 && w != narrowForbidden })
}

// largestOf returns the largest magnitude among the finite values.
func largestOf(values []float64) (largest float64) {
	for _, v := range values {
		if finite(v) {
			largest = max(largest, math.Abs(v))
		}
	}
	return largest
}

func scaled(v, scale float64) int64 {
	return int64(max(-float64(Unlimited), min(float64(Unlimited), math.Round(v*scale))))
}

// limitOf returns the largest whole number within a limit, of which 0 is none.
func limitOf(limit, scale float64) int64 {
	const margin = 1e-3 // for the error of a decimal's binary form
	if limit == 0 {
		return Unlimited
	}
	return scaled(math.Floor(float64(limit*scale)+margin), 1)
}

func (r *Routing) load(scaled int64) float64 { return float64(scaled) / r.loadScale }

// time drops the digits that are only the error of a division.
func (r *Routing) time(ticks int64) float64 {
	const precision = 1e6
	return math.Round(float64(ticks)/r.timeScale*precision) / precision
}

func (in *Instance) cost(weight int64) float64 { return float64(weight) / in.Scale() }

func plain(v float64) string { return strconv.FormatFloat(v, 'f', -1, 64) }

func (r *Routing) bytes() int {
	if r == nil {
		return 0
	}
	return 80*len(r.Stops) + 16*len(r.Prizes) // with the Terms
}
