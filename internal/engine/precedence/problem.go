package precedence

import (
	"context"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/search/construct"
	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/internal/search/repeatable"
)

// problem is a graph prepared for the search. It is safe for concurrent use.
type problem struct {
	*graph.Graph
	*graph.Precedence

	nodes int
	// missing is the least weight that stands for no arc at all.
	missing int64
	// offset is what a tour's Length has beyond the weights of its arcs.
	offset int64
	// table holds all weights less their clusters' potentials, or is nil on a
	// large graph.
	table []int64
	// onward and inward list the clusters from and to which each cluster's
	// arcs are worth trying, cheapest first.
	onward, inward [][]neighbour
	// choices says that some cluster has more than one node.
	choices bool
	// beginsAnywhere says that the tour is closed and may begin in several clusters.
	beginsAnywhere bool
	// timed says that the arcs lead forward in time.
	timed   bool
	outline *outline          // nil unless there is a map
	beam    *construct.Beam   // nil without a table
	near    *graph.Neighbours // nil with one
}

// prepareWithOutline takes O(n²) time on a graph of a few thousand nodes or one
// without coordinates, and O(n log n) on others.
func prepareWithOutline(ctx context.Context, g *graph.Graph) (*problem, error) {
	p, err := prepare(ctx, g, graph.TableBytes(g.Instance()) > 0)
	if err == nil {
		p.outline, err = p.prepareOutline(ctx)
	}
	if err != nil {
		return nil, err
	}
	return p, nil
}

// newProblem returns what is enough to weigh and check tours.
func newProblem(g *graph.Graph) *problem {
	p := &problem{Graph: g, Precedence: graph.NewPrecedence(g), nodes: g.Nodes(), offset: g.LengthOf(0)}
	p.missing, _ = construct.MissingFrom(g)
	p.choices, p.beginsAnywhere = g.Nodes() > g.Clusters(), len(p.Firsts()) > 1
	return p
}

func prepare(ctx context.Context, g *graph.Graph, tabulate bool) (*problem, error) {
	p := newProblem(g)
	if !tabulate {
		return p, p.listNearClusters(ctx)
	}
	table := make([]int64, 0, p.nodes*p.nodes)
	for from := range int32(p.nodes) {
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		for to := range int32(p.nodes) {
			table = append(table, p.UnpinnedWeight(from, to))
		}
	}
	p.table = table
	least := p.leastWeights()
	if err := p.subtractPotentials(ctx, least); err != nil {
		return nil, err
	}
	p.listCheapClusters(least)
	var err error
	p.beam, err = construct.NewBeam(ctx, g, p.Precedence, p.weight, p.missing)
	p.timed = err == nil && p.beam.LeadsForward()
	return p, err
}

func (p *problem) weight(from, to int32) int64 {
	if p.table == nil {
		return p.UnpinnedWeight(from, to)
	}
	return p.table[int(from)*p.nodes+int(to)]
}

// Length is the graph's Length for a tour without forbidden arcs, and greater
// than any such for other tours.
func (p *problem) Length(t graph.Tour) int64 {
	length, from := p.offset, t[len(t)-1]
	for _, to := range t {
		length, from = length+p.weight(from, to), to
	}
	return length
}

// fromDummy turns a path's cycle so that it begins at the dummy, as the
// precedence has it.
func (p *problem) fromDummy(t graph.Tour) graph.Tour {
	if at := slices.Index(t, p.Dummy()); at > 0 {
		return slices.Concat(t[at:], t[:at])
	}
	return t
}

func (p *problem) anyNode(cluster int32, random *repeatable.Random) int32 {
	first, _ := p.Members(cluster)
	return first + int32(random.Below(p.Size(cluster)))
}
