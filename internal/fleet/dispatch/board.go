// Package dispatch decides which worker runs which task, and when a task is run
// again. It sends nothing and reads no clock, so a simulation can use it as it is.
//
// An epoch is a pure function, so no decision here can change a tour.
package dispatch

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"github.com/myrmex-gtsp/myrmex/internal/run"
)

// Board knows the workers' slots and the jobs' tasks. It is not safe for concurrent use.
type Board struct {
	workers []*worker
	byID    map[string]*worker
	owners  map[string]*owner
	waiting []*Job // those with a queue, oldest first
	holds   map[Ticket]*Hold
	next    Ticket
	// lastTook is how long the latest task took.
	lastTook time.Duration
}

// Ticket names a Hold. Its upper half names the Board.
type Ticket = uint64

// NewBoard returns a Board whose tickets differ from those of any other id.
func NewBoard(id uint32) *Board {
	return &Board{byID: map[string]*worker{}, owners: map[string]*owner{}, holds: map[Ticket]*Hold{}, next: Ticket(id) << 32}
}

// Footprint is the memory that a job takes on a worker: once, and for each running epoch.
type Footprint struct{ Model, Epoch int64 }

// Slots returns how many epochs could run at once in so many slots and bytes.
func (f Footprint) Slots(slots int, memory int64) int {
	return int(max(0, min(int64(slots), (memory-f.Model)/max(f.Epoch, 1))))
}

// owner is a single job or a campaign. The owners share the slots evenly.
type owner struct {
	name       string
	jobs, held int
	used       time.Duration // of slots
}

// Job is a source of tasks.
type Job struct {
	Need Footprint
	// Awaited says that somebody is waiting for the job, so it may run beside the slots.
	Awaited bool

	owner *owner
	queue []*Task
	holds map[*Hold]bool
	// homes holds, by island, the worker that has its state and its region at hand.
	homes map[int]*worker
	// warm holds the workers that have prepared the instance.
	warm   map[*worker]bool
	epochs map[int]*peers
	perAnt float64 // in seconds, lately
}

func (j *Job) isLeftOut() bool { return j.Awaited && j.owner.held == 0 }

// Task is one island's epoch.
type Task struct {
	run.TaskID
	Ants int64
	// Message is the caller's.
	Message any

	job    *Job
	peers  *peers
	queued time.Time // or zero
	holds  []*Hold
	done   bool
	// starts counts its holds so far, and vanished those whose workers fell silent.
	starts, vanished int
}

// Hold is a task in a worker's hands. Several workers may hold one task.
type Hold struct {
	Ticket
	Task *Task

	worker   *worker
	since    time.Time
	warm     bool
	answered bool
	unlisted int // the heartbeats in a row that did not list it
}

// Worker returns the id of the worker.
func (h *Hold) Worker() string { return h.worker.ID }

// Again reports whether the task had been given out before.
func (h *Hold) Again() bool { return h.Task.starts > 1 }

// Job returns the task's job.
func (h *Hold) Job() *Job { return h.Task.job }

// Open adds a job. A new owner starts level with the one that has used least.
func (b *Board) Open(ownerName string) *Job {
	o := b.owners[ownerName]
	if o == nil {
		o = &owner{name: ownerName}
		if others := slices.Collect(maps.Values(b.owners)); others != nil {
			o.used = slices.MinFunc(others, func(a, b *owner) int { return cmp.Compare(a.used, b.used) }).used
		}
		b.owners[ownerName] = o
	}
	o.jobs++
	return &Job{owner: o, holds: map[*Hold]bool{}, homes: map[int]*worker{}, warm: map[*worker]bool{}, epochs: map[int]*peers{}}
}

// Recall drops a job's queue, and returns the holds that are still to be answered.
func (b *Board) Recall(j *Job) []*Hold {
	for len(j.queue) > 0 {
		b.dequeue(j.queue[0])
	}
	holds := slices.DeleteFunc(slices.Collect(maps.Keys(j.holds)), func(h *Hold) bool { return h.answered })
	for h := range j.holds {
		h.Task.done = true
	}
	return holds
}

// Close removes a job, and returns the holds that its workers should stop.
func (b *Board) Close(now time.Time, j *Job) []*Hold {
	holds := b.Recall(j)
	for h := range j.holds {
		b.release(now, h)
	}
	j.owner.jobs--
	if j.owner.jobs == 0 {
		delete(b.owners, j.owner.name)
	}
	return holds
}

// Add queues a task.
func (b *Board) Add(now time.Time, j *Job, t *Task) {
	if j.epochs[t.Epoch] == nil {
		j.epochs[t.Epoch] = new(peers)
		delete(j.epochs, t.Epoch-keptEpochs)
	}
	t.job, t.peers = j, j.epochs[t.Epoch]
	b.enqueue(now, t)
}

// enqueue keeps earlier epochs in front, since the later ones wait for them.
func (b *Board) enqueue(now time.Time, t *Task) {
	if t.done || !t.queued.IsZero() {
		return
	}
	j := t.job
	if len(j.queue) == 0 {
		b.waiting = append(b.waiting, j)
	}
	at, _ := slices.BinarySearchFunc(j.queue, t.Epoch+1, func(other *Task, epoch int) int { return cmp.Compare(other.Epoch, epoch) })
	j.queue, t.queued = slices.Insert(j.queue, at, t), now
}

func (b *Board) dequeue(t *Task) {
	if t.queued.IsZero() {
		return
	}
	j := t.job
	j.queue, t.queued = without(j.queue, t), time.Time{}
	if len(j.queue) == 0 {
		b.waiting = without(b.waiting, j)
	}
}

func without[T comparable](list []T, item T) []T {
	at := slices.Index(list, item)
	return slices.Delete(list, at, at+1)
}

// Answer notes that a hold's outcome has come, and returns nil if none was expected.
// The slot stays taken until Done or Retry, so that the job can queue what follows.
func (b *Board) Answer(ticket Ticket) *Hold {
	h := b.holds[ticket]
	if h == nil || h.answered {
		return nil
	}
	h.answered = true
	return h
}

// Done ends a task, and returns the holds on it that should be stopped. One that
// began earlier is left to end, which shows how slow its worker is.
func (b *Board) Done(now time.Time, h *Hold) (stop []*Hold) {
	t := h.Task
	if !b.release(now, h) {
		return nil
	}
	h.measure(now)
	t.job.warm[h.worker] = true
	if t.done {
		return nil
	}
	t.done, t.job.homes[t.Island], b.lastTook = true, h.worker, now.Sub(h.since)
	b.dequeue(t)
	for _, other := range slices.Clone(t.holds) {
		if other.since.After(h.since) && other.warm && !other.answered {
			b.release(now, other)
			stop = append(stop, other)
		}
	}
	return stop
}

// Retry queues a task again, unless it is done.
func (b *Board) Retry(now time.Time, h *Hold) {
	if b.release(now, h) {
		delete(h.Task.job.homes, h.Task.Island)
		b.enqueue(now, h.Task)
	}
}

func (b *Board) release(now time.Time, h *Hold) (held bool) {
	if b.holds[h.Ticket] != h {
		return false
	}
	j := h.Task.job
	delete(b.holds, h.Ticket)
	delete(j.holds, h)
	h.Task.holds, h.worker.holds = without(h.Task.holds, h), without(h.worker.holds, h)
	j.owner.held, j.owner.used = j.owner.held-1, j.owner.used+now.Sub(h.since)
	return true
}

// Tasks counts those that are waiting or running.
func (b *Board) Tasks() int {
	count := len(b.holds)
	for _, j := range b.waiting {
		count += len(j.queue)
	}
	return count
}
