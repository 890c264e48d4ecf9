package gtsp

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/myrmex-gtsp/myrmex/internal/limit"
)

// Precedence says that a tour, read from its first stop, must visit the cluster
// Before earlier than the cluster After.
type Precedence struct{ Before, After int }

// ordered reports whether any cluster must come before another.
func (in *Instance) ordered() bool { return !in.successors.empty() }

// Precedence returns the Problem's pairs, sorted and without repeats.
func (in *Instance) Precedence() []Precedence {
	pairs := slices.Grow([]Precedence(nil), len(in.successors.entries))
	for c := range in.clusters {
		for _, after := range in.successors.of(c) {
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
			return outOfRange("Precedence", "cluster", in.Clusters(), "a precedence puts %v before %v, but ", numbered("cluster", p.Before), numbered("cluster", p.After))
		}
	}
	slices.SortFunc(pairs, func(a, b Precedence) int { return cmp.Or(a.Before-b.Before, a.After-b.After) })
	pairs = slices.Compact(pairs)
	if len(pairs) > limit.Precedences {
		return invalid("Precedence", "%d precedences are more than the limit of %d", len(pairs), limit.Precedences)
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
		if holders := in.holders.of(node); len(holders) > 1 && len(in.predecessors.of(c))+len(in.successors.of(c)) > 0 {
			return invalid("Clusters", "%v is in both %v and %v, but %v has a precedence, and such a cluster cannot overlap another",
				numbered("node", node), in.mentionCluster(holders[0]), in.mentionCluster(holders[max(1, slices.Index(holders, c))]), in.mentionCluster(c))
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
		waitsFor[c] = len(in.predecessors.of(c))
		if waitsFor[c] == 0 {
			ready = append(ready, c)
		}
	}
	for i := 0; i < len(ready); i++ {
		for _, after := range in.successors.of(ready[i]) {
			waitsFor[after]--
			if waitsFor[after] == 0 {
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
		before := in.predecessors.of(c)
		c = before[slices.IndexFunc(before, func(c int) bool { return waitsFor[c] > 0 })]
	}
	circle := walk[slices.Index(walk, c):]
	slices.Reverse(circle[1:])
	return circle
}

func (in *Instance) circleError(circle []int) error {
	first := in.mentionCluster(circle[0])
	if len(circle) == 1 {
		return orderError("%v must come before itself", first)
	}
	list, names := in.listClusters(circle, " before ")
	return orderError("the precedences run in a circle: "+list+" before %v", append(names, first)...)
}

// checkEndsKeepOrder refuses a start with a predecessor, and an end with a successor.
func (in *Instance) checkEndsKeepOrder() error {
	refuse := func(format string, c int, others []int) error {
		list, names := in.listClusters(others, " and ")
		return orderError(format+list, append([]any{in.mentionCluster(c)}, names...)...)
	}
	if c := in.clusterAt(in.start()); c >= 0 && len(in.predecessors.of(c)) > 0 {
		return refuse("the start is in %v, which must come after ", c, in.predecessors.of(c))
	}
	if c := in.clusterAt(in.end()); c >= 0 && len(in.successors.of(c)) > 0 {
		return refuse("the end is in %v, which must come before ", c, in.successors.of(c))
	}
	return nil
}

func orderError(format string, args ...any) error {
	err := impossible(format, args...)
	err.Order = true
	return err
}

// listClusters returns a piece of a format, and its arguments.
func (in *Instance) listClusters(clusters []int, separator string) (format string, names []any) {
	const mostNamed = 20
	for _, c := range clusters[:min(len(clusters), mostNamed)] {
		names = append(names, in.mentionCluster(c))
	}
	if more := len(clusters) - len(names); more > 0 {
		names = append(names, fmt.Sprintf("%d more", more))
	}
	return "%v" + strings.Repeat(separator+"%v", len(names)-1), names
}

// checkOrder verifies the precedences on a tour that visits every cluster.
func (in *Instance) checkOrder(t Tour) error {
	if !in.ordered() {
		return nil
	}
	visited := make([]bool, in.Clusters())
	for _, node := range t {
		c := in.ClusterOf(node)
		for _, before := range in.predecessors.of(c) {
			if !visited[before] {
				return invalid("Tour", "the tour breaks a precedence: %v must come before %v, which it visits at %v",
					in.mentionCluster(before), in.mentionCluster(c), in.mentionNode(node))
			}
		}
		visited[c] = true
	}
	return nil
}
