package precedence

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/internal/search/repeatable"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testcase"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// verify scores a tour by the instance's own rules.
func verify(t *testing.T, p *problem, tour graph.Tour) gtsp.Score {
	t.Helper()
	if err := p.Check(tour); err != nil || !p.KeptBy(p.Graph, tour) {
		t.Fatalf("%v is invalid (%v) or breaks the precedence", tour, err)
	}
	score, err := p.Instance().Score(p.Export(tour))
	if err != nil {
		t.Fatal(err)
	}
	if score.Forbidden == 0 && p.Length(tour) != p.LengthOf(score.Weight) {
		t.Fatalf("the length is %d for a weight of %d", p.Length(tour), score.Weight)
	}
	return score
}

// eachAnt runs a test with an ant on a first tour, with and without a table.
func eachAnt(t *testing.T, test func(t *testing.T, a ant)) {
	testcase.EachKind(t, func(t *testing.T, kind testcase.Kind, random *rand.Rand) {
		for round, clusters := range []int{2, 3, 7, 7, 40, 40} {
			p := must(prepare(t.Context(), graph.New(kind.Ordered(t, random, clusters, 1+random.IntN(4))), round%2 == 0))
			a := ant{newChain(p), new(repeatable.NewRandom(1, round))}
			a.load(must(p.firstTour(t.Context(), a.random)))
			test(t, a)
		}
	})
}

func TestEveryMoveKeepsTheOrderAndKnowsItsCost(t *testing.T) {
	changes := map[string]int{}
	eachAnt(t, func(t *testing.T, a ant) {
		anywhere := func() int32 { return int32(a.random.Below(len(a.stops))) }
		moves := []struct {
			name string
			make func()
		}{
			{"leap", func() { a.leap(anywhere(), false) }},
			{"forced leap", func() { a.leap(anywhere(), true) }},
			{"turn", func() { a.turn(anywhere()) }},
			{"rebuild", func() { a.rebuild(anywhere()) }},
			{"scatter", func() { a.scatter(int(anywhere())) }},
			{"choose", a.chooseEverywhere},
		}
		for round := range 30 * len(moves) {
			move, before := moves[round%len(moves)], a.store(nil)
			move.make()
			moved := a.store(nil)
			verify(t, a.problem, moved)
			if a.length != a.Length(moved) {
				t.Fatalf("after a %s the length is %d, not %d", move.name, a.Length(moved), a.length)
			}
			if !slices.Equal(moved, before) {
				changes[move.name]++
			}
			a.improve()
			improved := a.store(nil)
			verify(t, a.problem, improved)
			if a.length != a.Length(improved) || a.length > a.Length(moved) {
				t.Fatalf("local search went from %d to %d, and claims %d", a.Length(moved), a.Length(improved), a.length)
			}
			if a.random.Below(2) == 0 {
				a.commit()
			} else {
				a.rollback()
				if !slices.Equal(a.store(nil), before) || a.length != a.Length(before) {
					t.Fatalf("a %s was not undone", move.name)
				}
			}
			a.rotate()
		}
	})
	if len(changes) != 6 {
		t.Errorf("only these moves changed a tour: %v", changes)
	}
}

func TestMergeKeepsTheOrderAndLosesNothing(t *testing.T) {
	gains := 0
	eachAnt(t, func(t *testing.T, a ant) {
		origin := a.store(nil)
		variant := func() graph.Tour {
			a.load(origin)
			for range 3 {
				a.rebuild(int32(a.random.Below(len(a.stops))))
			}
			return a.store(nil)
		}
		for range 20 {
			mother, father := variant(), variant()
			child, better := a.merge(mother, father), min(a.Length(mother), a.Length(father))
			verify(t, a.problem, child)
			if a.Length(child) > better {
				t.Fatalf("the child has %d, and a parent %d", a.Length(child), better)
			} else if a.Length(child) < better {
				gains++
			}
		}
	})
	if gains == 0 {
		t.Error("no child beat both its parents")
	}
}

func TestAntsAloneAgreeWithBruteForce(t *testing.T) {
	testcase.EachKind(t, func(t *testing.T, kind testcase.Kind, random *rand.Rand) {
		for round := range 8 {
			in := kind.Ordered(t, random, 2+random.IntN(5), 2)
			p := must(prepare(t.Context(), graph.New(in), round%2 == 0))
			p.beam, p.timed = nil, false
			want, _ := testcase.BestOfAll(in)
			task := searchTask{Ants: 1000, Target: p.LengthOf(want.Weight)}
			got := verify(t, p, must(p.Run(t.Context(), &searchState{}, new(repeatable.NewRandom(1, round)), task)).Best)
			if got != want && min(got.Forbidden, want.Forbidden) == 0 {
				t.Fatalf("got %v, want %v\n%s", got, want, testcase.Describe(in))
			}
		}
	})
}

func TestOutlineLeadsToATourOnEveryRoute(t *testing.T) {
	testcase.EachKind(t, func(t *testing.T, kind testcase.Kind, random *rand.Rand) {
		if kind.Matrix {
			return
		}
		p := &problem{}
		for p.outline == nil { // a tight precedence leaves too few points
			p = must(prepareWithOutline(t.Context(), graph.New(kind.Ordered(t, random, 100, 2))))
		}
		state := searchState{Outline: &outlineTurn{Ants: 50}}
		must(p.Run(t.Context(), &state, new(repeatable.Random), searchTask{Ants: 400, Target: noTarget}))
		verify(t, p, state.Current)
		if state.Tournament.Entrants == 0 {
			t.Error("the search did not go on")
		}
	})
}

func TestPrecedenceCombinesWithTimeWindows(t *testing.T) {
	timed, plan := testcase.Timed(t, rand.New(rand.NewPCG(1, 1)), 80, 5, math.Inf(1))
	raw := gtsp.Problem{Matrix: must(gtsp.NewMatrix(timed.Nodes()))}
	for from := range timed.Nodes() {
		for to := range timed.Nodes() {
			cost := math.Inf(1)
			if w := timed.Weight(from, to); w != gtsp.Forbidden {
				cost = float64(w)
			}
			raw.Matrix.Set(from, to, cost)
		}
	}
	for c, node := range plan {
		raw.Clusters = append(raw.Clusters, timed.Cluster(timed.ClusterOf(node)))
		if c%3 == 2 {
			raw.Precedence = append(raw.Precedence, gtsp.Precedence{Before: c - 1, After: c})
		}
	}
	in := must(must(gtsp.New(raw)).WithRoute(gtsp.Route{Start: &plan[0]}))
	p, state := must(prepareWithOutline(t.Context(), graph.New(in))), &searchState{}
	got := verify(t, p, must(p.Run(t.Context(), state, new(repeatable.Random), searchTask{Ants: 2000, Target: noTarget})).Best)
	if planned := must(in.Score(plan)); planned.Less(got) || state.Beam.Guided.Rounds == 0 {
		t.Errorf("got %v after %d rounds of guided beams; the plan has %v", got, state.Beam.Guided.Rounds, planned)
	}
}

func TestRunTakesUpMigrantsAndRefusesDamagedStates(t *testing.T) {
	p := must(prepareWithOutline(t.Context(), graph.New(testcase.Kind{Start: true}.Ordered(t, rand.New(rand.NewPCG(1, 1)), 80, 3))))
	run := func(ctx context.Context, s searchState, task searchTask) (searchOutcome, error) {
		task.Target = noTarget
		return p.Run(ctx, &s, new(repeatable.Random), task)
	}
	good := must(run(t.Context(), searchState{}, searchTask{Ants: 3000})).Best
	alone, helped := must(run(t.Context(), searchState{}, searchTask{})).Best, must(run(t.Context(), searchState{}, searchTask{Migrants: []graph.Tour{nil, good}})).Best
	if p.Length(alone) <= p.Length(good) || p.Length(helped) > p.Length(good) {
		t.Errorf("with a migrant of %d the best is %d, and without it %d", p.Length(good), p.Length(helped), p.Length(alone))
	}
	backwards := slices.Clone(good)
	slices.Reverse(backwards)
	for name, s := range map[string]searchState{
		"order":  {Current: backwards, Leader: good},
		"length": {Current: good, Leader: good[1:]},
		"leader": {Current: good},
		"round":  {Tournament: tournament{Round: 3}},
	} {
		if _, err := run(t.Context(), s, searchTask{Ants: 100}); err == nil {
			t.Errorf("a state with a bad %s was accepted", name)
		}
	}
}
