package worker

import (
	"testing"
	"testing/synctest"
	"time"
)

func TestAStopwatchEndsItsContextAtTheLimit(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const limit = 1234 * time.Millisecond
		limited, watch := startStopwatch(t.Context(), limit)
		unlimited, other := startStopwatch(t.Context(), 0)
		<-limited.Done()
		if unlimited.Err() != nil || watch.stop() != limit || !watch.expired || other.stop() != limit || other.expired {
			t.Errorf("the stopwatches are %+v and %+v", watch, other)
		}
	})
}
