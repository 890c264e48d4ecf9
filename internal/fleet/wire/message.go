package wire

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"strconv"
	"time"

	"github.com/google/uuid"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

// message is one stored message, as JetStream's API spells it.
type message struct {
	Subject  string    `json:"subject"`
	Sequence uint64    `json:"seq"`
	Header   []byte    `json:"hdrs"`
	Data     []byte    `json:"data"`
	Time     time.Time `json:"time"`
}

// query selects the last message that matches Last, or the first from
// sequence From that matches Next.
type query struct {
	Last string `json:"last_by_subj,omitempty"`
	Next string `json:"next_by_subj,omitempty"`
	From uint64 `json:"seq,omitempty"`
}

// askLeader reads a message that is never stale. The jetstream package would
// ask any replica of a stream that allows it.
func (c *Conn) askLeader(ctx context.Context, stream Stream, q query) (found message, err error) {
	err = c.retry(ctx, func(ctx context.Context) (err error) {
		found, err = c.askLeaderOnce(ctx, stream, q)
		return err
	})
	return found, err
}

func (c *Conn) askLeaderOnce(ctx context.Context, stream Stream, q query) (message, error) {
	msg, err := c.nc.RequestWithContext(ctx, jetstream.DefaultAPIPrefix+"STREAM.MSG.GET."+string(stream), must(json.Marshal(q)))
	if err != nil {
		return message{}, err
	}
	var response struct {
		Message message             `json:"message"`
		Error   *jetstream.APIError `json:"error"`
	}
	if err := json.Unmarshal(msg.Data, &response); err != nil {
		return message{}, fmt.Errorf("reading JetStream's answer: %w", err)
	}
	if response.Error != nil {
		return message{}, response.Error
	}
	return response.Message, nil
}

// read returns the message at key. Any replica answers without the cost of
// base64, but only the leader can say that there is no such message.
func (c *Conn) read(ctx context.Context, f Family, key string) (found message, err error) {
	if f.anyReplica {
		msg, err := c.request(ctx, firstTimeout, jetstream.DefaultAPIPrefix+"DIRECT.GET."+string(f.stream)+"."+f.subject(key), nil)
		if err == nil && len(msg.Data) > 0 {
			return storedAs(msg), nil
		}
	}
	if !f.volatile {
		return c.latest(ctx, f.stream, f.subject(key))
	}
	err = c.retry(ctx, func(ctx context.Context) (err error) {
		found, err = c.askLeaderOnce(ctx, f.stream, query{Last: f.subject(key)})
		if errors.Is(translate(err), ErrNoStream) {
			return ErrNotFound
		}
		return err
	})
	return found, err
}

// storedAs reads the headers that JetStream puts on a copy of a stored
// message. One without them gets sequence 0, which is older than any.
func storedAs(msg *nats.Msg) message {
	sequence, _ := strconv.ParseUint(msg.Header.Get(jetstream.SequenceHeader), 10, 64)
	stored, _ := time.Parse(time.RFC3339Nano, msg.Header.Get(jetstream.TimeStampHeaer))
	return message{Subject: msg.Header.Get(jetstream.SubjectHeader), Sequence: sequence, Data: msg.Data, Time: stored}
}

// writeAt is write with the retries that suit the family.
func (c *Conn) writeAt(ctx context.Context, f Family, key string, data []byte, expected *uint64) (sequence uint64, err error) {
	if !f.volatile {
		return c.write(ctx, f.stream, f.subject(key), data, expected)
	}
	err = c.try(ctx, firstTimeout, func(ctx context.Context) (err error) {
		sequence, err = c.publishOnce(ctx, f.subject(key), data, expected)
		return err
	})
	return sequence, translate(err)
}

// write stores a message, if expected is nil or the sequence of the subject's
// latest one. Stray messages do not count.
func (c *Conn) write(ctx context.Context, stream Stream, subject string, data []byte, expected *uint64) (uint64, error) {
	sequence, err := c.publish(ctx, stream, subject, data, expected)
	for stream.lasting() && errors.Is(err, ErrConflict) {
		value, last, readErr := c.latestAndLast(ctx, stream, subject)
		if readErr != nil || value.Sequence != *expected {
			return 0, cmp.Or(readErr, err)
		}
		sequence, err = c.publish(ctx, stream, subject, data, &last)
	}
	return sequence, err
}

func (c *Conn) publish(ctx context.Context, stream Stream, subject string, data []byte, expected *uint64) (sequence uint64, err error) {
	var options []jetstream.PublishOpt
	if expected == nil && stream.lasting() { // where each try that timed out would take room of its own
		options = append(options, jetstream.WithMsgID(uuid.NewString()))
	}
	attempts := 0
	err = c.retry(ctx, func(ctx context.Context) (err error) {
		attempts++
		sequence, err = c.publishOnce(ctx, subject, data, expected, options...)
		return err
	})
	if attempts > 1 && errors.Is(err, ErrConflict) {
		// The conflict may be with our own attempt that timed out.
		if last, readErr := c.askLeader(ctx, stream, query{Last: subject}); readErr == nil && bytes.Equal(last.Data, data) {
			return last.Sequence, nil
		}
	}
	return sequence, err
}

func (c *Conn) publishOnce(ctx context.Context, subject string, data []byte, expected *uint64, options ...jetstream.PublishOpt) (uint64, error) {
	if expected != nil {
		options = append(options, jetstream.WithExpectLastSequencePerSubject(*expected))
	}
	ack, err := c.js.Publish(ctx, subject, data, append(options, jetstream.WithRetryAttempts(0))...)
	if err != nil {
		return 0, err
	}
	return ack.Sequence, nil
}

func (c *Conn) info(ctx context.Context, name Stream, options ...jetstream.StreamInfoOpt) (found jetstream.StreamInfo, err error) {
	err = c.manage(ctx, name, func(ctx context.Context, stream jetstream.Stream) error {
		info, err := stream.Info(ctx, options...)
		if err != nil {
			return err
		}
		if info.Cluster != nil && len(info.Cluster.Replicas) > 0 && info.Cluster.Leader == "" {
			return jetstream.ErrNoStreamResponse // a replica without a leader answers from what it has
		}
		found = *info
		return nil
	})
	return found, err
}

// purgeBefore deletes the messages that match filter and precede a sequence.
func (c *Conn) purgeBefore(ctx context.Context, name Stream, filter string, sequence uint64) error {
	if sequence <= 1 { // to NATS, these would mean everything
		return nil
	}
	return c.purge(ctx, name, filter, jetstream.WithPurgeSequence(sequence))
}

func (c *Conn) purge(ctx context.Context, name Stream, filter string, options ...jetstream.StreamPurgeOpt) error {
	options = append(options, jetstream.WithPurgeSubject(filter))
	return c.manage(ctx, name, func(ctx context.Context, stream jetstream.Stream) error {
		return stream.Purge(ctx, options...)
	})
}
