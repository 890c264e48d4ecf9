package dispatch

import (
	"slices"
	"time"
)

// Worker is what a worker offers. It takes no more tasks once its Slots are 0.
type Worker struct {
	ID     string
	Slots  int
	Memory int64
}

type worker struct {
	Worker
	heard time.Time
	holds []*Hold
	// slowness is how many times longer than its peers' its tasks lately took.
	slowness float64
}

func (w *worker) slow() bool { return w.slowness > slowFrom }

func (w *worker) takes(t *Task, extra int) bool {
	if w.Slots == 0 || len(w.holds) >= w.Slots+extra {
		return false
	}
	ofJob := 0
	for _, h := range w.holds {
		if h.Task == t {
			return false
		}
		if h.Task.job == t.job {
			ofJob++
		}
	}
	return ofJob < t.job.Need.Slots(w.Slots+extra, w.Memory)
}

// Hear takes a worker's heartbeat, which lists the tickets that it is working on. It
// returns those that the worker should stop: this board's that have ended, and at
// the first heartbeat those of an earlier board. A hold whose task or outcome was
// lost on the way is queued again.
func (b *Board) Hear(now time.Time, offer Worker, tickets []Ticket) (stop []Ticket) {
	w, known := b.byID[offer.ID]
	if !known {
		w = &worker{slowness: 1}
		b.byID[offer.ID], b.workers = w, append(b.workers, w)
	}
	w.Worker, w.heard = offer, now
	for _, ticket := range tickets {
		if b.holds[ticket] == nil && (!known || ticket>>32 == b.next>>32) {
			stop = append(stop, ticket)
		}
	}
	for _, h := range slices.Clone(w.holds) {
		h.unlisted++
		if h.answered || slices.Contains(tickets, h.Ticket) || now.Sub(h.since) < longestTransit {
			h.unlisted = 0
		}
		if h.unlisted > 1 { // one heartbeat may have overtaken the outcome
			b.Retry(now, h)
		}
	}
	return stop
}

// NextTick returns when Tick and Assign should be called at the latest: soon if tasks
// are short, or if somebody is waiting for a job that holds no slot.
func (b *Board) NextTick(now time.Time) time.Time {
	interval := longestTick
	if len(b.holds) > 0 {
		interval = min(max(b.lastTook, shortestWait), longestTick)
	}
	if len(b.workers) > 0 && slices.ContainsFunc(b.waiting, (*Job).isLeftOut) {
		interval = shortestWait
	}
	return now.Truncate(interval).Add(interval)
}

// Tick queues again the tasks of silent workers, and those that are overdue. It
// returns a hold of each task with which MostVanished workers have gone, for the job
// to count as a failure.
func (b *Board) Tick(now time.Time) (suspect []*Hold) {
	for _, w := range slices.Clone(b.workers) {
		if now.Sub(w.heard) > Silence {
			suspect = append(suspect, b.forget(now, w)...)
			continue
		}
		for _, h := range w.holds {
			if h == h.Task.holds[len(h.Task.holds)-1] && len(h.Task.holds) < mostHolds && h.overdue(now) {
				b.enqueue(now, h.Task)
			}
		}
	}
	return suspect
}

func (b *Board) forget(now time.Time, w *worker) (suspect []*Hold) {
	w.Slots = 0
	delete(b.byID, w.ID)
	b.workers = without(b.workers, w)
	for _, h := range slices.Clone(w.holds) {
		if h.answered {
			continue
		}
		h.Task.vanished++
		if h.Task.vanished%MostVanished == 0 {
			h.answered = true
			suspect = append(suspect, h)
		} else {
			b.Retry(now, h)
		}
	}
	return suspect
}
