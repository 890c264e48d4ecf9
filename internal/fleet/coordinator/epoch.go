package coordinator

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/wire"
	"github.com/myrmex-gtsp/myrmex/internal/run"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

const (
	// tickInterval paces all that is off the path from one epoch to the next.
	tickInterval = 200 * time.Millisecond
	// reconcileInterval is how long an epoch waits before it looks for reports
	// that it has not heard of, and for tasks that are missing from the queue.
	reconcileInterval = 1500 * time.Millisecond
	// haltWait is how long islands have to report once they are told to halt.
	haltWait = 400 * time.Millisecond
	// maxFailures is how often one island's epoch may fail before its job does.
	maxFailures = 3
)

var errStateLost = errors.New("the store has lost a snapshot")

// epoch gathers one report from each island.
type epoch struct {
	*search
	id      wire.EpochID
	plan    run.Plan
	reports []run.Report
	tasks   []taskStatus
	missing int
	halting bool
	// reconciled is when the store was last known to hold nothing unheard of.
	reconciled time.Time

	began         time.Time
	firstSequence uint64 // of its states
	slowest       time.Duration
}

type taskStatus struct {
	try, failures int
	refusals      int // by workers with too little memory
	answered      bool
	due           bool // to be queued at the next tick
}

// startEpoch commits the epoch that is due and queues its tasks. A restored one
// is committed already, and may be partly done.
func (s *search) startEpoch(ctx context.Context, restored bool) (*epoch, error) {
	plan, islands := s.run.Plan(), s.settings.Islands
	e := &epoch{
		search: s, id: wire.EpochID{Job: s.job.ID, Attempt: s.attempt, Epoch: plan.Epoch}, plan: plan,
		reports: make([]run.Report, islands), tasks: make([]taskStatus, islands), missing: islands,
		began: time.Now(), reconciled: time.Now(), firstSequence: math.MaxUint64,
	}
	if len(plan.Work) > wire.MaxInlineWork && s.haltReason() == "" {
		if _, err := s.conn.Put(ctx, wire.Plans, e.id.Key(), plan.Work); err != nil {
			return e, err
		}
	}
	if restored {
		return e, e.reconcile(ctx)
	}
	// Once this coordinator has the job in hand, the workers need not wait for the
	// commit. Should that fail, the next try plans the same epoch again.
	early := s.committed.First > 0
	if early {
		e.enqueueAll()
	}
	err := s.commit(ctx)
	if err == nil && !early {
		e.enqueueAll()
	}
	return e, err
}

func (e *epoch) enqueueAll() {
	for i := range e.tasks {
		e.enqueue(i)
	}
}

func (e *epoch) taskID(i int) wire.TaskID {
	return wire.TaskID{EpochID: e.id, Island: i, Try: e.tasks[i].try}
}

// enqueue queues an island's task. One that has been refused for its size waits
// until a worker with room is alive.
func (e *epoch) enqueue(i int) {
	e.tasks[i].due = e.tasks[i].refusals > 0 && e.roster.slotsFor(e.need) == 0
	if e.tasks[i].due {
		return
	}
	task := e.task
	task.Joining = e.plan.Joining
	// A task that is already out of time says so, since it could be done before the call to halt arrives.
	if limit := e.settings.Stop.TimeLimit; limit > 0 && (e.metered || e.elapsed() >= limit) {
		task.TimeLeft = max(limit-e.elapsed(), 1)
	}
	if i < len(e.plan.Sources) {
		task.Sources = e.plan.Sources[i]
	}
	task.WorkStored = len(e.plan.Work) > wire.MaxInlineWork
	if !task.WorkStored {
		task.Work = e.plan.Work
	}
	lane := wire.MainLane
	if e.campaign == nil && e.elapsed() < expressTime && e.crowded.Load() {
		lane = wire.ExpressLane
	}
	e.conn.Enqueue(lane, e.taskID(i), task)
}

// finish advances the run by the epoch's reports, or halts it.
func (e *epoch) finish(ctx context.Context) error {
	for {
		if err := e.gather(ctx); err != nil {
			return err
		}
		if e.missing > 0 || e.halting {
			return e.halt(ctx)
		}
		e.settle()
		err := e.run.Advance(e.reports, e.elapsed())
		if err == nil {
			e.firstState = e.firstSequence
			return nil
		}
		invalid, ok := errors.AsType[*run.ReportError](err)
		if !ok {
			return transport.NewFailure(transport.Internal, err)
		}
		e.reports[invalid.Island], e.tasks[invalid.Island].answered = nil, false
		e.missing++
		if err := e.retry(invalid.Island, wire.Outcome{Verdict: wire.Broken, Reason: invalid.Error()}); err != nil {
			return err
		}
	}
}

// gather returns when no report is missing, or when the run must halt.
func (e *epoch) gather(ctx context.Context) (err error) {
	var deadline <-chan time.Time
	if limit := e.settings.Stop.TimeLimit; limit > 0 && !e.metered {
		deadline = time.After(limit - e.elapsed())
	}
	for e.missing > 0 && err == nil && !e.halting && (!e.metered || e.haltReason() == "") {
		select {
		case event := <-e.search.reports.Events:
			err = e.receive(e.search.reports.Open(ctx, event))
		case <-e.tick.C:
			err = e.tend(ctx)
		case <-deadline:
			return nil
		case <-e.cancelled:
			return nil
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	return err
}

// halt cuts the epoch short, and ends the run with the reports that come promptly.
func (e *epoch) halt(ctx context.Context) error {
	reason := cmp.Or(e.haltReason(), island.StopTimeLimit)
	e.halting, e.abandoned = true, true
	e.conn.Announce(wire.Halt, e.job.ID)
	late := time.After(haltWait)
	for waiting := e.roster.slots() > 0; waiting && e.missing > 0; {
		select {
		case event := <-e.search.reports.Events:
			if err := e.receive(e.search.reports.Open(ctx, event)); err != nil {
				return err
			}
		case <-late:
			waiting = false
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	e.run.Halt(reason, e.reports, e.elapsed())
	return nil
}

// receive takes in a stored outcome, unless it is a late one or a duplicate.
func (e *epoch) receive(entry wire.Entry) error {
	id, err := wire.ParseTaskID(entry.Key)
	if err != nil || id.EpochID != e.id || id.Island >= len(e.tasks) {
		return nil
	}
	task := &e.tasks[id.Island]
	if task.answered || id.Try < task.try {
		return nil
	}
	outcome, err := wire.Decode[wire.Outcome](entry)
	switch {
	case errors.Is(err, wire.ErrUnreadable) || errors.Is(err, wire.ErrNotFound):
		outcome = wire.Outcome{Verdict: wire.Broken, Reason: err.Error()}
	case err != nil:
		return err
	case outcome.Protocol != wire.Protocol: // for a task from before an upgrade
		return nil
	}
	task.try = id.Try
	e.halting = e.halting || (outcome.Verdict == wire.Expired && e.metered)
	if outcome.Verdict != wire.Complete && !e.halting {
		return e.retry(id.Island, outcome)
	}
	task.answered, e.reports[id.Island] = true, outcome.Report
	e.missing--
	e.charge(outcome.Search)
	e.firstSequence, e.slowest = min(e.firstSequence, outcome.StateAt), max(e.slowest, outcome.Search)
	e.stateBytes, e.storedBytes = max(e.stateBytes, outcome.StateBytes), e.storedBytes+outcome.StateBytes
	return e.checkRoom()
}

// checkRoom fails a job that would otherwise wait for ever, and keep the room from all others.
func (e *epoch) checkRoom() error {
	needed, limit := 2*int64(len(e.tasks))*e.stateBytes, e.store.Load().limits.EpochLimit()
	if limit == 0 || needed <= limit/10*9 || e.halting {
		return nil
	}
	return transport.NewFailure(transport.Internal, fmt.Errorf(
		"the store is too small for this job: the states of %d islands take %s, and running jobs have %s; give fewer --islands, or NATS more room",
		len(e.tasks), inBytes(needed), inBytes(limit)))
}

// retry has an island's epoch run again, unless it has failed too often.
func (e *epoch) retry(i int, outcome wire.Outcome) error {
	task := &e.tasks[i]
	task.try, task.due = task.try+1, true
	e.retries.Add(1)
	switch outcome.Verdict {
	case wire.Cut: // by a coordinator that did not live to end the job
		return nil
	case wire.TooLarge:
		// Idle slots take turns, so one round finds any that has room.
		task.refusals++
		if task.refusals <= e.roster.slots() {
			e.enqueue(i)
		}
		return nil
	}
	e.log.Warn("a task failed", "epoch", e.id.Epoch, "island", i, "worker", outcome.Worker, "error", outcome.Reason)
	task.failures++
	if task.failures < maxFailures {
		return nil
	}
	if outcome.Verdict == wire.Lost {
		return fmt.Errorf("%w: %s", errStateLost, outcome.Reason)
	}
	return transport.NewFailure(transport.Internal,
		fmt.Errorf("epoch %d of island %d failed %d times on the workers: %s", e.id.Epoch, i, maxFailures, outcome.Reason))
}

// tend does what can wait for a tick.
func (e *epoch) tend(ctx context.Context) error {
	for i, task := range e.tasks {
		if task.due && !task.answered {
			e.enqueue(i)
		}
	}
	if err := e.prune(ctx); err != nil {
		return err
	}
	if err := e.explain(ctx, e.hindrance()); err != nil {
		return err
	}
	if err := e.show(ctx); err != nil || time.Since(e.reconciled) < reconcileInterval {
		return err
	}
	if err := e.refresh(ctx); err != nil {
		return err
	}
	return e.reconcile(ctx)
}

// hindrance says what the epoch is waiting for, if not for its search. A job
// that no worker can run leaves its slots to the others.
func (e *epoch) hindrance() string {
	if lack := e.roster.lack(e.need); lack != "" {
		e.held.Store(0)
		e.usable.Store(0)
		return lack
	}
	e.held.Store(int64(len(e.tasks)))
	e.usable.CompareAndSwap(0, int64(len(e.tasks)))
	if time.Since(e.began) > reconcileInterval && e.store.Load().hindersEpochs() {
		return storeIsFull
	}
	return ""
}

// reconcile makes up for lost messages. It reads the queue first: a task leaves
// it only after its outcome is stored, so one that is in neither place is lost.
func (e *epoch) reconcile(ctx context.Context) error {
	queued, err := e.conn.Queued(ctx, e.id)
	if err != nil {
		return err
	}
	stored, err := e.conn.Keys(ctx, wire.Reports, wire.Key(e.id.Key(), ">"))
	if err != nil {
		return err
	}
	for _, key := range stored {
		if id, err := wire.ParseTaskID(key); err != nil || id.Island >= len(e.tasks) || e.tasks[id.Island].answered {
			continue
		}
		entry, err := e.conn.Get(ctx, wire.Reports, key)
		if errors.Is(err, wire.ErrNotFound) { // another coordinator has moved on, and pruned it
			continue
		}
		entry.Key, entry.Err = key, err
		if err := e.receive(entry); err != nil {
			return err
		}
	}
	for i, task := range e.tasks {
		if !queued[e.taskID(i).Key()] && !task.answered && e.haltReason() == "" {
			e.enqueue(i)
		}
	}
	e.reconciled = time.Now()
	return nil
}
