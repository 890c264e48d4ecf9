package transport

import (
	"math"

	"github.com/myrmex-gtsp/myrmex/pkg/island"
)

// Step says that a job's best tour had a Cost after so many Seconds.
type Step struct {
	Seconds float64 `json:"seconds"`
	Cost    float64 `json:"cost"`
}

// SetCurve gives a campaign's run the outline of its history: the first step, and the
// last in each of a few spans of time that grow by one factor.
func (j *Job) SetCurve(history []island.Improvement) {
	const spans, perSecond = 12, 1e4
	if j.Campaign == "" || len(history) == 0 {
		return
	}
	logTime := func(i int) float64 { return math.Log(max(history[i].Seconds*perSecond, 1)) }
	last := len(history) - 1
	width := max(logTime(last)-logTime(0), 1) / spans
	span := func(i int) int { return int((logTime(i) - logTime(0)) / width) }
	j.Curve = nil
	for i, step := range history {
		if i == 0 || i == last || span(i) != span(i+1) {
			j.Curve = append(j.Curve, Step{math.Round(step.Seconds*perSecond) / perSecond, step.Cost})
		}
	}
}
