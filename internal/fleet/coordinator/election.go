package coordinator

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/wire"
)

const (
	claimInterval = 250 * time.Millisecond
	// leaderWait is how long a leader may be silent before it is replaced. One
	// whose connection has closed is replaced at the next question.
	leaderWait = 3 * time.Second
)

var errDeposed = errors.New("deposed")

// claim is a coordinator's claim to lead. The zero claim only asks who does.
type claim struct {
	Since time.Time `json:"since"`
	ID    string    `json:"id"`
}

// beats prefers the later claim, which was made when the earlier one's owner
// could not be reached. Any order would be safe, so clocks need not agree.
func (a claim) beats(b claim) bool {
	return cmp.Or(a.Since.Compare(b.Since), cmp.Compare(a.ID, b.ID)) > 0
}

// standBy returns once no leader answers.
func (c *Coordinator) standBy(ctx context.Context) error {
	for announced := false; ; {
		_, err := wire.Ask[claim](ctx, c.conn, wire.Leader, claim{}, leaderWait)
		if err != nil && c.conn.Connected() {
			return ctx.Err()
		}
		if err == nil && !announced {
			announced = true
			c.log.Info("standing by", "coordinator", c.id)
		}
		if !wire.Sleep(ctx, claimInterval) {
			return ctx.Err()
		}
	}
}

// holdLead answers those who stand by, until it hears a better claim.
func (c *Coordinator) holdLead(ctx context.Context) error {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	own := claim{Since: time.Now(), ID: c.id}
	stop, err := wire.Listen(c.conn, wire.Leader, func(other claim) any {
		if other.beats(own) {
			cancel(errDeposed)
		}
		return own
	})
	if err != nil {
		return err
	}
	defer stop()
	for alive := true; alive; alive = wire.Sleep(ctx, claimInterval) {
		c.conn.Announce(wire.Leader, own)
	}
	return context.Cause(ctx)
}
