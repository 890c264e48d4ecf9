package coordinator

import (
	"context"
	"errors"
	"fmt"

	"github.com/dustin/go-humanize"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/cache"
	"github.com/myrmex-gtsp/myrmex/internal/fleet/wire"
	"github.com/myrmex-gtsp/myrmex/internal/migrate"
	"github.com/myrmex-gtsp/myrmex/internal/run"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

// loadInput reads the job's instance and warm start, within the coordinator's memory.
func (s *search) loadInput(ctx context.Context) (err error) {
	name := s.job.Input.Instance
	if s.encodedBytes, err = s.conn.BlobSize(ctx, name); err != nil {
		return err
	}
	// An instance takes about its encoded size, and both are held while decoding.
	size, instances := 2*s.encodedBytes, s.instances
	in, release, err := instances.TryAcquire(ctx, name, size, func() (*gtsp.Instance, error) { return s.conn.Instance(ctx, name) })
	// A job that has begun waits for a larger coordinator, rather than lose its work.
	if errors.Is(err, cache.ErrBusy) || (errors.Is(err, cache.ErrTooLarge) && s.job.State == transport.Running) {
		return &postponedError{
			reason: fmt.Sprintf("it needs %s of the coordinator's --memory of %s, and that much is not free", inBytes(size), inBytes(s.cfg.Memory)),
			over:   func() bool { return instances.HasRoom(name, size) },
		}
	} else if err != nil {
		return err
	}
	s.in, s.release, s.settings = in, release, s.job.Settings
	if s.settings.InitialTour, err = s.conn.Tour(ctx, s.job.WarmStart); err != nil {
		return err
	}
	if s.job.Format == 0 {
		s.settings = migrate.Settings(in, s.settings)
	}
	if err := s.settings.Validate(in); err != nil {
		return transport.NewFailure(transport.BadInput, err)
	}
	s.setIslands(max(s.settings.Islands, 1))
	return nil
}

// setIslands also renews all that depends on their number.
func (s *search) setIslands(islands int) {
	s.settings.Islands = islands
	s.need.model, s.need.epoch = run.Footprint(s.in, s.settings)
	s.need.model += s.encodedBytes
	s.task = wire.Task{Instance: s.job.Input.Instance, WarmStart: s.job.WarmStart, Settings: s.settings, ModelBytes: s.need.model, EpochBytes: s.need.epoch}
	s.task.Settings.InitialTour = nil
	s.held.Store(int64(islands))
	s.showIslands(islands)
}

// checkWorkers postpones a job that no live worker can run. In a system of one
// process no other worker will come, so the job fails.
func (s *search) checkWorkers() error {
	roster, need := s.roster, s.need
	switch reason := roster.lack(need); {
	case reason == "":
		return nil
	case s.conn.Ephemeral():
		return transport.NewFailure(transport.Internal, fmt.Errorf("%w: it needs %s", cache.ErrTooLarge, inBytes(need.model+need.epoch)))
	default:
		return &postponedError{reason, func() bool { return roster.lack(need) != reason }}
	}
}

func inBytes(n int64) string { return humanize.IBytes(uint64(n)) }
