// Package generate writes random instances in GTSPLIB's format.
package generate

import (
	"bufio"
	"fmt"
	"io"
	"math/rand/v2"
	"strconv"

	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// Layout says where the nodes lie and how they form clusters.
type Layout string

// The layouts.
const (
	// Uniform spreads the nodes over a square, in compact clusters.
	Uniform Layout = "uniform"
	// Clustered crowds the nodes around towns, in compact clusters.
	Clustered Layout = "clustered"
	// Warehouse puts the nodes on racks and scatters each cluster over all of
	// them. Node 1 is the depot, a cluster of its own.
	Warehouse Layout = "warehouse"
	// Sheet makes each cluster a contour to cut, which must come before the one
	// around it. Node 1 is the start, a cluster of its own.
	Sheet Layout = "sheet"
)

// Spec describes an instance. The same Spec gives the same file.
type Spec struct {
	Nodes, Clusters int
	Layout          Layout
	Seed            uint64
}

// Validate names the first field that is out of range.
func (s Spec) Validate() error {
	switch {
	case s.Nodes < 1 || s.Nodes > gtsp.MaxNodes:
		return fmt.Errorf("nodes must be from 1 to %d, not %d", gtsp.MaxNodes, s.Nodes)
	case s.Clusters < 1 || s.Clusters > s.Nodes:
		return fmt.Errorf("clusters must be from 1 to the number of nodes, %d, not %d", s.Nodes, s.Clusters)
	case layouts[s.Layout] == nil:
		return fmt.Errorf("unknown layout %q: use %s, %s, %s or %s", s.Layout, Uniform, Clustered, Warehouse, Sheet)
	}
	return nil
}

// Write writes the instance to w. It takes O(n log n) time and O(n) memory.
func Write(w io.Writer, s Spec) error {
	if err := s.Validate(); err != nil {
		return err
	}
	random := rand.New(rand.NewPCG(s.Seed, 0))
	p := layouts[s.Layout](random, s.Nodes, s.Clusters)

	// The writer keeps its first error for Flush.
	b := bufio.NewWriterSize(w, 64<<10)
	fmt.Fprintf(b, "NAME : %d%s%d-%d\n", s.Clusters, s.Layout, s.Nodes, s.Seed)
	fmt.Fprintf(b, "COMMENT : myrmex generate --nodes %d --clusters %d --layout %s --seed %d\n", s.Nodes, s.Clusters, s.Layout, s.Seed)
	fmt.Fprintf(b, "TYPE : GTSP\nDIMENSION : %d\nGTSP_SETS : %d\nEDGE_WEIGHT_TYPE : EUC_2D\n", s.Nodes, s.Clusters)
	writeNodes(b, p.sites)
	writeClusters(b, p.sites, p.sizes)
	if s.Layout == Sheet {
		writeOrder(b, p.precedence)
	}
	fmt.Fprintln(b, "EOF")
	return b.Flush()
}

func writeNodes(b *bufio.Writer, sites []site) {
	positions := make([][2]int32, len(sites))
	for _, s := range sites {
		positions[s.node] = s.at
	}
	fmt.Fprintln(b, "NODE_COORD_SECTION")
	for node, at := range positions {
		writeNumber(b, node+1, ' ')
		writeNumber(b, int(at[0]), ' ')
		writeNumber(b, int(at[1]), '\n')
	}
}

// writeClusters numbers the clusters by their lowest nodes, so that their
// order gives a solver no hint of a good tour.
func writeClusters(b *bufio.Writer, sites []site, sizes []int) {
	clusters := make([][]site, 0, len(sizes))
	index := make([]int32, len(sites)) // by lowest node, from 1
	for _, size := range sizes {
		members := sites[:size]
		sites = sites[size:]
		sortByNode(members)
		clusters = append(clusters, members)
		index[members[0].node] = int32(len(clusters))
	}
	fmt.Fprintln(b, "GTSP_SET_SECTION")
	number := 0
	for _, i := range index {
		if i == 0 {
			continue
		}
		number++
		writeNumber(b, number, ' ')
		for _, s := range clusters[i-1] {
			writeNumber(b, int(s.node)+1, ' ')
		}
		writeNumber(b, -1, '\n')
	}
}

func writeNumber(b *bufio.Writer, n int, after byte) {
	_, _ = b.Write(append(strconv.AppendInt(b.AvailableBuffer(), int64(n), 10), after)) // Flush reports any error
}
