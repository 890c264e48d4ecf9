package run

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/testkit/testcase"
	"github.com/myrmex-gtsp/myrmex/pkg/colony"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

const places = 60

// rowsAtPlaces has node i at place i % places.
func rowsAtPlaces(rows int, round bool, route gtsp.Route) *gtsp.Instance {
	random, p := rand.New(rand.NewPCG(1, 1)), gtsp.Problem{Metric: gtsp.Euclidean, Round: round}
	for row := range rows {
		p.Clusters = append(p.Clusters, []int{row})
		if row < places {
			p.Points = append(p.Points, gtsp.Point{X: 1000 * random.Float64(), Y: 1000 * random.Float64()})
		} else {
			p.Points = append(p.Points, p.Points[row%places])
		}
	}
	return must(must(gtsp.New(p)).WithRoute(route))
}

func TestRowsAtOnePlaceTakeNoMoreWorkAndAreListedTogether(t *testing.T) {
	for _, route := range []gtsp.Route{{}, {Start: new(7), End: new(9)}} {
		s := Settings{Islands: 2, Stop: Stop{Iterations: 5}}
		alone := must(Solve(t.Context(), rowsAtPlaces(places, false, route), s))
		in := rowsAtPlaces(20*places, false, route)
		rows := must(newStepper(in, s).finish())
		stops := slices.CompactFunc(slices.Clone(rows.Tour), func(a, b int) bool { return a%places == b%places })
		if rows.Cost != alone.Cost || rows.Ants != alone.Ants || must(in.Cost(rows.Tour)) != rows.Cost || len(stops) != places {
			t.Errorf("%v after %d ants with %d stops; the places alone give %v after %d", rows.Cost, rows.Ants, len(stops), alone.Cost, alone.Ants)
		}
		s.InitialTour, s.Stop = rows.Tour, Stop{Target: &rows.Cost}
		if warm := must(Solve(t.Context(), in, s)); warm.Cost != rows.Cost || warm.Ants > 0 {
			t.Errorf("a warm start gives %v after %d ants", warm.Cost, warm.Ants)
		}
		if combined := must(Combine(in, []gtsp.Tour{rows.Tour, testcase.RandomTour(rand.New(rand.NewPCG(1, 1)), in)})); must(in.Cost(combined)) > rows.Cost {
			t.Errorf("combined to %v", combined)
		}
	}
}

func TestRowsThatMayBeShortCutsBeginFromThePlacesAlone(t *testing.T) {
	s := Settings{Stop: Stop{Iterations: 20}}
	alone := must(Solve(t.Context(), rowsAtPlaces(places, true, gtsp.Route{}), s))
	in := rowsAtPlaces(10*places, true, gtsp.Route{})
	begun := newStepper(in, s)
	if first := must(begun.Result()); first.Cost > alone.Cost || must(in.Cost(first.Tour)) != first.Cost || begun.Plans[0].Best == nil {
		t.Errorf("the run begins at %v; the places alone give %v", first.Cost, alone.Cost)
	}
}

func TestAWarmStartKeepsItsExtraStops(t *testing.T) {
	const nodes = 70
	p := gtsp.Problem{Matrix: must(gtsp.NewMatrix(nodes)), Clusters: [][]int{{0, 1}}}
	var all gtsp.Tour
	for from := range nodes {
		if all = append(all, from); from%2 == 1 {
			p.Clusters = append(p.Clusters, []int{from, (from + 1) % nodes})
		}
		for to := range nodes {
			p.Matrix.Set(from, to, float64(min(1+100*((to-from-1+nodes)%nodes), 100)))
		}
	}
	in := must(gtsp.New(p))
	s := Settings{InitialTour: all, Islands: 2, MigrateEvery: 1, Stop: Stop{Iterations: 3}}
	if result := must(newStepper(in, s).finish()); result.Cost != nodes {
		t.Errorf("from a cost of %d to %v", nodes, result.Cost)
	}
	if combined := must(Combine(in, []gtsp.Tour{all, all})); len(combined) != nodes {
		t.Errorf("combined to %v", combined)
	}
	s.Colony.Algorithm = colony.HACS // which has no room for them
	must(in.Cost(must(Solve(t.Context(), in, s)).Tour))
}
