package worker

import (
	"slices"
	"sync"
)

// recentStates holds the states and parcels that this worker has stored last, since the
// next epochs that it gets often read them. A key is never reused for
// another epoch.
type recentStates struct {
	// room is in bytes.
	room int64

	mu     sync.Mutex
	states []keyedState // oldest first
	bytes  int64
}

type keyedState struct {
	key   string
	state []byte
}

// maxRecentStates keeps the search through them short.
const maxRecentStates = 256

func (r *recentStates) add(key string, state []byte) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.states, r.bytes = append(r.states, keyedState{key, state}), r.bytes+int64(len(state))
	for r.bytes > r.room || len(r.states) > maxRecentStates {
		r.bytes -= int64(len(r.states[0].state))
		r.states = slices.Delete(r.states, 0, 1)
	}
}

// get returns nil if the state must be fetched.
func (r *recentStates) get(key string) []byte {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, recent := range slices.Backward(r.states) {
		if recent.key == key {
			return recent.state
		}
	}
	return nil
}
