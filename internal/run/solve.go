package run

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"runtime"
	"runtime/debug"
	"time"
)

// Local says how to run a solve on this machine. Without a time limit, it has
// no effect on the tour.
type Local struct {
	// Threads is the number of islands that run at once; 0 means GOMAXPROCS.
	Threads int
	// Progress, if not nil, is called after each epoch and when the run ends,
	// with the time since the solve began. The search waits for it to return.
	// Best gives the tour of that moment, at any later time and from any goroutine.
	Progress func(p Progress, elapsed time.Duration, best func() (Result, error))
}

// Solve runs the islands on this machine's cores, as island.Solve describes. Several
// solves may share the Model. If an epoch fails, the error comes with the best tour until then.
func (m *Model) Solve(ctx context.Context, s Settings, local Local) (Result, error) {
	s = WithDeadline(ctx, m.Instance(), s)
	l := solve{Local: local, model: m, settings: s, began: time.Now(), values: Values{}}
	var err error
	if l.run, err = m.New(ctx, s); err != nil {
		return Result{}, err
	}
	limited, cancel := context.WithCancel(ctx)
	defer cancel()
	if s.Stop.TimeLimit > 0 {
		limited, cancel = context.WithDeadline(limited, l.began.Add(s.Stop.TimeLimit))
		defer cancel()
	}
	if err := l.runTasks(limited); err != nil {
		best, _ := l.run.Result() // empty if there is no tour yet
		return best, err
	}
	if errors.Is(ctx.Err(), context.Canceled) {
		l.run.Halt(StopCancelled, time.Since(l.began))
	}
	l.run.Halt(StopTimeLimit, time.Since(l.began)) // unless it is done
	l.tell()
	return l.run.Result()
}

// solve is one call of Solve.
type solve struct {
	Local
	model    *Model
	settings Settings
	run      *Run
	began    time.Time
	values   Values
}

type ended struct {
	id TaskID
	Output
	err error
}

// runTasks returns when the run is done, a task has failed, or ctx has ended.
func (l *solve) runTasks(ctx context.Context) (err error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	threads := min(cmp.Or(max(l.Threads, 0), runtime.GOMAXPROCS(0)), l.run.Islands())
	ends, running := make(chan ended, threads), 0
	var queue []Task
	for {
		queue = append(queue, l.run.Take()...)
		for ; running < threads && len(queue) > 0 && ctx.Err() == nil; queue = queue[1:] {
			task, values := queue[0], l.values.Read(queue[0])
			running++
			if threads == 1 { // a new goroutine would grow its stack in each epoch
				ends <- l.runTask(ctx, task, values)
			} else {
				go func() { ends <- l.runTask(ctx, task, values) }()
			}
		}
		if running == 0 {
			return err
		}
		end := <-ends
		running--
		if ctx.Err() != nil {
			l.run.Interrupt(end.id, end.Report)
			continue
		}
		err = l.finish(end)
		if err != nil || l.run.Done() {
			cancel()
		}
	}
}

func (l *solve) runTask(ctx context.Context, t Task, values [][]byte) (end ended) {
	defer func() { // the caller could not recover it from another goroutine
		if cause := recover(); cause != nil {
			end.err = fmt.Errorf("island %d panicked: %v\n%s", t.Island, cause, debug.Stack())
		}
	}()
	end.id = t.TaskID
	end.Output, end.err = l.model.RunEpoch(ctx, l.settings, t, values)
	return end
}

func (l *solve) finish(end ended) error {
	if end.err != nil {
		return end.err
	}
	complete := l.run.Epoch
	l.values[end.id] = end.Values
	err := l.run.Finish(end.id, end.Report, time.Since(l.began))
	if l.run.Epoch > complete && !l.run.Done() {
		l.values.Prune(l.run)
		l.tell()
	}
	return err
}

func (l *solve) tell() {
	if l.Progress != nil {
		then := *l.run // a run replaces its best tour and never changes it, unlike its history
		then.History = nil
		l.Progress(l.run.Progress(), time.Since(l.began), then.Result)
	}
}

// Values holds in memory what tasks have written, by slot.
type Values map[TaskID][][]byte

// Read returns the values that a task reads.
func (v Values) Read(t Task) (values [][]byte) {
	for _, read := range t.Reads {
		values = append(values, v[read.TaskID][read.Slot])
	}
	return values
}

// Prune drops what no task of the run will read.
func (v Values) Prune(r *Run) {
	maps.DeleteFunc(v, func(id TaskID, _ [][]byte) bool { return id.Epoch < r.Epoch-1 })
}
