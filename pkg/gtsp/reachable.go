package gtsp

import "slices"

// maxReachLookUps bounds the search for a proof on a large map.
const maxReachLookUps = 30_000_000

// CheckReachable looks for a quick proof that no tour avoids the forbidden
// arcs: a cluster that cannot be entered or left, or one cut off from another.
// Under Routing, it looks for a cluster that no vehicle can serve, and the instance
// must have passed CheckStart. Any error is an *InfeasibleError.
func (in *Instance) CheckReachable() error {
	if in.routing != nil {
		return in.checkServable()
	}
	if !in.weights.forbids || in.Clusters() < 2 || in.overlaps() {
		return nil
	}
	r := reach{Instance: in, lookUps: maxReachLookUps}
	if in.matrix != nil {
		r.lookUps += 4 * in.Nodes() * in.Nodes() // as cheap as reading the matrix was
	}
	for _, find := range []func() error{r.deadEnd, r.cutOff} {
		if err := find(); err != nil && r.lookUps > 0 {
			return err
		}
	}
	return nil
}

type reach struct {
	*Instance
	lookUps int // left; nothing found after they run out is a proof
}

func (r *reach) arc(from, to int) bool {
	for _, a := range r.Choices(from) {
		for _, b := range r.Choices(to) {
			r.lookUps--
			if r.lookUps <= 0 || r.Weight(a, b) != Forbidden {
				return true
			}
		}
	}
	return false
}

func (r *reach) reversedArc(from, to int) bool { return r.arc(to, from) }

func (r *reach) deadEnd() error {
	route := r.Route()
	for _, side := range []struct {
		verb string
		arc  func(from, to int) bool
		end  int
	}{{"enters", r.reversedArc, r.clusterAt(r.start())}, {"leaves", r.arc, r.clusterAt(r.end())}} {
		// One cluster at this end of a path needs no such arc.
		spared := -1
		for c := range r.Clusters() {
			switch {
			case r.hasArc(c, side.arc):
			case route.Open && side.end == c:
			case route.Open && side.end < 0 && spared < 0:
				spared = c
			case spared >= 0:
				return impossible("no allowed arc %s %v or %v", side.verb, r.mentionCluster(spared), r.mentionCluster(c))
			default:
				return impossible("no allowed arc %s %v", side.verb, r.mentionCluster(c))
			}
		}
	}
	return nil
}

func (r *reach) hasArc(c int, arc func(from, to int) bool) bool {
	for step := 1; step < r.Clusters(); step++ {
		if arc(c, (c+step)%r.Clusters()) {
			return true
		}
	}
	return false
}

// cutOff follows nodes and not clusters, since a cluster with a node on each
// side of a gap is no way across it.
func (r *reach) cutOff() error {
	route, origin := r.Route(), r.clusterAt(r.start())
	forwards := func(a, b int) bool {
		r.lookUps--
		return r.lookUps <= 0 || r.ClusterOf(a) != r.ClusterOf(b) && r.Weight(a, b) != Forbidden
	}
	backwards := func(a, b int) bool { return forwards(b, a) }
	arc := forwards
	if origin < 0 {
		origin = r.smallestCluster()
		if route.Open {
			arc = func(a, b int) bool { return forwards(a, b) || backwards(a, b) }
		}
	}
	const cause = "%v cannot be reached from %v"
	if c := r.unreached(origin, arc); c >= 0 {
		return impossible(cause, r.mentionCluster(c), r.mentionCluster(origin))
	}
	if !route.Open && r.weights.asymmetric {
		if c := r.unreached(origin, backwards); c >= 0 {
			return impossible(cause, r.mentionCluster(origin), r.mentionCluster(c))
		}
	}
	return nil
}

func (r *reach) smallestCluster() (smallest int) {
	for c := range r.Clusters() {
		if len(r.Choices(c)) < len(r.Choices(smallest)) {
			smallest = c
		}
	}
	return smallest
}

// unreached returns a cluster that no chain of arcs from origin gets to, or -1.
func (r *reach) unreached(origin int, arc func(from, to int) bool) int {
	// nodes[:reached] are reached, and nodes[:done] have been left.
	nodes := slices.Clone(r.Choices(origin))
	reached := len(nodes)
	for c := range r.Clusters() {
		if c != origin {
			nodes = append(nodes, r.Choices(c)...)
		}
	}
	for done := 0; done < reached; done++ {
		for i := reached; i < len(nodes); i++ {
			if arc(nodes[done], nodes[i]) {
				nodes[reached], nodes[i] = nodes[i], nodes[reached]
				reached++
			}
		}
	}
	served := make([]bool, r.Clusters())
	for _, node := range nodes[:reached] {
		served[r.ClusterOf(node)] = true
	}
	return slices.Index(served, false)
}
