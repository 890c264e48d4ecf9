package gtsp

import (
	"cmp"
	"slices"
)

// Trip is one route of a Tour, in the user's units. Each list has an entry for each stop.
type Trip struct {
	// Stops begins with the start. It ends with the Route's End, if there is one.
	Stops Tour
	Cost  float64
	// Legs holds each stop's own cost with that of going on, if the route does.
	Legs []float64
	// Loads holds the demand so far, and Arrivals when service begins, after any waiting.
	Loads, Arrivals []float64
	// Finish is when the vehicle is back, or is done at the last stop of a path.
	Finish float64
}

// CheckStart returns an *InputError if the instance has Routing, but no one node at
// which routes begin, or if they are to end anywhere in a cluster.
func (in *Instance) CheckStart() error {
	switch {
	case in.routing == nil:
	case in.route.StartCluster != nil || in.route.EndCluster != nil:
		return invalid("Route", "with %s, --start and --end must each name one node, not a cluster of several", in.terms.feature())
	case in.route.Start == nil:
		return invalid("Route", "with %s, routes need a node to leave from: name it with --start", in.terms.feature())
	}
	return nil
}

// Split returns a valid tour's routes, as parts of it. Without Routing it is its one route.
func (in *Instance) Split(t Tour) (routes []Tour) {
	first := 0
	for i := 1; i <= len(t); i++ {
		if i == len(t) || in.routing != nil && t[i] == t[0] {
			routes, first = append(routes, t[first:i:i]), i
		}
	}
	return routes
}

// Skipped returns the clusters that a valid tour leaves out.
func (in *Instance) Skipped(t Tour) (clusters []int) {
	if in.routing == nil {
		return nil
	}
	served := make([]bool, in.Clusters())
	for _, node := range t {
		served[in.ClusterOf(node)] = true
	}
	for c := range served {
		if !served[c] {
			clusters = append(clusters, c)
		}
	}
	return clusters
}

// Trips describes the routes of a tour that has passed Cost, or returns nil without Routing.
func (in *Instance) Trips(t Tour) (trips []Trip) {
	r := in.routing
	if r == nil {
		return nil
	}
	for _, stops := range in.Split(t) {
		trip, weight := Trip{Stops: stops}, int64(0)
		end := in.drive(stops, func(v vehicle) {
			trip.Loads, trip.Arrivals = append(trip.Loads, r.load(v.load)), append(trip.Arrivals, r.time(v.clock))
			if len(trip.Loads) > 1 {
				trip.Legs, weight = append(trip.Legs, in.cost(v.weight-weight)), v.weight
			}
		}, func(string, ...any) {})
		trip.Legs, trip.Cost, trip.Finish = append(trip.Legs, in.cost(end.weight-weight)), in.cost(end.weight), r.time(end.clock)
		trips = append(trips, trip)
	}
	return trips
}

// vehicle is the state of a route at one of its stops.
type vehicle struct{ weight, load, clock int64 }

// drive follows a route, and calls arrive as service begins at each stop. It calls
// breach for each constraint that breaks, with words that read on from "the route".
func (in *Instance) drive(stops Tour, arrive func(vehicle), breach func(format string, args ...any)) vehicle {
	r := in.routing
	v := vehicle{clock: r.Stops[stops[0]].Departure()}
	travel := func(from, to int) {
		if w := in.Weight(from, to); w == Forbidden {
			breach("uses the forbidden arc from %v to %v", in.mentionNode(from), in.mentionNode(to))
		} else {
			v.weight, v.clock = v.weight+w, v.clock+w*r.Ticks
		}
		if latest := r.Stops[to].Latest; v.clock > latest {
			breach("reaches %v at %s, after its latest time of %s", in.mentionNode(to), plain(r.time(v.clock)), plain(r.time(latest)))
			v.clock = latest // so that later stops are not blamed
		}
	}
	for i, node := range stops {
		if i > 0 {
			travel(stops[i-1], node)
		}
		stop := r.Stops[node]
		v.load, v.clock = v.load+stop.Demand, max(v.clock, stop.Earliest)
		if v.load > r.Capacity {
			breach("has a load of %s at %v, over the capacity of %s", plain(r.load(v.load)), in.mentionNode(node), plain(in.terms.Capacity))
		}
		arrive(v)
		v.weight, v.clock = v.weight+stop.Weight, v.clock+stop.Service
	}
	if in.returns(stops) {
		travel(stops[len(stops)-1], stops[0])
	}
	if v.weight > r.MaxWeight {
		breach("costs %s, over the limit of %s", plain(in.cost(v.weight)), plain(in.terms.MaxRoute))
	}
	return v
}

// scoreRoutes is Score under Routing. It also returns the first breach, if there is one.
func (in *Instance) scoreRoutes(t Tour) (score Score, first, err error) {
	if err := in.checkRoutes(t); err != nil {
		return Score{}, nil, err
	}
	breach := func(format string, args ...any) {
		if score.Forbidden == 0 {
			first = invalid("Tour", format, args...)
		}
		score.Forbidden++
	}
	var total, longest int64
	for i, stops := range in.Split(t) {
		end := in.drive(stops, func(vehicle) {}, func(format string, args ...any) { breach("route %d "+format, append([]any{i + 1}, args...)...) })
		total += end.weight
		if i == 0 || end.weight > longest {
			longest = end.weight
		}
	}
	score.Weight = total
	if in.routing.Longest {
		score.Weight, score.Tie = longest, total
	}
	for _, c := range in.Skipped(t) {
		if prize := in.routing.Prizes[c]; prize == Forbidden {
			breach("no route serves %v", in.mentionCluster(c))
		} else {
			score.Weight += prize
		}
	}
	return score, first, nil
}

// checkRoutes verifies that t is a list of routes, and that it serves no cluster twice.
func (in *Instance) checkRoutes(t Tour) error {
	if err := cmp.Or(in.CheckStart(), in.checkNodesExist(t)); err != nil {
		return err
	}
	start, end := *in.route.Start, in.route.End
	if len(t) == 0 || t[0] != start {
		return invalid("Tour", "the first route does not begin at the start, %v", in.mentionNode(start))
	}
	routes, served := in.Split(t), make([]bool, in.Clusters())
	if most := max(1, in.routing.Vehicles); len(routes) > most {
		return invalid("Tour", "there are %d routes, but the most allowed is %d", len(routes), most)
	}
	served[in.ClusterOf(start)] = true
	for i, stops := range routes {
		between := stops[1:]
		if last := stops[len(stops)-1]; end != nil && last != *end {
			return invalid("Tour", "route %d ends at %v, not at %v", i+1, in.mentionNode(last), in.mentionNode(*end))
		} else if end != nil {
			between, served[in.ClusterOf(last)] = between[:len(between)-1], true
		}
		if len(between) == 0 && len(routes) > 1 {
			return invalid("Tour", "route %d has no stops", i+1)
		}
		for _, node := range between {
			c := in.ClusterOf(node)
			if served[c] {
				return invalid("Tour", "route %d visits %v a second time, at %v", i+1, in.mentionCluster(c), in.mentionNode(node))
			}
			served[c] = true
		}
	}
	return nil
}

// canonicalRoutes sorts the routes by their first stops. One that may as well run
// backwards begins at the lower of its two ends.
func (in *Instance) canonicalRoutes(t Tour) Tour {
	routes := in.Split(slices.Clone(t))
	for _, stops := range routes {
		if !in.weights.asymmetric && !in.routing.Timed && in.returns(stops) && stops[len(stops)-1] < stops[1] {
			slices.Reverse(stops[1:])
		}
	}
	slices.SortFunc(routes, slices.Compare)
	return slices.Concat(routes...)
}
