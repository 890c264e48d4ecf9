// Package cache keeps large values, such as prepared instances, within a
// budget of memory.
package cache

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/dustin/go-humanize"
)

var (
	// ErrTooLarge means that a value would not fit even in an empty cache.
	ErrTooLarge = errors.New("not enough memory")
	// ErrBusy means that a value does not fit beside those that are in use.
	ErrBusy = errors.New("the memory is in use")
)

// Cache is safe for concurrent use.
type Cache[V any] struct {
	budget int64
	// turn is held by the caller who is next, so that small values cannot keep
	// a large one waiting forever.
	turn     chan struct{}
	released chan struct{}

	mu      sync.Mutex
	used    int64
	entries map[string]*entry[V]
}

type entry[V any] struct {
	size     int64
	users    int
	lastUsed time.Time

	loading chan struct{} // held while value is read or set
	loaded  bool
	value   V
}

// New returns a cache that holds up to budget bytes.
func New[V any](budget int64) *Cache[V] {
	return &Cache[V]{budget: budget, turn: make(chan struct{}, 1), released: make(chan struct{}, 1), entries: map[string]*entry[V]{}}
}

// Acquire returns the value for key, which takes size bytes, and sets aside
// scratch bytes more for the caller until release. It evicts idle values and
// waits for room as needed. Callers load one at a time until one succeeds.
func (c *Cache[V]) Acquire(ctx context.Context, key string, size, scratch int64, load func() (V, error)) (value V, release func(), err error) {
	if err := c.checkSize(size + scratch); err != nil {
		return value, nil, err
	}
	e, err := c.reserve(ctx, key, size, scratch)
	if err != nil {
		return value, nil, err
	}
	return c.fill(ctx, e, scratch, load)
}

// TryAcquire is Acquire for values that are held for long: in place of waiting
// for room, and making others wait, it returns ErrBusy.
func (c *Cache[V]) TryAcquire(ctx context.Context, key string, size int64, load func() (V, error)) (value V, release func(), err error) {
	if err := c.checkSize(size); err != nil {
		return value, nil, err
	}
	e := c.tryReserve(key, size, 0)
	if e == nil {
		return value, nil, ErrBusy
	}
	return c.fill(ctx, e, 0, load)
}

// HasRoom reports whether TryAcquire would succeed now.
func (c *Cache[V]) HasRoom(key string, size int64) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	free := c.budget - c.used
	for _, e := range c.entries {
		if e.users == 0 {
			free += e.size
		}
	}
	return c.entries[key] != nil || size <= free
}

func (c *Cache[V]) checkSize(size int64) error {
	if size <= c.budget {
		return nil
	}
	return fmt.Errorf("%w: it needs %s, and the budget is %s", ErrTooLarge, humanize.IBytes(uint64(size)), humanize.IBytes(uint64(c.budget)))
}

func (c *Cache[V]) fill(ctx context.Context, e *entry[V], scratch int64, load func() (V, error)) (value V, release func(), err error) {
	loaded := false
	defer func() { // also if load panics
		if !loaded {
			c.release(e, scratch)
		}
	}()
	if value, err = e.get(ctx, load); err != nil {
		return value, nil, err
	}
	loaded = true
	return value, func() { c.release(e, scratch) }, nil
}

func (e *entry[V]) get(ctx context.Context, load func() (V, error)) (value V, err error) {
	select {
	case e.loading <- struct{}{}:
		defer func() { <-e.loading }()
	case <-ctx.Done():
		return value, ctx.Err()
	}
	if !e.loaded {
		e.value, err = load()
		e.loaded = err == nil
	}
	return e.value, err
}

func (c *Cache[V]) reserve(ctx context.Context, key string, size, scratch int64) (*entry[V], error) {
	select {
	case c.turn <- struct{}{}:
		defer func() { <-c.turn }()
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	for {
		if e := c.tryReserve(key, size, scratch); e != nil {
			return e, nil
		}
		select {
		case <-c.released:
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
}

func (c *Cache[V]) tryReserve(key string, size, scratch int64) *entry[V] {
	c.mu.Lock()
	defer c.mu.Unlock()
	for {
		e, needed := c.entries[key], scratch
		if e == nil {
			e, needed = &entry[V]{size: size, loading: make(chan struct{}, 1)}, size+scratch
		}
		if c.used+needed <= c.budget {
			c.entries[key] = e
			c.used += needed
			e.users++
			return e
		}
		if !c.evictOldest() {
			return nil
		}
	}
}

func (c *Cache[V]) evictOldest() bool {
	var oldest *entry[V]
	var oldestKey string
	for key, e := range c.entries {
		if e.users == 0 && (oldest == nil || e.lastUsed.Before(oldest.lastUsed)) {
			oldest, oldestKey = e, key
		}
	}
	if oldest != nil {
		c.evict(oldestKey)
	}
	return oldest != nil
}

func (c *Cache[V]) evict(key string) {
	c.used -= c.entries[key].size
	delete(c.entries, key)
}

func (c *Cache[V]) release(e *entry[V], scratch int64) {
	c.mu.Lock()
	c.used -= scratch
	e.users--
	e.lastUsed = time.Now()
	c.mu.Unlock()
	select {
	case c.released <- struct{}{}:
	default:
	}
}

// Expire drops the values that nobody has used for the given time.
func (c *Cache[V]) Expire(idle time.Duration) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for key, e := range c.entries {
		if e.users == 0 && time.Since(e.lastUsed) >= idle {
			c.evict(key)
		}
	}
}

// Used returns the bytes that are held or set aside.
func (c *Cache[V]) Used() int64 {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.used
}
