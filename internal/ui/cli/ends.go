package cli

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/myrmex-gtsp/myrmex/pkg/format"
)

const (
	idPrefix      = "id:"
	clusterPrefix = "cluster:"
)

// findEnd reads the value of --start or --end: as a node's number if there is
// such a node, else as an id, else as a cluster's name. A prefix asks for one of the last two.
func findEnd(file *format.File, flag, text string) (node, cluster *int, err error) {
	id, nodes := text, file.Instance.Nodes()
	if strokes := file.Instance.Strokes(); strokes != nil {
		nodes = len(strokes)
	}
	if indexOf(file.NodeLabels, text) < 0 {
		if name, asked := strings.CutPrefix(text, clusterPrefix); asked && indexOf(file.ClusterLabels, text) < 0 {
			cluster, err = findCluster(file, name)
			return nil, cluster, err
		}
		id = strings.TrimPrefix(text, idPrefix)
	}
	named := indexOf(file.NodeLabels, id)
	paddedID := text[0] == '0' && named >= 0
	if number, err := strconv.Atoi(text); err == nil && number >= 1 && number <= nodes && !paddedID {
		if named >= 0 && named != number-1 {
			file.Warnings = append(file.Warnings, fmt.Sprintf(
				"%[1]s %[2]s means node number %[2]s; for node %[3]d, whose id is %[2]s, write %[1]s id:%[2]s", flag, text, named+1))
		} else if c := indexOf(file.ClusterLabels, text); text[0] == '0' && c >= 0 {
			file.Warnings = append(file.Warnings, fmt.Sprintf(
				"%[1]s %[2]s means node number %[3]d; for the cluster %[2]s, write %[1]s cluster:%[2]s", flag, text, number))
		}
		return new(number - 1), nil, nil
	}
	switch c := indexOf(file.ClusterLabels, text); {
	case named >= 0 && indexOf(file.NodeLabels[named+1:], id) >= 0:
		return nil, nil, fmt.Errorf("several nodes have this id; give a node's number, such as %d, or a cluster as cluster:NAME", named+1)
	case named >= 0:
		return &named, nil, nil
	case c >= 0:
		return nil, &c, nil
	case file.NodeLabels == nil && file.ClusterLabels == nil:
		return nil, nil, fmt.Errorf("there is no such node; nodes run from 1 to %d", nodes)
	case file.ClusterLabels == nil:
		return nil, nil, fmt.Errorf("no node has this id or number; numbers run from 1 to %d", nodes)
	}
	return nil, nil, fmt.Errorf("no node has this id or number, and no cluster this name; numbers run from 1 to %d", nodes)
}

// findCluster goes by name, and else by number from 1.
func findCluster(file *format.File, name string) (*int, error) {
	in := file.Instance
	if c := indexOf(file.ClusterLabels, name); c >= 0 {
		return &c, nil
	}
	if node := indexOf(file.NodeLabels, name); file.ClusterLabels == nil && node >= 0 && in.Clusters() == len(file.NodeLabels) {
		return new(in.ClusterOf(node)), nil // each row is its own cluster
	}
	if number, err := strconv.Atoi(name); err == nil && number >= 1 && number <= in.Clusters() {
		return new(number - 1), nil
	}
	return nil, fmt.Errorf("no cluster has this name or number; numbers run from 1 to %d", in.Clusters())
}

// indexOf finds a name whether its accents are typed as one code point or as two.
func indexOf(labels []string, name string) int {
	if at := slices.Index(labels, name); at >= 0 {
		return at
	}
	name = norm.NFC.String(name)
	return slices.IndexFunc(labels, func(label string) bool { return norm.NFC.String(label) == name })
}
