// Package testgraph prepares instances for the tests of the search.
package testgraph

import (
	"math/rand/v2"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testcase"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// Prepared returns an instance's graph with its neighbour lists.
func Prepared(tb testing.TB, in *gtsp.Instance) *graph.Neighbours {
	tb.Helper()
	return Listed(tb, graph.New(in).Tabulated())
}

// Listed returns a graph with its neighbour lists.
func Listed(tb testing.TB, g *graph.Graph) *graph.Neighbours {
	tb.Helper()
	n, err := graph.NewNeighbours(tb.Context(), g, 8, 1)
	if err != nil {
		tb.Fatal(err)
	}
	return n
}

// RandomTour returns a random cycle whose fixed ends are in place.
func RandomTour(random *rand.Rand, g *graph.Graph) graph.Tour {
	return g.Import(testcase.RandomTour(random, g.Instance()))
}
