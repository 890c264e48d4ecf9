package format

import (
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// namedClusters gathers nodes, in order, into clusters by name.
type namedClusters struct {
	numbers map[string]int32
	names   []string
	lines   []int // where each name first stood
	ofNode  []int32
}

func (n *namedClusters) add(name string, line int) {
	name = norm.NFC.String(name) // é is é, in one code point or in two
	c, known := n.numbers[name]
	if !known {
		if n.numbers == nil {
			n.numbers = map[string]int32{}
		}
		name, c = strings.Clone(name), int32(len(n.names))
		n.numbers[name], n.names, n.lines = c, push(n.names, name, 0), push(n.lines, line, 0)
	}
	n.ofNode = push(n.ofNode, c, 0)
}

// fill gives d its clusters.
func (n *namedClusters) fill(d *draft, src *source) {
	sizes := make([]int, len(n.names))
	for _, c := range n.ofNode {
		sizes[c]++
	}
	d.Clusters, d.clusterLabels = make([][]int, len(n.names)), n.names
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
func (n *namedClusters) warnOfLookalikes(src *source) {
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
			src.warnf(n.lines[c], "%s and %s on line %d look alike, but are two clusters", quote(name), quote(n.names[other]), n.lines[other])
		}
	}
}

func lowerOrDrop(r rune) rune {
	if unicode.IsSpace(r) || !unicode.IsGraphic(r) {
		return -1
	}
	return unicode.ToLower(r)
}
