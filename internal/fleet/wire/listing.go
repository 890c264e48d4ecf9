package wire

import (
	"context"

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
func (c *Conn) countHeaders(ctx context.Context, name Stream, filter string) (map[string]uint64, error) {
	var consumer jetstream.Consumer
	err := c.manage(ctx, name, func(ctx context.Context, stream jetstream.Stream) (err error) {
		consumer, err = stream.CreateConsumer(ctx, jetstream.ConsumerConfig{
			FilterSubject: filter, HeadersOnly: true, AckPolicy: jetstream.AckNonePolicy, MemoryStorage: true, InactiveThreshold: patience,
		})
		return err
	})
	if err != nil || consumer == nil {
		return nil, err
	}
	counts := map[string]uint64{}
	last := drain(ctx, consumer, counts)
	_ = c.js.DeleteConsumer(ctx, string(name), consumer.CachedInfo().Name) // or else it expires
	// The stream's leader gives the rest, since the consumer may have failed, or run on a replica that lags.
	return counts, c.walk(ctx, name, filter, last+1, func(m message) { counts[m.Subject]++ })
}

// drain counts a new consumer's messages until none waits or one is lost. It returns the sequence of the last.
func drain(ctx context.Context, consumer jetstream.Consumer, counts map[string]uint64) (last uint64) {
	for counted, pending := uint64(0), consumer.CachedInfo().NumPending; pending > 0 && ctx.Err() == nil; {
		batch, err := consumer.Fetch(int(min(pending, headersAtOnce)), jetstream.FetchMaxWait(firstTimeout))
		if err != nil {
			break
		}
		pending = 0
		for msg := range batch.Messages() {
			meta, err := msg.Metadata()
			if err != nil || meta.Sequence.Consumer != counted+1 {
				return last
			}
			counts[msg.Subject()]++
			counted, pending, last = counted+1, meta.NumPending, meta.Sequence.Stream
		}
	}
	return last
}
