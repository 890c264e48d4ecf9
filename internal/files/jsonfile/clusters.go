package jsonfile

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/myrmex-gtsp/myrmex/internal/files/draft"
	"github.com/myrmex-gtsp/myrmex/internal/files/shape"
	"github.com/myrmex-gtsp/myrmex/internal/files/text"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// reference is a node or a cluster as a file names it. Whether by number or by
// label is known only once all labels are.
type reference struct {
	number int     // 0 unless it spells a whole number from 1
	text   *string // nil if it is just the digits of number
}

func (j scanner) reference() (reference, error) {
	j.Values++
	label, err := j.label()
	v, length, _ := text.PlainNumber([]byte(label))
	number, whole := text.Whole(v)
	switch {
	case length < len(label) || !whole || number < 1:
		return reference{text: new(label)}, err
	case label == strconv.Itoa(number):
		return reference{number: number}, err
	}
	return reference{number, new(label)}, err
}

func (f reference) String() string {
	if f.text == nil {
		return strconv.Itoa(f.number)
	}
	return *f.text
}

func (f reference) within(size int) bool { return f.number >= 1 && f.number <= size }

// clusterLists is what "clusters" says.
type clusterLists struct {
	members     [][]reference
	names       []string
	lines       []int
	memberships int
}

// readClusters reads lists of nodes, in an array or by name in an object.
func (r *reader) readClusters() error {
	c := &r.clusters
	readCluster := func() error {
		if len(c.members) == gtsp.MaxNodes {
			return r.Errorf(r.Line, "there are more clusters than the limit of %d", gtsp.MaxNodes)
		}
		c.lines = append(c.lines, r.Line)
		var members []reference
		err := r.array(func() error {
			if c.memberships++; c.memberships > gtsp.MaxMemberships {
				return r.Errorf(r.Line, "the clusters' sizes add up to more than the limit of %d", gtsp.MaxMemberships)
			}
			member, err := r.reference()
			members = draft.Push(members, member, 0)
			return err
		})
		if c.members = append(c.members, members); err == nil && members == nil {
			return r.Errorf(r.Line, "cluster %d is empty", len(c.members))
		}
		return err
	}
	if r.ClustersLine = r.Line; !r.at('{') {
		return r.array(readCluster)
	}
	seen := map[string]bool{}
	return r.object(func(name string) error {
		if seen[name] {
			return r.Errorf(r.Line, "the cluster %s appears twice", text.Quote(name))
		}
		seen[name], c.names = true, append(c.names, name)
		return readCluster()
	})
}

func (r *reader) settleClusters() error {
	grouped := r.Clusters != nil && !r.Ungrouped
	switch {
	case grouped && r.ClustersLine > 0:
		return r.Errorf(r.ClustersLine, `give either "clusters" or a "cluster" in each point`)
	case r.ClustersLine > 0:
		return r.adoptClusters()
	case !grouped:
		if r.options.Part == shape.Whole && r.lines["points"]+r.lines["matrix"] > 0 {
			r.Warnf(0, `there are no "clusters", so every node is its own`)
		}
		r.NodesAsClusters(r.Nodes())
	}
	return nil
}

func (r *reader) adoptClusters() error {
	c := &r.clusters
	var labels *draft.Index
	if r.listsLabels() {
		labels = draft.NewIndex(r.NodeLabels, r.Nodes())
	}
	r.Clusters, r.ClusterLabels, r.ClusterLines, r.Ungrouped = make([][]int, len(c.members)), c.names, c.lines, false
	for i, members := range c.members {
		r.Clusters[i] = make([]int, len(members))
		for k, member := range members {
			node, err := member.number-1, error(nil)
			if labels != nil {
				node, err = labels.Find(member.String())
			}
			switch {
			case errors.Is(err, draft.ErrSeveral):
				return r.Errorf(c.lines[i], "several nodes have the label %s: list the nodes by number", text.Quote(member.String()))
			case err != nil:
				return r.Errorf(c.lines[i], "no node has the label %s: list only labels, or only numbers from 1 to %d", text.Quote(r.likeliestTypo(labels, member)), r.Nodes())
			case node < 0:
				return r.Errorf(c.lines[i], "%s is not a node: nodes are whole numbers from 1, as there are no labels", strings.Trim(text.Quote(member.String()), `"`))
			}
			r.Clusters[i][k] = node
		}
	}
	return nil
}

// listsLabels reports whether "clusters" has an entry that is no node's number,
// or one such as "007" that spells a label.
func (r *reader) listsLabels() bool {
	if r.NodeLabels == nil {
		return false
	}
	nodes, padded := r.Nodes(), ""
	for _, members := range r.clusters.members {
		for _, member := range members {
			if !member.within(nodes) {
				return true
			} else if member.text != nil && strings.HasPrefix(*member.text, "0") {
				padded = *member.text
			}
		}
	}
	return padded != "" && slices.Contains(r.NodeLabels, padded)
}

// likeliestTypo returns an entry that is neither a label nor a number, or else unknown.
func (r *reader) likeliestTypo(labels *draft.Index, unknown reference) string {
	for _, members := range r.clusters.members {
		for _, member := range members {
			if _, err := labels.Find(member.String()); err != nil && !member.within(r.Nodes()) {
				return member.String()
			}
		}
	}
	return unknown.String()
}

// maxPrecedences allows every pair of 3,000 clusters. It is below the model's
// limit, since a pair that is not yet understood takes more memory.
const maxPrecedences = 5_000_000

// precedencePair is [before, after].
type precedencePair struct {
	clusters [2]reference
	line     int
}

func (r *reader) readPrecedence() error {
	if len(r.precedence) == maxPrecedences {
		return r.Errorf(r.Line, "there are more precedences than the limit of %d", maxPrecedences)
	}
	r.More()
	pair, size := precedencePair{line: r.Line}, 0
	err := r.array(func() (err error) {
		if size++; size <= len(pair.clusters) {
			pair.clusters[size-1], err = r.reference()
			return err
		}
		return r.Errorf(pair.line, "a precedence is a pair [before, after], but this has more entries")
	})
	if err == nil && size < len(pair.clusters) {
		return r.Errorf(pair.line, "a precedence is a pair [before, after], but this has fewer entries")
	}
	r.precedence = draft.Push(r.precedence, pair, 0)
	return err
}

// settlePrecedence reads an entry as a cluster's name if there is such a name,
// and else as its number. It refuses a list in which one number must be read as
// a name and another as a number.
func (r *reader) settlePrecedence() error {
	if r.precedence == nil {
		return nil
	}
	names := r.ClusterIndex()
	var asName, asNumber text.Mention
	for _, pair := range r.precedence {
		var clusters [2]int
		for i, entry := range pair.clusters {
			c, err := names.Find(entry.String())
			switch {
			case errors.Is(err, draft.ErrSeveral):
				return r.Errorf(pair.line, "several nodes have the id %s", text.Quote(entry.String()))
			case err != nil && !entry.within(len(r.Clusters)):
				return r.Errorf(pair.line, "%s in \"precedence\" is neither a cluster's name nor a number from 1 to %d", text.Quote(entry.String()), len(r.Clusters))
			case err != nil:
				c = entry.number - 1
				asNumber.Note(pair.line, entry.String())
			case entry.number > 0 && entry.number != c+1:
				asName.Note(pair.line, entry.String())
			}
			clusters[i] = c
		}
		r.Precedence = append(r.Precedence, gtsp.Precedence{Before: clusters[0], After: clusters[1]})
	}
	if asName.Line > 0 && asNumber.Line > 0 {
		return r.Errorf(asNumber.Line, "no cluster has the name %s, while %s in \"precedence\" is a name: use names throughout", text.Quote(asNumber.Text), text.Quote(asName.Text))
	}
	return nil
}
