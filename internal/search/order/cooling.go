package order

import "github.com/myrmex-gtsp/myrmex/internal/search/repeatable"

// cooling is the annealing schedule.
type cooling struct {
	// Unit is a running median of what ants that leap lose. Temperatures are
	// shares of it, so they suit costs of any scale and spread.
	Unit float64 `json:"unit"`
	// Ants is the length of this cycle, and Progress runs from 0 to 1 in it.
	Ants     float64 `json:"ants"`
	Progress float64 `json:"progress"`
	// Final says that this cycle lasts until the budget is spent.
	Final bool `json:"final"`
	// Spent counts the ants of all cycles.
	Spent int64 `json:"spent"`
}

// The temperatures at which a cycle begins and ends, in Units.
const (
	hottest = 0.6
	coldest = 0.08
)

// unitStep is the factor by which one ant moves Unit.
const unitStep = 1.01

func (c *cooling) restart(ants float64) { c.Ants, c.Progress = ants, 0 }

func (c *cooling) ended() bool { return c.Progress > 1-1e-9 }

// advance moves on by some ants, and returns their temperature in Units.
func (c *cooling) advance(ants, budget int64) float64 {
	left := float64(c.Ants * (1 - c.Progress))
	if budget > 0 && (c.Final || float64(budget) < left) {
		left = float64(budget)
	}
	c.Spent += ants
	c.Progress += float64((1 - c.Progress) * float64(ants) / max(left, float64(ants)))
	return hottest * repeatable.Pow(coldest/hottest, c.Progress)
}

// accepts decides on a tour that is worse by some loss.
func (c *cooling) accepts(loss int64, heat float64, leap bool, random *repeatable.Random) bool {
	if leap {
		switch {
		case c.Unit == 0:
			c.Unit = float64(loss)
		case float64(loss) > c.Unit:
			c.Unit *= unitStep
		default:
			c.Unit /= unitStep
		}
	}
	return float64(loss) < c.Unit*heat*random.Exponential()
}
