package draft

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/myrmex-gtsp/myrmex/internal/files/text"
)

// The reasons for which Index.Find fails.
var (
	ErrUnknown = errors.New("nothing has this name")
	ErrSeveral = errors.New("several things have this name")
)

// Index finds nodes, clusters or places by their labels, or by their numbers
// from 1 if they have no labels.
type Index struct {
	labels   []string
	size     int
	byLabel  map[string]int32 // -1 for a label that is used twice
	distinct bool
}

// NewIndex returns an index of size things. Their labels may be nil.
func NewIndex(labels []string, size int) *Index {
	x := &Index{labels: labels, size: size, byLabel: make(map[string]int32, len(labels)), distinct: true}
	for i, label := range labels {
		label = norm.NFC.String(label)
		if _, twice := x.byLabel[label]; twice {
			i, x.distinct = -1, false
		}
		x.byLabel[label] = int32(i)
	}
	return x
}

// ClusterIndex finds the draft's clusters by name. A node that is its own cluster lends it its id.
func (d *Draft) ClusterIndex() *Index { return NewIndex(d.clusterNames(), len(d.Clusters)) }

func (d *Draft) clusterNames() []string {
	if d.Ungrouped {
		return d.NodeLabels
	}
	return d.ClusterLabels
}

// Find returns the thing, from 0, that has a name.
func (x *Index) Find(name string) (int, error) {
	if x.labels == nil {
		if number, err := strconv.Atoi(name); err == nil && number >= 1 && number <= x.size {
			return number - 1, nil
		}
		return 0, ErrUnknown
	}
	switch i, known := x.byLabel[norm.NFC.String(name)]; {
	case !known || name == "":
		return 0, ErrUnknown
	case i < 0:
		return 0, ErrSeveral
	default:
		return int(i), nil
	}
}

// HasAll reports whether Find finds every name.
func (x *Index) HasAll(names []string) bool {
	return !slices.ContainsFunc(names, func(name string) bool { _, err := x.Find(name); return err != nil })
}

// describe tells a user who wrote an unknown name what the names are like.
func (x *Index) describe(unknown string) string {
	if x.labels == nil {
		return fmt.Sprintf("its places are 1 to %d", x.size)
	}
	plain := strings.TrimLeft(plainName(unknown), "0")
	for _, label := range x.labels {
		if strings.TrimLeft(plainName(label), "0") == plain {
			return fmt.Sprintf("it has %s, which is not the same", text.Quote(label))
		}
	}
	return fmt.Sprintf("its places have ids such as %s", text.Quote(x.labels[0]))
}
