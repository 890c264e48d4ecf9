package campaign

import (
	"strconv"
	"strings"

	"github.com/myrmex-gtsp/myrmex/internal/files/text"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

// curveCell spells each step as COST@SECONDS, which no spreadsheet takes for a number or a time.
func curveCell(curve []transport.Step) string {
	steps := make([]string, len(curve))
	for i, step := range curve {
		steps[i] = cell(&step.Cost) + "@" + cell(&step.Seconds)
	}
	return strings.Join(steps, " ")
}

// parseCurve returns the steps before any damage.
func parseCurve(cell string) (curve []transport.Step) {
	for word := range strings.FieldsSeq(cell) {
		before, after, _ := strings.Cut(word, "@")
		cost, costErr := strconv.ParseFloat(before, 64)
		seconds, secondsErr := strconv.ParseFloat(after, 64)
		if costErr != nil || secondsErr != nil || !text.Finite(cost+seconds) || len(curve) > 0 && seconds < curve[len(curve)-1].Seconds {
			break
		}
		curve = append(curve, transport.Step{Seconds: seconds, Cost: cost})
	}
	return curve
}
