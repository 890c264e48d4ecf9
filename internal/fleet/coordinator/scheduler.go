package coordinator

import (
	"context"
	"errors"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/wire"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

const (
	// spareSingles is how many more single jobs may run than there are slots.
	// They share the slots, so that a long solve does not hold up a short one.
	spareSingles = 8
	// expressTime is how long a single job counts as short, and may pass the
	// long ones by the express lane.
	expressTime = 5 * time.Second
	// cancelsAtOnce bounds the queued runs of a campaign that are being cancelled.
	cancelsAtOnce = 32
	// keepInstances is how long an instance outlives its last job.
	keepInstances = 30 * time.Second
)

// scheduler decides when jobs start, and gives each a driver. Its fields belong
// to the goroutine that runs loop; others reach them through do.
type scheduler struct {
	*Coordinator
	requests chan func(context.Context)
	running  sync.WaitGroup

	drivers   map[string]*driver
	waiting   []transport.Job // single jobs, oldest first
	campaigns []*campaign     // unfinished, oldest first
	// demand is the number of slots that all unfinished jobs could use.
	demand atomic.Int64
}

func newScheduler(c *Coordinator) *scheduler {
	return &scheduler{Coordinator: c, requests: make(chan func(context.Context)), drivers: map[string]*driver{}}
}

func (s *scheduler) run(ctx context.Context) error {
	defer s.running.Wait()
	group, ctx := errgroup.WithContext(ctx)
	group.Go(func() error { return follow(ctx, s, wire.Singles, s.noteSingle) })
	group.Go(func() error { return follow(ctx, s, wire.Campaigns, s.noteCampaign) })
	group.Go(func() error { return s.loop(ctx) })
	return group.Wait()
}

// follow has the scheduler note every record of one owner as it changes.
func follow[T any](ctx context.Context, s *scheduler, owner string, note func(key string, record T) error) error {
	return s.conn.Follow(ctx, wire.Key(owner, "*"), func(entry wire.Entry) error {
		record, err := wire.Decode[T](entry)
		s.do(ctx, func(context.Context) {
			if err == nil {
				err = note(entry.Key, record)
			}
			if err != nil {
				s.log.Error("refused a record", "key", entry.Key, "error", err)
			}
		})
		return nil
	}, nil)
}

func (s *scheduler) do(ctx context.Context, request func(context.Context)) {
	select {
	case s.requests <- request:
	case <-ctx.Done():
	}
}

func (s *scheduler) loop(ctx context.Context) error {
	select {
	case <-s.roster.complete:
	case <-ctx.Done():
	}
	tick := time.NewTicker(time.Second)
	defer tick.Stop()
	for {
		ticked := false
		select {
		case request := <-s.requests:
			request(ctx)
		case <-s.roster.grew:
		case <-tick.C:
			ticked = true
			s.instances.Expire(keepInstances)
			s.demand.Store(s.countDemand())
		case <-ctx.Done():
			return ctx.Err()
		}
		slots := s.roster.slots()
		s.crowded.Store(!s.conn.Ephemeral() && s.heldByLongJobs() >= max(slots, 1))
		s.admitSingles(ctx, slots)
		s.loadCampaigns(ctx)
		s.admitRuns(ctx, slots)
		s.saveCampaigns(ctx, ticked)
	}
}

func (s *scheduler) heldByLongJobs() (slots int) {
	for _, d := range s.drivers {
		if d.campaign != nil || time.Since(d.created) >= expressTime {
			slots += d.islands
		}
	}
	return slots
}

var errMisfiled = errors.New("its id does not match its subject")

func (s *scheduler) noteSingle(key string, job transport.Job) error {
	if !wire.ValidID(job.ID) || job.Campaign != "" || key != jobKey(job) {
		return errMisfiled
	}
	if d := s.drivers[job.ID]; d != nil {
		if job.Cancelling {
			d.cancel()
		}
		return nil
	}
	s.waiting = slices.DeleteFunc(s.waiting, func(other transport.Job) bool { return other.ID == job.ID })
	if !job.State.Final() {
		s.waiting = append(s.waiting, job)
	}
	return nil
}

func (s *scheduler) admitSingles(ctx context.Context, slots int) {
	if len(s.waiting) == 0 {
		return
	}
	running := 0
	for _, d := range s.drivers {
		if d.campaign == nil {
			running++
		}
	}
	s.waiting = slices.DeleteFunc(s.waiting, func(job transport.Job) bool {
		due := job.State == transport.Running || job.Cancelling || (slots > 0 && running < slots+spareSingles)
		if due {
			running++
			s.start(ctx, job, nil, min(max(slots, 1), island.MaxIslands))
		}
		return due
	})
}

// admitRuns gives each free slot to the campaign that holds the fewest. Every
// campaign may hold one run, however busy the slots are, so none starves.
func (s *scheduler) admitRuns(ctx context.Context, slots int) {
	free := slots
	for _, d := range s.drivers {
		free -= d.islands
	}
	for {
		var poorest *campaign
		for _, c := range s.campaigns {
			if len(c.waiting) == 0 {
				continue
			}
			next := c.waiting[0]
			due := next.State == transport.Running || (c.cancelling && c.running < slots+cancelsAtOnce) ||
				(slots > 0 && (c.running == 0 || islandsOf(next, 1) <= free))
			if due && (poorest == nil || c.running < poorest.running) {
				poorest = c
			}
		}
		if poorest == nil {
			return
		}
		free -= s.start(ctx, poorest.admit(), poorest, 1).islands
	}
}

// islandsOf returns the slots that a job takes up. Settings out of range are
// refused when the job starts.
func islandsOf(job transport.Job, byDefault int) int {
	if job.Settings.Islands == 0 {
		return byDefault
	}
	return min(max(job.Settings.Islands, 1), island.MaxIslands)
}

func (s *scheduler) start(ctx context.Context, job transport.Job, c *campaign, defaultIslands int) *driver {
	d := newDriver(s.Coordinator, job, c, islandsOf(job, defaultIslands))
	if c != nil && c.cancelling {
		d.cancel()
	}
	s.drivers[job.ID] = d
	s.running.Go(func() {
		state := d.drive(ctx)
		if ctx.Err() != nil {
			return
		}
		s.do(ctx, func(context.Context) {
			delete(s.drivers, job.ID)
			if c != nil {
				c.running--
				c.count(state)
			}
		})
		d.cleanUp(ctx)
	})
	return d
}

func (s *scheduler) countDemand() (slots int64) {
	add := func(jobs []transport.Job) {
		for _, job := range jobs {
			slots += int64(islandsOf(job, 1))
		}
	}
	add(s.waiting)
	for _, c := range s.campaigns {
		add(c.waiting)
	}
	for _, d := range s.drivers {
		slots += int64(d.islands)
	}
	return slots
}
