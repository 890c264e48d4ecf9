package wire

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/bits"
	"sync"
	"sync/atomic"
	"time"

	"github.com/hashicorp/go-hclog"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

// Errors that callers tell apart with errors.Is.
var (
	ErrNotFound = errors.New("not found")
	ErrConflict = errors.New("the value has changed")
	ErrNoStream = errors.New("no coordinator has ever run on this NATS")
	ErrNoAnswer = errors.New("nobody listens")
	ErrDenied   = errors.New("these NATS credentials lack a right")
	ErrFull     = errors.New("the store is full")
	// errDisconnected lasts until the connection is back.
	errDisconnected = errors.New("the connection to NATS is lost")
)

// mostRefusals is how often in a row NATS may refuse credentials that it once took.
// That is some ten seconds, and outlasts a restart that makes a new token.
const mostRefusals = 40

// Conn is a connection to NATS. It is safe for concurrent use.
type Conn struct {
	nc      *nats.Conn
	js      jetstream.JetStream
	log     hclog.Logger
	streams sync.Map // from Stream to jetstream.Stream
	// up and down pace the stored values that are sent and fetched.
	up, down   *window
	usualSizes sync.Map // from a family's name to the bytes that a Get may bring
	// denial is the server's last refusal. To the call that it refused, it
	// looks like a timeout.
	denial    atomic.Pointer[error]
	hasWorked atomic.Bool
	shared    *sync.Map
	// expelled is closed once expulsion says why the connection has ended for good.
	expelled  chan struct{}
	expulsion atomic.Pointer[error]
	// roomSilence is when a coordinator last failed to say how much room is left.
	roomSilence atomic.Pointer[time.Time]
	testWrites  atomic.Int64
}

// Open takes over nc. Give shared only for a NATS that lives in this process's
// memory and opens no port: instances are then handed over in it, not copied.
func Open(nc *nats.Conn, shared *sync.Map, log hclog.Logger) (*Conn, error) {
	js, err := jetstream.New(nc)
	if err != nil {
		return nil, err
	}
	start := firstWindow
	if nc.Opts.InProcessServer != nil {
		start = largestWindow
	}
	c := &Conn{nc: nc, js: js, log: log, up: newWindow(start), down: newWindow(start), shared: shared, expelled: make(chan struct{})}
	c.watchErrors()
	return c, nil
}

// watchErrors sets handlers, which nats.go runs one at a time.
func (c *Conn) watchErrors() {
	refusals := 0
	c.nc.SetReconnectHandler(func(*nats.Conn) {
		refusals = 0
		c.log.Info("reconnected to NATS")
	})
	c.nc.SetErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) {
		if errors.Is(err, nats.ErrPermissionViolation) {
			c.denial.Store(&err)
		}
		if refused(err) {
			refusals++
		}
		switch {
		case refusals == mostRefusals:
			c.expel(fmt.Errorf("NATS keeps refusing the credentials: %w", err))
		case refusals <= 1:
			c.log.Warn("NATS reports an error", "error", err)
		}
	})
	c.nc.SetClosedHandler(func(nc *nats.Conn) {
		c.expel(fmt.Errorf("NATS has closed the connection for good: %w", cmp.Or(nc.LastError(), nats.ErrConnectionClosed)))
	})
}

func (c *Conn) expel(cause error) {
	if c.expulsion.CompareAndSwap(nil, &cause) {
		close(c.expelled)
		c.nc.Close()
	}
}

// AwaitExpulsion returns why NATS has ended the connection for good, or nil if ctx ends first.
func (c *Conn) AwaitExpulsion(ctx context.Context) error {
	select {
	case <-c.expelled:
		return *c.expulsion.Load()
	case <-ctx.Done():
		return nil
	}
}

// lost returns why nothing can be sent now, or nil. nats.go would blame its buffer.
func (c *Conn) lost() error {
	if cause := c.expulsion.Load(); cause != nil {
		return *cause
	}
	if !c.nc.IsConnected() && !c.nc.IsClosed() {
		return errDisconnected
	}
	return nil
}

// Close sends what is buffered and disconnects.
func (c *Conn) Close() { c.nc.Close() }

// Connected reports whether a server is at the other end now.
func (c *Conn) Connected() bool { return c.nc.IsConnected() }

// Ephemeral reports whether all that is stored ends with this process.
func (c *Conn) Ephemeral() bool { return c.shared != nil }

// Traffic returns the bytes of all messages received and sent.
func (c *Conn) Traffic() (in, out uint64) {
	stats := c.nc.Stats()
	return stats.InBytes, stats.OutBytes
}

// InlineLimit returns the largest body that should go in one message now. It
// follows the speed at which this connection sends, and the server's max_payload.
func (c *Conn) InlineLimit() int {
	const headers, smallest = 1 << 10, 256
	limit := min(c.up.size()/2, partSize)
	if payload := int(c.nc.MaxPayload()); payload > 0 {
		limit = min(limit, max((payload-headers)/4*3, smallest)) // a stream's leader returns it in base64
	}
	return 1 << (bits.Len(uint(limit)) - 1)
}

// Fits reports whether the server's max_payload lets a record be announced.
func (c *Conn) Fits(record any) bool { return int64(len(encode(record))) <= c.nc.MaxPayload() }
