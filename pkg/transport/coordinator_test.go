package transport_test

import (
	"context"
	"os"

	"github.com/hashicorp/go-hclog"
	"golang.org/x/sync/errgroup"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/coordinator"
	"github.com/myrmex-gtsp/myrmex/internal/fleet/embedded"
	"github.com/myrmex-gtsp/myrmex/internal/fleet/worker"
)

// startCoordinator runs NATS, a coordinator and a worker for the example.
func startCoordinator() (url string, stop func()) {
	const memory = 1 << 30
	store, err := os.MkdirTemp("", "myrmex-example-")
	check(err)
	server, err := embedded.Start(embedded.Options{Listen: "127.0.0.1:0", StoreDir: store})
	check(err)
	quiet := hclog.NewNullLogger()
	conn, err := server.Connect(quiet)
	check(err)

	ctx, cancel := context.WithCancel(context.Background())
	check(conn.Setup(ctx, 1))
	var services errgroup.Group
	services.Go(func() error {
		return coordinator.New(conn, coordinator.Config{Replicas: 1, Memory: memory, Logger: quiet}).Run(ctx)
	})
	services.Go(func() error { return worker.New(conn, worker.Config{Slots: 1, Memory: memory, Logger: quiet}).Run(ctx) })
	return server.URL(), func() {
		cancel()
		_ = services.Wait() // they say only that they were stopped
		conn.Close()
		server.Close()
		check(os.RemoveAll(store))
	}
}
