package wire

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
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
)

const (
	// patience is how long a call retries through an election or an outage.
	patience      = 30 * time.Second
	firstTimeout  = 2 * time.Second
	retryInterval = 100 * time.Millisecond
	// longestPause is where the pauses between tries stop growing.
	longestPause = 2 * time.Second
	// setupWait is how long a missing stream is put down to a coordinator that
	// has only just started.
	setupWait = 3 * time.Second
)

// Conn is a connection to NATS. It is safe for concurrent use.
type Conn struct {
	nc      *nats.Conn
	js      jetstream.JetStream
	log     hclog.Logger
	streams sync.Map // from Stream to jetstream.Stream
	// denial is the server's last refusal. To the call that it refused, it
	// looks like a timeout.
	denial    atomic.Pointer[error]
	hasWorked atomic.Bool
	expelled  chan struct{}
	shared    *sync.Map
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
	c := &Conn{nc: nc, js: js, log: log, shared: shared, expelled: make(chan struct{})}
	nc.SetErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) {
		if errors.Is(err, nats.ErrPermissionViolation) {
			c.denial.Store(&err)
		}
		log.Warn("NATS reports an error", "error", err)
	})
	nc.SetClosedHandler(func(*nats.Conn) { close(c.expelled) })
	return c, nil
}

// Expelled is closed if the server ends the connection with an error after
// which the client does not reconnect.
func (c *Conn) Expelled() <-chan struct{} { return c.expelled }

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

// Sleep waits for d, and reports whether ctx is still alive.
func Sleep(ctx context.Context, d time.Duration) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(d):
		return true
	}
}

// Backoff makes ever longer pauses between tries. The zero value is ready.
type Backoff struct{ pause time.Duration }

// Wait pauses, and reports whether ctx is still alive.
func (b *Backoff) Wait(ctx context.Context) bool {
	b.pause = min(max(2*b.pause, retryInterval), longestPause)
	return Sleep(ctx, b.pause)
}

// retry repeats call, which must be harmless to repeat, while it fails in a
// way that may pass.
func (c *Conn) retry(ctx context.Context, call func(context.Context) error) error {
	began, denial, timeout := time.Now(), c.denial.Load(), firstTimeout
	for {
		err := nats.ErrDisconnected
		if c.nc.IsConnected() || c.nc.IsClosed() {
			attempt, cancel := context.WithTimeout(ctx, timeout)
			err = call(attempt)
			cancel()
		}
		timedOut := errors.Is(err, context.DeadlineExceeded)
		switch {
		case err == nil:
			c.hasWorked.Store(true)
			return nil
		case ctx.Err() != nil:
			return ctx.Err()
		case timedOut && c.denial.Load() != denial:
			return fmt.Errorf("%w: %w", ErrDenied, *c.denial.Load())
		case timedOut:
			err = nats.ErrTimeout // so that nobody takes it for their own deadline
			timeout += time.Second
		case errors.Is(translate(err), ErrNoStream) && time.Since(began) < setupWait:
		case errors.Is(err, nats.ErrNoResponders) && c.lacksJetStream():
			return errors.New("JetStream is not enabled on this NATS: start it with --jetstream")
		case !Unavailable(err):
			return translate(err)
		}
		if time.Since(began) > patience {
			return fmt.Errorf("JetStream has been unavailable for %v: %w", patience, err)
		}
		if !Sleep(ctx, retryInterval) {
			return ctx.Err()
		}
	}
}

// lacksJetStream allows for a server that only passes requests on to others.
func (c *Conn) lacksJetStream() bool {
	enabled, _ := c.nc.ConnectedServerJetStream()
	return !enabled && c.nc.IsConnected() && !c.hasWorked.Load()
}

// Unavailable reports whether err tells of an outage, which may pass.
func Unavailable(err error) bool {
	if api, ok := errors.AsType[*jetstream.APIError](err); ok {
		const temporarilyUnavailable, streamOffline, noSuitablePeers, earlierTryPending = 10008, 10118, 10005, 10158
		passing := []jetstream.ErrorCode{temporarilyUnavailable, streamOffline, noSuitablePeers, earlierTryPending, jetstream.JSErrCodeJetStreamNotEnabled}
		return api.Code == http.StatusTooManyRequests || slices.Contains(passing, api.ErrorCode)
	}
	for _, passing := range [...]error{
		nats.ErrDisconnected, nats.ErrReconnectBufExceeded, nats.ErrConnectionReconnecting,
		nats.ErrTimeout, nats.ErrNoResponders, jetstream.ErrNoStreamResponse,
	} {
		if errors.Is(err, passing) {
			return true
		}
	}
	return false
}

func translate(err error) error {
	if api, ok := errors.AsType[*jetstream.APIError](err); ok {
		switch api.ErrorCode {
		case jetstream.JSErrCodeMessageNotFound:
			return ErrNotFound
		case jetstream.JSErrCodeStreamNotFound, jetstream.JSErrCodeConsumerNotFound:
			return ErrNoStream
		case jetstream.JSErrCodeStreamWrongLastSequence, jetstream.JSErrCodeStreamWrongLastSequenceConstant:
			return ErrConflict
		}
		if saysFull(api) {
			return ErrFull
		}
	}
	return err
}

// saysFull covers the limits of a stream, of an account and of a server, and a full disk.
func saysFull(api *jetstream.APIError) bool {
	const accountLimit, serverLimit, memoryLimit, storageLimit = 10002, 10023, 10028, 10047
	switch api.ErrorCode {
	case accountLimit, serverLimit, memoryLimit, storageLimit:
		return true
	}
	return strings.Contains(api.Description, "maximum bytes") || strings.Contains(api.Description, "no space left")
}

// manage retries call with a handle on the stream.
func (c *Conn) manage(ctx context.Context, name Stream, call func(context.Context, jetstream.Stream) error) error {
	return c.retry(ctx, func(ctx context.Context) error {
		cached, _ := c.streams.Load(name)
		stream, ok := cached.(jetstream.Stream)
		if !ok {
			var err error
			if stream, err = c.js.Stream(ctx, string(name)); err != nil {
				return err
			}
			c.streams.Store(name, stream)
		}
		return call(ctx, stream)
	})
}
