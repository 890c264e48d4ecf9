package transport

import (
	"context"
	"errors"
	"fmt"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/wire"
)

// Delete removes a job or a campaign that is final, cancelled or unreadable, and
// returns ErrUnfinished for any other. A run goes only with its campaign. A
// coordinator then sweeps the results, and the instances that nothing else refers to.
func (c *Client) Delete(ctx context.Context, id string) error {
	entry, err := c.find(ctx, anyOwner, id)
	if err != nil && !errors.Is(err, ErrUnreadable) {
		return err
	}
	record, err := wire.Decode[struct {
		Campaign   string `json:"campaign"`
		State      State  `json:"state"`
		Cancelling bool   `json:"cancelling"`
		Claim      string `json:"claim"`
	}](entry)
	switch {
	case err != nil: // no coordinator would run it either
	case record.Campaign != "":
		return fmt.Errorf("job %s is a run of campaign %s: delete that", id, record.Campaign)
	case !record.State.Final() && !record.Cancelling:
		return fmt.Errorf("%s is %s, %w: cancel it first", id, record.State, ErrUnfinished)
	}
	// A full store must not keep a job from being deleted. The sweep then frees the key.
	if err := c.conn().GiveUpClaim(ctx, record.Claim, id); err != nil && !errors.Is(err, ErrStoreFull) {
		return err
	}
	if err := c.conn().Remove(ctx, wire.Jobs, entry.Key); err != nil || !isCampaign(entry, id) {
		return err
	}
	return c.conn().Clear(ctx, wire.JobStream, id)
}
