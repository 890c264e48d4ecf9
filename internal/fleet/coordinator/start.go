package coordinator

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/dustin/go-humanize"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/blame"
	"github.com/myrmex-gtsp/myrmex/internal/fleet/cache"
	"github.com/myrmex-gtsp/myrmex/internal/fleet/dispatch"
	"github.com/myrmex-gtsp/myrmex/internal/fleet/wire"
	"github.com/myrmex-gtsp/myrmex/internal/migrate"
	"github.com/myrmex-gtsp/myrmex/internal/run"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

// input is a job's instance and settings, held in the coordinator's memory until release.
type input struct {
	model    *run.Model
	settings run.Settings
	need     dispatch.Footprint
	release  func()
}

// load reads the job's instance and warm start, within the coordinator's memory.
func (d *driver) load(ctx context.Context) (in input, err error) {
	name := d.job.Input.Instance
	encodedBytes, err := d.conn.BlobSize(ctx, name)
	if err != nil {
		return in, err
	}
	in.settings = d.job.Settings
	if in.settings.InitialTour, err = d.conn.Tour(ctx, d.job.WarmStart); err != nil {
		return in, err
	}
	// An instance takes about its encoded size, and both are held while decoding.
	size, instances := 2*encodedBytes, d.instances
	in.model, in.release, err = instances.TryAcquire(ctx, name, size, func() (*run.Model, error) {
		instance, err := d.conn.Instance(ctx, name)
		if err != nil {
			return nil, err
		}
		return run.NewModel(instance), nil
	})
	// A job that has begun waits for a larger coordinator, rather than lose its work.
	if errors.Is(err, cache.ErrBusy) || (errors.Is(err, cache.ErrTooLarge) && d.job.State == transport.Running) {
		return in, &postponedError{
			reason: fmt.Sprintf("it needs %s of the coordinator's --memory of %s, and that much is not free", inBytes(size), inBytes(d.cfg.Memory)),
			over:   func() bool { return instances.HasRoom(name, size) },
		}
	} else if err != nil {
		return in, err
	}
	if d.job.Format == 0 {
		in.settings = migrate.Settings(in.model.Instance(), in.settings)
	}
	in.need.Model, in.need.Epoch = run.Footprint(in.model.Instance(), in.settings)
	in.need.Model += encodedBytes
	return in, nil
}

// admit starts the job's clock, once in its life, when a worker can run it.
func (d *driver) admit(ctx context.Context, in input) error {
	if err := in.settings.Validate(in.model.Instance()); err != nil {
		return blame.Input(err)
	}
	if d.job.State == transport.Queued && !d.job.isCancelled() {
		if err := d.checkWorkers(in.need); err != nil {
			return err
		}
	}
	islands := max(in.settings.Islands, 1)
	if d.slots.elastic {
		islands = max(min(int(d.slots.share.Load()), d.roster.slotsFor(in.need)), 1)
	}
	start := func() error {
		return d.job.update(ctx, func(job *transport.Job) bool {
			if job.State != transport.Queued {
				d.resumed = true
				return false
			}
			job.State, job.Started, job.Waiting = transport.Running, time.Now(), ""
			job.Elastic, job.Settings.Islands = d.slots.elastic, islands
			return true
		})
	}
	err := start()
	if errors.Is(err, wire.ErrFull) && d.job.isCancelled() {
		err = d.conn.Insist(ctx, start)
	}
	if err == nil && !d.announced {
		d.announced = true
		d.job.log.Info("job running", "name", d.job.Name, "islands", d.job.Settings.Islands, "resumed", d.resumed)
	}
	return err
}

// checkWorkers postpones a job that no live worker can run. In a system of one
// process no other worker will come, so the job fails.
func (d *driver) checkWorkers(need dispatch.Footprint) error {
	roster := d.roster
	switch reason := roster.lack(need); {
	case reason == "":
		return nil
	case d.conn.Ephemeral():
		return blame.Myrmex(fmt.Errorf("%w: it needs %s", cache.ErrTooLarge, inBytes(need.Model+need.Epoch)))
	default:
		return &postponedError{reason, func() bool { return roster.lack(need) != reason }}
	}
}

// newSearch goes on from the stored checkpoint, or else starts the run.
func (d *driver) newSearch(ctx context.Context, in input) (s *search, err error) {
	in.settings.Islands = max(d.job.Settings.Islands, 1)
	s = &search{
		services: d.services, job: d.job, slots: d.slots, display: &d.display, need: in.need, limit: in.settings.Stop.TimeLimit,
		shelves: newShelves(d.conn, d.job.ID, d.resumed), failures: map[run.TaskID]int{},
		epochBegan: time.Now(), refreshed: time.Now(), tended: time.Now(),
	}
	var stored checkpoint
	if d.resumed {
		if stored, err = s.shelves.open(ctx, in, d.startOver); err != nil {
			return nil, err
		}
		if err := d.display.restore(ctx); err != nil {
			return nil, err
		}
	}
	if stored.Run == nil {
		wanted, release := d.job.untilCancelled(ctx)
		defer release()
		if s.run, err = in.model.New(wanted, in.settings); err != nil {
			return nil, blame.Input(err)
		}
	} else if s.run, err = in.model.Restore(in.settings, stored.Run); err != nil {
		return nil, fmt.Errorf("%w: checkpoint: %w", wire.ErrUnreadable, err)
	}
	s.clock = newClock(true, stored.Elapsed)
	if d.campaign == nil {
		s.clock = newClock(false, max(stored.Elapsed, time.Since(d.job.Started)))
	}
	s.common = wire.Task{
		Attempt: s.shelves.attempt, Instance: d.job.Input.Instance, WarmStart: d.job.WarmStart, Settings: in.settings,
		ModelBytes: in.need.Model, EpochBytes: in.need.Epoch,
	}
	s.common.Settings.InitialTour = nil
	s.queue, s.islands = d.pool.open(d.job.Job, in.need), s.run.Islands()
	d.slots.held.Store(int64(s.run.Islands()))
	return s, nil
}

func inBytes(n int64) string { return humanize.IBytes(uint64(n)) }
