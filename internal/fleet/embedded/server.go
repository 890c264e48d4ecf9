// Package embedded runs a NATS server inside this process.
package embedded

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/gofrs/flock"
	"github.com/hashicorp/go-hclog"
	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/wire"
)

// storeLimit stands for no limit but the disk or the memory itself. NATS's own
// default is a share of what is free at each start, which a full store exceeds.
const storeLimit = 1 << 50

// Options describe an embedded NATS server.
type Options struct {
	// Listen is host:port, where port 0 picks a free one. Empty opens no port.
	Listen string
	// StoreDir holds the streams, and every write is synced before it is
	// acknowledged. Empty keeps them in memory, and needs an empty Listen.
	StoreDir string
	// Clients must give Token, or User and Password, if set.
	Token, User, Password string
	// MakeToken guards a listening server that would demand no credentials with a
	// new token, which the user's other programs find through package tokens.
	MakeToken bool
	// TLSCert and TLSKey name the server's certificate. With TLSCA too, clients
	// need a certificate that it signed.
	TLSCA, TLSCert, TLSKey string
	// Logger may be nil.
	Logger hclog.Logger
}

// Server is a NATS server inside this process. After a write has failed, as on
// a full disk, it starts again by itself once the disk takes writes.
type Server struct {
	nats                              atomic.Pointer[server.Server]
	token, user, password             string
	shared                            *sync.Map // see wire.Open
	dir                               string
	log                               *serverLogger
	diskErr                           atomic.Pointer[error]
	stuck                             chan struct{}
	unlock, stopWatching, forgetToken func()
}

// Start returns a running server with JetStream. It refuses to listen
// beyond loopback without credentials, and to share StoreDir with another.
func Start(o Options) (*Server, error) {
	options, err := o.forNATS()
	if err != nil {
		return nil, fmt.Errorf("%w: %w", wire.ErrBadOptions, err)
	}
	s := &Server{token: o.Token, user: o.User, password: o.Password, dir: o.StoreDir, stuck: make(chan struct{})}
	s.log = &serverLogger{Logger: cmp.Or(o.Logger, hclog.NewNullLogger()), fatal: make(chan error, 1)}
	if o.StoreDir == "" {
		s.shared = new(sync.Map)
		// JetStream wants a folder to start in, even if it keeps nothing there.
		options.StoreDir, err = scratchDir()
		defer func() { _ = os.RemoveAll(options.StoreDir) }()
	} else {
		s.unlock, err = lockDir(o.StoreDir)
	}
	if err != nil {
		return nil, fmt.Errorf("preparing the store: %w", err)
	}
	start := s.start
	if o.MakeToken && o.Token == "" && o.User == "" && o.TLSCA == "" {
		start = s.startWithOwnToken
	}
	if err := start(options); err != nil {
		s.Close()
		return nil, fmt.Errorf("starting NATS: %w", err)
	}
	if o.StoreDir != "" {
		s.setSpareAside() // now, since the disk may fill before it is first checked
		ctx, cancel := context.WithCancel(context.Background())
		var watching sync.WaitGroup
		watching.Go(func() { s.watchDisk(ctx, options) })
		s.stopWatching = func() { cancel(); watching.Wait() }
	}
	return s, nil
}

func (s *Server) start(options *server.Options) error {
	started, err := server.NewServer(options.Clone())
	if err != nil {
		return err
	}
	started.SetLogger(s.log, false, false)
	s.nats.Store(started)
	started.Start()
	select {
	case err := <-s.log.fatal:
		return err
	default:
	}
	if !started.ReadyForConnections(time.Minute) {
		return errors.New("it did not become ready")
	}
	return nil
}

// Connect returns a connection that goes through no port.
func (s *Server) Connect(log hclog.Logger) (*wire.Conn, error) {
	return wire.DialInProcess(s.shared, log, nats.InProcessServer(inProcess{s}), nats.Token(s.token), nats.UserInfo(s.user, s.password))
}

// inProcess connects clients to whichever NATS server runs now.
type inProcess struct{ *Server }

func (p inProcess) InProcessConn() (net.Conn, error) { return p.nats.Load().InProcessConn() }

// URL returns the address at which the server listens, or "" if it does not.
func (s *Server) URL() string {
	running := s.nats.Load()
	if running.Addr() == nil {
		return ""
	}
	return running.ClientURL()
}

// Close stops the server.
func (s *Server) Close() {
	if s.forgetToken != nil {
		s.forgetToken()
	}
	if s.stopWatching != nil {
		s.stopWatching()
	}
	if stopped := s.nats.Load() == nil || s.shutDown(); stopped && s.unlock != nil {
		s.unlock()
	}
}

func (o Options) forNATS() (*server.Options, error) {
	login := wire.Options{Token: o.Token, User: o.User, Password: o.Password, TLSCert: o.TLSCert, TLSKey: o.TLSKey}
	if err := login.CheckCredentials(); err != nil {
		return nil, err
	}
	options := &server.Options{
		ServerName: "myrmex", NoSigs: true, DontListen: o.Listen == "",
		JetStream: true, DisableJetStreamBanner: true, StoreDir: o.StoreDir, SyncAlways: o.StoreDir != "",
		JetStreamMaxMemory: storeLimit, JetStreamMaxStore: storeLimit,
		Authorization: o.Token, Username: o.User, Password: o.Password,
	}
	if o.Listen == "" {
		return options, nil
	}
	if o.StoreDir == "" {
		return nil, errors.New("a NATS server that listens needs a folder for its store")
	}
	address, err := net.ResolveTCPAddr("tcp", o.Listen)
	if err != nil {
		return nil, fmt.Errorf("cannot listen on %q: %w", o.Listen, err)
	}
	options.Host, options.Port = "0.0.0.0", address.Port
	if address.IP != nil {
		options.Host = address.IP.String()
	}
	if address.Port == 0 {
		options.Port = server.RANDOM_PORT
	}
	if o.TLSCert != "" {
		options.TLS, options.TLSVerify = true, o.TLSCA != ""
		options.TLSConfig, err = server.GenTLSConfig(&server.TLSConfigOpts{
			CertFile: o.TLSCert, KeyFile: o.TLSKey, CaFile: o.TLSCA, Verify: options.TLSVerify, MinVersion: tls.VersionTLS12,
		})
	} else if o.TLSCA != "" {
		err = errors.New("a NATS server needs its own TLS certificate to ask clients for theirs")
	}
	if err == nil && !address.IP.IsLoopback() && o.Token == "" && o.User == "" {
		err = fmt.Errorf("refusing to listen on %s, beyond loopback, without credentials: set a token, or a user and a password", o.Listen)
	}
	return options, err
}

// scratchDir also works in a container with a read-only root and no /tmp.
func scratchDir() (string, error) {
	dir, err := os.MkdirTemp("", "myrmex-")
	for _, parent := range []string{"/dev/shm", "."} {
		if err == nil {
			break
		}
		if other, otherErr := os.MkdirTemp(parent, "myrmex-"); otherErr == nil {
			dir, err = other, nil
		}
	}
	return dir, err
}

// lockDir keeps a second server out of dir, where it would ruin the streams.
func lockDir(dir string) (unlock func(), err error) {
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return nil, err
	}
	lock := flock.New(filepath.Join(dir, "lock"))
	locked, err := lock.TryLock()
	if err != nil {
		return nil, err
	}
	if !locked {
		return nil, fmt.Errorf("%s is in use by another process", dir)
	}
	return func() { _ = lock.Unlock() }, nil
}

// serverLogger passes the server's log on, and keeps the errors that stop it.
type serverLogger struct {
	hclog.Logger
	fatal    chan error
	writeErr atomic.Pointer[error]
}

func (l *serverLogger) Tracef(string, ...any)           {}
func (l *serverLogger) Debugf(string, ...any)           {}
func (l *serverLogger) Noticef(format string, v ...any) { l.Debug(fmt.Sprintf(format, v...)) }
func (l *serverLogger) Warnf(format string, v ...any) {
	l.problem(hclog.Warn, fmt.Sprintf(format, v...))
}
func (l *serverLogger) Errorf(format string, v ...any) {
	l.problem(hclog.Error, fmt.Sprintf(format, v...))
}

// problem looks out for failed writes, of which the server tells nowhere else.
// Until it has started again, it logs only the first.
func (l *serverLogger) problem(level hclog.Level, text string) {
	if err := failedWrite(text); err != nil && !l.writeErr.CompareAndSwap(nil, &err) {
		level = hclog.Debug
	}
	l.Log(level, text)
}

// failedWrite returns the error that a line of the server's log tells of, if any.
func failedWrite(line string) error {
	switch lower := strings.ToLower(line); {
	case strings.Contains(lower, "no space left"):
		return fmt.Errorf("%w: %s", wire.ErrFull, line)
	case strings.Contains(lower, "critical write error"):
		return errors.New(line)
	}
	return nil
}

func (l *serverLogger) Fatalf(format string, v ...any) {
	select {
	case l.fatal <- fmt.Errorf(format, v...):
	default:
		l.Errorf(format, v...)
	}
}
