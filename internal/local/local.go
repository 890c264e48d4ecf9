// Package local runs NATS, a coordinator and a worker inside one process.
package local

import (
	"context"

	"github.com/hashicorp/go-hclog"

	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

// Config describes a System. The zero value uses all cores and keeps nothing.
type Config struct {
	Slots int
	// StoreDir keeps jobs on disk, so that a later System goes on with them.
	StoreDir string
	Logger   hclog.Logger
}

// System is a whole Myrmex that opens no port.
type System struct{ Client *transport.Client }

// Start returns a System that is ready for jobs. It runs until Close, whatever becomes of ctx.
func Start(ctx context.Context, cfg Config) (*System, error) { panic("pending") }

// Close stops the system. It cancels no job.
func (s *System) Close() { panic("pending") }
