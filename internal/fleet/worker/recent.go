package worker

import (
	"slices"
	"sync"

	"github.com/myrmex-gtsp/myrmex/internal/run"
)

// recentStates holds the states that this worker has stored last, since the
// next epochs that it gets often read them. A state's key is never reused for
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
	state run.State
}

// maxRecentStates keeps the search through them short.
const maxRecentStates = 256

func (r *recentStates) add(key string, state run.State) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.states, r.bytes = append(r.states, keyedState{key, state}), r.bytes+int64(len(state))
	for r.bytes > r.room || len(r.states) > maxRecentStates {
		r.bytes -= int64(len(r.states[0].state))
		r.states = slices.Delete(r.states, 0, 1)
	}
}

// get returns nil if the state must be fetched.
func (r *recentStates) get(key string) run.State {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, recent := range slices.Backward(r.states) {
		if recent.key == key {
			return recent.state
		}
	}
	return nil
}
