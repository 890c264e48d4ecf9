package assembly

import (
	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/internal/search/repeatable"
)

// Counts says how many of a population's tours use each edge between clusters.
type Counts struct {
	*graph.Graph
	edges [][]edgeCount // by the cluster that an edge leaves; the lower one if symmetric
}

type edgeCount struct{ to, count int32 }

// NewCounts returns the counts of an empty population.
func NewCounts(g *graph.Graph) *Counts {
	const usual = 4
	c := &Counts{Graph: g, edges: make([][]edgeCount, g.Clusters())}
	block := make([]edgeCount, usual*len(c.edges))
	for cluster := range c.edges {
		c.edges[cluster] = block[usual*cluster:][:0:usual]
	}
	return c
}

// AddTour counts each edge of t so many more times, or fewer if that is negative.
func (c *Counts) AddTour(t graph.Tour, times int32) {
	from := c.ClusterOf(t[len(t)-1])
	for _, node := range t {
		to := c.ClusterOf(node)
		c.add(edge{from, to}, times)
		from = to
	}
}

type edge struct{ from, to int32 }

func (c *Counts) key(e edge) edge {
	if c.Symmetric() {
		return edge{min(e.from, e.to), max(e.from, e.to)}
	}
	return e
}

func (c *Counts) add(e edge, times int32) {
	e = c.key(e)
	list := c.edges[e.from]
	for i := range list {
		if list[i].to != e.to {
			continue
		}
		list[i].count += times
		if list[i].count == 0 {
			list[i] = list[len(list)-1]
			c.edges[e.from] = list[:len(list)-1]
		}
		return
	}
	c.edges[e.from] = append(list, edgeCount{e.to, times})
}

func (c *Counts) of(e edge) int32 {
	e = c.key(e)
	for _, other := range c.edges[e.from] {
		if other.to == e.to {
			return other.count
		}
	}
	return 0
}

// entropyLoss[k] is the entropy that a population loses when k+1 tours use an
// edge in place of k, times the number of tours and up to a constant.
var entropyLoss = func() (table [1 << 12]float64) {
	for k := 1; k < len(table); k++ {
		table[k] = float64(float64(k+1)*repeatable.Log(float64(k+1))) - float64(float64(k)*repeatable.Log(float64(k)))
	}
	return table
}()

// crowding returns the entropy that one more use of an edge costs, not counting
// so many of its uses.
func (c *Counts) crowding(e edge, without int32) float64 {
	return entropyLoss[min(max(0, c.of(e)-without), int32(len(entropyLoss)-1))]
}
