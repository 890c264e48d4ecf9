package wire

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"strconv"
	"strings"

	"github.com/nats-io/nats.go/jetstream"
)

// A NATS cluster whose servers reach their own limit stops working, so the
// streams are kept well below it. These are percentages of the capacity.
const (
	// keptPercent is for jobs, instances and results. Beyond it, nothing new is accepted.
	keptPercent = 60
	// startPercent leaves room for the results of the jobs that were accepted
	// before. Beyond it, no job starts.
	startPercent = 70
	// epochPercent is for the running jobs' states and checkpoints.
	epochPercent = 25
	// jobPercent and resultPercent are what is left for those two streams, in an
	// account that demands a limit on each.
	jobPercent, resultPercent = 5, 10
)

const (
	// capacityKey is where BlobStream's metadata holds the capacity.
	capacityKey = "myrmex.capacity"
	// trialStream exists only during FindCapacity.
	trialStream = "MYRMEX_TRIAL"
	// FindCapacity looks between these sizes.
	largestTrial, smallestTrial = 1 << 43, 256 << 10
)

// Usage says how full the store is, in bytes of one replica.
type Usage struct {
	// Capacity is all that the streams may take, or 0 if that was never set.
	Capacity int64
	// Kept is held by jobs, instances and results, and Epochs by running jobs. If jobs or
	// results have a limit of their own, Kept is at least the share of Capacity that they hold of it.
	Kept, Epochs int64

	reserved  int64 // the sum of the streams' limits
	jobLimit  int64 // or 0
	replicas  int
	clustered bool
}

// Room returns what is left for new instances and jobs.
func (u Usage) Room() int64 {
	return max(min(percent(u.Capacity, keptPercent), u.Capacity-u.Epochs)-u.Kept, 0)
}

// EpochLimit returns what all running jobs may hold together.
func (u Usage) EpochLimit() int64 { return percent(u.Capacity, epochPercent) }

// CanStart reports whether one more job may start.
func (u Usage) CanStart() bool {
	return u.Capacity == 0 || (u.Kept < percent(u.Capacity, startPercent) && u.Epochs < u.EpochLimit()/2)
}

// Tight reports whether not even one part of a value would be accepted.
func (u Usage) Tight() bool { return u.Capacity > 0 && u.Room() < min(partSize, u.Capacity/16) }

func percent(bytes, share int64) int64 { return bytes / 100 * share }

// Usage asks the streams what they hold.
func (c *Conn) Usage(ctx context.Context) (u Usage, err error) {
	fullest := 0.0
	for _, stream := range []Stream{JobStream, BlobStream, ResultStream, EpochStream} {
		info, err := c.info(ctx, stream)
		if err != nil {
			return Usage{}, err
		}
		bytes, limit := int64(info.State.Bytes), max(info.Config.MaxBytes, 0)
		u.reserved += limit
		switch stream {
		case EpochStream:
			u.Epochs = bytes
			continue
		case BlobStream:
			u.Capacity, _ = strconv.ParseInt(info.Config.Metadata[capacityKey], 10, 64) // or 0
			u.replicas, u.clustered = info.Config.Replicas, info.Cluster != nil && info.Cluster.Name != ""
		case JobStream:
			u.jobLimit = limit
		}
		u.Kept += bytes
		if stream != BlobStream && limit > 0 {
			fullest = max(fullest, float64(bytes)/float64(limit))
		}
	}
	u.Kept = max(u.Kept, int64(fullest*float64(u.Capacity)))
	return u, nil
}

// SetCapacity limits the streams, so that a write beyond a limit is refused. It
// lowers a capacity for which the account allows no stream that is large enough.
func (c *Conn) SetCapacity(ctx context.Context, capacity int64, replicas int) error {
	allowed, err := c.allowance(ctx, replicas)
	if err != nil {
		return err
	}
	if percent(capacity, keptPercent) > allowed.perStream {
		capacity = allowed.perStream / keptPercent * 100
	}
	if allowed.demandsLimits {
		err = cmp.Or(c.limit(ctx, JobStream, capacity, jobPercent), c.limit(ctx, ResultStream, capacity, resultPercent))
	}
	epochsErr := c.limit(ctx, EpochStream, capacity, epochPercent)
	return cmp.Or(c.limit(ctx, BlobStream, capacity, keptPercent), epochsErr, err)
}

func (c *Conn) limit(ctx context.Context, stream Stream, capacity, share int64) error {
	info, err := c.info(ctx, stream)
	if err != nil {
		return err
	}
	config := info.Config
	config.Discard, config.MaxBytes = jetstream.DiscardNew, max(percent(capacity, share), 1)
	config.Metadata = map[string]string{}
	maps.Copy(config.Metadata, info.Config.Metadata)
	config.Metadata[capacityKey] = strconv.FormatInt(capacity, 10)
	if config.MaxBytes == info.Config.MaxBytes && maps.Equal(config.Metadata, info.Config.Metadata) {
		return nil
	}
	if int64(info.State.Bytes) > config.MaxBytes && !c.keepsExcess() {
		config.MaxBytes = int64(info.State.Bytes)
	}
	err = c.retry(ctx, func(ctx context.Context) error {
		_, err := c.js.UpdateStream(ctx, config)
		return err
	})
	if errors.Is(err, ErrFull) {
		return fmt.Errorf("NATS cannot set aside %d bytes for stream %s", config.MaxBytes, stream)
	}
	return err
}

// keepsExcess reports whether the server is known to delete nothing from a
// stream that already holds more than its new limit.
func (c *Conn) keepsExcess() bool {
	var major, minor, patch int
	_, _ = fmt.Sscanf(c.nc.ConnectedServerVersion(), "%d.%d.%d", &major, &minor, &patch) // or 0
	return cmp.Or(cmp.Compare(major, 2), cmp.Compare(minor, 15), cmp.Compare(patch, 3)) >= 0
}

// FindCapacity returns how much the servers would let the streams take, to
// within a quarter. A client cannot read their max_file_store, but they refuse
// to create a stream with a limit that they could not honour.
func (c *Conn) FindCapacity(ctx context.Context, now Usage) (int64, error) {
	counted := now.reserved // what the servers count against the trial
	if now.clustered {
		counted = max(counted, now.Kept+now.Epochs)
	}
	if err := c.deleteStream(ctx, trialStream); err != nil {
		return 0, err
	}
	// Downward, because a NATS cluster is slow to forget a trial that succeeded.
	for size := int64(largestTrial); size >= smallestTrial; size = size / 4 * 3 {
		switch err := c.createTrial(ctx, size, now.replicas); {
		case err == nil:
			return counted + size, c.deleteStream(ctx, trialStream)
		case hasCode(err, tooManyStreams):
			return c.statedCapacity(ctx, now.replicas)
		case !errors.Is(err, ErrFull):
			return 0, err
		}
	}
	return cmp.Or(now.Capacity, counted), nil
}

// statedCapacity goes by the account's word, where that allows no stream for a trial.
func (c *Conn) statedCapacity(ctx context.Context, replicas int) (int64, error) {
	allowed, err := c.allowance(ctx, replicas)
	switch {
	case err != nil || allowed.total != unlimited:
		return allowed.total, err
	case allowed.perStream != unlimited:
		return allowed.perStream, nil
	}
	return 0, errors.New("the NATS account states no size, and allows no further stream with which to find it")
}

func (c *Conn) createTrial(ctx context.Context, size int64, replicas int) error {
	return c.retry(ctx, func(ctx context.Context) error {
		_, err := c.js.CreateStream(ctx, jetstream.StreamConfig{Name: trialStream, Subjects: []string{root + "trial"}, MaxBytes: size, Replicas: replicas})
		return asFull(err)
	})
}

// asFull recognises a stream that is too large for the account, or for a NATS cluster.
// The latter comes as "no suitable peers", as an outage does.
func asFull(err error) error {
	if api, ok := errors.AsType[*jetstream.APIError](err); ok && (api.ErrorCode == streamTooLarge || strings.Contains(api.Description, "insufficient")) {
		return ErrFull
	}
	return err
}
