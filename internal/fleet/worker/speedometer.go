package worker

import (
	"sync"
	"time"
)

// speedometer measures ants a second. Ants are counted when an epoch ends, so
// during a long one it keeps its last reading.
type speedometer struct {
	mu    sync.Mutex
	since time.Time
	ants  int64
	speed float64
}

func (s *speedometer) sample(now time.Time, ants int64, busy bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if ants > s.ants || !busy {
		s.speed = float64(ants-s.ants) / now.Sub(s.since).Seconds()
		s.since, s.ants = now, ants
	}
}

func (s *speedometer) read() float64 {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.speed
}
