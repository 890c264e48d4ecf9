package gtsp_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/myrmex-gtsp/myrmex/internal/testkit/testcase"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// storedInstances are those in testdata, which every later release must decode.
func storedInstances() map[string]*gtsp.Instance {
	exact := pointsProblem(gtsp.Euclidean, gtsp.Point{}, gtsp.Point{X: 0.3, Y: 0.4}, gtsp.Point{Z: 9})
	exact.Exact, exact.ForbidFrom = true, new(9.01)
	weighted := matrixProblem([]float64{0, 1}, []float64{2, 0})
	weighted.NodeCosts, weighted.Positions = []float64{0.5, 0}, []gtsp.Point{{X: 1}, {Y: 2}}
	return map[string]*gtsp.Instance{
		"v4/routes":         fromDepot(func(p *gtsp.Problem) { p.Objective = gtsp.Longest }),
		"v4/stop-costs":     fromDepot(func(p *gtsp.Problem) { p.Terms = gtsp.Terms{} }),
		"v3/heights":        must(gtsp.New(tower())),
		"v3/fixed-edges":    must(routed(withFixedEdges(false, [2]int{2, 0}, [2]int{5, 3}, [2]int{1, 3}), gtsp.Route{Open: true})),
		"v3/fixed-circle":   must(gtsp.New(withFixedEdges(true, [2]int{0, 2}, [2]int{2, 1}, [2]int{1, 4}, [2]int{4, 3}, [2]int{3, 0}))),
		"v2/precedence":     must(holesFirst().WithRoute(gtsp.Route{EndCluster: new(3)})),
		"v2/overlap":        must(overlapping().WithRoute(gtsp.Route{StartCluster: new(1)})),
		"v2/strokes":        must(must(gtsp.New(letters())).WithRoute(gtsp.Route{Start: new(1)})),
		"v2/poses":          must(gtsp.New(posesProblem(gtsp.Maximum, []float64{1, 2, 3, 4}, []float64{0, 0, 0, 0.5}))),
		"v2/network":        must(gtsp.New(networkProblem(aisle()))),
		"v2/node-costs":     must(gtsp.New(weighted)),
		"v1/rounded-points": must(gtsp.New(pointsProblem(gtsp.Geo, gtsp.Point{X: 16.47, Y: 96.1}, gtsp.Point{X: 20.09, Y: 92.54}))),
		"v1/exact-points":   must(gtsp.New(exact)),
		"v1/narrow-matrix":  must(lopsided(gtsp.Route{Start: new(1), End: new(3)})),
		"v1/wide-matrix":    must(gtsp.New(matrixProblem([]float64{0, -1.25}, []float64{inf, 0}))),
	}
}

// describe spells out all that a solver can learn from an instance.
func describe(in *gtsp.Instance) string {
	var b strings.Builder
	metric, exact := in.Layout().Metric, in.Layout().Exact
	fmt.Fprintln(&b, metric, exact, in.Points(), in.Scale(), in.Summary().WeightBound, in.Summary().Symmetric, in.Summary().Forbids, in.Route().Open)
	positions, drawnBy := in.Layout().Positions, in.Layout().Metric
	fmt.Fprintln(&b, positions, drawnBy, in.Layout().Strokes, in.Layout().Network, in.Precedence(), in.Summary().FixedChains, in.Terms(), in.Routing())
	for _, node := range []*int{in.Route().Start, in.Route().End, in.Route().StartCluster, in.Route().EndCluster} {
		if node != nil {
			fmt.Fprint(&b, *node)
		}
		fmt.Fprintln(&b)
	}
	for from := range in.Nodes() {
		fmt.Fprintln(&b, in.Cluster(in.ClusterOf(from)), in.ClustersOf(from), in.NodeWeight(from), in.Coordinates(from))
		for to := range in.Nodes() {
			fmt.Fprint(&b, in.Weight(from, to), " ")
		}
	}
	return b.String()
}

func TestStoredInstancesKeepTheirBytes(t *testing.T) {
	for name, want := range storedInstances() {
		data := must(os.ReadFile(filepath.Join("testdata", name+".bin")))
		if !bytes.Equal(must(want.MarshalBinary()), data) || data[0] != name[1]-'0' {
			t.Errorf("%s has other bytes, and so another hash", name)
		}
		if got := must(gtsp.Decode(data)); describe(got) != describe(want) {
			t.Errorf("%s decodes to\n%s\nwant\n%s", name, describe(got), describe(want))
		}
	}
}

// Version 1 stored heights on the globe but did not count them, and its jobs have results.
func TestAnOlderInstanceWithHeightsKeepsItsCosts(t *testing.T) {
	in := must(gtsp.Decode(must(os.ReadFile("testdata/v1/ignored-heights.bin"))))
	if got := must(in.Cost(gtsp.Tour{0, 1, 2})); got != 80 {
		t.Errorf("got %g, want 80", got)
	}
}

func TestEncodingKeepsEqualHeights(t *testing.T) {
	wantSameAfterDecoding(t, must(gtsp.New(pointsProblem(gtsp.GreatCircle, gtsp.Point{Z: 30}, gtsp.Point{X: 1, Z: 30}))))
}

func TestEncodingKeepsFixedEdges(t *testing.T) {
	testcase.EachKind(t, func(t *testing.T, kind testcase.Kind, random *rand.Rand) {
		for range 10 {
			wantSameAfterDecoding(t, kind.Fixed(t, random, 2+random.IntN(8), 2, 1.2*random.Float64()))
		}
	})
}

func wantSameAfterDecoding(t rapid.TB, in *gtsp.Instance) {
	t.Helper()
	data := must(in.MarshalBinary())
	if got := must(gtsp.Decode(data)); describe(got) != describe(in) || !bytes.Equal(must(got.MarshalBinary()), data) {
		t.Fatalf("got\n%s\nwant\n%s", describe(got), describe(in))
	}
}

func TestEncodingLosesNothing(t *testing.T) {
	costs := rapid.OneOf(rapid.Map(rapid.Int32(), func(v int32) float64 { return float64(v) }), rapid.SampledFrom([]float64{0.125, 1e12, inf}))
	rapid.Check(t, func(t *rapid.T) {
		p := drawPoints(t)
		if side := len(p.Points); rapid.Bool().Draw(t, "matrix") {
			p = matrixProblem(rapid.SliceOfN(rapid.SliceOfN(costs, side, side), side, side).Draw(t, "rows")...)
		}
		p.ForbidFrom = rapid.Ptr(rapid.Float64Range(-1, 300), true).Draw(t, "forbid from")
		node := rapid.Ptr(rapid.IntRange(0, len(p.Clusters)-1), true)
		in := must(must(gtsp.New(p)).WithRoute(gtsp.Route{Open: rapid.Bool().Draw(t, "open"), Start: node.Draw(t, "start"), End: node.Draw(t, "end")}))
		wantSameAfterDecoding(t, in)
	})
}

func TestEncodingLosesNothingOfAnyModel(t *testing.T) {
	testcase.EachModel(t, func(t *testing.T, model testcase.Model, random *rand.Rand) {
		for round := range 40 {
			wantSameAfterDecoding(t, model.Instance(t, random, 1+random.IntN(9), round%2 == 0))
		}
	})
}

func TestDamageIsRefused(t *testing.T) {
	for name, in := range storedInstances() {
		data := must(in.MarshalBinary())
		for size := range data {
			if _, err := gtsp.Decode(data[:size]); err == nil {
				t.Errorf("%s decodes from its first %d bytes", name, size)
			}
		}
		_, err := gtsp.Decode(append(slices.Clone(data), 0))
		wantError(t, err, "damaged")
		data[0] = 5
		_, err = gtsp.Decode(data)
		wantError(t, err, "unknown instance format version 5")
	}
}

// FuzzDecode checks that whatever decodes keeps the promises that solvers rely on.
func FuzzDecode(f *testing.F) {
	for _, in := range storedInstances() {
		f.Add(must(in.MarshalBinary()))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		in, err := gtsp.Decode(data)
		if err != nil {
			return
		}
		if bound := in.Summary().WeightBound; bound < 0 || bound > 1<<61/int64(in.Clusters()) {
			t.Fatalf("weights of up to %d could wrap", bound)
		}
		for i := range in.Nodes() * in.Nodes() {
			from, to := i/in.Nodes(), i%in.Nodes()
			w := in.Weight(from, to)
			inRange := w == gtsp.Forbidden && in.Summary().Forbids || -in.Summary().WeightBound <= w && w <= in.Summary().WeightBound
			if !inRange || in.Summary().Symmetric && w != in.Weight(to, from) {
				t.Fatalf("the weight from %d to %d breaks a promise:\n%s", from, to, describe(in))
			}
		}
		if again := must(gtsp.Decode(must(in.MarshalBinary()))); describe(again) != describe(in) {
			t.Fatalf("a second round gives\n%s\nfor\n%s", describe(again), describe(in))
		}
	})
}
