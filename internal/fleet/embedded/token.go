package embedded

import (
	"crypto/rand"
	"crypto/subtle"
	"fmt"

	"github.com/nats-io/nats-server/v2/server"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/tokens"
	"github.com/myrmex-gtsp/myrmex/internal/fleet/wire"
)

// ownToken guards a server that was given no credentials.
type ownToken struct {
	token string
	// kept is closed once the user's other programs can find the token.
	kept chan struct{}
}

// Check refuses nobody before the token is kept, which can happen only once the
// port is open. A client that came too early thus finds it at a second look.
func (t *ownToken) Check(client server.ClientAuthentication) bool {
	<-t.kept
	return subtle.ConstantTimeCompare([]byte(client.GetOpts().Token), []byte(t.token)) == 1
}

func (s *Server) startWithOwnToken(options *server.Options) (err error) {
	own := &ownToken{token: rand.Text(), kept: make(chan struct{})}
	defer close(own.kept)
	s.token, options.CustomClientAuthentication = own.token, own
	if err := s.start(options); err != nil {
		return err
	}
	if s.forgetToken, err = tokens.Keep(s.nats.Load().Addr().String(), own.token); err != nil {
		return fmt.Errorf("%w: %w; set one with --nats-token or MYRMEX_NATS_TOKEN", wire.ErrBadOptions, err)
	}
	return nil
}
