package wire

import (
	"context"

	"github.com/nats-io/nats.go/jetstream"
)

// maxDemand bounds the messages that stand for demand.
const maxDemand = 4096

// SetDemand moves the lag of the demand consumer toward slots, for autoscalers to read.
func (c *Conn) SetDemand(ctx context.Context, slots int) error {
	state, err := c.subjects(ctx, DemandStream, demandSubject)
	if err != nil {
		return err
	}
	has, wants := state.Subjects[demandSubject], uint64(min(slots, maxDemand))
	if has > wants {
		err = c.purge(ctx, DemandStream, demandSubject, jetstream.WithPurgeKeep(wants))
	}
	for n := has; n < wants && err == nil; n++ {
		_, err = c.write(ctx, DemandStream, demandSubject, seal(inline, nil), nil)
	}
	return err
}
