package coordinator

import (
	"context"
	"time"

	"github.com/myrmex-gtsp/myrmex/internal/run"
)

// haltReason says why the run must end now, if it must.
func (s *search) haltReason() run.StopReason {
	switch {
	case s.job.isCancelled():
		return run.StopCancelled
	case s.expired || s.limit > 0 && s.clock.elapsed() >= s.limit:
		return run.StopTimeLimit
	}
	return ""
}

// halt cuts the epochs short, and ends the run with the reports that come promptly.
func (s *search) halt(ctx context.Context, reason run.StopReason) error {
	late := time.After(haltWait)
	for due := s.queue.recall(); due > 0; {
		select {
		case <-s.queue.answered:
		case <-late:
			due = 0
		case <-ctx.Done():
			return ctx.Err()
		}
		for _, a := range s.queue.take() {
			due--
			report, err := s.reportOf(ctx, a)
			if err != nil {
				return err
			}
			s.interrupt(a, report)
		}
	}
	s.run.Halt(reason, s.clock.elapsed())
	s.display.note(s.run.Progress(), s.clock.elapsed())
	return nil
}

func (s *search) interrupt(a answer, report []byte) {
	s.clock.charge(a.Search)
	s.run.Interrupt(a.Task.TaskID, report)
}
