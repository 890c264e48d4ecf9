package coordinator

import (
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/wire"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

const (
	// workerWait is how long a silent worker still counts as alive.
	workerWait = 4 * wire.HeartbeatInterval
	// rollCallWait is how long the workers have to answer a new coordinator.
	rollCallWait = 150 * time.Millisecond
)

// roster knows the live workers, from their heartbeats.
type roster struct {
	only func() transport.Worker
	// complete is closed once the workers have had time to answer the roll call.
	complete chan struct{}
	// grew is signalled when a worker joins.
	grew chan struct{}

	mu    sync.Mutex
	heard map[string]heartbeat
}

type heartbeat struct {
	worker transport.Worker
	at     time.Time
}

func newRoster(only func() transport.Worker) *roster {
	return &roster{only: only, complete: make(chan struct{}), grew: make(chan struct{}, 1), heard: map[string]heartbeat{}}
}

// serve listens to workers until stop is called. It answers clients once
// setUp is closed, since they take an answer to mean that they can submit.
func (r *roster) serve(conn *wire.Conn, setUp <-chan struct{}, answer func(wire.RoomQuestion) any) (stop func(), err error) {
	stopHearing, err := wire.Listen(conn, wire.Heartbeat, func(w transport.Worker) any { r.hear(w); return nil })
	if err != nil {
		return nil, err
	}
	stopped := make(chan struct{})
	stopAnswering, err := wire.Listen(conn, wire.Status, func(question wire.RoomQuestion) any {
		select {
		case <-setUp:
			if !question.Room {
				<-r.complete
			}
			return answer(question)
		case <-stopped:
			return nil
		}
	})
	if err != nil {
		stopHearing()
		return nil, err
	}
	if r.only != nil {
		close(r.complete)
	} else {
		conn.Announce(wire.RollCall, nil)
		time.AfterFunc(rollCallWait, func() { close(r.complete) })
	}
	return func() { close(stopped); stopHearing(); stopAnswering() }, nil
}

func (r *roster) hear(w transport.Worker) {
	const maxText = 256
	r.mu.Lock()
	defer r.mu.Unlock()
	if w.Slots <= 0 { // a goodbye
		delete(r.heard, w.ID)
		return
	}
	plausible := wire.ValidID(w.ID) && w.Slots <= wire.MaxSlots && len(w.Host)+len(w.Version) <= 2*maxText &&
		w.Busy >= 0 && w.Busy <= w.Slots && w.AntsPerSecond >= 0 && w.AntsPerSecond < 1e18
	if !plausible {
		return
	}
	if _, known := r.heard[w.ID]; !known {
		signal(r.grew)
	}
	r.heard[w.ID] = heartbeat{w, time.Now()}
}

// each visits the live workers.
func (r *roster) each(visit func(transport.Worker)) {
	if r.only != nil {
		visit(r.only())
		return
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	for id, h := range r.heard {
		if time.Since(h.at) > workerWait {
			delete(r.heard, id)
		} else {
			visit(h.worker)
		}
	}
}

// workers returns the live workers of all releases, by id.
func (r *roster) workers() []transport.Worker {
	workers := []transport.Worker{}
	r.each(func(w transport.Worker) { workers = append(workers, w) })
	slices.SortFunc(workers, func(a, b transport.Worker) int { return strings.Compare(a.ID, b.ID) })
	return workers
}

// footprint is the memory that a job takes on a worker: once, and for each running epoch.
type footprint struct{ model, epoch int64 }

// slots counts those that can run this release's tasks.
func (r *roster) slots() int { return r.slotsFor(footprint{}) }

// slotsFor counts the epochs of one job that could run at once.
func (r *roster) slotsFor(need footprint) (slots int) {
	r.each(func(w transport.Worker) {
		switch left := w.MemoryBudget - need.model; {
		case w.Protocol != wire.Protocol || left < need.epoch:
		case need.epoch == 0:
			slots += w.Slots
		default:
			slots += int(min(int64(w.Slots), left/need.epoch))
		}
	})
	return slots
}

// lack says why no live worker can run a job, or returns "" if one can.
func (r *roster) lack(need footprint) string {
	switch {
	case r.slotsFor(need) > 0:
		return ""
	case r.slots() > 0:
		return fmt.Sprintf("it needs a worker with a --memory of at least %s, and none is running", inBytes(need.model+need.epoch))
	case len(r.workers()) > 0:
		return "no worker of the coordinator's release is running"
	}
	return "no worker is running"
}

// signal wakes the reader of a channel with a buffer of one.
func signal(wake chan<- struct{}) {
	select {
	case wake <- struct{}{}:
	default:
	}
}
