package worker

import (
	"context"
	"maps"
	"slices"
	"sync"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/wire"
)

// tickets are the tasks that a worker has in hand. The zero value is ready.
type tickets struct {
	mutex   sync.Mutex
	cancels map[uint64]context.CancelFunc
	closed  bool
	running sync.WaitGroup
}

// start runs a task in the background, with a context that stop ends.
func (t *tickets) start(ctx context.Context, ticket uint64, task func(context.Context)) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	if t.closed || t.cancels[ticket] != nil {
		return
	}
	if t.cancels == nil {
		t.cancels = map[uint64]context.CancelFunc{}
	}
	ctx, cancel := context.WithCancel(ctx)
	t.cancels[ticket] = cancel
	t.running.Go(func() {
		defer cancel()
		task(ctx)
		t.mutex.Lock()
		defer t.mutex.Unlock()
		delete(t.cancels, ticket)
	})
}

func (t *tickets) stop(tickets []uint64) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	for _, ticket := range tickets {
		if cancel := t.cancels[ticket]; cancel != nil {
			cancel()
		}
	}
}

func (t *tickets) list() wire.Holding {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	return wire.Holding{Tickets: slices.Collect(maps.Keys(t.cancels))}
}

// closeAndWait starts no more tasks, and returns when all have ended.
func (t *tickets) closeAndWait() {
	t.mutex.Lock()
	t.closed = true
	t.mutex.Unlock()
	t.running.Wait()
}
