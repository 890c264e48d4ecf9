package routes

import (
	"context"
	"math"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/engine"
	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/internal/search/repeatable"
)

var inf = math.Inf(1)

// member is a plan in a population.
type member struct {
	Tour  graph.Tour `json:"tour"`
	Score score      `json:"score"`
}

func compareMembers(a, b member) int { return a.Score.compare(b.Score) }

// round is where a colony's search stands. A round anneals a few plans, one after
// another, and then crosses them. The zero value is the beginning.
type round struct {
	Number int `json:"number"`
	// Left is its number of ants yet to be sent, and Progress runs from 0 to 1.
	Left     int64   `json:"left"`
	Progress float64 `json:"progress"`
	// Last says that it ends with the run.
	Last bool `json:"last"`
	// Founders is the number of plans that it anneals, by the progress Founded, from the temperature Hot.
	Founders   int      `json:"founders"`
	Founded    float64  `json:"founded"`
	Hot        float64  `json:"hot"`
	Population []member `json:"population"`

	Leg   float64         `json:"leg"`
	Fines [limits]float64 `json:"fines"`
}

// colony is a search while an epoch runs.
type colony struct {
	*ant
	round round
	engine.Tally
	epoch  engine.Epoch
	elite  member
	donors []graph.Tour // from other islands
}

func (c *colony) finished(ctx context.Context) bool {
	return c.Ants >= c.epoch.Ants || c.elite.Score.Breach == 0 && c.elite.Score.Weight <= c.epoch.Target || ctx.Err() != nil
}

// take makes a tour the plan, with all clusters that must be served.
func (c *colony) take(t graph.Tour) {
	c.load(t)
	c.build(slices.DeleteFunc(slices.Clone(c.customers), func(cluster int32) bool { return c.serves(cluster) || c.optional(cluster) }))
}

// keep makes the plan a member's, and the elite's, if it is better.
func (c *colony) keep(m *member) {
	if now := c.score(); m.Tour == nil || now.compare(m.Score) < 0 {
		*m = member{c.tour(), now}
		if c.elite.Tour == nil || now.compare(c.elite.Score) < 0 {
			c.elite, c.BestAt = *m, c.Ants
		}
	}
}

func (c *colony) run(ctx context.Context) {
	r := &c.round
	if budget := c.epoch.Budget; budget > 0 && !r.Last {
		c.beginRound(budget, true)
	} else if budget > 0 {
		r.Left = budget
	}
	for !c.finished(ctx) {
		if r.Left <= 0 {
			c.beginRound(int64(firstRoundAnts*float64(len(c.customers))*repeatable.Pow(roundGrowth, float64(min(r.Number, mostRounds)))), false)
		}
		before := c.Ants
		if r.Progress < r.Founded || r.Founded == 1 {
			c.found()
		} else {
			c.breed()
		}
		spent := min(c.Ants-before, r.Left)
		r.Progress += float64((1-r.Progress)*float64(spent)) / float64(r.Left)
		r.Left -= spent
	}
}

// beginRound plans for so many ants. The best plan so far is the first to be annealed.
func (c *colony) beginRound(ants int64, last bool) {
	c.load(c.elite.Tour)
	effort := float64(ants) / float64(len(c.customers))
	r := &c.round
	*r = round{Number: r.Number + 1, Left: ants, Last: last, Founders: 1, Founded: 1, Leg: c.typicalLeg()}
	c.leg, c.prices = r.Leg, c.pricesOf(usualFine, r.Leg)
	if founders := int(foundersFactor * math.Sqrt(effort)); founders >= fewestFounders && effort >= breedingEffort*float64(len(c.customers)) && c.high > 1 {
		r.Founders, r.Founded = min(founders, mostFounders), foundingShare
	} else if c.epoch.Parcels > 0 && c.high > 1 {
		r.Founded = loneFoundingShare
	}
	r.Hot = hottest
	if c.hasPrizes {
		r.Hot = hottestWithPrizes
	}
	r.Hot *= min(1, math.Sqrt(effort/hotFromEffort))
	r.Population = []member{c.elite}
}

// found sends a batch of ants on the plan that is being annealed.
func (c *colony) found() {
	r := &c.round
	number, cooled := math.Modf(min(r.Progress/r.Founded, 0.9999) * float64(r.Founders))
	if int(number) >= len(r.Population) {
		r.Population = append(r.Population, member{})
		c.beginAnew()
	}
	cold := coldest
	if r.Founders > 1 {
		cold = coldestFounder
	}
	temperature := r.Hot * repeatable.Pow(cold/r.Hot, cooled)
	c.emphasize(repeatable.Pow(r.Hot/temperature, zealGrowth))
	c.anneal(min(max(batchAnts, int64(len(c.customers)/customersForBatchAnt)), r.Left), temperature, c.customers, &r.Population[len(r.Population)-1])
}

// emphasize makes the longest route count so many times as much as all routes together, if it is the objective.
func (c *colony) emphasize(zeal float64) {
	if c.Longest {
		c.emphasis = zeal * float64(max(2, c.spare))
	}
}

// anneal sends up to so many ants from some clusters, at a temperature in typical legs, and
// keeps the best plan. It then raises each fine whose limit was mostly broken, and lowers the others.
func (c *colony) anneal(ants int64, temperature float64, seeds []int32, best *member) {
	ants = min(ants, c.epoch.Ants-c.Ants)
	var broken [limits]int64
	for range ants {
		c.Ants++
		if c.send(seeds[c.random.Below(len(seeds))], temperature*c.leg) && len(c.customers) <= alwaysKeptUpTo {
			c.keep(best)
		}
		for limit, excess := range c.excess {
			broken[limit] += min(excess, 1)
		}
	}
	c.keep(best)
	least, most := c.pricesOf(leastFine, c.leg), c.pricesOf(firstFine, float64(c.longestLeg+1))
	for limit, count := range broken {
		change := 1 + float64(fineStep*float64(min(ants, batchAnts))*(float64(count)/float64(max(ants, 1))-brokenShare))
		c.Fines[limit] = min(max(c.Fines[limit]*min(max(change, 0.5), 2), least.Fines[limit]), most.Fines[limit])
	}
}
