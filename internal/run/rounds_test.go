package run

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/myrmex-gtsp/myrmex/internal/engine"
	"github.com/myrmex-gtsp/myrmex/internal/search/construct"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testcase"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// rounds drives a run's schedule with reports of one tour, and returns each round
// as it was in its last epoch.
func rounds(t *testing.T, in *gtsp.Instance, s Settings) []round {
	t.Helper()
	return roundsReporting(t, in, s, engine.Tally{})
}

func roundsReporting(t *testing.T, in *gtsp.Instance, s Settings, tally engine.Tally) (all []round) {
	t.Helper()
	run := must(NewModel(in).New(t.Context(), s))
	tour := construct.Rough(run.graph)
	for !run.Done() {
		if len(all) > 0 && all[len(all)-1].Number == run.Round.Number {
			all = all[:len(all)-1]
		}
		e, now := run.open[0], run.Round
		now.Progress, tally.Ants = e.Breeding.To, e.Ants
		all = append(all, now)
		for island := range e.reports {
			each := report{TaskID: TaskID{e.Epoch, island}, Tally: tally, Claim: new(must(run.score(tour))), Tour: run.graph.Pack(e.best, tour)}
			must(0, run.Finish(each.TaskID, reportFormat.encode(each), 0))
		}
	}
	return all
}

func TestEveryPopulationIsLargerThanTheLastAndIsBredToItsEnd(t *testing.T) {
	in := points(t, 400)
	for _, islands := range []int{1, 2, 16} {
		for _, iterations := range []int{500, 1234, 5000} {
			bred := slices.DeleteFunc(rounds(t, in, Settings{Islands: islands, Stop: Stop{Iterations: iterations}}), func(r round) bool { return r.Tours == 0 })
			if len(bred) == 0 {
				t.Errorf("%d islands never bred in %d iterations", islands, iterations)
			}
			for i, r := range bred {
				if r.Progress != 1 || i > 0 && r.Tours <= bred[i-1].Tours {
					t.Errorf("%d islands, %d iterations: the rounds were %+v", islands, iterations, bred)
				}
			}
		}
	}
}

func TestALargePopulationThatDoesNotConvergeIsThinned(t *testing.T) {
	in := points(t, 400)
	lastTours := func(iterations int, variety float64) int {
		all := roundsReporting(t, in, Settings{Islands: 2, Stop: Stop{Iterations: iterations}}, engine.Tally{Variety: variety})
		return all[len(all)-1].Tours
	}
	if converged, varied := lastTours(1500, 0), lastTours(1500, 0.5); varied > converged/3 || varied < converged/5 {
		t.Errorf("%d tours are left of %d", varied, converged)
	}
	if converged, varied := lastTours(20, 0), lastTours(20, 0.5); converged == 0 || varied != converged {
		t.Errorf("%d tours are left of only %d", varied, converged)
	}
}

func TestAHopelessPopulationLeavesItsRoundToAnnealing(t *testing.T) {
	for name, c := range map[string]struct {
		nodesEach int
		report    engine.Tally
		givenUp   bool
	}{
		"unlike and far behind": {3, engine.Tally{Variety: 0.8, Lag: 0.3}, true},
		"unlike but close":      {3, engine.Tally{Variety: 0.8, Lag: 0.03}, false},
		"behind but alike":      {3, engine.Tally{Variety: 0.4, Lag: 0.3}, false},
		"no choice of nodes":    {1, engine.Tally{Variety: 0.8, Lag: 0.3}, false},
	} {
		in := testcase.Kind{}.Instance(t, rand.New(rand.NewPCG(1, 2)), 400, c.nodesEach)
		all := roundsReporting(t, in, Settings{Islands: 2, Stop: Stop{Iterations: 36}}, c.report)
		if bred := all[1]; bred.Tours == 0 || (bred.Progress < 0.3) != c.givenUp || (all[len(all)-1].Tours == 0) != c.givenUp {
			t.Errorf("%s: the rounds were %+v", name, all)
		}
	}
}

func TestASmallPopulationShrinksWithTheTimeThatIsLeft(t *testing.T) {
	run := must(NewModel(points(t, 400)).New(t.Context(), Settings{Stop: Stop{TimeLimit: time.Second}}))
	const planned, affordable = 30, 18
	run.Plans = nil
	run.Round = round{Number: 2, Tours: planned, End: planned * run.antsPerTour(), Last: true, Progress: 2 * young}
	run.Pace.AntsPerSecond = float64((affordable - spareTours) * run.antsPerTour())
	run.fitBreeding()
	if run.Round.Tours != affordable {
		t.Errorf("%d tours are left, but there is time for %d", run.Round.Tours, affordable)
	}
}

func TestMoreIslandsMeetMoreOftenInARound(t *testing.T) {
	in := points(t, 400)
	for islands, want := range map[int]int64{1: 8, 2: 10, 4: 12, 16: 16, 1000: 28} {
		run := must(NewModel(in).New(t.Context(), Settings{Islands: islands, Topology: Ring}))
		run.Round = round{Number: 2, Tours: 100, End: 400_000}
		if got := (run.Round.End-1)/run.scheduledAnts() + 1; got != want {
			t.Errorf("%d islands have %d epochs in a round, want %d", islands, got, want)
		}
	}
}

func TestABudgetTooShortForAPopulationIsAnnealed(t *testing.T) {
	if all := rounds(t, points(t, 400), Settings{Stop: Stop{Iterations: 5}}); len(all) != 1 || all[0].Tours > 0 || !all[0].Last {
		t.Errorf("the rounds were %+v", all)
	}
}

func TestBreedingRepeatsFromCheckpointsOnEveryKind(t *testing.T) {
	testcase.EachKind(t, func(t *testing.T, kind testcase.Kind, random *rand.Rand) {
		if testing.Short() && (kind.Start || kind.Open || kind.Forbidden) {
			t.Skip("a few kinds are enough for the race detector")
		}
		in := kind.Instance(t, random, 24, 3)
		s := Settings{Seed: 3, Islands: 2, Stop: Stop{Iterations: 200}}
		if !slices.ContainsFunc(rounds(t, in, s), func(r round) bool { return r.Tours > 0 }) {
			t.Fatal("the run is too short to breed")
		}
		want, got := must(Solve(t.Context(), in, s)), must(newStepper(in, s).finish())
		if !slices.Equal(got.Tour, want.Tour) || got.Cost != must(in.Cost(got.Tour)) {
			t.Errorf("Solve gave %v, and restored epochs %v", want.Cost, got.Cost)
		}
	})
}

func TestIslandsThatMeetBeatIslandsThatDoNot(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes long under the race detector")
	}
	in := testcase.Kind{}.Instance(t, rand.New(rand.NewPCG(1, 2)), 2000, 1)
	cost := func(topology Topology) float64 {
		return must(Solve(t.Context(), in, Settings{Islands: 6, Topology: topology, Stop: Stop{Iterations: 14}})).Cost
	}
	if together, apart := cost(Auto), cost(None); together >= apart {
		t.Errorf("%v together, and %v apart", together, apart)
	}
}

func TestHugeClustersAreSearchedWhereAllAreNear(t *testing.T) {
	const clusters, shops = 12, 1000
	random, p := rand.New(rand.NewPCG(4, 4)), gtsp.Problem{Metric: gtsp.Euclidean, Exact: true, Clusters: make([][]int, clusters)}
	for c := range clusters {
		for shop := range shops {
			at := gtsp.Point{X: 1e6 * random.Float64(), Y: 1e6 * random.Float64()}
			if shop == 0 { // one street has a shop of every chain
				at = gtsp.Point{X: 300_000 + float64(c*5%clusters), Y: 700_000}
			}
			p.Clusters[c], p.Points = append(p.Clusters[c], len(p.Points)), append(p.Points, at)
		}
	}
	if r := must(Solve(t.Context(), must(gtsp.New(p)), Settings{Stop: Stop{Iterations: 20}})); math.Abs(r.Cost-2*(clusters-1)) > 1e-6 {
		t.Errorf("the cost is %v", r.Cost)
	}
}

func TestOnlyWithAChoiceOfNodesDoesALaggingPopulationYieldTheRun(t *testing.T) {
	const clusters, iterations = 400, 2000
	for nodesEach, yields := range map[int]bool{1: false, 3: true} {
		in := testcase.Kind{}.Instance(t, rand.New(rand.NewPCG(1, 2)), clusters, nodesEach)
		var bred int64
		for _, r := range roundsReporting(t, in, Settings{Stop: Stop{Iterations: iterations}}, engine.Tally{Variety: 0.4, Lag: 0.3}) {
			if r.Tours > 0 {
				bred += r.End - r.Start
			}
		}
		if (bred < clusters*iterations/2) != yields {
			t.Errorf("with %d nodes each, %d iterations went to breeding", nodesEach, bred/clusters)
		}
	}
}
