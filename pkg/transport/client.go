// Package transport runs jobs on Myrmex's coordinator and workers, over NATS.
//
// A solve is Upload, Submit, Wait and Result. All state is in JetStream, so any
// Client may wait for, cancel or delete any job, at any later time.
package transport

import (
	"context"
	"errors"
	"time"

	"github.com/hashicorp/go-hclog"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/wire"
)

// Errors that callers tell apart with errors.Is.
var (
	// ErrNotFound means that no job or campaign has the id.
	ErrNotFound = wire.ErrNotFound
	// ErrAmbiguous means that a shortened id fits several.
	ErrAmbiguous = errors.New("give more of the id, or its end, since ids begin with the time")
	// ErrKeyReused means that a Once has the key of another submission.
	ErrKeyReused = errors.New("the idempotency key was used for another request")
	// ErrNoCoordinator means that no coordinator has ever set up this NATS.
	ErrNoCoordinator = wire.ErrNoStream
	// ErrNoTour means that a job has no tour yet, or was cancelled in a
	// campaign's queue.
	ErrNoTour = errors.New("the job has no tour")
	// ErrBadOptions marks Options that could never work.
	ErrBadOptions = wire.ErrBadOptions
	// ErrStoreFull means that NATS has no room for an instance or a job.
	ErrStoreFull = wire.ErrFull
	// ErrUnreadable marks a record that is damaged, or that a later release wrote.
	ErrUnreadable = wire.ErrUnreadable
	// ErrUnfinished is Delete's refusal of what is neither final nor cancelled.
	ErrUnfinished = errors.New("not finished")
)

// Options say how to reach NATS.
type Options struct {
	// URL is one address, or several with commas between them.
	URL string
	// Give at most one of Token, User with Password, and CredsFile. With none, the
	// client sends the token that this user's coordinator has made for that address, if any.
	Token, User, Password, CredsFile string
	// TLSCA names a file of authorities to trust in place of the system's.
	// TLSCert and TLSKey name the client's own certificate. Each demands TLS.
	TLSCA, TLSCert, TLSKey string
	// TLSFirst starts TLS before the greeting, for a server with handshake_first.
	TLSFirst bool
	// Wait is how long Connect waits for a NATS that is not up yet. Refused
	// credentials and certificates fail at once.
	Wait time.Duration
}

// Client submits and follows jobs. It is safe for concurrent use.
//
// It reconnects for as long as it lives, unless its credentials stay refused. Wait and
// WaitCampaign outlast any outage; other calls retry for 30 seconds, or until their context ends.
type Client wire.Conn

func (c *Client) conn() *wire.Conn { return (*wire.Conn)(c) }

// Connect returns a connected Client. Its errors hold no secret.
func Connect(ctx context.Context, o Options) (*Client, error) {
	conn, err := wire.Dial(ctx, wire.Options(o), wire.PrivateInbox, hclog.NewNullLogger())
	return (*Client)(conn), err
}

// Connected reports whether a NATS server is at the other end now.
func (c *Client) Connected() bool { return c.conn().Connected() }

// Close disconnects. Jobs go on.
func (c *Client) Close() { c.conn().Close() }
