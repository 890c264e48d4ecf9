package gtsp

// Route says what shape a tour has. The zero value is a closed tour through
// any nodes.
type Route struct {
	// Open leaves out the return leg.
	Open bool
	// Start, if set, is the node at which the tour begins. A stroke may be
	// drawn either way, here and as End.
	Start *int
	// End, if set, is the node at which it ends. It implies Open, unless it
	// equals Start, which is a closed tour.
	End *int
	// StartCluster and EndCluster stand in place of Start and End where any
	// node of a cluster will do. A tour that ends in the cluster of its start
	// is closed.
	StartCluster, EndCluster *int
}

// Route returns the shape of the instance's tours.
func (in *Instance) Route() Route { return in.route }

// WithRoute returns an instance with the same costs and tours of shape r. If
// an end of r contradicts the precedences or the fixed edges, the error is an *InfeasibleError.
func (in *Instance) WithRoute(r Route) (*Instance, error) {
	start, err := in.terminal("start", r.Start, r.StartCluster)
	if err != nil {
		return nil, err
	}
	end, err := in.terminal("end", r.End, r.EndCluster)
	if err != nil {
		return nil, err
	}
	switch {
	case end.free():
	case in.within(start, end):
		r.Open, end = false, terminal{}
	case in.within(end, start):
		r.Open, start, end = false, end, terminal{}
	case in.clusterAt(start) == in.clusterAt(end) && !in.overlaps():
		return nil, invalid("Route", "start %v and end %v are both in %v, and a tour visits only one node of it",
			in.mentionNode(*start.node), in.mentionNode(*end.node), in.mentionCluster(in.clusterAt(end)))
	default:
		r.Open = true
	}
	routed := *in
	routed.route = Route{Open: r.Open, Start: start.node, End: end.node, StartCluster: start.cluster, EndCluster: end.cluster}
	if err := routed.checkEndsKeepOrder(); err != nil {
		return nil, err
	}
	if err := routed.checkEndsKeepFixedEdges(); err != nil {
		return nil, err
	}
	routed.summarize()
	return &routed, nil
}

// terminal is one end of a route: a node, a cluster, or neither.
type terminal struct{ node, cluster *int }

func (t terminal) free() bool { return t.node == nil && t.cluster == nil }

func (in *Instance) start() terminal { return terminal{in.route.Start, in.route.StartCluster} }
func (in *Instance) end() terminal   { return terminal{in.route.End, in.route.EndCluster} }

// terminal checks and copies one end of a Route. A cluster of one node becomes that node.
func (in *Instance) terminal(role string, node, cluster *int) (terminal, error) {
	switch {
	case node != nil && cluster != nil:
		return terminal{}, invalid("Route", "give either a node or a cluster as the %s, not both", role)
	case node != nil && (*node < 0 || *node >= in.Nodes()):
		return terminal{}, outOfRange("Route", "node", in.Nodes(), "%s %v does not exist: ", role, numbered("node", *node))
	case node != nil:
		forwards, _ := in.StrokeOf(*node)
		return terminal{node: &forwards}, nil
	case cluster == nil:
		return terminal{}, nil
	case *cluster < 0 || *cluster >= in.Clusters():
		return terminal{}, outOfRange("Route", "cluster", in.Clusters(), "%s %v does not exist: ", role, numbered("cluster", *cluster))
	case len(in.clusters[*cluster]) == 1:
		return terminal{node: new(in.clusters[*cluster][0])}, nil
	}
	return terminal{cluster: new(*cluster)}, nil
}

// within reports whether both ends are fixed, and inner is outer or a node of it.
func (in *Instance) within(inner, outer terminal) bool {
	if inner.node != nil {
		return !outer.free() && in.admits(outer, *inner.node)
	}
	return inner.cluster != nil && outer.cluster != nil && *inner.cluster == *outer.cluster
}

func (in *Instance) admits(t terminal, node int) bool {
	if t.node != nil {
		return node == *t.node || node == in.twin(*t.node)
	}
	return t.cluster == nil || in.holds(*t.cluster, node)
}

func (in *Instance) clusterAt(t terminal) int {
	switch {
	case t.node != nil:
		return in.ClusterOf(*t.node)
	case t.cluster != nil:
		return *t.cluster
	}
	return -1
}

func (in *Instance) mentionTerminal(t terminal) Mention {
	if t.node != nil {
		return in.mentionNode(*t.node)
	}
	return in.mentionCluster(*t.cluster)
}

// Choices returns the nodes that a tour may pick from cluster c: all of them,
// or only the one that the route or a fixed edge names. Where clusters overlap, a
// tour may pick several, so it returns all. The caller must not change them.
func (in *Instance) Choices(c int) []int {
	if stop := in.fixed.stopIn(c); stop != nil {
		return []int{stop.node}
	}
	switch s := &in.summary; {
	case s.Overlaps:
	case c == s.StartCluster && in.route.Start != nil:
		return s.Starts
	case c == s.EndCluster && in.route.End != nil:
		return s.Ends
	}
	return in.clusters[c]
}
