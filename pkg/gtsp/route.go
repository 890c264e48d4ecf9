package gtsp

import "fmt"

// Route says what shape a tour has. The zero value is a closed tour through
// any nodes.
type Route struct {
	// Open leaves out the return leg.
	Open bool
	// Start, if set, is the node at which the tour begins.
	Start *int
	// End, if set, is the node at which it ends. It implies Open, unless it
	// equals Start, which is a closed tour.
	End *int
}

// Route returns the shape of the instance's tours.
func (in *Instance) Route() Route { return in.route }

// WithRoute returns an instance with the same costs and tours of shape r.
func (in *Instance) WithRoute(r Route) (*Instance, error) {
	var err error
	if r.Start, err = in.ownNode("start", r.Start); err != nil {
		return nil, err
	}
	if r.End, err = in.ownNode("end", r.End); err != nil {
		return nil, err
	}
	switch {
	case r.End == nil:
	case r.Start == nil || in.ClusterOf(*r.Start) != in.ClusterOf(*r.End):
		r.Open = true
	case *r.Start == *r.End:
		r.Open, r.End = false, nil
	default:
		return nil, fmt.Errorf("start node %d and end node %d are both in cluster %d, and a tour visits only one node of it",
			*r.Start+1, *r.End+1, in.ClusterOf(*r.End)+1)
	}
	routed := *in
	routed.route = r
	return &routed, nil
}

func (in *Instance) ownNode(role string, node *int) (*int, error) {
	if node == nil {
		return nil, nil
	}
	if *node < 0 || *node >= in.Nodes() {
		return nil, fmt.Errorf("%s node %d does not exist: nodes run from 1 to %d", role, *node+1, in.Nodes())
	}
	return new(*node), nil
}

// Choices returns the nodes that a tour may pick from cluster c: all of them,
// or only the route's start or end. The caller must not change them.
func (in *Instance) Choices(c int) []int {
	for _, fixed := range [...]*int{in.route.Start, in.route.End} {
		if fixed != nil && in.ClusterOf(*fixed) == c {
			return []int{*fixed}
		}
	}
	return in.clusters[c]
}
