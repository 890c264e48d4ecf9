package wire

import (
	"context"
	"errors"
	"time"

	"github.com/nats-io/nats.go"
)

// Announce sends a record to whoever listens now. It may be lost, so whatever
// matters is announced again, or stored as well.
func (c *Conn) Announce(topic Topic, record any) {
	data := encode(record)
	if err := c.nc.Publish(string(topic), data); errors.Is(err, nats.ErrMaxPayload) {
		c.log.Error("a message is above the max_payload of NATS", "subject", topic, "bytes", len(data))
	} else if err != nil {
		c.log.Debug("an announcement was not sent", "subject", topic, "error", err)
	}
}

// Listen calls handle with each record on topic, one at a time, until stop is
// called. If the sender asked and handle's answer is not nil, it gets that.
func Listen[T any](c *Conn, topic Topic, handle func(T) (answer any)) (stop func(), err error) {
	sub, err := c.nc.Subscribe(string(topic), func(msg *nats.Msg) {
		record, err := decode[T](msg.Data)
		if err != nil {
			c.log.Warn("refused a message", "subject", topic, "error", err)
			return
		}
		if answer := handle(record); answer != nil && msg.Reply != "" {
			c.Announce(Topic(msg.Reply), answer)
		}
	})
	if err != nil {
		return nil, err
	}
	return func() { unsubscribe(sub) }, nil
}

// Ask returns the first answer on topic. If nobody listens, it returns
// ErrNoAnswer at once.
func Ask[T any](ctx context.Context, c *Conn, topic Topic, question any, wait time.Duration) (answer T, err error) {
	msg, err := c.request(ctx, wait, string(topic), encode(question))
	if errors.Is(err, nats.ErrNoResponders) {
		err = ErrNoAnswer
	}
	if err != nil {
		return answer, err
	}
	return decode[T](msg.Data)
}

// unsubscribe can fail only on a closed connection, which has done the same.
func unsubscribe(sub *nats.Subscription) { _ = sub.Unsubscribe() }
