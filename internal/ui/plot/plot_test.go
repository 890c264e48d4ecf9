package plot

import (
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/myrmex-gtsp/myrmex/internal/testkit/testenv"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
)

// picture is what a parser finds in a plot.
type picture struct {
	size     int
	elements map[string]int
	texts    []string
	paths    map[string]string // by id
}

func (p picture) says(text string) bool {
	return slices.ContainsFunc(p.texts, func(s string) bool { return strings.Contains(s, text) })
}

func draw(t rapid.TB, s Solve) picture {
	t.Helper()
	var out bytes.Buffer
	if err := Write(&out, s); err != nil {
		t.Fatal(err)
	}
	for _, broken := range []string{"NaN", "Inf", "%!"} {
		if bytes.Contains(out.Bytes(), []byte(broken)) {
			t.Fatalf("the plot contains %q:\n%s", broken, &out)
		}
	}
	p := picture{size: out.Len(), elements: map[string]int{}, paths: map[string]string{}}
	for decoder := xml.NewDecoder(&out); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return p
		} else if err != nil {
			t.Fatal(err)
		}
		switch token := token.(type) {
		case xml.CharData:
			if !bytes.Contains(token, []byte("\n")) { // not the styles, or the space between elements
				p.texts = append(p.texts, string(token))
			}
		case xml.StartElement:
			p.elements[token.Name.Local]++
			attributes := map[string]string{}
			for _, a := range token.Attr {
				attributes[a.Name.Local] = a.Value
			}
			p.paths[attributes["id"]] = attributes["d"]
		}
	}
}

// solveOf groups the points in runs of size, and visits the first of each.
func solveOf(t rapid.TB, p gtsp.Problem, nodes, size int, route gtsp.Route) Solve {
	t.Helper()
	var tour gtsp.Tour
	for node := range nodes {
		if node%size == 0 {
			p.Clusters, tour = append(p.Clusters, nil), append(tour, node)
		}
		p.Clusters[node/size] = append(p.Clusters[node/size], node)
	}
	in, err := gtsp.New(p)
	if err == nil {
		in, err = in.WithRoute(route)
	}
	if err != nil {
		t.Fatal(err)
	}
	cost, err := in.Cost(tour)
	if err != nil {
		t.Fatal(err)
	}
	history := []island.Improvement{{Seconds: 0.01, Cost: cost + math.Abs(cost)/4}, {Seconds: 0.2, Cost: cost}}
	return Solve{Name: "sample", Instance: in, Seconds: 1, Result: island.Result{Tour: tour, Cost: cost, History: history}}
}

func square(t *testing.T, route gtsp.Route) Solve {
	t.Helper()
	corners := []gtsp.Point{{}, {X: 3000}, {X: 3000, Y: 3000}, {Y: 3000}}
	return solveOf(t, gtsp.Problem{Points: corners, Metric: gtsp.Euclidean}, 4, 1, route)
}

func TestTourRunsThroughItsNodesWithNorthUp(t *testing.T) {
	const legs = "l6400 0l0 -6400l-6400 0"
	closed, open := draw(t, square(t, gtsp.Route{})), draw(t, square(t, gtsp.Route{Open: true}))
	if d := closed.paths["tour"]; !strings.HasSuffix(d, legs+"l0 6400") || !closed.says("12,000") || closed.says("start") {
		t.Errorf("closed tour: path %q, texts %q", d, closed.texts)
	}
	if d := open.paths["tour"]; !strings.HasSuffix(d, legs) || !open.says("9,000") || !open.says("start") {
		t.Errorf("open path: path %q, texts %q", d, open.texts)
	}
}

func TestMatrixGetsNoMap(t *testing.T) {
	matrix, err := gtsp.NewMatrix(2)
	if err != nil {
		t.Fatal(err)
	}
	matrix.Set(0, 1, -1234.5)
	p := draw(t, solveOf(t, gtsp.Problem{Matrix: matrix}, 2, 1, gtsp.Route{}))
	if p.paths["tour"] != "" || strings.Count(p.paths["curve"], "V") != 1 || !p.says("-1,234.5") || !p.says("node 2") {
		t.Errorf("paths %q, texts %q", p.paths, p.texts)
	}
}

func TestNameStaysText(t *testing.T) {
	s := square(t, gtsp.Route{})
	s.Name = "<b>x</b>&\"]]>\x00\x1b\xff\u202e\uffff"
	s.NodeLabels = []string{s.Name, "", "", ""}
	if p := draw(t, s); p.elements["b"] > 0 || !p.says(" <b>x</b>") || !p.says("<b>x</b>&\"]]>\ufffd\ufffd\ufffd\ufffd\ufffd") {
		t.Errorf("elements %v, texts %q", p.elements, p.texts)
	}
}

func TestInvalidTourIsRefused(t *testing.T) {
	s := square(t, gtsp.Route{})
	s.Result.Tour = gtsp.Tour{0, 1, 2, 9}
	if err := Write(io.Discard, s); err == nil || !strings.Contains(err.Error(), "node 10") {
		t.Errorf("got %v", err)
	}
}

// Points in random order make the longest steps, and so the largest file.
func TestLargePlotsStayUnderFiveMegabytes(t *testing.T) {
	testenv.Slow(t)
	random := rand.New(rand.NewPCG(1, 1))
	for _, c := range []struct{ nodes, size int }{{85_900, 5}, {85_900, 1}, {500_000, 5}} {
		points := make([]gtsp.Point, c.nodes)
		for i := range points {
			points[i] = gtsp.Point{X: random.Float64() * 1e6, Y: random.Float64() * 1e6}
		}
		var out bytes.Buffer
		err := Write(&out, solveOf(t, gtsp.Problem{Points: points, Metric: gtsp.Euclidean}, c.nodes, c.size, gtsp.Route{}))
		if err != nil || out.Len() >= 5e6 {
			t.Errorf("%d nodes in clusters of %d: %d bytes, error %v", c.nodes, c.size, out.Len(), err)
		}
	}
}

func TestCrowdedMapGetsAMagnifiedDetail(t *testing.T) {
	var points []gtsp.Point
	for i := range 40_000 { // a zigzag over a grid
		row, column := i/200, i%200
		points = append(points, gtsp.Point{X: float64(column + row%2*(199-2*column)), Y: float64(row)})
	}
	p := draw(t, solveOf(t, gtsp.Problem{Points: points, Metric: gtsp.Euclidean}, len(points), 1, gtsp.Route{}))
	whole, part := strings.Count(p.paths["tour"], "l"), strings.Count(p.paths["detail"], "l")
	if whole != len(points) || part == 0 || part > whole/10 || !p.says("magnified 5 times") {
		t.Errorf("%d legs, %d in the detail, texts %q", whole, part, p.texts)
	}
}

func TestAnySolveGivesASmallWellFormedPlot(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		coordinate := rapid.OneOf(rapid.Just(0.0), rapid.Float64Range(-90, 90))
		points := rapid.SliceOfN(rapid.Custom(func(t *rapid.T) gtsp.Point {
			return gtsp.Point{X: coordinate.Draw(t, "x"), Y: coordinate.Draw(t, "y")}
		}), 1, 12).Draw(t, "points")
		problem := gtsp.Problem{Points: points, Exact: rapid.Bool().Draw(t, "exact"),
			Metric: rapid.SampledFrom([]gtsp.Metric{gtsp.Euclidean, gtsp.Geo, gtsp.GreatCircle}).Draw(t, "metric")}
		s := solveOf(t, problem, len(points), rapid.IntRange(1, 4).Draw(t, "size"), gtsp.Route{Open: rapid.Bool().Draw(t, "open")})
		s.Result.History = s.Result.History[rapid.IntRange(0, 2).Draw(t, "dropped"):]
		s.Seconds = rapid.SampledFrom([]float64{0, 0.2, 1e6}).Draw(t, "seconds")
		if p := draw(t, s); len(s.Result.Tour) > 1 && p.paths["tour"] == "" || p.paths["curve"] == "" || p.size > 25_000 {
			t.Fatalf("%d bytes, paths %q", p.size, p.paths)
		}
	})
}

func TestGlobeIsCutWhereNoNodeIs(t *testing.T) {
	points := []gtsp.Point{{X: 59, Y: 179}, {X: 61, Y: -178}}
	s := solveOf(t, gtsp.Problem{Points: points, Metric: gtsp.GreatCircle}, 2, 1, gtsp.Route{})
	p := Flatten(s.Instance)
	if !slices.Equal(p.X, []float64{179, 182}) || !slices.Equal(p.Y, []float64{59, 61}) || math.Abs(p.Aspect-0.5) > 1e-9 {
		t.Errorf("got %+v", p)
	}
	if picture := draw(t, s); !picture.says("north is up · 50 km") {
		t.Errorf("no scale bar among %q", picture.texts)
	}
}

func TestOnlyCompactClustersAreOutlined(t *testing.T) {
	outlines := func(apart, side float64) [][]int {
		var points []gtsp.Point
		for c := range 10 {
			x := float64(c) * apart
			points = append(points, gtsp.Point{X: x}, gtsp.Point{X: x + side/4, Y: side / 4}, gtsp.Point{X: x + side}, gtsp.Point{X: x, Y: side})
		}
		return Flatten(solveOf(t, gtsp.Problem{Points: points, Metric: gtsp.Euclidean}, 40, 4, gtsp.Route{}).Instance).Outlines
	}
	if compact := outlines(100, 10); len(compact) != 10 || !slices.Equal(compact[1], []int{4, 6, 7}) {
		t.Errorf("compact clusters: got %v", compact)
	}
	if scattered := outlines(1, 100); scattered != nil {
		t.Errorf("scattered clusters: got %v", scattered)
	}
}
