package worker

import (
	"testing"
	"time"
)

func TestSpeedHoldsThroughALongEpoch(t *testing.T) {
	var meter speedometer
	start := time.Now()
	for second, step := range []struct {
		ants int64
		busy bool
		want float64
	}{{0, false, 0}, {100, true, 100}, {100, true, 100}, {700, true, 300}, {700, false, 0}} {
		meter.sample(start.Add(time.Duration(second)*time.Second), step.ants, step.busy)
		if meter.read() != step.want {
			t.Errorf("at second %d the speed is %v, want %v", second, meter.read(), step.want)
		}
	}
}
