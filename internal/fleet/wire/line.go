package wire

import (
	"cmp"
	"context"
	"errors"
	"net"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"
)

// On a slow link, pings and answers queue behind data. So no fixed time says
// that a server is gone or that a request is lost.

const (
	// A connection is probed every probeInterval, and given up if the server then
	// sends nothing for longestSilence.
	probeInterval, longestSilence = 2 * time.Second, 4 * time.Second
	// slowestLink, in bytes a second, sets how much longer the server may be
	// silent while a message is still on its way there.
	slowestLink = 32 << 10
	// longestQueue bounds any wait for a link that still moves bytes.
	longestQueue = 2 * time.Minute
)

// within makes a call, and ends it with context.DeadlineExceeded once the server
// has let the timeout pass. Time that the request or its answer spends on the
// link does not count.
func (c *Conn) within(ctx context.Context, timeout time.Duration, call func(context.Context) error) error {
	if err := c.lost(); err != nil {
		return err
	}
	attempt, giveUp := context.WithTimeout(ctx, timeout+longestQueue)
	defer giveUp()
	// A connection keeps order. After one round trip the server has the request,
	// and after another no answer is still on its way.
	overdue := time.AfterFunc(timeout/2, func() {
		defer giveUp()
		if roundTrip(attempt, c.nc) == nil && Sleep(attempt, timeout/2) {
			_ = roundTrip(attempt, c.nc) // the call ends either way
		}
	})
	defer overdue.Stop()
	err := call(attempt)
	switch {
	case errors.Is(err, context.Canceled) && ctx.Err() == nil:
		return context.DeadlineExceeded
	case errors.Is(err, nats.ErrReconnectBufExceeded):
		return errDisconnected
	}
	return err
}

// request returns the first answer on a subject. Its timeout is that of within.
func (c *Conn) request(ctx context.Context, timeout time.Duration, subject string, data []byte) (answer *nats.Msg, err error) {
	err = c.within(ctx, timeout, func(ctx context.Context) (err error) {
		answer, err = c.nc.RequestWithContext(ctx, subject, data)
		return err
	})
	return answer, err
}

// roundTrip waits for the answer to a ping, or for the connection to be lost.
func roundTrip(ctx context.Context, nc *nats.Conn) error {
	if !nc.IsConnected() {
		return nats.ErrDisconnected
	}
	ctx, cancel := context.WithTimeout(ctx, longestQueue)
	defer cancel()
	return nc.FlushWithContext(ctx)
}

// connectWatched is nats.Connect for a connection that is dialled anew when the
// server falls silent. nats.go's own pings would also drop one that is only busy.
func connectWatched(url string, options []nats.Option) (*nats.Conn, error) {
	var l line
	nc, err := nats.Connect(url, append(options, l.install, nats.FlusherTimeout(longestQueue))...)
	if err == nil {
		go l.watch(nc, nc.StatusChanged(nats.CLOSED))
	}
	return nc, err
}

// line dials a connection's sockets, one after the other.
type line struct {
	dialer nats.CustomDialer
	socket atomic.Pointer[socket]
}

func (l *line) install(o *nats.Options) error {
	l.dialer = cmp.Or[nats.CustomDialer](o.CustomDialer, &net.Dialer{Timeout: o.Timeout})
	o.CustomDialer = l
	return nil
}

func (l *line) Dial(network, address string) (net.Conn, error) {
	conn, err := l.dialer.Dial(network, address)
	if err != nil {
		return nil, err
	}
	s := &socket{Conn: conn}
	l.socket.Store(s)
	return s, nil
}

func (l *line) watch(nc *nats.Conn, closed <-chan nats.Status) {
	for !nc.IsClosed() {
		select {
		case <-time.After(UntilNext(probeInterval)):
			l.socket.Load().probe(nc)
		case <-closed:
		}
	}
}

// socket counts the bytes that pass.
type socket struct {
	net.Conn
	received, sent atomic.Int64
	arrived        int64 // how many of those sent the server is known to have
	silent         atomic.Bool
}

func (s *socket) Read(p []byte) (int, error) {
	n, err := s.Conn.Read(p)
	s.received.Add(int64(n))
	if err != nil && s.silent.Load() {
		err = nats.ErrStaleConnection
	}
	return n, err
}

func (s *socket) Write(p []byte) (int, error) {
	s.sent.Add(int64(len(p)))
	return s.Conn.Write(p)
}

// probe pings the server, and closes the socket if nothing at all comes back.
// It counts ticks, so that a pause of this process is not held against the server.
func (s *socket) probe(nc *nats.Conn) {
	const tick = longestSilence / 8
	sent, received := s.sent.Load(), s.received.Load()
	answered := make(chan error, 1)
	go func() { answered <- roundTrip(context.Background(), nc) }()
	for silence := time.Duration(0); silence < s.allowedSilence(); silence += tick {
		select {
		case err := <-answered:
			if err == nil {
				s.arrived = sent
			}
			return
		case <-time.After(tick):
		}
		if now := s.received.Load(); now != received {
			received, silence = now, 0
		}
	}
	s.silent.Store(true)
	_ = s.Close() // nats.go finds it closed, and dials again
}

func (s *socket) allowedSilence() time.Duration {
	return longestSilence + time.Duration(min(s.sent.Load()-s.arrived, partSize))*time.Second/slowestLink
}
