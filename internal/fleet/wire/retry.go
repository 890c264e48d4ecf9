package wire

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

const (
	// patience is how long a call retries through an election or an outage.
	patience      = 30 * time.Second
	firstTimeout  = 2 * time.Second
	retryInterval = 100 * time.Millisecond
	// longestPause is where the pauses between tries stop growing.
	longestPause = 2 * time.Second
	// setupWait is how long a missing stream is put down to a coordinator that
	// has only just started, and a missing JetStream to a leaf node's new link.
	setupWait = 3 * time.Second
)

// Sleep waits for d, and reports whether ctx is still alive.
func Sleep(ctx context.Context, d time.Duration) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(d):
		return true
	}
}

// UntilNext returns the time until the clock next shows a multiple of interval. Chores
// that keep to it come together, also those of many processes. That matters because
// waking NATS or a coordinator costs far more than one small message does.
func UntilNext(interval time.Duration) time.Duration {
	return time.Until(time.Now().Truncate(interval).Add(interval))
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
	timeout := firstTimeout
	err := c.try(ctx, timeout, call)
	for failingSince := time.Now(); err != nil; err = c.try(ctx, timeout, call) {
		switch {
		case ctx.Err() != nil:
			return ctx.Err()
		case errors.Is(err, nats.ErrTimeout):
			timeout += time.Second
		case errors.Is(translate(err), ErrNoStream) && time.Since(failingSince) < setupWait:
		case errors.Is(err, nats.ErrNoResponders) && c.lacksJetStream() && time.Since(failingSince) > setupWait:
			return errors.New("JetStream is not enabled on this NATS: start it with --jetstream, or if it is a leaf node, check its link and its default_js_domain")
		case !Unavailable(err):
			return translate(err)
		}
		if time.Since(failingSince) > patience {
			return fmt.Errorf("JetStream has been unavailable for %v: %w", patience, err)
		}
		if !Sleep(ctx, retryInterval) {
			return ctx.Err()
		}
	}
	return nil
}

// try makes one call, which the server has the given time to answer.
func (c *Conn) try(ctx context.Context, timeout time.Duration, call func(context.Context) error) error {
	denial := c.denial.Load()
	err := c.within(ctx, timeout, call)
	switch {
	case err == nil:
		c.hasWorked.Store(true)
		return nil
	case ctx.Err() != nil || !errors.Is(err, context.DeadlineExceeded):
		return err
	case c.denial.Load() != denial:
		return fmt.Errorf("%w: %w", ErrDenied, *c.denial.Load())
	}
	return nats.ErrTimeout // so that nobody takes it for their own deadline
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
		errDisconnected, nats.ErrDisconnected, nats.ErrConnectionReconnecting,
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

// manage retries call with a handle on the stream. The stream in memory may be gone,
// and then there is nothing in it to list or purge.
func (c *Conn) manage(ctx context.Context, name Stream, call func(context.Context, jetstream.Stream) error) error {
	onStream := func(ctx context.Context) error {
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
	}
	if name != ScratchStream {
		return c.retry(ctx, onStream)
	}
	if err := translate(c.try(ctx, firstTimeout, onStream)); !errors.Is(err, ErrNoStream) && !Unavailable(err) {
		return err
	}
	return nil
}
