package tourfile

import (
	"slices"
)

const fromZero = "the tour's numbers count from 0"

// tidy reads a tour that has a node 0, or that ends with its first stop again.
func tidy(t *Tour) {
	if slices.Contains(t.Nodes, -1) {
		t.Nodes, t.Counted = shifted(t.Nodes), true
		t.Reading = append(t.Reading, fromZero)
	}
	if t.Stops() > 1 && !t.Startless && endsAlike(t.Nodes) && endsAlike(t.IDs) && endsAlike(t.Clusters) {
		t.Nodes, t.IDs, t.Clusters, t.Reversed = withoutLast(t.Nodes), withoutLast(t.IDs), withoutLast(t.Clusters), withoutLast(t.Reversed)
		t.Open, t.LastLeg, t.Routes = new(false), nil, withoutLast(t.Routes)
		t.Reading = append(t.Reading, "the tour's last stop is the return to its first")
	}
}

func endsAlike[T comparable](list []T) bool { return len(list) == 0 || list[0] == list[len(list)-1] }

func withoutLast[T any](list []T) []T { return list[:max(0, len(list)-1)] }

func shifted(nodes []int) []int {
	nodes = slices.Clone(nodes)
	for i := range nodes {
		nodes[i]++
	}
	return nodes
}

// countsFromZero reports whether another program's bare numbers count from 0
// though none is 0. It is unclear if they fit both ways, and the instance counts from 0.
func (m *matcher) countsFromZero() (yes, unclear bool) {
	if m.t.Counted || m.ids != nil || m.clusters != nil || m.missed(shifted(m.t.Nodes)) > 0 {
		return false, false
	}
	missed := m.missed(m.t.Nodes)
	if len(m.NodeLabels) > 1 && m.NodeLabels[0] == "0" && m.NodeLabels[1] == "1" {
		return missed > 0, missed == 0
	}
	return missed > 1, false // a single wrong stop can fit by chance
}

// missed counts the clusters that the nodes leave out.
func (m *matcher) missed(nodes []int) int {
	var served []int
	for _, node := range nodes {
		if node < m.Nodes() {
			served = append(served, m.ClustersOf(node)...)
		}
	}
	slices.Sort(served)
	return m.Clusters() - len(slices.Compact(served))
}
