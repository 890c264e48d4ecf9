package wire

import (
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
)

// ErrBadOptions marks settings for a client or a server that could never work.
var ErrBadOptions = errors.New("bad settings for NATS")

// Options are transport.Options, which describes them.
type Options struct {
	URL                              string
	Token, User, Password, CredsFile string
	TLSCA, TLSCert, TLSKey           string
	TLSFirst                         bool
	Wait                             time.Duration
}

// Inbox starts the subjects on which a connection gets its answers. Workers have
// their own, so that a NATS can keep the others' answers from their user.
type Inbox string

// The inboxes.
const (
	PrivateInbox Inbox = "_INBOX.private"
	WorkerInbox  Inbox = "_INBOX.worker"
)

const (
	dialTimeout   = 4 * time.Second
	reconnectWait = 250 * time.Millisecond
	// triesPerWarning makes for a warning every ten seconds.
	triesPerWarning = 40
)

// Dial connects to a NATS on the network. Its errors hold no secret.
func Dial(ctx context.Context, o Options, inbox Inbox, log hclog.Logger) (*Conn, error) {
	options, err := o.forNATS()
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrBadOptions, err)
	}
	options = append(options, lasting(inbox, log)...)
	var kept keptToken
	if !o.hasCredentials() {
		options = append(options, kept.options()...)
	}
	for tries, began := 0, time.Now(); ; tries++ {
		nc, err := connectWatched(o.URL, options)
		switch {
		case err == nil:
			return Open(nc, nil, log)
		case refused(err) && kept.outdated():
			continue
		case !unreachable(err) || time.Since(began) >= o.Wait:
			return nil, o.explain(err)
		case tries%triesPerWarning == 0:
			log.Warn("waiting for NATS", "error", o.explain(err))
		}
		if !Sleep(ctx, reconnectWait) {
			return nil, ctx.Err()
		}
	}
}

// DialInProcess connects to a NATS in this process. Open says what shared is for.
func DialInProcess(shared *sync.Map, log hclog.Logger, options ...nats.Option) (*Conn, error) {
	nc, err := nats.Connect("", append(options, lasting(PrivateInbox, log)...)...)
	if err != nil {
		return nil, fmt.Errorf("cannot connect to the NATS in this process: %w", err)
	}
	return Open(nc, shared, log)
}

// lasting returns the options of a connection that comes back after any outage.
func lasting(inbox Inbox, log hclog.Logger) []nats.Option {
	return []nats.Option{
		nats.Name("myrmex"), nats.CustomInboxPrefix(string(inbox)),
		nats.MaxReconnects(-1), nats.IgnoreAuthErrorAbort(), nats.NoCallbacksAfterClientClose(),
		nats.ReconnectWait(reconnectWait), nats.ReconnectJitter(reconnectWait/2, reconnectWait),
		// Callers retry what matters, so nothing stale is kept to be sent later.
		nats.ReconnectBufSize(-1),
		nats.DisconnectErrHandler(func(_ *nats.Conn, err error) {
			if err != nil {
				log.Warn("lost the connection to NATS", "error", err)
			}
		}),
	}
}

func (o Options) forNATS() ([]nats.Option, error) {
	if strings.Trim(o.URL, ", ") == "" {
		return nil, errors.New("no URL is given")
	}
	if err := o.CheckCredentials(); err != nil {
		return nil, err
	}
	options := []nats.Option{nats.Token(o.Token), nats.UserInfo(o.User, o.Password), nats.Timeout(dialTimeout)}
	if o.CredsFile != "" {
		options = append(options, nats.UserCredentials(o.CredsFile))
	}
	if o.TLSCA != "" {
		options = append(options, nats.RootCAs(o.TLSCA))
	}
	if o.TLSCert != "" {
		options = append(options, nats.ClientCert(o.TLSCert, o.TLSKey))
	}
	if o.TLSFirst {
		options = append(options, nats.TLSHandshakeFirst())
	}
	// Applying an option reads its file, so a bad one shows before any dialling.
	for _, apply := range options {
		if err := apply(new(nats.Options)); err != nil {
			return nil, err
		}
	}
	return options, nil
}

// CheckCredentials returns an error if they do not go together.
func (o Options) CheckCredentials() error {
	switch {
	case o.Token != "" && o.User != "":
		return errors.New("give either a token or a user, not both")
	case (o.User == "") != (o.Password == ""):
		return errors.New("a user and a password go together")
	case o.CredsFile != "" && (o.Token != "" || o.User != ""):
		return errors.New("give either a credentials file or a token or a user, not two of them")
	case (o.TLSCert == "") != (o.TLSKey == ""):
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
	op, _ := errors.AsType[*net.OpError](err)
	_, plainText := errors.AsType[tls.RecordHeaderError](err)
	switch {
	case op != nil && op.Op == "read" && op.Timeout() && !o.TLSFirst:
		return fmt.Errorf("NATS at %s sends no greeting; if it has handshake_first, give --nats-tls-first: %w", where, err)
	case plainText && o.TLSFirst:
		return fmt.Errorf("NATS at %s has no handshake_first, so leave out --nats-tls-first: %w", where, err)
	case !refused(err):
		return fmt.Errorf("cannot connect to NATS at %s: %w", where, err)
	case o.hasCredentials():
		return fmt.Errorf("NATS at %s refused the credentials: %w", where, err)
	}
	return fmt.Errorf("NATS at %s refused the credentials, which are missing: %w; "+
		"a coordinator that was given none admits only programs on its machine with its home folder", where, err)
}

func refused(err error) bool {
	return errors.Is(err, nats.ErrAuthorization) || errors.Is(err, nats.ErrAuthExpired) || errors.Is(err, nats.ErrAuthRevoked) ||
		errors.Is(err, nats.ErrAccountAuthExpired) || strings.Contains(strings.ToLower(err.Error()), nats.AUTHORIZATION_ERR)
}
