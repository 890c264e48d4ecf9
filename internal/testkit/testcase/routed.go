package testcase

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// Terms is a combination of the constraints on routes.
type Terms struct{ Vehicles, Capacity, MaxRoute, Longest, Hours, StopCosts, Prizes bool }

// EachTerms runs a subtest for every combination that asks for routes, with a seeded generator of its own.
func EachTerms(t *testing.T, test func(t *testing.T, terms Terms, random *rand.Rand)) {
	t.Helper()
	names := [...]string{"vehicles", "capacity", "max-route", "longest", "hours", "stop-costs", "prizes"}
	for bits := range 1 << len(names) {
		var set [len(names)]bool
		var name []string
		for i := range set {
			if set[i] = bits>>i&1 != 0; set[i] {
				name = append(name, names[i])
			}
		}
		if k := (Terms{set[0], set[1], set[2], set[3], set[4], set[5], set[6]}); k.Vehicles || k.Capacity || k.MaxRoute || k.Hours || k.Prizes {
			t.Run(strings.Join(name, "-"), func(t *testing.T) { test(t, k, rand.New(rand.NewPCG(2, uint64(bits)))) })
		}
	}
}

// Routed is an instance with the problem that it was made from. Its start is in the first
// cluster, and any end in the last.
type Routed struct {
	*gtsp.Instance
	terms     gtsp.Terms
	stopCosts []float64
}

// Instance returns one on points, a matrix or a network, whose routes are closed, open or
// have an end. Some have forbidden arcs, and some no solution. All its numbers are exact as floats.
func (k Terms) Instance(tb testing.TB, random *rand.Rand, clusters, size int) Routed {
	tb.Helper()
	kind := Kind{Asymmetric: random.IntN(2) == 0, Forbidden: random.IntN(4) == 0, Open: random.IntN(2) == 0, Start: true}
	kind.End = kind.Open && random.IntN(2) == 0
	p, route := Kind{Open: kind.Open, Start: true, End: kind.End}.problem(tb, random, clusters, size)
	p.Exact = false
	nodes := len(p.Points)
	k.drawCosts(tb, random, kind, &p)
	each := func(count int, draw func() float64) []float64 {
		values := make([]float64, count)
		for i := range values {
			values[i] = draw()
		}
		return values
	}
	below := func(limit int) func() float64 { return func() float64 { return float64(random.IntN(limit)) } }
	orNone := func(value, none float64) float64 { return [...]float64{value, value, none}[random.IntN(3)] }
	vehicles := 1
	if k.Vehicles {
		vehicles = 2 + random.IntN(1+clusters/3)
		p.Vehicles = vehicles
	}
	share := clusters/vehicles + 1
	if k.Capacity {
		p.Demands, p.Capacity = each(nodes, func() float64 { return float64(random.IntN(20)) / 2 }), float64(10+random.IntN(5*share))
	}
	if k.MaxRoute {
		p.MaxRoute = float64(1200 + random.IntN(500*share))
	}
	if k.Longest {
		p.Objective = gtsp.Longest
	}
	if k.Hours {
		p.Speed, p.Service = [...]float64{0, 0.5, 2}[random.IntN(3)], each(nodes, below(100))
		day := int(float64(600*share) / cmp.Or(p.Speed, 1))
		for range nodes {
			opens := below(day)()
			p.Earliest, p.Latest = append(p.Earliest, orNone(opens, math.Inf(-1))), append(p.Latest, orNone(opens+below(day)(), math.Inf(1)))
		}
		p.Earliest[*route.Start], p.Latest[*route.Start] = below(50)(), orNone(float64(2*day), math.Inf(1))
	}
	if k.StopCosts {
		p.NodeCosts = each(nodes, func() float64 { return below(300)() - 30 })
	}
	if k.Prizes {
		p.Prizes = each(clusters, func() float64 { return orNone(below(900)(), math.Inf(1)) })
		p.Prizes[clusters/2] = below(900)()
	}
	return Routed{build(tb, p, route), p.Terms, p.NodeCosts}
}

// drawCosts leaves the points, or puts a matrix or a network in their place.
func (k Terms) drawCosts(tb testing.TB, random *rand.Rand, kind Kind, p *gtsp.Problem) {
	tb.Helper()
	nodes := len(p.Points)
	switch random.IntN(3) {
	case 0:
		if kind.Forbidden {
			p.ForbidFrom = new(800.0)
		}
		return
	case 1:
		p.Matrix = kind.matrixOf(tb, nodes, func() float64 {
			if kind.Forbidden && random.IntN(3) == 0 {
				return math.Inf(1)
			} else if k.Hours {
				return float64(random.IntN(4000)) / 4
			}
			return float64(random.IntN(1000) - 50)
		})
	case 2:
		p.Network = &gtsp.Network{Places: nodes, Stops: random.Perm(nodes)}
		for i := range 2 * nodes {
			to := [...]int{(i + 1) % nodes, random.IntN(nodes)}[i/nodes]
			p.Network.Links = append(p.Network.Links, gtsp.Link{From: i % nodes, To: to, Cost: float64(random.IntN(400)), OneWay: kind.Asymmetric && random.IntN(2) == 0})
		}
	}
	p.Points, p.Metric, p.Round = nil, "", false
}

// drive returns a route's cost, or +Inf if it breaks a constraint. It shares no code with package gtsp.
func (r Routed) drive(between []int) float64 {
	at := func(list []float64, node int, otherwise float64) float64 {
		if list == nil {
			return otherwise
		}
		return list[node]
	}
	t, start, inf := r.terms, *r.Route().Start, math.Inf(1)
	stops, returns := append([]int{start}, between...), !r.Route().Open && len(between) > 0
	if end := r.Route().End; end != nil {
		stops = append(stops, *end)
	} else if returns {
		stops = append(stops, start)
	}
	cost, load, clock := 0.0, 0.0, at(t.Earliest, start, 0)
	for i, node := range stops {
		if i > 0 {
			leg := float64(r.Weight(stops[i-1], node)-r.NodeWeight(stops[i-1])) / r.Scale()
			cost, clock = cost+leg, max(clock+leg/cmp.Or(t.Speed, 1), at(t.Earliest, node, -inf))
			if r.Weight(stops[i-1], node) == gtsp.Forbidden || clock > at(t.Latest, node, inf) {
				return inf
			}
		}
		if i == 0 || node != start {
			cost, load, clock = cost+at(r.stopCosts, node, 0), load+at(t.Demands, node, 0), clock+at(t.Service, node, 0)
		}
	}
	if load > cmp.Or(t.Capacity, inf) || cost > cmp.Or(t.MaxRoute, inf) {
		return inf
	}
	return cost
}

// Optimum tries all routes, and all ways to share the clusters among them. It is +Inf if none keeps the constraints.
func (r Routed) Optimum() float64 {
	customers, inf := r.Clusters()-1, math.Inf(1) // bit i of a set stands for cluster i+1
	if r.Route().End != nil {
		customers--
	}
	byOneRoute := slices.Repeat([]float64{inf}, 1<<customers)
	var extend func(stops []int, set int)
	extend = func(stops []int, set int) {
		byOneRoute[set] = min(byOneRoute[set], r.drive(stops))
		for c := range customers {
			for _, node := range r.Cluster(c + 1) {
				if set>>c&1 == 0 {
					extend(append(stops, node), set|1<<c)
				}
			}
		}
	}
	extend(nil, 0)

	vehicles, best := cmp.Or(r.terms.Vehicles, 1), slices.Clone(byOneRoute)
	if r.terms.Vehicles == 0 && r.terms.Capacity > 0 {
		vehicles = customers
	}
	for range vehicles - 1 {
		for set := len(best) - 1; set > 0; set-- {
			for part := (set - 1) & set; part > 0; part = (part - 1) & set {
				both := byOneRoute[part] + best[set^part]
				if r.terms.Objective == gtsp.Longest {
					both = max(byOneRoute[part], best[set^part])
				}
				best[set] = min(best[set], both)
			}
		}
	}
	for set := range best {
		for c := range customers {
			if set>>c&1 == 0 && r.terms.Prizes == nil {
				best[set] = inf
			} else if set>>c&1 == 0 {
				best[set] += r.terms.Prizes[c+1]
			}
		}
	}
	return slices.Min(best)
}
