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
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

const (
	// spareSingles is how many more single jobs may run than there are slots.
	// They share the slots, so that a long solve does not hold up a short one.
	spareSingles = 8
	// cancelsAtOnce bounds the queued runs of a campaign that are being cancelled.
	cancelsAtOnce = 32
	// keepInstances is how long an instance outlives its last job.
	keepInstances = 30 * time.Second
)

// scheduler decides when jobs start, and gives each a driver. Its fields belong
// to the goroutine that runs loop; others reach them through do.
type scheduler struct {
	*Coordinator
	pool     *pool
	requests chan func(context.Context)
	running  sync.WaitGroup

	drivers   map[string]*driver
	waiting   []transport.Job // single jobs, oldest first
	campaigns []*campaign     // unfinished, oldest first
	postponed []postponedJob  // of both kinds, oldest first
	// caughtUp holds the owners whose records have all been noted once.
	caughtUp map[string]bool
	// demand is the last result of countDemand.
	demand atomic.Pointer[int64]
}

func newScheduler(c *Coordinator) *scheduler {
	return &scheduler{
		Coordinator: c, pool: newPool(c.conn), requests: make(chan func(context.Context)), drivers: map[string]*driver{}, caughtUp: map[string]bool{},
	}
}

func (s *scheduler) run(ctx context.Context) error {
	defer s.running.Wait()
	group, ctx := errgroup.WithContext(ctx)
	group.Go(func() error { return follow(ctx, s, wire.Singles, s.noteSingle) })
	group.Go(func() error { return follow(ctx, s, wire.Campaigns, s.noteCampaign) })
	group.Go(func() error { return s.pool.run(ctx, s.roster) })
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
	}, sync.OnceValue(func() error {
		s.do(ctx, func(context.Context) {
			s.caughtUp[owner] = true
			s.demand.Store(s.countDemand())
		})
		return nil
	}))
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
	tick := time.NewTimer(wire.UntilNext(time.Second))
	defer tick.Stop()
	for {
		ticked := false
		select {
		case request := <-s.requests:
			request(ctx)
		case <-s.roster.grew:
			s.recall()
		case <-tick.C:
			ticked = true
			tick.Reset(wire.UntilNext(time.Second))
			s.instances.Expire(keepInstances)
			s.demand.Store(s.countDemand())
			s.recall()
		case <-ctx.Done():
			return ctx.Err()
		}
		slots := s.roster.slots()
		s.loadCampaigns(ctx)
		s.admitSingles(ctx, slots)
		s.admitRuns(ctx, slots)
		s.shareSlots(slots)
		s.saveCampaigns(ctx, ticked)
	}
}

var errMisfiled = errors.New("its id does not match its subject")

func (s *scheduler) noteSingle(key string, job transport.Job) error {
	if !wire.ValidID(job.ID) || job.Campaign != "" || key != jobKey(job) {
		return errMisfiled
	}
	if d := s.drivers[job.ID]; d != nil {
		if job.Cancelling {
			d.job.cancel()
		}
		return nil
	}
	if at := slices.IndexFunc(s.postponed, func(p postponedJob) bool { return p.job.ID == job.ID }); at >= 0 {
		s.postponed[at].job = job
		if job.Cancelling {
			s.recall()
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
		if d.campaign == nil && d.slots.held.Load() > 0 {
			running++
		}
	}
	canStart := s.store.Load().CanStart()
	s.waiting = slices.DeleteFunc(s.waiting, func(job transport.Job) bool {
		due := job.State == transport.Running || job.Cancelling || (canStart && running < slots+spareSingles)
		if due {
			running++
			s.start(ctx, job, nil, slots)
		}
		return due
	})
}

// admitRuns gives each free slot to the campaign that holds the fewest. Every
// campaign may hold one run, however busy the slots are, so none starves.
func (s *scheduler) admitRuns(ctx context.Context, slots int) {
	free, working := slots, map[*campaign]int{}
	for _, d := range s.drivers {
		if held := int(d.slots.held.Load()); held > 0 {
			free -= held
			working[d.campaign]++
		}
	}
	canStart := slots > 0 && s.store.Load().CanStart()
	for {
		var poorest *campaign
		for _, c := range s.campaigns {
			if len(c.waiting) == 0 {
				continue
			}
			next := c.waiting[0]
			due := next.State == transport.Running || (c.cancelling && c.running < slots+cancelsAtOnce) ||
				(canStart && (working[c] == 0 || slotsWanted(next) <= free))
			if due && (poorest == nil || working[c] < working[poorest]) {
				poorest = c
			}
		}
		if poorest == nil {
			return
		}
		working[poorest]++
		free -= s.start(ctx, poorest.admit(), poorest, slots).slots.wanted
	}
}

func (s *scheduler) start(ctx context.Context, job transport.Job, c *campaign, slots int) *driver {
	d := newDriver(services{conn: s.conn, pool: s.pool, roster: s.roster, instances: s.instances, store: &s.store, retries: &s.retries, cfg: s.cfg}, job, c)
	if c != nil && c.cancelling {
		d.job.cancel()
	}
	s.drivers[job.ID] = d
	if d.slots.elastic {
		s.shareSlots(slots)
	}
	s.running.Go(func() {
		postponed := d.drive(ctx)
		if ctx.Err() != nil {
			return
		}
		s.do(ctx, func(context.Context) { s.retire(d, postponed) })
		if postponed == nil {
			d.cleanUp(ctx)
		}
	})
	return d
}

// retire forgets a driver whose job has ended or is postponed.
func (s *scheduler) retire(d *driver, postponed *postponedError) {
	job, c := d.job.Job, d.campaign
	delete(s.drivers, job.ID)
	if postponed != nil {
		job.Cancelling = d.job.isCancelled()
		s.postponed = append(s.postponed, postponedJob{job, c, postponed.over})
	}
	if c == nil {
		return
	}
	c.running--
	if postponed != nil {
		c.postponed++
	} else {
		c.count(job.State)
	}
}

// knownDemand may be called from any goroutine, and on nil.
func (s *scheduler) knownDemand() *int64 {
	if s == nil {
		return nil
	}
	return s.demand.Load()
}

// countDemand returns the number of slots that all unfinished jobs could use. That is
// nil while a new leader reads them, since too low a number would stop workers.
func (s *scheduler) countDemand() *int64 {
	if !s.caughtUp[wire.Singles] || !s.caughtUp[wire.Campaigns] || slices.ContainsFunc(s.campaigns, func(c *campaign) bool { return !c.loaded }) {
		return nil
	}
	var slots int64
	add := func(jobs ...transport.Job) {
		for _, job := range jobs {
			slots += int64(slotsWanted(job))
		}
	}
	add(s.waiting...)
	for _, p := range s.postponed {
		add(p.job)
	}
	for _, c := range s.campaigns {
		add(c.waiting...)
	}
	for _, d := range s.drivers {
		slots += int64(d.slots.wanted)
	}
	return &slots
}
