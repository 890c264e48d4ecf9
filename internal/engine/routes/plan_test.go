package routes

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/engine"
	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/internal/search/repeatable"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testcase"
)

// eachColony runs a test on colonies with a first plan, for every mix of the constraints.
func eachColony(t *testing.T, test func(t *testing.T, c *colony, random *rand.Rand)) {
	testcase.EachTerms(t, func(t *testing.T, terms testcase.Terms, random *rand.Rand) {
		for range 3 {
			in := terms.Instance(t, random, 4+random.IntN(30), 3).Instance
			state := engine.State{Random: repeatable.Random(random.Uint64())}
			c, err := Engine{in, DefaultRates}.resume(t.Context(), engine.NewProblem(graph.New(in)), &state, engine.Epoch{Ants: math.MaxInt64})
			if err != nil {
				t.Fatal(err)
			}
			c.beginRound(1000, true)
			test(t, c, random)
		}
	})
}

// wantRecomputed compares what a plan has added up move by move with a plan that is
// built anew, and with the instance's own verdict.
func wantRecomputed(t *testing.T, s *plan) {
	t.Helper()
	tour := s.tour()
	if err := s.whole.Check(tour); err != nil {
		t.Fatal(err)
	}
	fresh := newPlan(s.problem)
	for r := range s.high {
		var nodes []int32
		for at := s.slots[s.head(r)].next; !s.isEnd(at); at = s.slots[at].next {
			nodes = append(nodes, s.slots[at].node)
		}
		fresh.insert(s.head(r), nodes...)
	}
	if fresh.high = s.high; fresh.totals != s.totals {
		t.Fatalf("the totals are %+v, want %+v", s.totals, fresh.totals)
	}
	for _, c := range s.customers {
		if got, want := s.slots[c], fresh.slots[c]; s.Timed && s.serves(c) && (got.leave != want.leave || got.latest != want.latest) {
			t.Fatalf("a slot is %+v, want %+v", got, want)
		}
	}
	want, got := scoreOf(s.whole, tour), s.score()
	if (want.Forbidden > 0) != (got.Breach > 0) || got.Breach == 0 && (got.Weight != want.Weight || got.Tie != want.Tie) {
		t.Fatalf("the score is %+v, want %+v", got, want)
	}
}

func wantChange(t *testing.T, predicted, before, after float64) {
	t.Helper()
	if math.Abs(after-before-predicted) > 1e-9*(math.Abs(before)+math.Abs(after)+1) {
		t.Fatalf("the value changes by %v, but %v was predicted", after-before, predicted)
	}
}

func TestAntsKeepThePlansSums(t *testing.T) {
	eachColony(t, func(t *testing.T, c *colony, random *rand.Rand) {
		for range 100 {
			before := c.tour()
			if kept := c.send(c.customers[random.IntN(len(c.customers))], c.leg); !kept && !slices.Equal(c.tour(), before) {
				t.Fatal("a change that was not kept has left a trace")
			}
			wantRecomputed(t, c.plan)
		}
	})
}

func TestAnInsertionCostsWhatWasPredicted(t *testing.T) {
	eachColony(t, func(t *testing.T, c *colony, random *rand.Rand) {
		for range 50 {
			cluster := c.customers[random.IntN(len(c.customers))]
			if slot := c.slots[cluster]; c.serves(cluster) {
				c.cut(slot.prev, slot.next, nil)
			}
			before, longest := c.value(&c.totals), c.longest
			c.gaps, c.thorough = nil, true
			if !c.findPlace(c.slots[cluster].node, math.Inf(1), true) {
				t.Fatal("there is no place")
			}
			c.insert(c.best.after, c.best.node)
			// The price leaves out that the longest route may get shorter by one more stop.
			if c.longest >= longest {
				wantChange(t, c.best.price-c.emphasis*float64(c.prize(cluster)), before, c.current())
			}
			c.commit()
		}
	})
}

func TestAChoiceOfNodesGainsWhatWasPredicted(t *testing.T) {
	eachColony(t, func(t *testing.T, c *colony, random *rand.Rand) {
		value := func() float64 { return float64(c.weight) + c.fineFor(lateness, c.excess[lateness]) }
		for range 20 {
			c.send(c.customers[random.IntN(len(c.customers))], 10*c.leg)
			r := int32(random.IntN(c.Vehicles))
			if size := int(c.routes[r].size); size > 0 {
				skipped := random.IntN(size)
				from, before := c.advance(c.head(r), skipped), value()
				gain := c.chooseBetween(from, c.advance(from, 2+random.IntN(size-skipped)))
				wantChange(t, -gain, before, value())
				c.commit()
			}
		}
	})
}

func TestJoinsAndGraftsLeaveWholePlans(t *testing.T) {
	eachColony(t, func(t *testing.T, c *colony, random *rand.Rand) {
		anyone := func() int32 { return c.customers[random.IntN(len(c.customers))] }
		c.leg *= 100 // so that few joins are declined
		for range 10 {
			donor := c.tour()
			for range 10 {
				u, v := anyone(), anyone()
				if _, joined := c.join(u, v); joined && c.slots[u].next != v && c.slots[v].next != u {
					t.Fatal("the two clusters do not follow each other")
				}
				c.commit()
				wantRecomputed(t, c.plan)
				c.send(anyone(), c.leg)
			}
			c.graft(donor)
			wantRecomputed(t, c.plan)
		}
	})
}
