package run

import (
	"math"
	"time"

	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// mark is the global best at a point where the run looked back at its gain.
type mark struct {
	Ants   int64 `json:"ants"`
	Weight int64 `json:"weight"`
}

// placeMark keeps the last two marks. A population pays only at its end, so they are
// set where a round of breeding ends, or else each time that the effort has doubled.
func (r *Run) placeMark() {
	if !r.settings.Stop.Plateau || r.Best == nil || r.bestScore.Forbidden > 0 {
		return
	}
	here := mark{r.Ants, r.bestScore.Weight}
	if len(r.Marks) == 0 {
		r.Marks = []mark{here}
		return
	}
	last := r.Marks[len(r.Marks)-1]
	due := r.Ants >= 2*last.Ants && (r.Round.Bred > 0 || r.Round.Last)
	if r.Round.Tours > 0 {
		due = r.roundIsOver() && len(r.Plans) == 0
	}
	if due && r.Effort(r.Ants-last.Ants) >= shortestPlateau {
		r.Marks = []mark{last, here}
	}
}

// onPlateau reports whether the gain between the last two marks was not worth its effort.
func (r *Run) onPlateau() bool {
	if len(r.Marks) < 2 {
		return false
	}
	from, to := r.Marks[0], r.Marks[1]
	worthwhile := min(leastGainPerSecond*r.Effort(to.Ants-from.Ants), alwaysWorthwhile)
	return float64(from.Weight-to.Weight) < worthwhile*math.Abs(float64(to.Weight))
}

// UsualTime returns roughly how long the default rules let a large instance run, with a
// core for each island. It is 0 under other rules.
func UsualTime(in *gtsp.Instance, s Settings) time.Duration {
	chosen, err := s.engine(in, in)
	if err != nil || !s.stopRules(chosen.Traits()).Plateau || s.Stop.TimeLimit > 0 {
		return 0
	}
	traits := chosen.Traits()
	return time.Duration(usualIterations*traits.Iteration/traits.LongestEpoch) * time.Second
}
