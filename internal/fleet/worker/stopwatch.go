package worker

import (
	"context"
	"time"
)

const (
	// stopwatchStep is how often a stopwatch looks at the clock.
	stopwatchStep = 100 * time.Millisecond
	// longestStep is the most that it counts between two looks. A longer gap
	// means that the process was frozen, and did no search.
	longestStep = 500 * time.Millisecond
)

// stopwatch measures the time for which the process runs.
type stopwatch struct {
	cancel  context.CancelFunc
	stopped chan struct{}
	// These may be read after stop.
	ran     time.Duration
	expired bool
}

// startStopwatch returns a context that ends once the process has run for
// limit, unless that is 0.
func startStopwatch(ctx context.Context, limit time.Duration) (context.Context, *stopwatch) {
	ctx, cancel := context.WithCancel(ctx)
	s := &stopwatch{cancel: cancel, stopped: make(chan struct{})}
	// On one core, a whole epoch could run before the goroutine below first looks at the clock.
	s.expired = limit > 0 && limit < time.Millisecond
	if s.expired {
		cancel()
	}
	last := time.Now()
	go func() {
		defer close(s.stopped)
		defer cancel()
		for ctx.Err() == nil && !s.expired {
			step := stopwatchStep
			if limit > 0 {
				step = min(step, limit-s.ran)
			}
			select {
			case <-time.After(step):
			case <-ctx.Done():
			}
			now := time.Now()
			s.ran, last = s.ran+min(now.Sub(last), longestStep), now
			s.expired = limit > 0 && s.ran >= limit
		}
	}()
	return ctx, s
}

// stop returns the time for which the process has run.
func (s *stopwatch) stop() time.Duration {
	s.cancel()
	<-s.stopped
	return s.ran
}
