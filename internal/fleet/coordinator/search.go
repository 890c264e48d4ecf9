package coordinator

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/blame"
	"github.com/myrmex-gtsp/myrmex/internal/fleet/dispatch"
	"github.com/myrmex-gtsp/myrmex/internal/fleet/wire"
	"github.com/myrmex-gtsp/myrmex/internal/run"
)

const (
	// showInterval paces what people see of a job, and tendInterval all else that is
	// off the path from one epoch to the next.
	showInterval, tendInterval = 200 * time.Millisecond, time.Second
	// refreshInterval is how often a job's record is read for a change that was not heard of.
	refreshInterval = 5 * time.Second
	// haltWait is how long islands have to report once they are told to halt.
	haltWait = 400 * time.Millisecond
	// maxFailures is how often one task may fail before its job does.
	maxFailures = 3
)

var (
	errScratchLost = errors.New("NATS has lost what it held in memory")
	errStatesLost  = errors.New("the store has lost an island's state")
)

// search is a job's epochs, from its last checkpoint to its end.
type search struct {
	services
	job     *jobRecord
	slots   *slotShare
	display *display

	run     *run.Run
	queue   *queue
	shelves *shelves
	common  wire.Task // what all the tasks have in common
	need    dispatch.Footprint
	clock   clock
	limit   time.Duration
	// expired says that a task has used up the time limit.
	expired  bool
	islands  int // as last logged
	failures map[run.TaskID]int

	epochBegan, refreshed, tended time.Time
	slowest                       time.Duration // of the searches since epochBegan
}

// complete takes the run through its epochs until it is done.
func (s *search) complete(ctx context.Context) error {
	var deadline <-chan time.Time
	if s.limit > 0 && !s.clock.metered {
		deadline = time.After(s.limit - s.clock.elapsed())
	}
	err := s.sendTasks(ctx, nil)
	for err == nil && !s.run.Done() {
		if reason := s.haltReason(); reason != "" {
			return s.halt(ctx, reason)
		}
		select {
		case <-s.queue.answered:
			err = s.stepAll(ctx)
		case <-time.After(time.Until(s.tendAt())):
			err = s.tend(ctx)
		case <-deadline:
		case <-s.job.cancelled:
		case <-ctx.Done():
			err = ctx.Err()
		}
	}
	return err
}

func (s *search) stepAll(ctx context.Context) error {
	for _, a := range s.queue.take() {
		if err := s.step(ctx, a); err != nil {
			return err
		}
	}
	return nil
}

// step takes one island's report. The run verifies it. With the last of an epoch, it
// updates the global best, applies the stop rules and plans on.
func (s *search) step(ctx context.Context, a answer) error {
	id, complete := a.Task.TaskID, s.run.Epoch
	if !s.run.Awaits(id) {
		s.queue.dismiss(a)
		return nil
	}
	report, err := s.reportOf(ctx, a)
	if err != nil {
		return err
	}
	if a.Verdict != wire.Complete {
		return s.setBack(a, report)
	}
	s.clock.charge(a.Search)
	s.slowest = max(s.slowest, a.Search)
	if err := s.run.Finish(id, report, s.clock.elapsed()); err != nil {
		return s.fail(a, err.Error())
	}
	s.shelves.note(id, a.Values)
	if err := s.shelves.checkRoom(s.run.Islands(), s.store.Load().limits); err != nil {
		return err
	}
	if err := s.sendTasks(ctx, a.Hold); err != nil || s.run.Epoch == complete {
		return err
	}
	return s.endEpoch(ctx)
}

// sendTasks queues the tasks that are ready, before the slot of the last answer is freed.
func (s *search) sendTasks(ctx context.Context, after *dispatch.Hold) error {
	if s.haltReason() != "" {
		return nil
	}
	var tasks []*dispatch.Task
	for _, ready := range s.run.Take() {
		task := s.common
		task.Task, task.Places = ready, s.shelves.places(ready.Reads)
		task.OnDisk = s.shelves.isForCheckpoint(ready, s.run, s.roster)
		if s.limit > 0 && s.clock.metered {
			task.TimeLeft = max(s.limit-s.clock.elapsed(), 1)
		}
		var err error
		if task.Work, task.WorkAt, err = s.conn.Spill(ctx, task.Attempt.Key(ready.TaskID, "work"), ready.Work); err != nil {
			return err
		}
		inMemory := func(p wire.Place) bool { return !p.OnDisk }
		volatile := slices.ContainsFunc(task.Places, inMemory) || task.WorkAt != nil && inMemory(*task.WorkAt)
		tasks = append(tasks, &dispatch.Task{TaskID: ready.TaskID, Ants: ready.Ants, Message: posted{wire.Marshal(task), volatile}})
	}
	s.queue.add(tasks, after)
	return nil
}

// reportOf returns nil for a report that is lost.
func (s *search) reportOf(ctx context.Context, a answer) ([]byte, error) {
	if a.ReportAt == nil {
		return a.Report, nil
	}
	report, err := s.conn.Fetch(ctx, wire.Place{Key: s.common.Attempt.Key(a.Task.TaskID, "report"), OnDisk: a.ReportAt.OnDisk})
	if errors.Is(err, wire.ErrNotFound) || errors.Is(err, wire.ErrUnreadable) {
		return nil, nil
	}
	return report, err
}

// setBack deals with a task that did not come to its end.
func (s *search) setBack(a answer, report []byte) error {
	switch {
	case a.Verdict == wire.Expired && s.clock.metered && s.limit > 0:
		s.expired = true
		s.interrupt(a, report)
	case a.Verdict == wire.Cut:
		s.queue.retry(a.Hold)
	case a.Verdict == wire.Lost && a.Task.Message.(posted).volatile:
		return errScratchLost
	default:
		return s.fail(a, a.Reason)
	}
	return nil
}

// fail has a task run again, unless it has failed too often.
func (s *search) fail(a answer, reason string) error {
	id := a.Task.TaskID
	s.retries.Add(1)
	s.job.log.Warn("a task failed", "epoch", id.Epoch, "island", id.Island, "worker", a.Worker(), "error", reason)
	s.failures[id]++
	switch {
	case s.failures[id] < maxFailures:
		s.queue.retry(a.Hold)
		return nil
	case a.Verdict == wire.Lost:
		return fmt.Errorf("%w: %s", errStatesLost, reason)
	}
	return blame.Myrmex(
		fmt.Errorf("epoch %d of island %d failed %d times on the workers: %s", id.Epoch, id.Island, maxFailures, reason))
}

// endEpoch does what follows a complete epoch, while the islands run the next.
func (s *search) endEpoch(ctx context.Context) error {
	s.clock.settle()
	s.display.note(s.run.Progress(), s.clock.elapsed())
	if whole := time.Since(s.epochBegan); s.cfg.OnEpoch != nil {
		s.cfg.OnEpoch(whole, max(whole-s.slowest, 0))
	}
	s.epochBegan, s.slowest = time.Now(), 0
	if s.run.Done() {
		return nil
	}
	s.followShare()
	return s.shelves.endEpoch(ctx, s.run, s.clock.elapsed())
}

func (s *search) tendAt() time.Time {
	if s.display.progressStale {
		return s.tended.Add(showInterval)
	}
	return s.tended.Truncate(tendInterval).Add(tendInterval)
}

// tend does what can wait.
func (s *search) tend(ctx context.Context) error {
	s.tended = time.Now()
	if err := s.job.explain(ctx, s.hindrance()); err != nil {
		return err
	}
	if err := s.display.show(ctx, s.run, s.clock.elapsed()); err != nil || time.Since(s.refreshed) < refreshInterval {
		return err
	}
	s.refreshed = time.Now()
	return s.job.refresh(ctx)
}

// hindrance says what the epoch is waiting for, if not for its search. A job
// that no worker can run leaves its slots to the others.
func (s *search) hindrance() string {
	if lack := s.roster.lack(s.need); lack != "" {
		s.slots.held.Store(0)
		s.slots.usable.Store(0)
		return lack
	}
	s.slots.held.Store(int64(s.run.Islands()))
	s.slots.usable.CompareAndSwap(0, int64(s.run.Islands()))
	if time.Since(s.epochBegan) > tendInterval && s.store.Load().hindersEpochs() {
		return storeIsFull
	}
	return ""
}
