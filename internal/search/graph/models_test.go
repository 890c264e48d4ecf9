package graph_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testcase"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testgraph"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// anyCycle has a random node of each cluster in random order, whatever the route.
func anyCycle(random *rand.Rand, g *graph.Graph) (t graph.Tour) {
	for _, c := range random.Perm(g.Clusters()) {
		first, _ := g.Members(int32(c))
		t = append(t, first+int32(random.IntN(g.Size(int32(c)))))
	}
	return t
}

func TestEveryCycleStandsForATourOfTheSameWeight(t *testing.T) {
	testcase.EachModel(t, func(t *testing.T, model testcase.Model, random *rand.Rand) {
		for range 150 {
			in := model.Instance(t, random, 3+random.IntN(30), false)
			g := graph.New(in)
			tour := g.Export(anyCycle(random, g))
			if _, err := in.Score(tour); err != nil {
				t.Fatalf("%v: %v\n%s", tour, err, testcase.Describe(in))
			}
			cycle := g.Import(tour)
			if err := g.Check(cycle); err != nil {
				t.Fatalf("%v: %v\n%s", tour, err, testcase.Describe(in))
			}
			again := g.Export(cycle)
			score, err := in.Score(again)
			// Only a stop that Export added to part a path's ends can be left without a cluster.
			if err != nil || !slices.Equal(again, tour) && (!in.Summary().Overlaps || min(in.Summary().StartCluster, in.Summary().EndCluster) < 0) {
				t.Fatalf("%v comes back as %v, %v\n%s", tour, again, err, testcase.Describe(in))
			}
			if length := g.Length(cycle); len(tour) > 1 && length != g.LengthOf(score.Weight)+int64(score.Forbidden)*g.Penalty() &&
				(score.Forbidden == 0 || !g.Penalized(length)) {
				t.Fatalf("%v has the score %v but the length %d\n%s", tour, score, length, testcase.Describe(in))
			}
		}
	})
}

func TestTwoWayStrokesBecomeSymmetric(t *testing.T) {
	testcase.EachModel(t, func(t *testing.T, model testcase.Model, random *rand.Rand) {
		for range 10 {
			n := testgraph.Prepared(t, model.Instance(t, random, 40, false))
			if want := model.Costs == "strokes" || model.Costs == "twin matrix"; n.Tied() != want {
				t.Fatalf("tied: got %t, want %t", n.Tied(), want)
			}
			for a := range int32(n.Nodes()) {
				if mate := n.Mate(a); mate != graph.NoNode && (n.Of(a)[0].Node != mate || n.Ordinary(n.Weight(a, mate))) {
					t.Fatalf("node %d has the mate %d and the neighbours %v", a, mate, n.Of(a))
				}
				for b := range a {
					if n.Tied() && (!n.Symmetric() || n.Weight(a, b) != n.Weight(b, a)) {
						t.Fatalf("%d and %d are not as far from each other", a, b)
					}
				}
			}
		}
	})
}

func TestManyPosesFindTheirNeighbours(t *testing.T) {
	const nodes, dimensions = 2400, 6
	random, p := rand.New(rand.NewPCG(1, 1)), gtsp.Problem{Metric: gtsp.Euclidean, Exact: true, Clusters: make([][]int, nodes/3)}
	for node := range nodes {
		pose := make([]float64, dimensions)
		for axis := range pose {
			pose[axis] = random.Float64()
		}
		p.Coordinates, p.Clusters[node/3] = append(p.Coordinates, pose), append(p.Clusters[node/3], node)
	}
	in, err := gtsp.New(p)
	if err != nil {
		t.Fatal(err)
	}
	n, missed := testgraph.Prepared(t, in), 0
	for from := range int32(nodes) {
		for to := range int32(nodes) {
			if n.ClusterOf(to) != n.ClusterOf(from) && n.Weight(from, to) < n.Of(from)[0].Weight {
				missed++
			}
		}
	}
	if missed > nodes/25 {
		t.Errorf("%d nodes are nearer than the first in a list", missed)
	}
}
