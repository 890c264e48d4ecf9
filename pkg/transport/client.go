// Package transport runs jobs on Myrmex's coordinator and workers, over NATS.
//
// A solve is Upload, Submit, Wait and Result. All state is in JetStream, so any
// Client may wait for, cancel or delete any job, at any later time.
package transport

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"net"
	"net/url"
	"strings"
	"sync"
	"time"

	"github.com/hashicorp/go-hclog"
	"github.com/nats-io/nats.go"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/wire"
)

// Errors that callers tell apart with errors.Is.
var (
	// ErrNotFound means that no job or campaign has the id.
	ErrNotFound = wire.ErrNotFound
	// ErrNoCoordinator means that no coordinator has ever set up this NATS.
	ErrNoCoordinator = wire.ErrNoStream
	// ErrNoTour means that a job has no tour yet, or was cancelled in a
	// campaign's queue.
	ErrNoTour = errors.New("the job has no tour")
	// ErrBadOptions marks Options or ServerOptions that could never work.
	ErrBadOptions = errors.New("bad settings for NATS")
	// ErrStoreFull means that NATS has no room for an instance or a job.
	ErrStoreFull = wire.ErrFull
	// ErrUnreadable marks a record that is damaged, or that a later release wrote.
	ErrUnreadable = wire.ErrUnreadable
	// ErrUnfinished is Delete's refusal of what is neither final nor cancelled.
	ErrUnfinished = errors.New("not finished")
)

const reconnectWait = 250 * time.Millisecond

// Options say how to reach NATS.
type Options struct {
	// URL is one address, or several with commas between them.
	URL string
	// Give at most one of Token, User with Password, and CredsFile.
	Token, User, Password, CredsFile string
	// TLSCA names a file of authorities to trust in place of the system's.
	// TLSCert and TLSKey name the client's own certificate. Each demands TLS.
	TLSCA, TLSCert, TLSKey string
	// Server, if set, is reached inside the process, in place of all the above.
	Server *Server
	// KeepTrying makes Connect wait for a NATS that is not up yet. Refused
	// credentials and certificates still fail at once.
	KeepTrying bool
	// Wait, without KeepTrying, is how long Connect waits for such a NATS.
	Wait time.Duration
	// Inbox starts the subjects on which the client gets its answers. The default,
	// "_INBOX.private", lets a NATS keep them from the users of workers.
	Inbox string
	// Logger hears of lost and regained connections. It may be nil.
	Logger hclog.Logger
}

// Client submits and follows jobs. It is safe for concurrent use.
//
// It reconnects for as long as it lives. Wait and WaitCampaign outlast any
// outage; other calls retry for 30 seconds, or until their context ends.
type Client struct {
	conn    *wire.Conn
	uploads *sync.Map // Input to upload
}

// Connect returns a connected Client. Its errors hold no secret.
func Connect(ctx context.Context, o Options) (*Client, error) {
	if o.Logger == nil {
		o.Logger = hclog.NewNullLogger()
	}
	var shared *sync.Map
	if o.Server != nil {
		shared = o.Server.shared
		o = Options{Server: o.Server, Logger: o.Logger, Token: o.Server.token, User: o.Server.user, Password: o.Server.password}
	}
	options, err := o.forNATS()
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrBadOptions, err)
	}
	began := time.Now()
	nc, err := nats.Connect(o.URL, options...)
	for tries := 0; err != nil && (o.KeepTrying || time.Since(began) < o.Wait) && unreachable(err); tries++ {
		if tries%40 == 0 && o.KeepTrying {
			o.Logger.Warn("waiting for NATS", "error", o.explain(err))
		}
		if !wire.Sleep(ctx, reconnectWait) {
			return nil, ctx.Err()
		}
		nc, err = nats.Connect(o.URL, options...)
	}
	if err != nil {
		return nil, o.explain(err)
	}
	conn, err := wire.Open(nc, shared, o.Logger)
	if err != nil {
		nc.Close()
		return nil, err
	}
	return &Client{conn, new(sync.Map)}, nil
}

// Close disconnects. Jobs go on.
func (c *Client) Close() { c.conn.Close() }

// Wire is for Myrmex's own coordinator and worker. What it returns is internal
// and may change in any release.
func (c *Client) Wire() *wire.Conn { return c.conn }

func (o Options) forNATS() ([]nats.Option, error) {
	if err := checkCredentials(o.Token, o.User, o.Password, o.TLSCert, o.TLSKey); err != nil {
		return nil, err
	}
	options := []nats.Option{
		nats.Name("myrmex"), nats.CustomInboxPrefix(cmp.Or(o.Inbox, "_INBOX.private")),
		nats.MaxReconnects(-1), nats.IgnoreAuthErrorAbort(), nats.NoCallbacksAfterClientClose(),
		nats.ReconnectWait(reconnectWait), nats.ReconnectJitter(reconnectWait/2, reconnectWait),
		// Callers retry what matters, so nothing stale is kept to be sent later.
		nats.ReconnectBufSize(-1),
		nats.Token(o.Token), nats.UserInfo(o.User, o.Password),
		nats.DisconnectErrHandler(func(_ *nats.Conn, err error) {
			if err != nil {
				o.Logger.Warn("lost the connection to NATS", "error", err)
			}
		}),
		nats.ReconnectHandler(func(*nats.Conn) { o.Logger.Info("reconnected to NATS") }),
	}
	if o.Server != nil {
		return append(options, nats.InProcessServer(inProcess{o.Server})), nil
	}
	if strings.Trim(o.URL, ", ") == "" {
		return nil, errors.New("no URL is given")
	}
	options = append(options,
		nats.Timeout(4*time.Second), nats.PingInterval(2*time.Second), nats.MaxPingsOutstanding(2), nats.FlusherTimeout(10*time.Second))
	if o.CredsFile != "" {
		if o.Token != "" || o.User != "" {
			return nil, errors.New("give either a credentials file or a token or a user, not two of them")
		}
		options = append(options, nats.UserCredentials(o.CredsFile))
	}
	if o.TLSCA != "" {
		options = append(options, nats.RootCAs(o.TLSCA))
	}
	if o.TLSCert != "" {
		options = append(options, nats.ClientCert(o.TLSCert, o.TLSKey))
	}
	// Applying an option reads its file, so a bad one shows before any dialling.
	for _, apply := range options {
		if err := apply(new(nats.Options)); err != nil {
			return nil, err
		}
	}
	return options, nil
}

func checkCredentials(token, user, password, cert, key string) error {
	switch {
	case token != "" && user != "":
		return errors.New("give either a token or a user, not both")
	case (user == "") != (password == ""):
		return errors.New("a user and a password go together")
	case (cert == "") != (key == ""):
		return errors.New("a TLS certificate and its key go together")
	}
	return nil
}

// unreachable tells a NATS that may yet come up from one that has said no.
func unreachable(err error) bool {
	if _, distrusted := errors.AsType[*tls.CertificateVerificationError](err); distrusted || errors.Is(err, nats.ErrTLS) {
		return false
	}
	if op, ok := errors.AsType[*net.OpError](err); ok {
		return op.Op != "remote error" // which is a TLS alert
	}
	_, unresolved := errors.AsType[*net.DNSError](err)
	return unresolved || errors.Is(err, nats.ErrNoServers) || errors.Is(err, io.EOF)
}

// withoutSecrets takes users, passwords and tokens out of a list of URLs.
// It takes too much rather than too little, since a secret may hold anything.
func withoutSecrets(urls string) string {
	at := strings.LastIndex(urls, "@")
	if at < 0 {
		return urls
	}
	if scheme, _, found := strings.Cut(urls[:at], "://"); found && !strings.ContainsAny(scheme, ":@") {
		return scheme + "://" + urls[at+1:]
	}
	return urls[at+1:]
}

func (o Options) explain(err error) error {
	where := withoutSecrets(o.URL)
	if _, malformed := errors.AsType[*url.Error](err); malformed { // it would quote the URL
		return fmt.Errorf("%w: %q is no valid URL", ErrBadOptions, where)
	}
	if errors.Is(err, nats.ErrAuthorization) || strings.Contains(strings.ToLower(err.Error()), nats.AUTHORIZATION_ERR) {
		return fmt.Errorf("NATS at %s refused the credentials, which are wrong or missing: %w", where, err)
	}
	return fmt.Errorf("cannot connect to NATS at %s: %w", where, err)
}
