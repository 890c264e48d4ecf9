package draft

import (
	"math"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/files/text"
)

// settleTerms lays the user's fleet over the file's, and gives each cluster the prize of its nodes.
func (d *Draft) settleTerms(src *text.Source, c Choices) {
	d.Fleet = c.Fleet.Or(d.Fleet)
	if d.Capacity > 0 && d.Demands == nil {
		src.Fail(0, "there is a capacity, but no demands; in a table, name their column with --column demand=HEADER")
	}
	if d.NodePrizes == nil {
		return
	}
	none := math.Inf(1)
	d.Prizes = slices.Repeat([]float64{none}, len(d.Clusters))
	for cluster, members := range d.Clusters {
		for _, node := range members {
			if node < 0 || node >= len(d.NodePrizes) { // package gtsp names the fault
				continue
			}
			prize := d.NodePrizes[node]
			if earlier := d.Prizes[cluster]; prize != none && earlier != none && prize != earlier {
				src.Fail(d.lineOf(node), "the prize is %s here, but %s for another node of the cluster; a cluster has one prize", plain(prize), plain(earlier))
			}
			d.Prizes[cluster] = min(d.Prizes[cluster], prize)
		}
	}
}

// lineOf returns the line of a node's row, or 0.
func (d *Draft) lineOf(node int) int {
	if node >= len(d.NodeLines) {
		return 0
	}
	return int(d.NodeLines[node])
}

// HasNodeTerms reports whether the nodes have demands, times, prizes or costs of their own.
func (d *Draft) HasNodeTerms() bool {
	return len(d.Demands)+len(d.Service)+len(d.Earliest)+len(d.Latest)+len(d.NodePrizes)+len(d.Prizes)+len(d.NodeCosts) > 0
}
