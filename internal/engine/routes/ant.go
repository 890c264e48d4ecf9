package routes

import (
	"math"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/search/repeatable"
)

// ant changes a plan. It removes a few strings of stops that lie near each other, and
// inserts them again one by one (Christiaens and Vanden Berghe, Transportation Science 54,
// 2020). It reuses its lists, so it allocates nothing.
type ant struct {
	*plan
	prices
	*trails
	random *repeatable.Random
	// leg is the weight of a typical one.
	leg float64

	// pending holds a node of each cluster that is to be inserted: the one that it had.
	pending []int32
	// gaps holds the slots after which stops were removed.
	gaps []int32
	// listed has, for each cluster, the last stamp under which it was left out and became pending.
	listed []uint32
	// worthy holds the neighbours that an insertion is to look at.
	worthy []int32
	// thorough makes the ant look at every place, and go on however bad things look.
	thorough bool

	best            place
	keys, estimates []float64
	labels          []label
	scratch         [2][]int32
}

func newAnt(p *problem, t *trails, random *repeatable.Random) *ant {
	return &ant{plan: newPlan(p), trails: t, random: random, listed: make([]uint32, p.Clusters()), worthy: make([]int32, max(p.Clusters(), listWidth))}
}

// current returns the plan's value.
func (a *ant) current() float64 {
	if a.served == 0 && a.allOptional {
		return float64(a.emphasis*float64(a.idle.Weight)) + float64(a.idle.Tie+int64(min(a.idle.Forbidden, 1))*a.Penalty())
	}
	return a.value(&a.totals)
}

// chance returns true once in so many calls.
func (a *ant) chance(oneIn int) bool { return a.random.Below(oneIn) == 0 }

// send changes the plan around a cluster, and keeps the change as annealing would.
func (a *ant) send(seed int32, temperature float64) (kept bool) {
	before := a.current()
	limit := before + float64(temperature*a.random.Exponential())
	a.pending, a.gaps = a.pending[:0], a.gaps[:0]
	a.thorough = len(a.customers) <= fewCustomers && a.chance(thoroughOneIn)

	node := a.slots[seed].node
	if first, end := a.Members(seed); end-first > 1 && a.chance(elsewhereOneIn) {
		node = first + int32(a.random.Below(int(end-first)))
	}
	partner, trail := a.follow(a.problem, node, a.random)
	if a.chance(joinOneIn) {
		if seam, joined := a.join(seed, partner); joined {
			seed, node, partner = seam, a.slots[seam].node, seam
			if a.hasChoices {
				a.chooseNodes()
			}
			if a.current() < before {
				a.reward(trail, true)
				a.commit()
				return true
			}
		}
	}
	a.ruin(seed, node, partner)

	leeway := 0.0
	if a.hasChoices {
		leeway = choiceLeeway * a.leg
	}
	kept = a.recreate(limit + leeway)
	if now := a.current(); kept && a.hasChoices && now != before && now < limit+leeway {
		a.chooseNodes()
	}
	now := a.current()
	kept = kept && now <= limit && now != before || kept && now == before && a.chance(sidewaysOneIn)
	a.reward(trail, kept && now < before)
	if kept {
		a.commit()
	} else {
		a.undo()
	}
	return kept
}

// beginAnew replaces the plan with a random first one. Annealing keeps much of its outline,
// so such plans differ enough to be crossed.
func (a *ant) beginAnew() {
	order := slices.Clone(a.customers)
	repeatable.Shuffle(a.random, order)
	a.load(a.whole.Join(nil))
	a.build(order)
}

// build serves some clusters. Those with a prize are left out only if they would break a limit,
// since ants drop a far group much more readily than they open one.
func (a *ant) build(clusters []int32) {
	usual := a.prices
	a.prices = a.pricesOf(firstFine, float64(a.longestLeg+1))
	a.emphasis, a.gaps, a.thorough = usual.emphasis, a.gaps[:0], len(a.customers) <= fewCustomers
	for _, c := range clusters {
		if a.serves(c) {
			continue
		}
		bound := math.Inf(1)
		if a.optional(c) {
			bound = a.emphasis * float64(4*a.longestLeg)
		}
		if a.findPlace(a.slots[c].node, bound, true) {
			a.insert(a.best.after, a.best.node)
			a.gaps = append(a.gaps[:0], c)
		}
		a.commit()
	}
	a.prices = usual
}
