package routes

import (
	"math"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/search/repeatable"
)

// breed grafts routes onto a member, and mends the seams. Few children gain, so
// each is given up as soon as it is too far behind its parent.
func (c *colony) breed() {
	parent := c.drawParent()
	c.load(parent.Tour)
	before := c.totals
	seams, hot := c.conceive()
	child, ants := *parent, int64(mendingAnts*len(seams))
	for step := range mendingSteps {
		if behind := (c.current() - c.value(&before)) / c.emphasis; behind*(float64(step)+unmendedSteps) > hopelessLegs*c.leg {
			break
		}
		c.anneal(1+ants/int64(mendingSteps), hot*repeatable.Pow(coldest/hot, float64(step)/float64(mendingSteps-1)), seams, &child)
	}
	c.settle(child, parent)
}

// conceive makes a child of the plan, which counts as one ant. It returns where to mend that, and from which temperature.
func (c *colony) conceive() (seams []int32, hot float64) {
	c.Ants++
	population := c.round.Population
	if donor := c.random.Below(len(population) + len(c.donors)); donor < len(population) {
		seams = c.graft(population[donor].Tour)
	} else {
		seams = c.graft(c.donors[donor-len(population)])
	}
	hot = mendingHot
	if len(seams) == 0 {
		seed := c.customers[c.random.Below(len(c.customers))]
		seams, hot = append(seams, seed), reheat
		for _, n := range c.neighbours(c.slots[seed].node) {
			seams = append(seams, n.cluster)
		}
	}
	if c.Longest { // no one emphasis suits all instances
		zeal := float64(int(1) << c.random.Below(mostZealDoublings))
		if c.emphasize(zeal); c.chance(2) {
			hot *= zeal
		}
	}
	return seams, hot
}

// settle puts a plan in the place of a worse member. If it is like any others, it must beat
// them all and replaces one of those instead, or the leader's copies would soon fill the population.
func (c *colony) settle(plan member, worse *member) {
	if compareMembers(plan, *worse) >= 0 {
		return
	}
	c.load(plan.Tour)
	place, alike := worse, alikeShare*c.round.breedingLeft()
	for i := range slices.Backward(c.round.Population) {
		if m := &c.round.Population[i]; m != worse && (m.Score == plan.Score || c.shareMissing(m.Tour) < alike) {
			if compareMembers(plan, *m) >= 0 {
				return
			}
			place = m
		}
	}
	*place = plan
}

// adopt takes up the plan, which has come from another island.
func (c *colony) adopt() {
	var guest member
	if c.keep(&guest); c.round.Progress >= max(adoptFrom, c.round.Founded) && c.round.Founded < 1 && len(c.round.Population) > 0 {
		slices.SortStableFunc(c.round.Population, compareMembers)
		c.settle(guest, &c.round.Population[len(c.round.Population)-1])
	}
}

// drawParent draws among ever fewer of the best members, as the round goes on. The others remain donors.
func (c *colony) drawParent() *member {
	r := &c.round
	slices.SortStableFunc(r.Population, compareMembers)
	share := lastParents + float64((1-lastParents)*r.breedingLeft())
	return &r.Population[c.random.Below(max(1, int(math.Ceil(share*float64(len(r.Population))))))]
}

// breedingLeft falls from 1 to 0 while the round's plans are crossed.
func (r *round) breedingLeft() float64 {
	return max(0, 1-r.Progress) / max(1-r.Founded, 1-r.Progress, 1e-9)
}
