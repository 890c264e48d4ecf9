package report

import (
	"math"

	"github.com/myrmex-gtsp/myrmex/internal/campaign"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

const (
	curvePoints = 60
	// tick is the shortest time that a table holds, in seconds.
	tick = 1e-4
)

// Point is the mean gap that a setting's runs have after so many seconds each.
type Point struct {
	Seconds float64 `json:"seconds"`
	GapPct  float64 `json:"gap_pct"`
}

// meanCurve runs from when every run has a tour until the last one ends. A run that has ended
// keeps its cost, and every instance has one weight, so the last point is the setting's gap.
func meanCurve(lines []Line) []Point {
	if len(lines) == 0 {
		return []Point{}
	}
	first, last := tick, tick
	for _, l := range lines {
		for _, row := range l.finished {
			first, last = max(first, firstStep(row).Seconds), max(last, row.Seconds)
		}
	}
	var curve []Point
	for i := 0; i < curvePoints && first < last; i++ {
		seconds := first * math.Pow(last/first, float64(i)/curvePoints)
		curve = append(curve, Point{seconds, meanGap(lines, seconds)})
	}
	return append(curve, Point{last, meanGap(lines, last)})
}

// firstStep is the end of a run whose table has no curve.
func firstStep(row campaign.Row) transport.Step {
	if len(row.Curve) == 0 || row.Curve[0].Seconds > row.Seconds {
		return transport.Step{Seconds: row.Seconds, Cost: *row.Cost}
	}
	return row.Curve[0]
}

func meanGap(lines []Line, seconds float64) (mean float64) {
	for _, l := range lines {
		for _, row := range l.finished {
			if gap := campaign.Gap(new(costAfter(row, seconds)), l.BestKnown); gap != nil {
				mean += *gap / float64(len(l.finished)*len(lines))
			}
		}
	}
	return mean
}

func costAfter(row campaign.Row, seconds float64) float64 {
	cost := *row.Cost
	for _, step := range row.Curve {
		if step.Seconds <= seconds && seconds < row.Seconds {
			cost = step.Cost
		}
	}
	return cost
}
