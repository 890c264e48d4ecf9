package coordinator

import (
	"errors"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/wire"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

const storeIsFull = "the store is full: delete old jobs, or give NATS more room"

// postponedError says that a job lacks memory or room, and cannot start yet.
type postponedError struct {
	reason string
	// over reports whether it is worth another try.
	over func() bool
}

func (e *postponedError) Error() string { return e.reason }

// postponedJob holds no slot, memory or goroutine, so it holds up no other job.
type postponedJob struct {
	job      transport.Job
	campaign *campaign
	over     func() bool
}

// ignoreFull is for what only people read, and a job can go on without.
func ignoreFull(err error) error {
	if errors.Is(err, wire.ErrFull) {
		return nil
	}
	return err
}

// recall puts the postponed jobs that can start, or must end, at the head of their queues.
func (s *scheduler) recall() {
	var singles []transport.Job
	runs := map[*campaign][]transport.Job{}
	s.postponed = slices.DeleteFunc(s.postponed, func(p postponedJob) bool {
		due := p.job.Cancelling || s.hasEnded(p.job) || (p.campaign != nil && p.campaign.cancelling) || p.over()
		switch {
		case due && p.campaign == nil:
			singles = append(singles, p.job)
		case due:
			runs[p.campaign] = append(runs[p.campaign], p.job)
		}
		return due
	})
	s.waiting = slices.Insert(s.waiting, 0, singles...)
	for c, jobs := range runs {
		c.waiting, c.postponed = slices.Insert(c.waiting, 0, jobs...), c.postponed-len(jobs)
	}
}

// hasEnded reports whether a client has cancelled or deleted a job, which the
// scheduler does not always hear of.
func (s *scheduler) hasEnded(job transport.Job) bool {
	catalog := s.catalog.Load()
	if catalog == nil {
		return false
	}
	r, known := catalog.lookUp(jobKey(job))
	return !known || r.Cancelling || r.State.Final()
}
