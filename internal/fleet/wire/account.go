package wire

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/nats-io/nats.go/jetstream"
)

// What JetStream answers to a stream that an account's limits forbid.
const (
	tooManyStreams jetstream.ErrorCode = 10027
	limitRequired  jetstream.ErrorCode = 10113
	streamTooLarge jetstream.ErrorCode = 10122
)

// firstStreamLimit holds for a stream that must have a limit, until SetCapacity gives it one.
const firstStreamLimit = 64 << 20

// allowance is what the connection's account lets streams on disk take, in bytes of
// one replica. Where it sets no limit, that is unlimited.
type allowance struct {
	total, perStream int64
	// demandsLimits says that each stream must be given a size.
	demandsLimits bool
}

const unlimited = math.MaxInt64

func (c *Conn) allowance(ctx context.Context, replicas int) (allowance, error) {
	var info *jetstream.AccountInfo
	err := c.retry(ctx, func(ctx context.Context) (err error) {
		info, err = c.js.AccountInfo(ctx)
		return err
	})
	if err != nil {
		return allowance{}, fmt.Errorf("reading the account's limits: %w", err)
	}
	tier, tiered := info.Tiers[fmt.Sprint("R", replicas)]
	charged := int64(1) // a tier counts one replica, and other accounts count all
	if !tiered {
		tier, charged = info.Tier, int64(replicas)
	}
	a := allowance{total: unlimited, perStream: unlimited, demandsLimits: tier.Limits.MaxBytesRequired}
	if limit := tier.Limits.MaxStore; limit > 0 {
		a.total = limit / charged
	}
	if limit := tier.Limits.StoreMaxStreamBytes; limit > 0 {
		a.perStream = limit
	}
	return a, nil
}

// create gives a stream a first limit if the account demands one.
func (c *Conn) create(ctx context.Context, config jetstream.StreamConfig) (jetstream.Stream, error) {
	stream, err := c.js.CreateStream(ctx, config)
	if !hasCode(err, limitRequired) {
		return stream, err
	}
	allowed, err := c.allowance(ctx, config.Replicas)
	if err != nil {
		return nil, err
	}
	config.Discard, config.MaxBytes = jetstream.DiscardNew, min(firstStreamLimit, allowed.perStream, percent(allowed.total, jobPercent))
	return c.js.CreateStream(ctx, config)
}

func hasCode(err error, code jetstream.ErrorCode) bool {
	api, ok := errors.AsType[*jetstream.APIError](err)
	return ok && api.ErrorCode == code
}
