package request

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	names "github.com/myrmex-gtsp/myrmex/internal/files/draft"
	"github.com/myrmex-gtsp/myrmex/internal/files/text"
	"github.com/myrmex-gtsp/myrmex/pkg/format"
)

// end is a node or a cluster that --start or --end can mean.
type end struct {
	node, cluster *int
	nodes         []int // those at which a tour could then start or end
	text.Reading
}

// findEnd reads the value of --start or --end: a node's number, an id or a
// cluster's name. It refuses one that fits in two ways, unless a prefix says which is meant.
func (f *Problem) findEnd(file *format.File, flag, value string) (node, cluster *int, err error) {
	kind, name, _ := strings.Cut(value, ":")
	if !slices.Contains([]string{"node", "id", "cluster"}, kind) {
		kind, name = "", value
	}
	in, nodes := file.Instance, file.Instance.Nodes()
	if strokes := in.Layout().Strokes; strokes != nil {
		nodes = len(strokes)
	}
	var ends []end
	add := func(prefix, means string, e end) {
		e.Means, e.Settle = means, fmt.Sprintf("%s %s:%s", flag, prefix, name)
		if (kind == "" || kind == prefix) && !slices.ContainsFunc(ends, func(other end) bool { return slices.Equal(other.nodes, e.nodes) }) {
			ends = append(ends, e)
		}
	}
	addCluster := func(c int) {
		members := slices.DeleteFunc(slices.Clone(in.Cluster(c)), func(node int) bool { return node >= nodes }) // a stroke counts once
		add("cluster", "any node of that cluster", end{cluster: &c, nodes: members})
	}
	named := f.named(file.NodeLabels, name)
	if len(named) == 1 {
		add("id", fmt.Sprintf("node %d, which has that id", named[0]+1), end{node: &named[0], nodes: named})
	}
	for _, c := range f.named(file.ClusterLabels, name) {
		addCluster(c)
	}
	if kind == "cluster" && file.ClusterLabels == nil && len(named) == 1 && in.Clusters() == nodes {
		addCluster(in.ClusterOf(named[0])) // each row is its own cluster
	}
	// 007 is a number only if it is no name.
	switch number, notNumber := strconv.Atoi(name); {
	case notNumber != nil || number < 1 || ends != nil && (kind != "" || name != strconv.Itoa(number)):
	case kind == "cluster" && number <= in.Clusters():
		addCluster(number - 1)
	case number <= nodes, kind == "node": // the instance checks the range
		add("node", "node number "+name, end{node: new(number - 1), nodes: []int{number - 1}})
	}
	switch {
	case len(named) > 1 && (kind == "" || kind == "id") && (len(ends) != 1 || !slices.Equal(ends[0].nodes, named)):
		return nil, nil, fmt.Errorf("several nodes have this id; give one as node:%d, or a cluster as cluster:NAME", named[0]+1)
	case len(ends) > 1:
		return nil, nil, text.Unclear("it fits in two ways", ends[0].Reading, ends[1].Reading)
	case len(ends) == 1:
		return ends[0].node, ends[0].cluster, nil
	case kind == "cluster":
		return nil, nil, fmt.Errorf("no cluster has this name or number; numbers run from 1 to %d", in.Clusters())
	case kind == "node" || file.NodeLabels == nil && file.ClusterLabels == nil:
		return nil, nil, fmt.Errorf("there is no such node; nodes run from 1 to %d", nodes)
	case file.ClusterLabels == nil:
		return nil, nil, fmt.Errorf("no node has this id or number; numbers run from 1 to %d", nodes)
	}
	return nil, nil, fmt.Errorf("no node has this id or number, and no cluster this name; numbers run from 1 to %d", nodes)
}

// named returns the positions of the labels that spell name.
func (f *Problem) named(labels []string, name string) (found []int) {
	loose := f.Options.IgnoreCase != nil && *f.Options.IgnoreCase
	key := names.NameKey(name, loose)
	for i, label := range labels {
		if names.NameKey(label, loose) == key {
			found = append(found, i)
		}
	}
	return found
}
