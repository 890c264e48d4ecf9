package coordinator

import (
	"maps"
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
func (r *roster) serve(conn *wire.Conn, setUp <-chan struct{}) (stop func(), err error) {
	stopHearing, err := wire.Listen(conn, wire.Heartbeat, func(w transport.Worker) any { r.hear(w); return nil })
	if err != nil {
		return nil, err
	}
	stopped := make(chan struct{})
	stopAnswering, err := wire.Listen(conn, wire.Status, func(any) any {
		select {
		case <-setUp:
			<-r.complete
			return transport.Status{Coordinator: true, Workers: r.workers()}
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

// workers returns the live workers, by id.
func (r *roster) workers() []transport.Worker {
	if r.only != nil {
		return []transport.Worker{r.only()}
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	maps.DeleteFunc(r.heard, func(_ string, h heartbeat) bool { return time.Since(h.at) > workerWait })
	workers := make([]transport.Worker, 0, len(r.heard))
	for _, h := range r.heard {
		workers = append(workers, h.worker)
	}
	slices.SortFunc(workers, func(a, b transport.Worker) int { return strings.Compare(a.ID, b.ID) })
	return workers
}

func (r *roster) slots() (slots int) {
	for _, w := range r.workers() {
		slots += w.Slots
	}
	return slots
}

func (r *roster) anyHasRoomFor(bytes int64) bool {
	return slices.ContainsFunc(r.workers(), func(w transport.Worker) bool { return w.MemoryBudget >= bytes })
}

// signal wakes the reader of a channel with a buffer of one.
func signal(wake chan<- struct{}) {
	select {
	case wake <- struct{}{}:
	default:
	}
}
