package tourfile

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/myrmex-gtsp/myrmex/internal/files/draft"
	"github.com/myrmex-gtsp/myrmex/internal/files/table"
	"github.com/myrmex-gtsp/myrmex/internal/files/text"
)

// matcher compares the names beside a tour's numbers with those of an instance.
type matcher struct {
	Named
	t       *Tour
	reading []string
	// The names that both have; nil otherwise.
	ids, clusters []string
	nodesByID     map[string][]int
	clusterIndex  *draft.Index
}

// match returns the nodes that the tour means, with each stroke drawn forwards. Where
// its names and numbers disagree, as after the instance's rows were sorted, the names count.
func (m *matcher) match() (nodes []int, err error) {
	t := m.t
	if err := m.checkLengths(); err != nil {
		return nil, err
	}
	switch zero, unclear := m.countsFromZero(); {
	case t.Nodes == nil && m.ids == nil:
		return nil, errors.New("the tour has only ids, and the instance has none")
	case unclear:
		return nil, errors.New("the tour's numbers fit both from 0, as the instance's do, and from 1: put the line id above them for the first, or node for the second")
	case zero:
		m.reading = append(m.reading, fromZero)
		return shifted(t.Nodes), nil
	case t.Nodes != nil && m.numbersAgree():
		return t.Nodes, nil
	}
	for stop := range t.Stops() {
		found := m.candidates(stop)
		if len(found) == 0 {
			return nil, fmt.Errorf("stop %d is %s, which the instance does not have", stop+1, m.describe(stop))
		} else if len(found) > 1 {
			return nil, fmt.Errorf("stop %d is %s, which fits several nodes, and the tour's numbers do not match the instance's rows", stop+1, m.describe(stop))
		}
		nodes = append(nodes, found[0])
	}
	if t.Nodes != nil && !slices.Equal(nodes, t.Nodes) {
		m.reading = append(m.reading, "the tour's numbers do not match the names beside them, as if the instance's rows had been moved, so the names are used")
	}
	return nodes, nil
}

func (m *matcher) checkLengths() error {
	for _, names := range [][]string{m.ids, m.clusters} {
		if names != nil && len(names) != m.t.Stops() {
			return fmt.Errorf("the tour has %d stops, but %d names for them", m.t.Stops(), len(names))
		}
	}
	return nil
}

func newMatcher(t *Tour, in Named) *matcher {
	m := &matcher{Named: in, t: t, reading: slices.Clone(t.Reading)}
	if in.NodeLabels != nil {
		m.ids = t.IDs
	}
	if in.ClusterLabels != nil {
		m.clusters = t.Clusters
	}
	return m
}

// plain undoes what writing a name into a table, and reading it again, may change.
func plain(name string) string { return norm.NFC.String(table.Trim(table.Uncell(table.Trim(name)))) }

// alike also allows for a spreadsheet that has turned 007 into 7.
func alike(label, written string) bool {
	label, written = plain(label), plain(written)
	_, err := strconv.Atoi(written)
	return label == written || err == nil && strings.TrimLeft(label, "0") == strings.TrimLeft(written, "0") && len(label) > len(written)
}

func (m *matcher) inCluster(node, stop int) bool {
	return m.clusters == nil || slices.ContainsFunc(m.ClustersOf(node), func(c int) bool { return alike(m.ClusterLabels[c], m.clusters[stop]) })
}

func (m *matcher) numbersAgree() bool {
	for stop, node := range m.t.Nodes {
		switch {
		case m.ids == nil && node >= m.Nodes(): // for the instance to refuse
		case m.ids == nil:
			if !m.inCluster(node, stop) {
				return false
			}
		case node >= len(m.NodeLabels) || !m.inCluster(node, stop):
			return false
		case plain(m.NodeLabels[node]) != plain(m.ids[stop]) && !slices.Contains(m.withID(stop), node):
			return false
		}
	}
	return true
}

// withID returns the nodes that have a stop's id, or else that id with zeros before it.
func (m *matcher) withID(stop int) []int {
	const padded = "\x00" // marks the keys without their zeros; no label has it
	if m.nodesByID == nil {
		m.nodesByID = map[string][]int{}
		for node, label := range m.NodeLabels {
			label = plain(label)
			m.nodesByID[label] = append(m.nodesByID[label], node)
			if number, err := strconv.Atoi(label); err == nil && label[0] == '0' {
				key := padded + strconv.Itoa(number)
				m.nodesByID[key] = append(m.nodesByID[key], node)
			}
		}
	}
	id := plain(m.ids[stop])
	if nodes := m.nodesByID[id]; nodes != nil {
		return nodes
	}
	return m.nodesByID[padded+id]
}

// candidates returns the nodes that a stop's names fit.
func (m *matcher) candidates(stop int) []int {
	if m.ids == nil {
		if m.clusterIndex == nil {
			m.clusterIndex = draft.NewIndex(m.ClusterLabels, m.Clusters(), false)
		}
		c := m.clusterIndex.Find(plain(m.clusters[stop]))
		if c < 0 {
			return nil
		}
		return slices.DeleteFunc(slices.Clone(m.Cluster(c)), func(node int) bool { _, reversed := m.StrokeOf(node); return reversed })
	}
	nodes := m.withID(stop)
	if len(nodes) > 1 {
		return slices.DeleteFunc(slices.Clone(nodes), func(node int) bool { return !m.inCluster(node, stop) })
	}
	return nodes
}

func (m *matcher) describe(stop int) string {
	switch {
	case m.ids == nil:
		return "in the cluster " + text.Quote(m.clusters[stop])
	case m.clusters == nil:
		return text.Quote(m.ids[stop])
	}
	return text.Quote(m.ids[stop]) + " in the cluster " + text.Quote(m.clusters[stop])
}
