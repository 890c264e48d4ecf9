package draft

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/myrmex-gtsp/myrmex/internal/files/text"
)

// NameKey is equal for two spellings of one name: é in one code point or in
// two, and 2 or 2.0, as pandas writes it in a column with gaps. If loose, it
// also drops what people overlook: case, blanks and a final stop.
func NameKey(name string, loose bool) string {
	if loose {
		name = strings.TrimRight(strings.Map(lowerOrDrop, norm.NFKC.String(name)), ".,:")
	}
	if mark := len(strings.TrimSuffix(strings.TrimSuffix(name, "0"), "0")) - 1; mark > 0 && mark < len(name)-1 &&
		(name[mark] == '.' || name[mark] == ',') && strings.Trim(name[:mark], "-0123456789") == "" {
		return name[:mark]
	}
	return norm.NFC.String(name)
}

func lowerOrDrop(r rune) rune {
	if unicode.IsSpace(r) || !unicode.IsGraphic(r) {
		return -1
	}
	return unicode.ToLower(r)
}

// Names numbers the names of clusters or places in the order in which they first appear.
type Names struct {
	Loose     bool // see NameKey
	List      []string
	numbers   map[string]int32
	lines     []int32   // where each name first stood
	respelled bool      // some name was not its own key
	merged    [2]string // two spellings of one name, if there were any
}

// Add returns the number of a name, from 0, and gives it one if it is new.
func (n *Names) Add(name string, line int) int {
	number, known := n.numbers[name]
	if known && !n.respelled {
		return int(number)
	}
	key := NameKey(name, n.Loose)
	if key != name {
		number, known = n.numbers[key]
		n.respelled = true
	}
	switch {
	case !known:
		if n.numbers == nil {
			n.numbers = map[string]int32{}
		}
		name, number = strings.Clone(norm.NFC.String(name)), int32(len(n.List))
		n.numbers[NameKey(name, n.Loose)], n.List, n.lines = number, Push(n.List, name, 0), Push(n.lines, int32(line), 0)
	case name != n.List[number] && norm.NFC.String(name) != n.List[number]:
		n.merged = [2]string{n.List[number], name}
		if len(name) < len(n.List[number]) {
			n.List[number] = strings.Clone(name)
		}
	}
	return int(number)
}

// Settle refuses names that may be one name typed in two ways, unless the user has chosen.
func (n *Names) Settle(src *text.Source, thing string) {
	if n.merged[0] != "" {
		src.ReadAs("%s and %s are one %s", text.Quote(n.merged[0]), text.Quote(n.merged[1]), thing)
	}
	if src.IgnoreCase != nil {
		return
	}
	byLooseKey := map[string]int32{}
	for number, name := range n.List {
		key := NameKey(name, true)
		if key == name {
			continue
		}
		other, alike := n.numbers[key]
		if !alike {
			other, alike = byLooseKey[key]
			byLooseKey[key] = int32(number)
		}
		if alike && int(other) != number {
			src.Decide(int(n.lines[number]), fmt.Sprintf("%s looks like %s on line %d", text.Quote(name), text.Quote(n.List[other]), n.lines[other]),
				text.Reading{Means: "they are one " + thing, Settle: "--ignore-case"},
				text.Reading{Means: "they are two", Settle: "--ignore-case=false"})
			return
		}
	}
}

// Group gives the draft a cluster for each name. Node i is in cluster ofNode[i].
func (d *Draft) Group(names []string, ofNode []int32) {
	sizes := make([]int, len(names))
	for _, c := range ofNode {
		sizes[c]++
	}
	d.Clusters, d.ClusterLabels = make([][]int, len(names)), names
	store := make([]int, len(ofNode))
	for c, size := range sizes {
		d.Clusters[c], store = store[:0:size], store[size:]
	}
	for node, c := range ofNode {
		d.Clusters[c] = append(d.Clusters[c], node)
	}
}

// What Index.Find returns for a name that nothing has, and for one that several things have.
const Unknown, Several = -1, -2

// Index finds nodes, clusters or places by their labels, or by their numbers
// from 1 if they have no labels.
type Index struct {
	labels          []string
	size            int
	byKey           map[string]int32
	loose, distinct bool
}

// NewIndex returns an index of size things, whose labels may be nil. NameKey explains loose.
func NewIndex(labels []string, size int, loose bool) *Index {
	x := &Index{labels: labels, size: size, byKey: make(map[string]int32, len(labels)), loose: loose, distinct: true}
	for i, label := range labels {
		key := NameKey(label, loose)
		if _, twice := x.byKey[key]; twice {
			i, x.distinct = Several, false
		}
		x.byKey[key] = int32(i)
	}
	return x
}

// NamesOfClusters returns the clusters' names, or nil. A node that is its own cluster lends it its id.
func (d *Draft) NamesOfClusters() []string {
	if d.Ungrouped {
		return d.NodeLabels
	}
	return d.ClusterLabels
}

// Find returns the thing, from 0, that has a name; or Unknown, or Several.
func (x *Index) Find(name string) int {
	key := NameKey(name, x.loose)
	if i, known := x.byKey[key]; known && name != "" {
		return int(i)
	}
	if number, err := strconv.Atoi(key); x.labels == nil && err == nil && number >= 1 && number <= x.size {
		return number - 1
	}
	return Unknown
}

// HasAll reports whether Find finds every name.
func (x *Index) HasAll(names []string) bool {
	return !slices.ContainsFunc(names, func(name string) bool { return x.Find(name) < 0 })
}

// Hint tells a user who wrote an unknown name what the names are like.
func (x *Index) Hint(unknown string) string {
	if len(x.labels) == 0 {
		return fmt.Sprintf("the names are 1 to %d", x.size)
	}
	key := NameKey(unknown, true)
	for _, label := range x.labels {
		switch other := NameKey(label, true); {
		case other == key:
			return fmt.Sprintf("if it is %s, add --ignore-case", text.Quote(label))
		case strings.TrimLeft(other, "0") == strings.TrimLeft(key, "0"):
			return fmt.Sprintf("there is %s, which is not the same", text.Quote(label))
		}
	}
	return fmt.Sprintf("the names are such as %s", text.Quote(x.labels[0]))
}
