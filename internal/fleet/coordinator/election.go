package coordinator

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/wire"
)

const (
	// One who stands by asks for the leader every claimInterval. The leader announces
	// itself every announceInterval, in case there is a second.
	claimInterval, announceInterval = 250 * time.Millisecond, time.Second
	// leaderWait is how long a leader may be silent before it is replaced. One
	// whose connection has closed is replaced at the next question.
	leaderWait = 3 * time.Second
	// yieldWait is how long coordinators of an earlier release have to replace their leader.
	yieldWait = 6 * claimInterval
)

var errDeposed = errors.New("deposed")

// claim is a coordinator's claim to lead. The zero claim only asks who does.
type claim struct {
	Since    time.Time `json:"since"`
	ID       string    `json:"id"`
	Protocol int       `json:"protocol,omitempty"`
	// Demand, in the leader's answer, is its Work.Demand if it knows that.
	Demand *int64 `json:"demand,omitempty"`
}

// beats prefers the later release, which alone can go on with all jobs, and then
// the later claim, which was made when the earlier one's owner could not be
// reached. Any order of claims would be safe, so clocks need not agree.
func (a claim) beats(b claim) bool {
	return cmp.Or(cmp.Compare(a.Protocol, b.Protocol), a.Since.Compare(b.Since), cmp.Compare(a.ID, b.ID)) > 0
}

// standBy returns a claim to lead, once no leader answers. After a leader of an earlier
// release, it lets others of that release go first. So in a rolling upgrade, none of
// them is left to meet what this release stores, and to fail the jobs for it.
func (c *Coordinator) standBy(ctx context.Context) (claim, error) {
	for announced, yielding := false, false; ; {
		pause := claimInterval
		switch leader, err := wire.Ask[claim](ctx, c.conn, wire.Leader, claim{}, leaderWait); {
		case err == nil:
			yielding = leader.Protocol < wire.Protocol
			if !announced {
				announced = true
				c.inPlace.Store(true)
				c.log.Info("standing by", "coordinator", c.id, "leader_protocol", leader.Protocol)
			}
		case !c.conn.Connected():
		case yielding:
			yielding, pause = false, yieldWait
		default:
			return claim{Since: time.Now(), ID: c.id, Protocol: wire.Protocol}, ctx.Err()
		}
		if !wire.Sleep(ctx, pause) {
			return claim{}, ctx.Err()
		}
	}
}

// holdLead answers those who stand by, until it hears a better claim.
func (c *Coordinator) holdLead(ctx context.Context, own claim) error {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	stop, err := wire.Listen(c.conn, wire.Leader, func(other claim) any {
		if other.beats(own) {
			cancel(errDeposed)
		}
		answer := own
		answer.Demand = c.scheduler.Load().knownDemand()
		return answer
	})
	if err != nil {
		return err
	}
	defer stop()
	for alive := true; alive; alive = wire.Sleep(ctx, wire.UntilNext(announceInterval)) {
		c.conn.Announce(wire.Leader, own)
	}
	return context.Cause(ctx)
}
