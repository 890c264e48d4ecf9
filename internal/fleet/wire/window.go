package wire

import (
	"context"
	"sync"
	"time"
)

const (
	// A window holds what the link carries in windowTime, which is then about
	// the longest that a heartbeat waits behind data.
	windowTime = time.Second

	smallestWindow, firstWindow, largestWindow = 32 << 10, 128 << 10, 4 << 20

	// smallMessage is the size below which a message neither waits for the
	// window nor says anything about the link's speed.
	smallMessage = 4 << 10
)

// window bounds the bytes in flight in one direction of a connection. NATS has
// no back-pressure of its own.
type window struct {
	// turn is held by the one sender that waits for room, so that all go in order.
	turn  chan struct{}
	freed chan struct{}

	mu              sync.Mutex
	limit, inFlight int
	delivered       int64
}

func newWindow(limit int) *window {
	return &window{turn: make(chan struct{}, 1), freed: make(chan struct{}, 1), limit: limit}
}

func (w *window) size() int {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.limit
}

// enter waits for room for a message. One that is larger than the window goes
// alone. Afterwards, leave must hear the message's real size and its fate.
func (w *window) enter(ctx context.Context, size int) (leave func(carried int, err error), err error) {
	if size < smallMessage {
		return func(int, error) {}, ctx.Err()
	}
	select {
	case w.turn <- struct{}{}:
		defer func() { <-w.turn }()
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	for {
		if leave := w.admit(size); leave != nil {
			return leave, nil
		}
		select {
		case <-w.freed:
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
}

// admit returns nil if there is no room.
func (w *window) admit(size int) (leave func(carried int, err error)) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.inFlight > 0 && w.inFlight+size > w.limit {
		return nil
	}
	w.inFlight += size
	began, deliveredBefore := time.Now(), w.delivered
	return func(carried int, err error) {
		w.mu.Lock()
		defer w.mu.Unlock()
		w.inFlight -= size
		if err == nil && carried >= smallMessage {
			w.delivered += int64(carried)
			w.limit = resized(w.limit, w.delivered-deliveredBefore, time.Since(began))
		}
		select {
		case w.freed <- struct{}{}:
		default:
		}
	}
}

// resized returns a window's limit after a message has taken the given time,
// in which so many bytes were delivered in all. It at most doubles or halves.
func resized(limit int, delivered int64, took time.Duration) int {
	fits := int(min(float64(delivered)*float64(windowTime)/float64(max(took, 1)), largestWindow))
	if took <= windowTime { // the link may have been idle, so it is at least this fast
		return min(max(fits, limit), 2*limit)
	}
	return min(max(fits, limit/2, smallestWindow), limit)
}
