package testcase

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// Mix describes a random matrix with no negative cost.
type Mix struct {
	Clusters, Largest int
	Costs             string
	Asymmetric        bool
	// Overlap is the number of further memberships for each node, and Forbidden a share of the arcs.
	Overlap, Forbidden float64
}

func oneOf[T any](random *rand.Rand, values ...T) T { return values[random.IntN(len(values))] }

// RandomMix draws each feature on its own. Half of the mixes have overlap.
func RandomMix(random *rand.Rand, clusters int) Mix {
	return Mix{
		Clusters: clusters, Largest: oneOf(random, 1, 2, 3, 4, 4, 5, 6, 10, max(6, 150/clusters)), Asymmetric: random.IntN(2) == 0,
		Costs:     oneOf(random, "to 9", "to 100", "to 100", "to 10000", "1000 to 1100", "plane", "detours", "hubs"),
		Overlap:   oneOf(random, 0, 0, 0, 0, 0, 0.01, 0.1, 0.3, 0.7, 2),
		Forbidden: oneOf(random, 0, 0, 0, 0, 0.1, 0.3, 0.6, 0.85),
	}
}

// Instance returns one of the mix, on a random route.
func (m Mix) Instance(tb testing.TB, random *rand.Rand) *gtsp.Instance {
	tb.Helper()
	p, nodes := gtsp.Problem{Clusters: make([][]int, m.Clusters)}, 0
	for c := range p.Clusters {
		for range 1 + random.IntN(m.Largest) {
			p.Clusters[c] = append(p.Clusters[c], nodes)
			nodes++
		}
	}
	for range int(math.Ceil(m.Overlap * float64(nodes))) {
		if c, node := &p.Clusters[random.IntN(m.Clusters)], random.IntN(nodes); !slices.Contains(*c, node) {
			*c = append(*c, node)
		}
	}
	var err error
	if p.Matrix, err = gtsp.NewMatrix(nodes); err != nil {
		tb.Fatal(err)
	}
	cost := m.costs(random, nodes)
	for from := range nodes {
		for to := range nodes {
			switch {
			case to < from && !m.Asymmetric:
				p.Matrix.Set(from, to, p.Matrix.Cost(to, from))
			case random.Float64() < m.Forbidden:
				p.Matrix.Set(from, to, math.Inf(1))
			default:
				p.Matrix.Set(from, to, math.Round(cost(from, to)))
			}
		}
	}
	return OnRandomRoute(random, build(tb, p, gtsp.Route{}))
}

func (m Mix) costs(random *rand.Rand, nodes int) func(from, to int) float64 {
	at := make([]complex128, nodes)
	for node := range at {
		at[node] = complex(random.Float64(), random.Float64())
	}
	upTo := func(most int) float64 { return float64(random.IntN(most + 1)) }
	return func(from, to int) float64 {
		switch m.Costs {
		case "to 9":
			return upTo(9)
		case "to 100":
			return 1 + upTo(99)
		case "to 10000":
			return upTo(10_000)
		case "1000 to 1100":
			return 1000 + upTo(100)
		case "plane":
			return 1000 * cmplx.Abs(at[from]-at[to])
		case "detours":
			return cmplx.Abs(at[from]-at[to]) * (1000 + upTo(1000))
		case "hubs": // a few nodes are near all others
			return real(at[from]) * real(at[to]) * (100 + upTo(900))
		case "mild hubs":
			return (0.4 + real(at[from])) * (0.4 + real(at[to])) * (100 + upTo(900))
		}
		panic(fmt.Sprintf("unknown costs %q", m.Costs))
	}
}
