package coordinator

import (
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/dispatch"
	"github.com/myrmex-gtsp/myrmex/internal/fleet/wire"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

const (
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
	// forward, if set, gets the heartbeats of the workers that can run this release's tasks.
	forward func(heartbeat)
}

type heartbeat struct {
	transport.Worker
	wire.Holding
	at time.Time
}

func newRoster(only func() transport.Worker) *roster {
	return &roster{only: only, complete: make(chan struct{}), grew: make(chan struct{}, 1), heard: map[string]heartbeat{}}
}

// serve listens to workers until stop is called. It answers clients once
// setUp is closed, since they take an answer to mean that they can submit.
func (r *roster) serve(conn *wire.Conn, setUp <-chan struct{}, answer func(wire.RoomQuestion) any) (stop func(), err error) {
	stopHearing, err := wire.Listen(conn, wire.Heartbeat, func(beat heartbeat) any { r.hear(beat); return nil })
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

func (r *roster) hear(beat heartbeat) {
	const maxText = 256
	plausible := wire.ValidID(beat.ID) && beat.Slots >= 0 && beat.Slots <= wire.MaxSlots && len(beat.Host)+len(beat.Version) <= 2*maxText &&
		beat.Busy >= 0 && (beat.Busy <= beat.Slots || beat.Slots == 0) && beat.AntsPerSecond >= 0 && beat.AntsPerSecond < 1e18
	if !plausible {
		return
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.forward != nil && beat.Protocol == wire.Protocol {
		r.forward(beat)
	}
	if beat.Slots == 0 { // it is stopping
		delete(r.heard, beat.ID)
		return
	}
	if _, known := r.heard[beat.ID]; !known {
		signal(r.grew)
	}
	beat.at = time.Now()
	r.heard[beat.ID] = beat
}

func (r *roster) forwardTo(hear func(heartbeat)) (stop func()) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.forward = hear
	return func() { r.forwardTo(nil) }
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
		if time.Since(h.at) > dispatch.Silence {
			delete(r.heard, id)
		} else {
			visit(h.Worker)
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

// slots counts those that can run this release's tasks.
func (r *roster) slots() int { return r.slotsFor(dispatch.Footprint{}) }

// slotsFor counts the epochs of one job that could run at once.
func (r *roster) slotsFor(need dispatch.Footprint) (slots int) {
	r.each(func(w transport.Worker) {
		if w.Protocol == wire.Protocol {
			slots += need.Slots(w.Slots, w.MemoryBudget)
		}
	})
	return slots
}

// lack says why no live worker can run a job, or returns "" if one can.
func (r *roster) lack(need dispatch.Footprint) string {
	switch {
	case r.slotsFor(need) > 0:
		return ""
	case r.slots() > 0:
		return fmt.Sprintf("it needs a worker with a --memory of at least %s, and none is running", inBytes(need.Model+need.Epoch))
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
