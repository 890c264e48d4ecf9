package dispatch

import (
	"slices"
	"time"
)

// peers holds how long the finished tasks of one epoch took, in order. They all do
// the same amount of work.
type peers []time.Duration

// median returns 0 while there are none.
func (p peers) median() time.Duration {
	if len(p) == 0 {
		return 0
	}
	return p[len(p)/2]
}

// byAnts returns how long a task should take at its job's latest speed, or 0.
func (t *Task) byAnts() time.Duration {
	return time.Duration(t.job.perAnt * float64(t.Ants) * float64(time.Second))
}

// overdue reports whether another worker could well finish a hold's task sooner.
func (h *Hold) overdue(now time.Time) bool {
	allowed := overdueAmongPeers * h.Task.peers.median()
	if allowed == 0 && h.warm {
		allowed = overdueAlone * h.Task.byAnts()
	}
	return !h.answered && allowed > 0 && now.Sub(h.since) > allowed+shortestWait
}

// measure learns from a hold that has ended. A worker's first task of a job says
// little of its speed, since it had the instance to load.
func (h *Hold) measure(now time.Time) {
	t, took := h.Task, now.Sub(h.since)
	if usual := t.peers.median(); usual > 0 && h.warm {
		sample := min(float64(took+jitter)/float64(usual+jitter), slowest)
		h.worker.slowness += (sample - h.worker.slowness) / 2
	}
	if t.done {
		return
	}
	at, _ := slices.BinarySearch(*t.peers, took)
	*t.peers = slices.Insert(*t.peers, at, took)
	if t.Ants > 0 && h.warm {
		t.job.perAnt = t.peers.median().Seconds() / float64(t.Ants)
	}
}
