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
	listener    net.Listener
	addr        *net.TCPAddr
	access      Access
	forgetToken func()
	http        http.Server
}

// Listen opens addr, which is HOST:PORT or a port on loopback. It refuses to
// listen beyond loopback without a token; on loopback it makes one.
func Listen(addr, token string) (*Server, error) {
	if port := strings.TrimPrefix(addr, ":"); !strings.Contains(port, ":") {
		addr = net.JoinHostPort("127.0.0.1", port)
	}
	tcp, err := net.ResolveTCPAddr("tcp", addr)
	if err != nil {
		return nil, fmt.Errorf("the dashboard's address must be HOST:PORT or PORT: %w", err)
	}
	access, err := NewAccess(tcp, token)
	if err != nil {
		return nil, err
	}
	listener, err := net.ListenTCP("tcp", tcp)
	if err != nil {
		return nil, fmt.Errorf("the dashboard cannot start: %w", err)
	}
	s := &Server{listener: listener, addr: listener.Addr().(*net.TCPAddr), access: access}
	s.forgetToken, _ = access.Keep(s.addr) // with no home folder, the URL still has the token
	return s, nil
}

// URL returns the address to show to the user.
func (s *Server) URL() string { return s.access.URL(s.addr) }

// Serve answers requests in the background until Close.
func (s *Server) Serve(client *transport.Client) {
	s.http.Handler, s.http.ReadHeaderTimeout = Handler(client, s.access), 10*time.Second
	go func() { _ = s.http.Serve(s.listener) }() // a solve goes on without its dashboard
}

// Close frees the port, after a moment for the answers under way.
func (s *Server) Close() {
	s.forgetToken()
	ctx, cancel := context.WithTimeout(context.Background(), 100*time.Millisecond)
	defer cancel()
	if s.http.Shutdown(ctx) != nil {
		_ = s.http.Close()
	}
	_ = s.listener.Close() // already closed if Serve ran
}
