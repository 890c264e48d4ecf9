package draft

import (
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/myrmex-gtsp/myrmex/internal/files/text"
)

// NamedClusters gathers nodes, in order, into clusters by name.
type NamedClusters struct {
	numbers map[string]int32
	names   []string
	lines   []int // where each name first stood
	ofNode  []int32
}

// Add puts the next node into the cluster of that name.
func (n *NamedClusters) Add(name string, line int) {
	name = norm.NFC.String(name) // é is é, in one code point or in two
	c, known := n.numbers[name]
	if !known {
		if n.numbers == nil {
			n.numbers = map[string]int32{}
		}
		name, c = strings.Clone(name), int32(len(n.names))
		n.numbers[name], n.names, n.lines = c, Push(n.names, name, 0), Push(n.lines, line, 0)
	}
	n.ofNode = Push(n.ofNode, c, 0)
}

// Fill gives d its clusters.
func (n *NamedClusters) Fill(d *Draft, src *text.Source) {
	sizes := make([]int, len(n.names))
	for _, c := range n.ofNode {
		sizes[c]++
	}
	d.Clusters, d.ClusterLabels = make([][]int, len(n.names)), n.names
	store := make([]int, len(n.ofNode))
	for c, size := range sizes {
		d.Clusters[c], store = store[:0:size], store[size:]
	}
	for node, c := range n.ofNode {
		d.Clusters[c] = append(d.Clusters[c], node)
	}
	n.warnOfLookalikes(src)
}

// warnOfLookalikes points out names that may be one name typed in two ways.
// They stay apart, since they may as well be two.
func (n *NamedClusters) warnOfLookalikes(src *text.Source) {
	byPlainName := map[string]int32{}
	for c, name := range n.names {
		plain := strings.TrimRight(strings.Map(lowerOrDrop, norm.NFKC.String(name)), ".,")
		if plain == name {
			continue
		}
		other, alike := n.numbers[plain]
		if !alike {
			other, alike = byPlainName[plain]
			byPlainName[plain] = int32(c)
		}
		if alike {
			src.Warnf(n.lines[c], "%s and %s on line %d look alike, but are two clusters", text.Quote(name), text.Quote(n.names[other]), n.lines[other])
		}
	}
}

func lowerOrDrop(r rune) rune {
	if unicode.IsSpace(r) || !unicode.IsGraphic(r) {
		return -1
	}
	return unicode.ToLower(r)
}
