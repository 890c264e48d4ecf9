package gtsp_test

import (
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

var inf = math.Inf(1)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func wantError(t *testing.T, err error, text string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), text) {
		t.Errorf("got the error %v, want one with %q", err, text)
	}
}

func singletons(nodes int) (clusters [][]int) {
	for node := range nodes {
		clusters = append(clusters, []int{node})
	}
	return clusters
}

// matrixProblem has a cluster for each row.
func matrixProblem(rows ...[]float64) gtsp.Problem {
	m := must(gtsp.NewMatrix(len(rows)))
	for from, row := range rows {
		for to, cost := range row {
			m.Set(from, to, cost)
		}
	}
	return gtsp.Problem{Clusters: singletons(len(rows)), Matrix: m}
}

func pointsProblem(metric gtsp.Metric, points ...gtsp.Point) gtsp.Problem {
	return gtsp.Problem{Clusters: singletons(len(points)), Points: points, Metric: metric, Round: true}
}

func TestClustersMustCoverTheNodes(t *testing.T) {
	for _, c := range []struct {
		clusters [][]int
		culprit  int
		want     string
	}{
		{[][]int{{0, 1, 2}, {}}, 1, "cluster 2 is empty"},
		{[][]int{{0, 3}, {1, 2}}, 0, "cluster 1 lists node 4, but nodes run from 1 to 3"},
		{[][]int{{0}, {-1}}, 1, "cluster 2 lists node 0"},
		{[][]int{{0}, {1, 2, 1}}, 1, "cluster 2 lists node 2 twice"},
		{[][]int{{0}, {2}}, -1, "node 2 is in no cluster"},
		{nil, -1, "node 1 is in no cluster"},
	} {
		_, err := gtsp.New(gtsp.Problem{Clusters: c.clusters, Points: make([]gtsp.Point, 3), Metric: gtsp.Euclidean})
		wantError(t, err, c.want)
		if fault, ok := errors.AsType[*gtsp.InputError](err); !ok || fault.Field != "Clusters" || append(fault.Clusters, -1)[0] != c.culprit {
			t.Errorf("%v: got %#v, want the cluster %d", c.clusters, err, c.culprit)
		}
	}
}

func TestBadProblems(t *testing.T) {
	used, both, unsure := matrixProblem(nil), matrixProblem(nil), matrixProblem(nil)
	must(gtsp.New(used))
	both.Points, unsure.ForbidFrom = make([]gtsp.Point, 1), new(math.NaN())
	for want, p := range map[string]gtsp.Problem{
		"no nodes":                    {},
		"already belongs":             used,
		"not both":                    both,
		"forbidden is not a number":   unsure,
		`unknown metric "cosine"`:     pointsProblem("cosine", gtsp.Point{}),
		"node 2 has a coordinate":     pointsProblem(gtsp.Euclidean, gtsp.Point{}, gtsp.Point{Z: math.NaN()}),
		"node 1 is not on the globe":  pointsProblem(gtsp.GreatCircle, gtsp.Point{X: 91}),
		"cannot be degrees":           pointsProblem(gtsp.Geo, gtsp.Point{Y: 1e300}),
		"could overflow a tour's cos": pointsProblem(gtsp.Euclidean, gtsp.Point{}, gtsp.Point{X: 1e18}),
	} {
		_, err := gtsp.New(p)
		wantError(t, err, want)
	}
	for _, nodes := range []int{0, gtsp.MaxMatrixNodes + 1} {
		_, err := gtsp.NewMatrix(nodes)
		wantError(t, err, "1 to 30000 nodes")
	}
}
