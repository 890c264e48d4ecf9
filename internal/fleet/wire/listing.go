package wire

import (
	"cmp"
	"context"
	"time"

	"github.com/nats-io/nats.go/jetstream"
)

const (
	// listedBytes is more than any of our subjects takes in a listing.
	listedBytes = 200
	// headersAtOnce is how many messages a consumer is asked for in one request.
	headersAtOnce = 2000
)

// subjects counts the messages on each subject that matches filter.
//
// JetStream lists them in one message of any size, and a leaf node closes its link
// on one above max_payload. A long list from afar is therefore read in pieces.
func (c *Conn) subjects(ctx context.Context, name Stream, filter string) (map[string]uint64, error) {
	info, err := c.info(ctx, name)
	switch {
	case err != nil || info.State.NumSubjects == 0:
		return nil, err
	case int64(info.State.NumSubjects)*listedBytes > c.nc.MaxPayload() && !c.isBeside(info.Cluster):
		return c.countHeaders(ctx, name, filter)
	}
	info, err = c.info(ctx, name, jetstream.WithSubjectFilter(filter))
	return info.State.Subjects, err
}

// isBeside reports whether a stream is on this connection's server, or in its NATS cluster.
func (c *Conn) isBeside(stream *jetstream.ClusterInfo) bool {
	return stream != nil && (stream.Leader == c.nc.ConnectedServerName() || (stream.Name != "" && stream.Name == c.nc.ConnectedClusterName()))
}

// countHeaders has a consumer send each message without its data.
func (c *Conn) countHeaders(ctx context.Context, name Stream, filter string) (counts map[string]uint64, err error) {
	var last uint64
	err = c.manage(ctx, name, func(ctx context.Context, stream jetstream.Stream) error {
		consumer, err := stream.CreateConsumer(ctx, jetstream.ConsumerConfig{
			FilterSubject: filter, HeadersOnly: true, AckPolicy: jetstream.AckNonePolicy, MemoryStorage: true, InactiveThreshold: 10 * time.Second,
		})
		if err != nil {
			return err
		}
		defer stream.DeleteConsumer(ctx, consumer.CachedInfo().Name) //nolint:errcheck // it expires by itself
		counts, last = map[string]uint64{}, 0
		return drain(ctx, consumer, func(subject string, sequence uint64) { counts[subject], last = counts[subject]+1, sequence })
	})
	if err != nil || counts == nil {
		return nil, err
	}
	// The consumer may have run on a replica that lags.
	return counts, c.walk(ctx, name, filter, last+1, func(m message) { counts[m.Subject]++ })
}

// drain visits the messages that waited for a new consumer, unless they are deleted first.
func drain(ctx context.Context, consumer jetstream.Consumer, visit func(subject string, sequence uint64)) error {
	for visited, pending := uint64(0), consumer.CachedInfo().NumPending; pending > 0; {
		batch, err := consumer.Fetch(int(min(pending, headersAtOnce)), jetstream.FetchMaxWait(firstTimeout))
		if err != nil {
			return err
		}
		pending = 0
		for msg := range batch.Messages() {
			meta, err := msg.Metadata()
			if err != nil {
				return err
			}
			visited, pending = visited+1, meta.NumPending
			if meta.Sequence.Consumer != visited {
				return ErrDisconnected // for a moment, in which messages were lost
			}
			visit(msg.Subject(), meta.Sequence.Stream)
		}
		if err := cmp.Or(batch.Error(), ctx.Err()); err != nil {
			return err
		}
	}
	return nil
}
