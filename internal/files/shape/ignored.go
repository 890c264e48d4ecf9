package shape

import (
	"hash/maphash"

	"github.com/myrmex-gtsp/myrmex/internal/files/table"
	"github.com/myrmex-gtsp/myrmex/internal/files/text"
)

// ignoredColumns watches the columns that a table of nodes does not use, to
// warn if one of them may hold the clusters that the user wants.
type ignoredColumns struct {
	*columns
	all     []int
	watched []*grouping
}

// grouping follows how one column would group the rows.
type grouping struct {
	column int
	// clusterOf holds, by the hash of each value, the cluster of its first row.
	clusterOf map[uint64]int
	// mixes says that one value stands in two clusters.
	mixes bool
}

const (
	mostWatched = 32
	// mostValues bounds the memory for a column that is not named like a cluster.
	mostValues = 1 << 16
)

var hashSeed = maphash.MakeSeed()

// watchIgnored watches every ignored column if the table has no clusters, and
// otherwise those that are named like a cluster. Once the user has chosen, it watches none.
func watchIgnored(c *columns) (*ignoredColumns, error) {
	all, err := c.ignored()
	w := &ignoredColumns{columns: c, all: all}
	if _, chosen := c.Columns[Cluster]; chosen || c.Grouped {
		return w, err
	}
	for _, column := range all {
		if len(w.watched) < mostWatched && (!c.has(Cluster) || roleByHeader[c.header.Names[column]] == Cluster) {
			w.watched = append(w.watched, &grouping{column: column, clusterOf: map[uint64]int{}})
		}
	}
	return w, err
}

func (w *ignoredColumns) see(t *table.Reader, cluster int) {
	for _, g := range w.watched {
		if value := t.Field(g.column); value != "" {
			hash := maphash.String(hashSeed, value)
			if first, seen := g.clusterOf[hash]; seen {
				g.mixes = g.mixes || first != cluster
			} else if len(g.clusterOf) < mostValues || w.has(Cluster) {
				g.clusterOf[hash] = cluster
			}
		}
	}
}

func (w *ignoredColumns) warn(src *text.Source, clusters int) {
	if len(w.all) == 0 {
		return
	}
	h := w.header
	if w.has(Cluster) {
		used := h.Describe(w.byRole[Cluster])
		src.Warnf(h.Line, "the clusters come from column %s; ignoring %s", used, describe(h, w.all))
		for _, g := range w.watched {
			if groups := len(g.clusterOf); groups > 0 && (g.mixes || groups != clusters) {
				src.Warnf(h.Line, "the columns %s and %s group the rows differently: the first is used and gives %d clusters, and %s would give %d",
					used, h.Describe(g.column), clusters, argument(h, Cluster, g.column), groups)
			}
		}
		return
	}
	src.Warnf(h.Line, "ignoring %s", describe(h, w.all))
	var repeating []int
	for _, g := range w.watched {
		if g.mixes {
			repeating = append(repeating, g.column)
		}
	}
	if repeating != nil {
		src.Warnf(h.Line, "there is no cluster column, so every row is visited; values repeat in %s, and to visit one row for each value, add %s",
			describe(h, repeating), argument(h, Cluster, repeating[0]))
	}
}
