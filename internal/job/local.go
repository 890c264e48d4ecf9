package job

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/google/uuid"
	"golang.org/x/sync/semaphore"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/blame"
	"github.com/myrmex-gtsp/myrmex/internal/fleet/cache"
	"github.com/myrmex-gtsp/myrmex/internal/fleet/program"
	"github.com/myrmex-gtsp/myrmex/internal/memory"
	"github.com/myrmex-gtsp/myrmex/internal/run"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

// Local runs jobs in this process, with no NATS, while Wait is called. They start
// in order, as slots and memory allow. Zero islands mean one for each slot. The
// zero value uses all of the machine for each batch.
type Local struct {
	Slots  int
	Memory int64 // in bytes

	submitted sync.Map // from id to Batch
}

// Close has nothing to free.
func (l *Local) Close() {}

// Submit holds the batch for one call of Wait.
func (l *Local) Submit(_ context.Context, batch Batch) (string, error) {
	id := cmp.Or(batch.ID, newID())
	l.submitted.Store(id, batch)
	return id, nil
}

// Wait runs the batch, and plans for ctx's deadline as for a time limit.
func (l *Local) Wait(ctx context.Context, id string, changed func(Job)) error {
	batch, found := l.submitted.LoadAndDelete(id)
	if !found {
		return fmt.Errorf("job or campaign %q: %w", id, transport.ErrNotFound)
	}
	l.machineFor(batch.(Batch), changed).runAll(ctx, id, batch.(Batch))
	return nil
}

func newID() string { return uuid.Must(uuid.NewV7()).String() }

// machine shares this machine among the jobs of one batch.
type machine struct {
	slots  int
	memory int64
	free   *semaphore.Weighted
	models *cache.Cache[*run.Model]

	admitting sync.Mutex
	waiting   []transport.Job
	specs     []Spec

	telling sync.Mutex
	changed func(Job)
}

func (l *Local) machineFor(batch Batch, changed func(Job)) *machine {
	m := &machine{slots: l.Slots, memory: l.Memory, changed: changed}
	if m.slots == 0 {
		m.slots = program.Cores()
	}
	if m.memory == 0 {
		m.memory = memoryFor(batch.Specs, m.slots)
	}
	m.free, m.models = semaphore.NewWeighted(int64(m.slots)), cache.New[*run.Model](m.memory)
	return m
}

// memoryFor spares one small job the look-up of the machine's memory, which would
// be a tenth of its time.
func memoryFor(specs []Spec, slots int) int64 {
	const onAnyMachine = 16 << 20
	if len(specs) == 1 && specs[0].Failure == nil {
		model, epoch := run.Footprint(specs[0].Instance, specs[0].Settings)
		if model+int64(slots)*epoch <= onAnyMachine {
			return onAnyMachine
		}
	}
	return memory.Limit()
}

// runAll has a goroutine for each slot, this one among them. One for each job would
// spend more on growing its stack than a tiny job spends on its search.
func (m *machine) runAll(ctx context.Context, id string, batch Batch) {
	m.waiting, m.specs = m.queue(id, batch), batch.Specs
	work := func() {
		for job, p := m.next(ctx); job != nil; job, p = m.next(ctx) {
			m.solve(ctx, *job, p)
		}
	}
	var others sync.WaitGroup
	for range min(m.slots, len(batch.Specs)) - 1 {
		others.Go(work)
	}
	work()
	others.Wait()
}

// next admits the first job that can run, and ends those before it. It returns nil if none is left.
func (m *machine) next(ctx context.Context) (*transport.Job, place) {
	m.admitting.Lock()
	defer m.admitting.Unlock()
	for len(m.waiting) > 0 {
		job, spec := &m.waiting[0], &m.specs[m.waiting[0].Index]
		m.waiting = m.waiting[1:]
		if spec.Failure != nil {
			continue
		}
		switch p, err := m.admit(ctx, spec.Instance, job.Settings); {
		case err == nil:
			return job, p
		case ctx.Err() != nil:
			m.end(*job, island.Result{StopReason: island.StopCancelled}, nil)
		default:
			m.end(*job, island.Result{}, err)
		}
	}
	return nil, place{}
}

// queue makes the batch's jobs, and tells of them.
func (m *machine) queue(id string, batch Batch) []transport.Job {
	jobs, now := make([]transport.Job, len(batch.Specs)), time.Now()
	for i, spec := range batch.Specs {
		jobs[i] = transport.Job{
			ID: id, Name: spec.Name, InstanceName: spec.InstanceName, Index: i, State: transport.Queued,
			Settings: spec.Settings, BestKnown: spec.BestKnown, Options: spec.Options, Submitted: now,
		}
		if batch.Kind != Single {
			jobs[i].ID, jobs[i].Campaign = newID(), id
		}
		jobs[i].Settings.Islands = cmp.Or(spec.Settings.Islands, min(m.slots, island.MaxIslands))
		if spec.Failure != nil {
			m.end(jobs[i], island.Result{}, spec.Failure)
		} else {
			m.tell(jobs[i], noTourYet)
		}
	}
	return jobs
}

// place is a running job's share of the machine.
type place struct {
	model   *run.Model
	threads int
	release func()
}

// admit waits for a slot for each island, or for as many as there are and memory allows.
func (m *machine) admit(ctx context.Context, in *gtsp.Instance, s island.Settings) (place, error) {
	if err := s.Validate(in); err != nil {
		return place{}, blame.Input(err)
	}
	modelBytes, epochBytes := run.Footprint(in, s)
	threads := max(1, min(int64(s.Islands), int64(m.slots), (m.memory-modelBytes)/max(epochBytes, 1)))
	if err := m.free.Acquire(ctx, threads); err != nil {
		return place{}, err
	}
	// What a model grows to depends on the algorithm, so each has its own.
	key := fmt.Sprintf("%p %s", in, s.Colony.Algorithm)
	model, release, err := m.models.Acquire(ctx, key, modelBytes, threads*epochBytes, func() (*run.Model, error) { return run.NewModel(in), nil })
	if err != nil {
		m.free.Release(threads)
		return place{}, err
	}
	m.models.Expire(0) // an instance's runs stand together, so an idle model is done with
	return place{model, int(threads), func() { release(); m.free.Release(threads) }}, nil
}

func (m *machine) solve(ctx context.Context, job transport.Job, p place) {
	defer p.release()
	defer func() { // so that one run's fault does not end the others
		if cause := recover(); cause != nil {
			m.end(job, island.Result{}, fmt.Errorf("the solver panicked: %v", cause))
		}
	}()
	job.State, job.Started, job.Release = transport.Running, time.Now(), program.Version()
	m.tell(job, noTourYet)
	report := func(progress island.Progress, elapsed time.Duration, best func() (island.Result, error)) {
		job.Progress, job.Seconds = progress, elapsed.Seconds()
		m.tell(job, best)
	}
	result, err := p.model.Solve(ctx, job.Settings, run.Local{Threads: p.threads, Progress: report})
	m.end(job, result, err)
}

func (m *machine) end(job transport.Job, result island.Result, err error) {
	job.State, job.Finished = transport.Done, time.Now()
	job.SetCurve(result.History)
	if failure, ok := errors.AsType[*transport.Failure](err); ok {
		job.State, job.Failure = transport.Failed, failure
	} else if err != nil {
		job.State, job.Failure = transport.Failed, blame.Myrmex(err)
	} else if result.StopReason == island.StopCancelled {
		job.State = transport.Cancelled
	}
	if job.Failure != nil {
		err = job.Failure
	} else if result.Tour == nil {
		err = transport.ErrNoTour
	}
	m.tell(job, func() (island.Result, error) { return result, err })
}

func (m *machine) tell(job transport.Job, result func() (island.Result, error)) {
	m.telling.Lock()
	defer m.telling.Unlock()
	m.changed(Job{job, result})
}

func noTourYet() (island.Result, error) { return island.Result{}, transport.ErrNoTour }
