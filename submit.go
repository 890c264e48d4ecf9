package myrmex

import (
	"context"
	"sync/atomic"

	"github.com/myrmex-gtsp/myrmex/internal/job"
)

// Job is a search that goes on in the background. It is safe for concurrent use.
type Job struct {
	id       string
	cancel   context.CancelFunc
	progress atomic.Pointer[Progress]

	done   chan struct{}
	result Result
	err    error
}

// Submit starts what [Solve] would do, and returns once the problem is checked and, with
// [Options.NATS], stored. Only that is bound by ctx: the search goes on until a stop rule holds
// or it is cancelled, and on a coordinator also after this program has ended.
func Submit(ctx context.Context, p Problem, o Options) (*Job, error) {
	s, err := o.open(ctx, p)
	if err != nil {
		return nil, err
	}
	id, err := s.runner.Submit(ctx, job.Batch{Specs: []job.Spec{s.spec}})
	if err != nil {
		s.runner.Close()
		return nil, s.in.explain(err)
	}
	ctx, cancel := context.WithCancel(context.WithoutCancel(ctx))
	j := &Job{id: s.shown(id), cancel: cancel, done: make(chan struct{})}
	s.progress = func(p Progress) {
		j.progress.Store(&p)
		if o.Progress != nil {
			o.Progress(p)
		}
	}
	go func() {
		defer close(j.done)
		defer s.runner.Close()
		defer cancel()
		found, err := job.Finish(ctx, s.runner, id, s.report)
		j.result, j.err = s.result(ctx, id, found, err)
		if j.result.Tour != nil { // so that Best needs no connection
			last, _ := j.Progress()
			last.Cost, last.Iterations, last.best = j.result.Cost, j.result.Iterations, new(func() (Result, error) { return j.result, j.err })
			j.progress.Store(&last)
		}
	}()
	return j, nil
}

// ID returns the id under which a coordinator keeps the job, or "" without one.
func (j *Job) ID() string { return j.id }

// Progress returns where the search stands, or false while it has no tour.
func (j *Job) Progress() (Progress, bool) {
	if p := j.progress.Load(); p != nil {
		return *p, true
	}
	return Progress{}, false
}

// Done is closed when the job has ended.
func (j *Job) Done() <-chan struct{} { return j.done }

// Wait returns what Solve would have. If ctx ends first, it returns that error, and the job goes on.
func (j *Job) Wait(ctx context.Context) (Result, error) {
	select {
	case <-j.done:
		return j.result, j.err
	case <-ctx.Done():
		return Result{}, ctx.Err()
	}
}

// Cancel asks the search to end, and returns at once. Wait then gives its best tour.
func (j *Job) Cancel() { j.cancel() }
