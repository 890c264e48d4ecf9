package transport_test

import (
	"testing"

	"github.com/myrmex-gtsp/myrmex/pkg/island"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

func TestARunsCurveIsShortAndKeepsItsEnds(t *testing.T) {
	var history []island.Improvement
	for i := range 300 {
		history = append(history, island.Improvement{Seconds: float64(i) / 10, Cost: float64(1000 - i)})
	}
	run := transport.Job{Campaign: "any"}
	run.SetCurve(history)
	if c := run.Curve; len(c) < 5 || len(c) > 14 || c[0] != (transport.Step{Cost: 1000}) || c[len(c)-1] != (transport.Step{Seconds: 29.9, Cost: 701}) {
		t.Errorf("got %v", c)
	}
}
