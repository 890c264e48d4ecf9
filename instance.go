package myrmex

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/limit"
	"github.com/myrmex-gtsp/myrmex/internal/reword"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
)

// invalid returns an *InputError that blames a field of the Problem.
func invalid(field string, named gtsp.Subjects, format string, args ...any) error {
	return &InputError{Field: field, Cause: fmt.Sprintf(format, args...), Subjects: named}
}

// instance is a Problem as the solver takes it.
type instance struct {
	*gtsp.Instance
	// stops gives, in a network, the Problem's number for each of the solver's
	// nodes, which leave out the junctions. It is sorted.
	stops []int
}

func (p Problem) instance(ctx context.Context) (in instance, err error) {
	raw := gtsp.Problem{Exact: true, Context: ctx}
	nodes, err := p.setCosts(&raw)
	if err != nil {
		return in, err
	}
	clusters := p.Clusters
	if clusters == nil {
		for node := range nodes {
			clusters = append(clusters, []int{node})
		}
	}
	for c, cluster := range clusters {
		if at := slices.IndexFunc(cluster, func(node int) bool { return node < 0 || node >= nodes }); at >= 0 {
			return in, invalid("Clusters", gtsp.Subjects{Clusters: []int{c}, Nodes: []int{cluster[at]}},
				"the nodes are numbered from 0 to %d, but Clusters[%d] lists %d", nodes-1, c, cluster[at])
		}
	}
	if raw.Network != nil {
		in.stops = slices.Compact(slices.Sorted(slices.Values(slices.Concat(clusters...))))
		raw.Network.Stops = slices.Clone(in.stops)
	}
	raw.Clusters = make([][]int, len(clusters))
	for c, cluster := range clusters {
		raw.Clusters[c], _ = in.nodes(cluster...) // all are stops
	}
	for _, pair := range p.Precedence {
		raw.Precedence = append(raw.Precedence, gtsp.Precedence{Before: pair[0], After: pair[1]})
	}
	if err := p.setTerms(&raw, in, nodes); err != nil {
		return in, err
	}
	route := gtsp.Route{Open: p.Open, StartCluster: p.StartCluster, EndCluster: p.EndCluster}
	if route.Start, err = in.end(p.Start); err != nil {
		return in, err
	}
	if route.End, err = in.end(p.End); err != nil {
		return in, err
	}
	in.Instance, err = gtsp.New(raw)
	if err == nil {
		in.Instance, err = in.WithRoute(route)
	}
	if err == nil && in.CheckStart() != nil {
		err = invalid("Start", gtsp.Subjects{}, "vehicles, hours and prizes need a Start, and take no StartCluster or EndCluster")
	}
	return in, err
}

// setTerms copies the lists that have an entry for each node, without those of junctions.
func (p Problem) setTerms(raw *gtsp.Problem, in instance, nodes int) error {
	raw.Fleet = gtsp.Fleet{Vehicles: p.Vehicles, Capacity: p.Capacity, MaxRoute: p.MaxRoute, Objective: p.Objective, Speed: p.Speed}
	raw.Prizes = slices.Clone(p.Prizes)
	for _, list := range []struct {
		field string
		from  []float64
		to    *[]float64
	}{
		{"StopCosts", p.StopCosts, &raw.NodeCosts}, {"Demands", p.Demands, &raw.Demands}, {"Service", p.Service, &raw.Service},
		{"Earliest", p.Earliest, &raw.Earliest}, {"Latest", p.Latest, &raw.Latest},
	} {
		switch {
		case len(list.from) == 0:
		case len(list.from) != nodes:
			return invalid(list.field, gtsp.Subjects{}, "there are %d nodes, but %s has a length of %d", nodes, list.field, len(list.from))
		case in.stops == nil:
			*list.to = slices.Clone(list.from)
		default:
			for _, stop := range in.stops {
				*list.to = append(*list.to, list.from[stop])
			}
		}
	}
	return nil
}

// setCosts copies the source of costs, since gtsp.New takes over what it is
// given, and returns the number of nodes.
func (p Problem) setCosts(raw *gtsp.Problem) (nodes int, err error) {
	sizes := []int{len(p.Points), len(p.Costs), len(p.Strokes), len(p.Links)}
	sizes = slices.DeleteFunc(sizes, func(size int) bool { return size == 0 })
	if len(sizes) != 1 {
		return 0, invalid("", gtsp.Subjects{}, "a Problem needs exactly one of Points, Costs, Strokes and Links")
	}
	switch {
	case len(p.Costs) > 0:
		raw.Matrix, err = matrixOf(p.Costs)
		return len(p.Costs), err
	case len(p.Links) > 0:
		for _, link := range p.Links {
			nodes = max(nodes, link.From, link.To)
		}
		if nodes >= limit.Links {
			return 0, invalid("Links", gtsp.Subjects{}, "the numbers in Links must be below %d", limit.Links)
		}
		raw.Network = &gtsp.Network{Places: nodes + 1, Links: slices.Clone(p.Links)}
		return nodes + 1, nil
	}
	raw.Metric = cmp.Or(p.Metric, Euclidean)
	for _, point := range p.Points {
		raw.Coordinates = append(raw.Coordinates, slices.Clone(point))
	}
	for _, s := range p.Strokes {
		raw.Strokes = append(raw.Strokes, gtsp.Stroke{From: gtsp.Point{X: s.X1, Y: s.Y1}, To: gtsp.Point{X: s.X2, Y: s.Y2}, OneWay: s.OneWay})
	}
	return sizes[0], nil
}

func matrixOf(costs [][]float64) (*gtsp.Matrix, error) {
	for from, row := range costs {
		if len(row) != len(costs) {
			return nil, invalid("Costs", gtsp.Subjects{Nodes: []int{from}}, "there are %d rows of Costs, but Costs[%d] has a length of %d", len(costs), from, len(row))
		}
	}
	matrix, err := gtsp.NewMatrix(len(costs))
	if err != nil {
		return nil, err
	}
	for from, row := range costs {
		for to, cost := range row {
			matrix.Set(from, to, cost)
		}
	}
	return matrix, nil
}

// nodes returns the solver's numbers for some of the Problem's nodes.
func (in instance) nodes(numbers ...int) ([]int, error) {
	nodes := slices.Clone(numbers)
	if in.stops == nil {
		return nodes, nil
	}
	for i, number := range numbers {
		node, isStop := slices.BinarySearch(in.stops, number)
		if !isStop {
			return nil, invalid("Clusters", gtsp.Subjects{Nodes: []int{number}}, "a tour cannot stop at %d, which no cluster lists", number)
		}
		nodes[i] = node
	}
	return nodes, nil
}

func (in instance) end(number *int) (*int, error) {
	if number == nil {
		return nil, nil
	}
	nodes, err := in.nodes(*number)
	if err != nil {
		return nil, err
	}
	return &nodes[0], nil
}

func (in instance) tour(numbers []int) (gtsp.Tour, error) {
	nodes, err := in.nodes(numbers...)
	if err != nil {
		return nil, err
	}
	return in.Orient(nodes, nil)
}

func (in instance) describe(found island.Result) Result {
	r := Result{
		Cost: found.Cost, Legs: in.Legs(found.Tour),
		StopReason: found.StopReason, Unsearched: found.Unsearched(), Iterations: found.Iterations,
	}
	for _, node := range found.Tour {
		number, reversed := in.StrokeOf(node)
		if in.stops != nil {
			number = in.stops[node]
		}
		r.Tour = append(r.Tour, number)
		if in.Layout().Strokes != nil {
			r.Reversed = append(r.Reversed, reversed)
		}
	}
	rest := r.Tour
	for _, trip := range in.Trips(found.Tour) {
		stops := len(trip.Stops)
		r.Routes = append(r.Routes, Route{Tour: rest[:stops:stops], Cost: trip.Cost, Load: trip.Loads[stops-1], Arrivals: trip.Arrivals, Finish: trip.Finish})
		rest = rest[stops:]
	}
	r.Skipped = in.Skipped(found.Tour)
	return r
}

// explain puts an error in the Problem's terms: its fields, and its numbers from 0.
func (in instance) explain(err error) error {
	if err == nil || errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded) {
		return err
	}
	err = reword.Error(err, func(m gtsp.Mention) gtsp.Mention {
		if m.Kind == "node" && m.Index >= 0 && m.Index < len(in.stops) {
			m.Index = in.stops[m.Index]
		}
		return reword.FromZero(m)
	})
	if fault, ok := errors.AsType[*InputError](err); ok {
		if field, differs := fieldsOfProblem[fault.Field]; differs {
			fault.Field = field
		}
	}
	return fmt.Errorf("myrmex: %w", err)
}

// fieldsOfProblem holds the fields of a gtsp.Problem that have another name here, or none.
var fieldsOfProblem = map[string]string{"Coordinates": "Points", "Matrix": "Costs", "Network": "Links", "NodeCosts": "StopCosts", "Fleet": "", "Terms": ""}
