// Package testlink puts a slow or unreliable link in front of a server on loopback.
package testlink

import (
	"context"
	"net"
	"slices"
	"sync"
	"testing"
	"time"
)

// Shape describes each direction of each connection. The zero value hinders nothing.
type Shape struct {
	// Rate is in bits a second.
	Rate float64
	// Delay is half a round trip.
	Delay time.Duration
}

// Time returns how long the link itself takes to carry so many bytes.
func (s Shape) Time(bytes int) time.Duration {
	if s.Rate == 0 {
		return 0
	}
	return time.Duration(8 * float64(bytes) / s.Rate * float64(time.Second))
}

// packetSize is what the link carries in 20 ms, within limits.
func (s Shape) packetSize() int {
	const smallest, largest = 512, 64 << 10
	if s.Rate == 0 {
		return largest
	}
	return min(max(int(s.Rate/8/50), smallest), largest)
}

// Link is a TCP proxy. It is safe for concurrent use.
type Link struct {
	listener net.Listener
	target   string

	mu          sync.Mutex
	shape       Shape
	connections []*connection
	up, down    int
	cutAt       int // the sum of up and down at which to cut, or 0
}

type connection struct {
	cut   context.CancelFunc
	muted bool
}

type packet struct {
	data    []byte
	arrival time.Time
}

// New starts a link to a host and port, which lasts as long as the test.
func New(t testing.TB, target string, shape Shape) *Link {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	l := &Link{listener: listener, target: target, shape: shape}
	ctx, cancel := context.WithCancel(context.Background())
	var running sync.WaitGroup
	running.Go(func() {
		for client, err := listener.Accept(); err == nil; client, err = listener.Accept() {
			running.Go(func() { l.serve(ctx, client) })
		}
	})
	t.Cleanup(func() { cancel(); _ = listener.Close(); running.Wait() })
	return l
}

// Address returns the host and port to dial.
func (l *Link) Address() string { return l.listener.Addr().String() }

// Set changes the shape, also of open connections.
func (l *Link) Set(shape Shape) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.shape = shape
}

// Carried returns the bytes delivered to the server and from it.
func (l *Link) Carried() (up, down int) {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.up, l.down
}

// Cut closes the open connections, and loses what is on its way.
func (l *Link) Cut() {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.cut()
}

// CutAfter cuts once, when so many more bytes have been carried either way.
func (l *Link) CutAfter(bytes int) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.cutAt = l.up + l.down + bytes
}

// Mute makes the open connections lose all they are given. New ones work.
func (l *Link) Mute() {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, c := range l.connections {
		c.muted = true
	}
}

func (l *Link) cut() {
	for _, c := range l.connections {
		c.cut()
	}
	l.connections, l.cutAt = nil, 0
}

func (l *Link) serve(ctx context.Context, client net.Conn) {
	defer client.Close()
	server, err := net.Dial("tcp", l.target)
	if err != nil {
		return
	}
	defer server.Close()
	ctx, cut := context.WithCancel(ctx)
	c := &connection{cut: cut}
	l.mu.Lock()
	l.connections = append(l.connections, c)
	l.mu.Unlock()
	go l.deliver(ctx, c, l.take(ctx, client), server, &l.up)
	go l.deliver(ctx, c, l.take(ctx, server), client, &l.down)
	<-ctx.Done()
}

// take reads ahead and works out when each packet arrives, so that the link
// keeps its rate on a busy machine.
func (l *Link) take(ctx context.Context, from net.Conn) <-chan packet {
	packets := make(chan packet, 64)
	go func() {
		defer close(packets)
		buffer := make([]byte, Shape{}.packetSize())
		for free := time.Now(); ; {
			n, err := from.Read(buffer)
			if err != nil {
				return
			}
			for data := buffer[:n]; len(data) > 0; {
				l.mu.Lock()
				shape := l.shape
				l.mu.Unlock()
				size := min(len(data), shape.packetSize())
				free = time.Now().Add(max(time.Until(free), 0) + shape.Time(size))
				select {
				case packets <- packet{slices.Clone(data[:size]), free.Add(shape.Delay)}:
					data = data[size:]
				case <-ctx.Done():
					return
				}
			}
		}
	}()
	return packets
}

func (l *Link) deliver(ctx context.Context, c *connection, packets <-chan packet, to net.Conn, carried *int) {
	defer c.cut()
	for p := range packets {
		select {
		case <-time.After(time.Until(p.arrival)):
		case <-ctx.Done():
			return
		}
		if !l.count(c, len(p.data), carried) {
			continue
		}
		if _, err := to.Write(p.data); err != nil {
			return
		}
	}
}

// count reports whether a packet gets through.
func (l *Link) count(c *connection, bytes int, carried *int) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	if c.muted {
		return false
	}
	*carried += bytes
	if l.cutAt > 0 && l.up+l.down >= l.cutAt {
		l.cut()
	}
	return true
}
