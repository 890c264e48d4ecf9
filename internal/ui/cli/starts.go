package cli

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/myrmex-gtsp/myrmex/internal/campaign"
	"github.com/myrmex-gtsp/myrmex/internal/files/kind"
	"github.com/myrmex-gtsp/myrmex/internal/files/tourfile"
	"github.com/myrmex-gtsp/myrmex/internal/settings"
	"github.com/myrmex-gtsp/myrmex/internal/ui/outcome"
	"github.com/myrmex-gtsp/myrmex/internal/ui/request"
	"github.com/myrmex-gtsp/myrmex/internal/ui/terminal"
	"github.com/myrmex-gtsp/myrmex/pkg/format"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

// starts is what --initial-tour names, if anything: one tour, or the runs of an earlier campaign.
type starts struct {
	name    string
	one     *tourfile.Tour
	earlier campaign.Earlier

	console *terminal.Console
	nats    backendFlags
	// coordinator is connected once a tour is needed from it.
	coordinator *backend
}

// openStarts takes --initial-tour for an id if it looks like one and no file has that name.
func (a *app) openStarts(ctx context.Context, f *runFlags) (s *starts, err error) {
	s = &starts{name: f.InitialTour, console: a.console, nats: backendFlags{connection: f.backend.connection}}
	if s.name == "" {
		return s, nil
	}
	switch _, statErr := os.Stat(s.name); {
	case errors.Is(statErr, fs.ErrNotExist) && transport.MayBeID(s.name):
		if err = s.fetch(ctx); err != nil {
			err = fmt.Errorf("--initial-tour %s is no file, so it is taken for an id: %w", s.name, err)
		}
	case kind.Of(s.name) == kind.Campaign:
		var rows []campaign.Row
		rows, err = campaign.ReadTable(s.name)
		s.earlier, err = campaign.NewEarlier(rows), badInput(err)
	default:
		s.one, err = interruptible(ctx, func() (*tourfile.Tour, error) { return readTour(ctx, s.name, a.console) })
	}
	if err != nil {
		s.close()
	}
	return s, err
}

func (s *starts) close() {
	if s.coordinator != nil {
		s.coordinator.close()
	}
}

func (s *starts) connect(ctx context.Context) (err error) {
	if !s.nats.remote() {
		return badInputf("only a coordinator keeps jobs: give --nats, or the file of a result")
	}
	if s.coordinator == nil {
		s.coordinator, err = s.nats.open(ctx, s.console)
	}
	return err
}

// fetch takes the tour of the job or portfolio that name stands for, or the runs of that campaign.
func (s *starts) fetch(ctx context.Context) error {
	if err := s.connect(ctx); err != nil {
		return err
	}
	id, err := s.coordinator.Resolve(ctx, s.name)
	if err != nil {
		return blameID(err)
	}
	if c, err := s.coordinator.Campaign(ctx, id); err == nil && !c.Portfolio {
		table, err := fetchTable(ctx, s.coordinator, c)
		if err == nil {
			s.earlier = campaign.NewEarlier(table.rows())
		}
		return err
	}
	s.one, err = outcome.TourOf(ctx, s.coordinator.Client, id)
	return blameID(err)
}

// blameID marks the errors that another id would mend.
func blameID(err error) error {
	if errors.Is(err, transport.ErrNotFound) || errors.Is(err, transport.ErrNoTour) {
		return badInput(err)
	}
	return err
}

// tourOf reads the tour of an earlier run from its file, or else from the coordinator.
func (s *starts) tourOf(ctx context.Context, row campaign.Row) (*tourfile.Tour, error) {
	if path := filepath.FromSlash(row.Tour); filepath.IsAbs(path) {
		return readTour(ctx, path, s.console)
	} else if path != "" {
		return readTour(ctx, filepath.Join(filepath.Dir(s.name), path), s.console)
	}
	if err := s.connect(ctx); err != nil {
		return nil, fmt.Errorf("--initial-tour %s has no tour file for %s, and %w", s.name, row.Instance, err)
	}
	return outcome.TourOf(ctx, s.coordinator.Client, row.Job)
}

// instanceStarts gives the runs on one instance their initial tours.
type instanceStarts struct {
	*starts
	source campaign.File
	file   *format.File
	to     request.Listener
	// fitted holds the tours that are ready, by the job that they are from.
	fitted map[string]gtsp.Tour
}

func (s *starts) on(source campaign.File, file *format.File, to request.Listener) *instanceStarts {
	return &instanceStarts{s, source, file, to, map[string]gtsp.Tour{}}
}

// tourFor returns nil if the run has nothing to start from.
func (s *instanceStarts) tourFor(ctx context.Context, run transport.Run) (tour gtsp.Tour, err error) {
	if s.name == "" {
		return nil, nil
	}
	written, row := s.one, campaign.Row{}
	if written == nil {
		var found bool
		if row, found = s.earlier.For(s.source, run.Settings.Seed, settings.Chosen(run.Options).Flags()); !found {
			s.to.Warn("--initial-tour %s has no tour of %s, which starts anew", s.name, s.source.Name)
			return nil, nil
		}
	}
	from := row.Job + row.Tour
	if s.fitted[from] != nil {
		return s.fitted[from], nil
	}
	if written == nil {
		if written, err = s.tourOf(ctx, row); err != nil {
			return nil, err
		}
	}
	s.fitted[from], err = interruptible(ctx, func() (gtsp.Tour, error) { return request.Fit(written, s.name, s.source.Path, s.file, s.to) })
	return s.fitted[from], readFailure(ctx, err)
}
