package draft

import (
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/myrmex-gtsp/myrmex/internal/files/text"
)

// Names numbers the names of clusters or places in the order in which they first appear.
type Names struct {
	List    []string
	numbers map[string]int32
	lines   []int32 // where each name first stood
}

// Add returns the number of a name, from 0, and gives it one if it is new.
func (n *Names) Add(name string, line int) int {
	name = norm.NFC.String(name) // é is é, in one code point or in two
	number, known := n.numbers[name]
	if !known {
		if n.numbers == nil {
			n.numbers = map[string]int32{}
		}
		name, number = strings.Clone(name), int32(len(n.List))
		n.numbers[name], n.List, n.lines = number, Push(n.List, name, 0), Push(n.lines, int32(line), 0)
	}
	return int(number)
}

// Find returns the number of a name that has been added.
func (n *Names) Find(name string) (int, bool) {
	number, known := n.numbers[norm.NFC.String(name)]
	return int(number), known
}

// NamedClusters gathers nodes, in order, into clusters by name.
type NamedClusters struct {
	names  Names
	ofNode []int32
}

// Add puts the next node into the cluster of that name, which it returns.
func (n *NamedClusters) Add(name string, line int) int {
	c := n.names.Add(name, line)
	n.ofNode = Push(n.ofNode, int32(c), 0)
	return c
}

// Fill gives d its clusters.
func (n *NamedClusters) Fill(d *Draft, src *text.Source) {
	sizes := make([]int, len(n.names.List))
	for _, c := range n.ofNode {
		sizes[c]++
	}
	d.Clusters, d.ClusterLabels = make([][]int, len(n.names.List)), n.names.List
	store := make([]int, len(n.ofNode))
	for c, size := range sizes {
		d.Clusters[c], store = store[:0:size], store[size:]
	}
	for node, c := range n.ofNode {
		d.Clusters[c] = append(d.Clusters[c], node)
	}
	n.names.WarnOfLookalikes(src, "clusters")
}

// WarnOfLookalikes points out names that may be one name typed in two ways.
// They stay apart, since they may as well be two.
func (n *Names) WarnOfLookalikes(src *text.Source, things string) {
	byPlainName := map[string]int32{}
	for c, name := range n.List {
		plain := plainName(name)
		if plain == name {
			continue
		}
		other, alike := n.numbers[plain]
		if !alike {
			other, alike = byPlainName[plain]
			byPlainName[plain] = int32(c)
		}
		if alike {
			src.Warnf(int(n.lines[c]), "%s and %s on line %d look alike, but are two %s", text.Quote(name), text.Quote(n.List[other]), n.lines[other], things)
		}
	}
}

// plainName drops what people overlook in a name: case, blanks and a final stop.
func plainName(name string) string {
	return strings.TrimRight(strings.Map(lowerOrDrop, norm.NFKC.String(name)), ".,")
}

func lowerOrDrop(r rune) rune {
	if unicode.IsSpace(r) || !unicode.IsGraphic(r) {
		return -1
	}
	return unicode.ToLower(r)
}
