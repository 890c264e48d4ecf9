package dispatch

import (
	"cmp"
	"slices"
	"time"
)

// Assign gives out all the tasks that can start now. Each free slot goes to the owner
// that holds the fewest, and among those to the one that has used the least time.
func (b *Board) Assign(now time.Time) (holds []*Hold) {
	for h := b.assignOne(now); h != nil; h = b.assignOne(now) {
		holds = append(holds, h)
	}
	return holds
}

func (b *Board) assignOne(now time.Time) *Hold {
	jobs := slices.Clone(b.waiting)
	slices.SortStableFunc(jobs, func(a, b *Job) int {
		return cmp.Or(cmp.Compare(a.owner.held, b.owner.held), cmp.Compare(a.owner.used, b.owner.used))
	})
	free := slices.ContainsFunc(b.workers, func(w *worker) bool { return len(w.holds) < w.Slots })
	for _, j := range jobs {
		if free {
			if t, w := b.inFreeSlot(j); t != nil {
				return b.hold(now, t, w)
			}
		}
		if w := b.besideTheSlots(now, j); w != nil {
			return b.hold(now, j.queue[0], w)
		}
	}
	return nil
}

// inFreeSlot picks one of a job's first tasks whose last worker is free, or else the
// first for the fastest free worker. A slow one gets the last, which can wait longest.
func (b *Board) inFreeSlot(j *Job) (*Task, *worker) {
	for _, t := range j.queue[:min(len(j.queue), lookAhead)] {
		if w := j.homes[t.Island]; t.Epoch == j.queue[0].Epoch && w != nil && !w.slow() && w.takes(t, 0) {
			return t, w
		}
	}
	if w := b.fastest(j.queue[0], 0); w != nil && !w.slow() {
		return j.queue[0], w
	}
	for _, t := range slices.Backward(j.queue) {
		if len(t.holds) == 0 {
			return b.onAny(t)
		}
	}
	return nil, nil
}

func (b *Board) onAny(t *Task) (*Task, *worker) {
	if w := b.fastest(t, 0); w != nil {
		return t, w
	}
	return nil, nil
}

// besideTheSlots returns a busy worker that should run one task more, so that a job
// which holds no slot need not wait for the long epochs of others. The job first waits
// as long as it would work.
func (b *Board) besideTheSlots(now time.Time, j *Job) *worker {
	t := j.queue[0]
	if !j.isLeftOut() || now.Sub(t.queued) < max(shortestWait, t.byAnts()) {
		return nil
	}
	return b.fastest(t, 1)
}

// fastest returns the best worker that can take a task with so many extra slots, or
// nil. Having the instance counts for more than a small difference in speed.
func (b *Board) fastest(t *Task, extra int) (best *worker) {
	rank := func(w *worker) float64 {
		if t.job.warm[w] {
			return w.slowness
		}
		return w.slowness + coldPenalty
	}
	for _, w := range b.workers {
		if w.takes(t, extra) && (best == nil || rank(w) < rank(best)) {
			best = w
		}
	}
	return best
}

// hold leaves a slow worker's task in the queue, so that it holds up nobody.
func (b *Board) hold(now time.Time, t *Task, w *worker) *Hold {
	b.next++
	h := &Hold{Ticket: b.next, Task: t, worker: w, since: now, warm: t.job.warm[w]}
	b.holds[h.Ticket], t.job.holds[h] = h, true
	t.holds, w.holds = append(t.holds, h), append(w.holds, h)
	t.job.owner.held++
	t.starts++
	if !w.slow() {
		b.dequeue(t)
	}
	return h
}
