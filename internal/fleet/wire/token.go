package wire

import (
	"net"
	"strings"

	"github.com/nats-io/nats.go"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/tokens"
)

// keptToken logs a client that has no credentials in to its user's own
// coordinator. It looks the token up for each IP address that is dialled, so no
// other server hears it, whatever a name resolves to or a list of URLs holds.
// nats.go dials and logs in under one lock.
type keptToken struct{ address, token string }

func (k *keptToken) options() []nats.Option {
	return []nats.Option{nats.SetCustomDialer(k), nats.TokenHandler(func() string { return k.token })}
}

// Dial reads the token first. One that came later could belong to a server that
// has taken the port since, and not to the one at the other end.
func (k *keptToken) Dial(network, address string) (net.Conn, error) {
	k.address, k.token = address, tokens.Find(address)
	return (&net.Dialer{Timeout: dialTimeout}).Dial(network, address)
}

// outdated reports whether a server has started since the last Dial read its token.
func (k *keptToken) outdated() bool { return tokens.Find(k.address) != k.token }

func (o Options) hasCredentials() bool {
	return o.Token != "" || o.User != "" || o.CredsFile != "" || strings.Contains(o.URL, "@")
}
