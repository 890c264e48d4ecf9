// Package local runs a coordinator, a worker and their NATS inside one process,
// for what needs a client of one, such as the dashboard.
package local

import (
	"cmp"
	"context"
	"errors"

	"github.com/hashicorp/go-hclog"
	"golang.org/x/sync/errgroup"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/coordinator"
	"github.com/myrmex-gtsp/myrmex/internal/fleet/embedded"
	"github.com/myrmex-gtsp/myrmex/internal/fleet/program"
	"github.com/myrmex-gtsp/myrmex/internal/fleet/worker"
	"github.com/myrmex-gtsp/myrmex/internal/memory"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

// Config says how many epochs run at once. Zero is one for each core.
type Config struct{ Slots int }

// System is a whole Myrmex that opens no port and keeps its jobs in memory.
type System struct {
	Client *transport.Client

	server   *embedded.Server
	stop     context.CancelFunc
	services *errgroup.Group
}

// Start returns a System that is ready for jobs. It runs until Close, whatever
// becomes of ctx. A process that is about to exit need not call Close.
func Start(ctx context.Context, cfg Config) (*System, error) {
	log := hclog.NewNullLogger()
	server, err := embedded.Start(embedded.Options{Logger: log})
	if err != nil {
		return nil, err
	}
	conn, err := server.Connect(log)
	if err != nil {
		server.Close()
		return nil, err
	}
	budget := memory.Limit()
	w := worker.New(conn, worker.Config{Slots: cmp.Or(cfg.Slots, program.Cores()), Memory: budget, Logger: log})
	c := coordinator.New(conn, coordinator.Config{Replicas: 1, Memory: budget, Logger: log, OnlyWorker: w.Describe})

	running, stop := context.WithCancel(context.WithoutCancel(ctx))
	services, running := errgroup.WithContext(running)
	s := &System{Client: (*transport.Client)(conn), server: server, stop: stop, services: services}
	services.Go(func() error { return c.Run(running) })
	select {
	case <-c.SetUp():
		services.Go(func() error { return w.Run(running) })
		return s, nil
	case <-running.Done():
	case <-ctx.Done():
	}
	s.Close()
	return nil, errors.Join(services.Wait(), ctx.Err())
}

// Close stops the system, and its jobs are lost.
func (s *System) Close() {
	s.stop()
	_ = s.services.Wait() // they fail only while starting
	s.Client.Close()
	s.server.Close()
}
