package quality

import (
	"bytes"
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/generate"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testenv"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testrig"
	"github.com/myrmex-gtsp/myrmex/pkg/format"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// source makes the same instance every time.
type source func(*testing.T) *gtsp.Instance

func published(path string) source {
	return func(t *testing.T) *gtsp.Instance {
		return testrig.Must(format.ReadFile(testenv.Data(t, path), format.Options{}))(t).Instance
	}
}

func generated(layout generate.Layout, nodes, clusters int) source {
	return func(t *testing.T) *gtsp.Instance {
		var file bytes.Buffer
		testrig.Check(t, generate.Write(&file, generate.Spec{Layout: layout, Nodes: nodes, Clusters: clusters, Seed: 1}))
		return testrig.Must(format.Read(&file, string(layout), format.Options{}))(t).Instance
	}
}

func (s source) path(start, end int) source {
	return func(t *testing.T) *gtsp.Instance {
		return testrig.Must(s(t).WithRoute(gtsp.Route{Start: &start, End: &end}))(t)
	}
}

func built(problem func(*testing.T, *rand.Rand) gtsp.Problem) source {
	return func(t *testing.T) *gtsp.Instance {
		return testrig.Must(gtsp.New(problem(t, rand.New(rand.NewPCG(1, 0)))))(t)
	}
}

const side = 10_000

func randomPoints(random *rand.Rand, n int) []gtsp.Point {
	points := make([]gtsp.Point, n)
	for i := range points {
		points[i] = gtsp.Point{X: float64(random.IntN(side)), Y: float64(random.IntN(side))}
	}
	return points
}

func near(random *rand.Rand, p gtsp.Point, reach int) gtsp.Point {
	return gtsp.Point{X: p.X + float64(random.IntN(2*reach)-reach), Y: p.Y + float64(random.IntN(2*reach)-reach)}
}

func distance(a, b gtsp.Point) float64 { return math.Round(math.Hypot(a.X-b.X, a.Y-b.Y)) }

// blobs are clusters of points that lie within reach of a centre.
func blobs(random *rand.Rand, clusters, size, reach int) gtsp.Problem {
	centres := randomPoints(random, clusters)
	p := gtsp.Problem{Clusters: testrig.Clusters(clusters*size, clusters), Metric: gtsp.Euclidean, Exact: true}
	for node := range clusters * size {
		p.Points = append(p.Points, near(random, centres[node%clusters], reach))
	}
	return p
}

func hugeClusters(clusters, size int) source {
	return built(func(_ *testing.T, random *rand.Rand) gtsp.Problem { return blobs(random, clusters, size, side/8) })
}

// deliveries has vehicles that each carry about ten of the blobs' demands.
func deliveries(clusters, size int) source {
	return func(t *testing.T) *gtsp.Instance {
		in := built(func(_ *testing.T, random *rand.Rand) gtsp.Problem {
			p := blobs(random, clusters, size, side/10)
			p.Capacity = 50
			for node := range p.Points {
				p.Demands = append(p.Demands, float64(node%clusters%10))
			}
			return p
		})(t)
		return testrig.Must(in.WithRoute(gtsp.Route{Start: new(0)}))(t)
	}
}

// matrix has the distances within blobs, each changed by cost.
func matrix(clusters, size int, cost func(random *rand.Rand, distance float64) float64) source {
	return built(func(t *testing.T, random *rand.Rand) gtsp.Problem {
		p := blobs(random, clusters, size, side/25)
		m := testrig.Must(gtsp.NewMatrix(len(p.Points)))(t)
		for from, a := range p.Points {
			for to, b := range p.Points {
				m.Set(from, to, cost(random, distance(a, b)))
			}
		}
		return gtsp.Problem{Clusters: p.Clusters, Matrix: m}
	})
}

func withDetours(random *rand.Rand, distance float64) float64 {
	return distance + float64(random.IntN(side/30))
}

func unrelated(random *rand.Rand, _ float64) float64 { return float64(1 + random.IntN(side)) }

func halfForbidden(random *rand.Rand, distance float64) float64 {
	return [...]float64{distance, math.Inf(1)}[random.IntN(2)]
}

// streets is a grid of width × width crossings, in which every third street is one-way.
func streets(width, clusters, size int) source {
	return built(func(_ *testing.T, random *rand.Rand) gtsp.Problem {
		network := gtsp.Network{Places: width * width, Stops: random.Perm(width * width)[:clusters*size]}
		slices.Sort(network.Stops)
		for place := range network.Places {
			if place%width > 0 {
				network.Links = append(network.Links, gtsp.Link{From: place - 1, To: place, Cost: float64(50 + random.IntN(100))})
			}
			if place >= width {
				network.Links = append(network.Links, gtsp.Link{From: place - width, To: place, Cost: float64(50 + random.IntN(100)), OneWay: place%width%3 == 1})
			}
		}
		// The stops of a cluster follow each other along a street.
		return gtsp.Problem{Network: &network, Clusters: slices.Collect(slices.Chunk(numbers(clusters*size), size))}
	})
}

func strokes(n int) source {
	return built(func(_ *testing.T, random *rand.Rand) gtsp.Problem {
		p := gtsp.Problem{Metric: gtsp.Euclidean, Exact: true}
		for i, from := range randomPoints(random, n) {
			p.Strokes = append(p.Strokes, gtsp.Stroke{From: from, To: near(random, from, side/20), OneWay: i%10 == 0})
		}
		return p
	})
}

// covering makes a cluster of each point and those nearest to it.
func covering(n, size int) source {
	return built(func(_ *testing.T, random *rand.Rand) gtsp.Problem {
		p := gtsp.Problem{Points: randomPoints(random, n), Metric: gtsp.Euclidean, Exact: true}
		for _, centre := range p.Points {
			nodes := numbers(n)
			slices.SortStableFunc(nodes, func(a, b int) int {
				return cmp.Compare(distance(centre, p.Points[a]), distance(centre, p.Points[b]))
			})
			p.Clusters = append(p.Clusters, nodes[:size])
		}
		return p
	})
}

func numbers(n int) []int { return testrig.Clusters(n, 1)[0] }
