package precedence

import "github.com/myrmex-gtsp/myrmex/internal/search/repeatable"

// cooling is the annealing schedule.
type cooling struct {
	// Loss is a running median of what an ant loses by a leap, missing arcs aside.
	Loss float64 `json:"loss"`
	// Ants is the length of this cycle, and Progress runs from 0 to 1 in it.
	Ants     float64 `json:"ants"`
	Progress float64 `json:"progress"`
	// Final says that this cycle lasts until the budget is spent.
	Final bool `json:"final"`
	// Spent counts the ants of all cycles.
	Spent int64 `json:"spent"`
}

func (c *cooling) restart(ants float64) { c.Ants, c.Progress = ants, 0 }

func (c *cooling) ended() bool { return c.Progress > 1-1e-9 }

// advance moves on by some ants, and returns their temperature in units.
func (c *cooling) advance(ants, budget int64) float64 {
	left := float64(c.Ants * (1 - c.Progress))
	if budget > 0 && (c.Final || float64(budget) < left) {
		left = float64(budget)
	}
	c.Spent += ants
	c.Progress += float64((1 - c.Progress) * float64(ants) / max(left, float64(ants)))
	return hottest * repeatable.Pow(coldest/hottest, c.Progress)
}

// observe moves Loss toward a leap's loss.
func (c *cooling) observe(loss int64) {
	switch {
	case c.Loss == 0:
		c.Loss = float64(loss)
	case float64(loss) > c.Loss:
		c.Loss *= lossStep
	default:
		c.Loss /= lossStep
	}
}

// unit returns the scale of the temperatures, given the best tour's mean arc.
// Each measure is too hot somewhere: the arc where all arcs share a large cost,
// and the loss on a matrix with no geometry, where most leaps cannot be repaired.
func (c *cooling) unit(meanArc float64) float64 {
	if c.Loss == 0 { // so far every loss was as great as a missing arc
		return meanArc
	}
	return min(c.Loss, max(meanArc, leastLossShare*c.Loss, 1))
}
