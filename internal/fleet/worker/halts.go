package worker

import (
	"context"
	"maps"
	"sync"
	"time"
)

// rememberHalts covers the tasks that were still queued when their job halted.
// It is short because a job may go on after all, under another coordinator.
const rememberHalts = 2 * time.Second

// halts cuts short the epochs of jobs that have been told to end.
type halts struct {
	mu      sync.Mutex
	recent  map[string]time.Time
	running map[*context.CancelFunc]string
}

// watch returns a context that also ends when job is halted.
func (h *halts) watch(ctx context.Context, job string) (_ context.Context, stop func()) {
	ctx, cancel := context.WithCancel(ctx)
	h.mu.Lock()
	defer h.mu.Unlock()
	if time.Since(h.recent[job]) < rememberHalts {
		cancel()
	}
	if h.running == nil {
		h.running = map[*context.CancelFunc]string{}
	}
	h.running[&cancel] = job
	return ctx, func() {
		cancel()
		h.mu.Lock()
		defer h.mu.Unlock()
		delete(h.running, &cancel)
	}
}

func (h *halts) halt(job string) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.recent == nil {
		h.recent = map[string]time.Time{}
	}
	maps.DeleteFunc(h.recent, func(_ string, at time.Time) bool { return time.Since(at) >= rememberHalts })
	h.recent[job] = time.Now()
	for cancel, running := range h.running {
		if running == job {
			(*cancel)()
		}
	}
}
