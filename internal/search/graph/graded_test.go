package graph_test

import (
	"math"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// chain allows only steps of 1 between consecutive nodes, and of 50 to and from the last.
func chain(t *testing.T, nodes int) *graph.Graph {
	t.Helper()
	m, err := gtsp.NewMatrix(nodes)
	if err != nil {
		t.Fatal(err)
	}
	p := gtsp.Problem{Matrix: m}
	for from := range nodes {
		p.Clusters = append(p.Clusters, []int{from})
		for to := range nodes {
			switch {
			case max(from, to) == nodes-1:
				m.Set(from, to, 50)
			case max(from-to, to-from) == 1:
				m.Set(from, to, 1)
			default:
				m.Set(from, to, math.Inf(1))
			}
		}
	}
	in, err := gtsp.New(p)
	if err != nil {
		t.Fatal(err)
	}
	return graph.New(in).Tabulated()
}

func TestForbiddenArcsAreGradedByTheWayRound(t *testing.T) {
	plain := chain(t, 80)
	g := plain.Graded(t.Context())
	for to, want := range map[int32]int64{4: 1, 79: 50, 1: g.Penalty() + 2, 10: g.Penalty() + 7, 78: g.Penalty() + 50} {
		if there, back := g.Weight(3, to), g.Weight(to, 3); there != want || back != want || g.Ordinary(there) != (want <= 50) {
			t.Errorf("node %d is %d away, and %d back; want %d", to, there, back, want)
		}
	}
	if plain.Weight(3, 10) != plain.Penalty() {
		t.Error("the graph itself has changed")
	}
	if dense := chain(t, 10); dense.Graded(t.Context()) != dense {
		t.Error("a graph with many allowed arcs is graded")
	}
}
