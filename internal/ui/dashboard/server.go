package dashboard

import (
	"context"
	"fmt"
	"net"
	"net/http"
	"strings"
	"time"

	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

// Server is a dashboard on a port of its own, for a local run.
type Server struct {
	listener net.Listener
	access   Access
	http     http.Server
}

// Listen opens addr, which is HOST:PORT or a port on loopback. It refuses to
// listen beyond loopback without a token.
func Listen(addr, token string) (*Server, error) {
	if port := strings.TrimPrefix(addr, ":"); !strings.Contains(port, ":") {
		addr = net.JoinHostPort("127.0.0.1", port)
	}
	tcp, err := net.ResolveTCPAddr("tcp", addr)
	if err != nil {
		return nil, fmt.Errorf("the dashboard's address must be HOST:PORT or PORT: %w", err)
	}
	s := &Server{access: Access{Addr: tcp, Token: token}}
	if err := s.access.Check(); err != nil {
		return nil, err
	}
	if s.listener, err = net.ListenTCP("tcp", tcp); err != nil {
		return nil, fmt.Errorf("the dashboard cannot start: %w", err)
	}
	return s, nil
}

// URL returns the address of the page.
func (s *Server) URL() string {
	addr := *s.listener.Addr().(*net.TCPAddr)
	if addr.IP.IsUnspecified() {
		addr.IP = net.IPv4(127, 0, 0, 1)
	}
	return "http://" + addr.String() + "/"
}

// Serve answers requests in the background until Close.
func (s *Server) Serve(client *transport.Client) {
	s.http.Handler, s.http.ReadHeaderTimeout = Handler(client, s.access), 10*time.Second
	go func() { _ = s.http.Serve(s.listener) }() // a solve goes on without its dashboard
}

// Close frees the port, after a moment for the answers under way.
func (s *Server) Close() {
	ctx, cancel := context.WithTimeout(context.Background(), 100*time.Millisecond)
	defer cancel()
	if s.http.Shutdown(ctx) != nil {
		_ = s.http.Close()
	}
	_ = s.listener.Close() // already closed if Serve ran
}
