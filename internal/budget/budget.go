// Package budget shares some memory among tasks, such as the uploads that a server is reading.
package budget

import (
	"context"
	"fmt"
	"sync"
	"time"

	"github.com/dustin/go-humanize"
	"golang.org/x/sync/semaphore"
)

const (
	// tasksAtOnce is how many tasks a Pool admits.
	tasksAtOnce = 16
	// smallShare is the part of the limit that each may take while another is large.
	smallShare = 1.0 / 32
)

// Pool bounds the memory of tasks that learn their size only as they go.
// One at a time may grow to the limit while the others stay small
// or wait, so together they reserve at most one and a half times the limit.
type Pool struct {
	limit           int64
	admitted, large *semaphore.Weighted
}

// NewPool returns a pool in which one task may reserve so many bytes.
func NewPool(limit int64) *Pool {
	return &Pool{limit, semaphore.NewWeighted(tasksAtOnce), semaphore.NewWeighted(1)}
}

// ExceededError says that a task needs more than its pool's limit.
type ExceededError struct{ limit int64 }

func (e *ExceededError) Error() string {
	return fmt.Sprintf("it would take more than %s of memory", humanize.IBytes(uint64(e.limit)))
}

// task is what a context from Admit carries.
type task struct {
	pool *Pool

	mu       sync.Mutex
	reserved int64
	isLarge  bool
	waited   time.Duration
}

type taskKey struct{}

// Admit waits for a place in the pool. Reserve charges the returned context, until release is called.
func (p *Pool) Admit(ctx context.Context) (_ context.Context, release func(), err error) {
	if err := p.admitted.Acquire(ctx, 1); err != nil {
		return nil, nil, err
	}
	t := &task{pool: p}
	return context.WithValue(ctx, taskKey{}, t), func() {
		if t.isLarge {
			p.large.Release(1)
		}
		p.admitted.Release(1)
	}, nil
}

// Reserve announces that the task of ctx is about to take so many more bytes. It may
// wait for another task, or return a *ExceededError. Outside a Pool it does nothing.
func Reserve(ctx context.Context, bytes int64) error {
	t, ok := ctx.Value(taskKey{}).(*task)
	if !ok {
		return nil
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	t.reserved += bytes
	if t.reserved > t.pool.limit {
		return &ExceededError{t.pool.limit}
	}
	if t.isLarge || float64(t.reserved) <= smallShare*float64(t.pool.limit) {
		return nil
	}
	began := time.Now()
	err := t.pool.large.Acquire(ctx, 1)
	t.isLarge, t.waited = err == nil, time.Since(began)
	return err
}

// Waited returns how long Reserve has kept the task of ctx waiting.
func Waited(ctx context.Context) time.Duration {
	t, ok := ctx.Value(taskKey{}).(*task)
	if !ok {
		return 0
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.waited
}
