package local

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/google/uuid"
	"golang.org/x/sync/semaphore"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/cache"
	"github.com/myrmex-gtsp/myrmex/internal/fleet/program"
	"github.com/myrmex-gtsp/myrmex/internal/memory"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

// Task is a run with its instance, which takes the place of its Input. Zero
// islands mean one for each slot.
type Task struct {
	transport.Run
	Instance *gtsp.Instance
}

// Run solves the tasks with no NATS, starting them in order as slots and memory
// allow, and returns when all have ended. When ctx ends, the running ones stop
// with their best tours and the others never start.
//
// It calls changed, one call at a time, with each task's job as it is queued and
// as it changes. A job's Index is its task's, and its result comes with its final state.
func Run(ctx context.Context, cfg Config, tasks []Task, changed func(transport.Job, island.Result)) {
	r := &runner{slots: cfg.slots(), memory: cfg.memoryFor(tasks), changed: changed}
	r.free, r.models = semaphore.NewWeighted(int64(r.slots)), cache.New[*island.Model](r.memory)

	jobs, now := make([]transport.Job, len(tasks)), time.Now()
	for i, task := range tasks {
		jobs[i] = transport.Job{
			ID: uuid.Must(uuid.NewV7()).String(), Name: task.Name, Index: i, State: transport.Queued,
			Settings: task.Settings, BestKnown: task.BestKnown, Options: task.Options, Submitted: now,
		}
		jobs[i].Settings.Islands = cmp.Or(task.Settings.Islands, min(r.slots, island.MaxIslands))
		if task.Failure != nil {
			r.end(jobs[i], island.Result{}, task.Failure)
		} else {
			r.tell(jobs[i], island.Result{})
		}
	}
	var running sync.WaitGroup
	for i, task := range tasks {
		if task.Failure != nil {
			continue
		}
		switch p, err := r.admit(ctx, task.Instance, jobs[i].Settings); {
		case err == nil && i == len(tasks)-1: // nothing is left to admit, so spare a goroutine
			r.solve(ctx, jobs[i], p)
		case err == nil:
			running.Go(func() { r.solve(ctx, jobs[i], p) })
		case ctx.Err() != nil:
			r.end(jobs[i], island.Result{StopReason: island.StopCancelled}, nil)
		default:
			r.end(jobs[i], island.Result{}, err)
		}
	}
	running.Wait()
}

func (c Config) slots() int {
	if c.Slots > 0 {
		return c.Slots
	}
	return program.Cores()
}

func (c Config) memory() int64 {
	if c.Memory > 0 {
		return c.Memory
	}
	return memory.Limit()
}

// memoryFor spares one small task the look-up of the machine's memory, which would
// be a tenth of its time.
func (c Config) memoryFor(tasks []Task) int64 {
	const onAnyMachine = 16 << 20
	if c.Memory == 0 && len(tasks) == 1 && tasks[0].Failure == nil {
		model, epoch := island.Footprint(tasks[0].Instance, tasks[0].Settings)
		if model+int64(c.slots())*epoch <= onAnyMachine {
			return onAnyMachine
		}
	}
	return c.memory()
}

// runner shares the machine among the tasks of one call of Run.
type runner struct {
	slots  int
	memory int64
	free   *semaphore.Weighted
	models *cache.Cache[*island.Model]

	telling sync.Mutex
	changed func(transport.Job, island.Result)
}

// place is a running job's share of the machine.
type place struct {
	model   *island.Model
	threads int
	release func()
}

// admit waits for a slot for each island, or for as many as there are and memory allows.
func (r *runner) admit(ctx context.Context, in *gtsp.Instance, s island.Settings) (place, error) {
	if err := s.Validate(in); err != nil {
		return place{}, transport.NewFailure(transport.BadInput, err)
	}
	modelBytes, epochBytes := island.Footprint(in, s)
	threads := max(1, min(int64(s.Islands), int64(r.slots), (r.memory-modelBytes)/max(epochBytes, 1)))
	if err := r.free.Acquire(ctx, threads); err != nil {
		return place{}, err
	}
	// What a model grows to depends on the algorithm, so each has its own.
	key := fmt.Sprintf("%p %s", in, s.Colony.Algorithm)
	model, release, err := r.models.Acquire(ctx, key, modelBytes, threads*epochBytes, func() (*island.Model, error) { return island.NewModel(in), nil })
	if err != nil {
		r.free.Release(threads)
		return place{}, err
	}
	r.models.Expire(0) // an instance's runs stand together, so an idle model is done with
	return place{model, int(threads), func() { release(); r.free.Release(threads) }}, nil
}

func (r *runner) solve(ctx context.Context, job transport.Job, p place) {
	defer p.release()
	defer func() { // so that one run's fault does not end the others
		if cause := recover(); cause != nil {
			r.end(job, island.Result{}, fmt.Errorf("the solver panicked: %v", cause))
		}
	}()
	job.State, job.Started, job.Release = transport.Running, time.Now(), program.Version()
	r.tell(job, island.Result{})
	result, err := p.model.Solve(ctx, job.Settings, island.Local{Threads: p.threads, Progress: func(progress island.Progress, elapsed time.Duration) {
		job.Progress, job.Seconds = progress, elapsed.Seconds()
		r.tell(job, island.Result{})
	}})
	r.end(job, result, err)
}

func (r *runner) end(job transport.Job, result island.Result, err error) {
	job.State, job.Finished = transport.Done, time.Now()
	if failure, ok := errors.AsType[*transport.Failure](err); ok {
		job.State, job.Failure = transport.Failed, failure
	} else if err != nil {
		job.State, job.Failure = transport.Failed, transport.NewFailure(transport.Internal, err)
	} else if result.StopReason == island.StopCancelled {
		job.State = transport.Cancelled
	}
	r.tell(job, result)
}

func (r *runner) tell(job transport.Job, result island.Result) {
	r.telling.Lock()
	defer r.telling.Unlock()
	r.changed(job, result)
}
