package gtsp

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// MaxPrecedences is the largest number of different pairs in Problem.Precedence.
const MaxPrecedences = 20_000_000

// Precedence says that a tour, read from its first stop, must visit the cluster
// Before earlier than the cluster After.
type Precedence struct{ Before, After int }

// Ordered reports whether any cluster must come before another.
func (in *Instance) Ordered() bool { return !in.successors.empty() }

// Predecessors returns the clusters that the Problem puts directly before c,
// in rising order. The caller must not change them.
func (in *Instance) Predecessors(c int) []int { return in.predecessors.of(c) }

// Successors is Predecessors for the clusters that must come after c.
func (in *Instance) Successors(c int) []int { return in.successors.of(c) }

// Precedence returns the Problem's pairs, sorted and without repeats.
func (in *Instance) Precedence() []Precedence {
	var pairs []Precedence
	for c := range in.clusters {
		for _, after := range in.Successors(c) {
			pairs = append(pairs, Precedence{c, after})
		}
	}
	return pairs
}

func (in *Instance) adoptPrecedence(pairs []Precedence) error {
	if len(pairs) == 0 {
		return nil
	}
	for _, p := range pairs {
		if min(p.Before, p.After) < 0 || max(p.Before, p.After) >= in.Clusters() {
			return fmt.Errorf("a precedence puts cluster %d before cluster %d, but clusters run from 1 to %d", p.Before+1, p.After+1, in.Clusters())
		}
	}
	slices.SortFunc(pairs, func(a, b Precedence) int { return cmp.Or(a.Before-b.Before, a.After-b.After) })
	if pairs = slices.Compact(pairs); len(pairs) > MaxPrecedences {
		return fmt.Errorf("%d precedences are more than the limit of %d", len(pairs), MaxPrecedences)
	}
	listBy := func(split func(Precedence) (index, entry int)) lists {
		return gather(in.Clusters(), func(yield func(int, int) bool) {
			for _, p := range pairs {
				if !yield(split(p)) {
					return
				}
			}
		})
	}
	in.successors = listBy(func(p Precedence) (int, int) { return p.Before, p.After })
	in.predecessors = listBy(func(p Precedence) (int, int) { return p.After, p.Before })
	if circle := in.findCircle(); circle != nil {
		return in.circleError(circle)
	}
	return in.checkOrderedAreUnshared()
}

// checkOrderedAreUnshared refuses precedence for a cluster that shares a node,
// since a tour may visit such a cluster both before and after another.
func (in *Instance) checkOrderedAreUnshared() error {
	for node, c := range in.memberships {
		if holders := in.holders.of(node); len(holders) > 1 && len(in.Predecessors(c))+len(in.Successors(c)) > 0 {
			return &ClusterError{c, fmt.Sprintf("node %d is in both %s and %s, but %s has a precedence, and such a cluster cannot overlap another",
				node+1, in.ClusterName(holders[0]), in.ClusterName(holders[max(1, slices.Index(holders, c))]), in.ClusterName(c))}
		}
	}
	return nil
}

// findCircle returns clusters that must each come before the next, and the last
// before the first, or nil if there are none.
func (in *Instance) findCircle() []int {
	waitsFor := make([]int, in.Clusters())
	var ready []int
	for c := range waitsFor {
		if waitsFor[c] = len(in.Predecessors(c)); waitsFor[c] == 0 {
			ready = append(ready, c)
		}
	}
	for i := 0; i < len(ready); i++ {
		for _, after := range in.Successors(ready[i]) {
			if waitsFor[after]--; waitsFor[after] == 0 {
				ready = append(ready, after)
			}
		}
	}
	if len(ready) == in.Clusters() {
		return nil
	}
	// Every cluster that still waits has a predecessor that does, so a walk back must meet itself.
	var walk []int
	walked := make([]bool, in.Clusters())
	c := slices.IndexFunc(waitsFor, func(count int) bool { return count > 0 })
	for !walked[c] {
		walk, walked[c] = append(walk, c), true
		before := in.Predecessors(c)
		c = before[slices.IndexFunc(before, func(c int) bool { return waitsFor[c] > 0 })]
	}
	circle := walk[slices.Index(walk, c):]
	slices.Reverse(circle[1:])
	return circle
}

func (in *Instance) circleError(circle []int) error {
	if len(circle) == 1 {
		return orderError("%s must come before itself", in.ClusterName(circle[0]))
	}
	return orderError("the precedences run in a circle: %s before %s", in.listClusters(circle, " before "), in.ClusterName(circle[0]))
}

// checkEndsKeepOrder refuses a start with a predecessor, and an end with a successor.
func (in *Instance) checkEndsKeepOrder() error {
	if c := in.StartCluster(); c >= 0 && len(in.Predecessors(c)) > 0 {
		return orderError("the start is in %s, which must come after %s", in.ClusterName(c), in.listClusters(in.Predecessors(c), " and "))
	}
	if c := in.EndCluster(); c >= 0 && len(in.Successors(c)) > 0 {
		return orderError("the end is in %s, which must come before %s", in.ClusterName(c), in.listClusters(in.Successors(c), " and "))
	}
	return nil
}

func orderError(format string, args ...any) error {
	return &InfeasibleError{Proved: true, Order: true, Cause: fmt.Sprintf(format, args...)}
}

func (in *Instance) listClusters(clusters []int, separator string) string {
	const mostNamed = 20
	var names []string
	for _, c := range clusters[:min(len(clusters), mostNamed)] {
		names = append(names, in.ClusterName(c))
	}
	if more := len(clusters) - len(names); more > 0 {
		names = append(names, fmt.Sprintf("%d more", more))
	}
	return strings.Join(names, separator)
}

// checkOrder verifies the precedences on a tour that visits every cluster.
func (in *Instance) checkOrder(t Tour) error {
	if !in.Ordered() {
		return nil
	}
	visited := make([]bool, in.Clusters())
	for _, node := range t {
		c := in.ClusterOf(node)
		for _, before := range in.Predecessors(c) {
			if !visited[before] {
				return fmt.Errorf("the tour breaks a precedence: %s must come before %s, which it visits at %s",
					in.ClusterName(before), in.ClusterName(c), in.nodeName(node))
			}
		}
		visited[c] = true
	}
	return nil
}
