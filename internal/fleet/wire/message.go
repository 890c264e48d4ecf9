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
func (c *Conn) askLeader(ctx context.Context, stream Stream, q query) (message, error) {
	request, err := json.Marshal(q)
	if err != nil {
		return message{}, err
	}
	var response struct {
		Message message             `json:"message"`
		Error   *jetstream.APIError `json:"error"`
	}
	err = c.retry(ctx, func(ctx context.Context) error {
		msg, err := c.nc.RequestWithContext(ctx, jetstream.DefaultAPIPrefix+"STREAM.MSG.GET."+string(stream), request)
		if err != nil {
			return err
		}
		response.Error = nil
		if err := json.Unmarshal(msg.Data, &response); err != nil {
			return fmt.Errorf("reading JetStream's answer: %w", err)
		}
		if response.Error != nil {
			return response.Error
		}
		return nil
	})
	return response.Message, err
}

// read returns the message at key. Any replica answers without the cost of
// base64, but only the leader can say that there is no such message.
func (c *Conn) read(ctx context.Context, f Family, key string) (message, error) {
	if f.anyReplica {
		direct, cancel := context.WithTimeout(ctx, firstTimeout)
		defer cancel()
		msg, err := c.nc.RequestWithContext(direct, jetstream.DefaultAPIPrefix+"DIRECT.GET."+string(f.stream)+"."+f.subject(key), nil)
		if err == nil && len(msg.Data) > 0 {
			return storedAs(msg), nil
		}
	}
	return c.latest(ctx, f.stream, f.subject(key))
}

// storedAs reads the headers that JetStream puts on a copy of a stored
// message. One without them gets sequence 0, which is older than any.
func storedAs(msg *nats.Msg) message {
	sequence, _ := strconv.ParseUint(msg.Header.Get(jetstream.SequenceHeader), 10, 64)
	stored, _ := time.Parse(time.RFC3339Nano, msg.Header.Get(jetstream.TimeStampHeaer))
	return message{Subject: msg.Header.Get(jetstream.SubjectHeader), Sequence: sequence, Data: msg.Data, Time: stored}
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
	options := []jetstream.PublishOpt{jetstream.WithRetryAttempts(0)}
	if expected != nil {
		options = append(options, jetstream.WithExpectLastSequencePerSubject(*expected))
	} else if stream.lasting() { // where each try that timed out would take room of its own
		options = append(options, jetstream.WithMsgID(uuid.NewString()))
	}
	attempts := 0
	err = c.retry(ctx, func(ctx context.Context) error {
		attempts++
		ack, err := c.js.Publish(ctx, subject, data, options...)
		if err == nil {
			sequence = ack.Sequence
		}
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

// subjects counts the messages on each subject that matches filter, and in
// the whole stream.
func (c *Conn) subjects(ctx context.Context, name Stream, filter string) (jetstream.StreamState, error) {
	info, err := c.info(ctx, name, jetstream.WithSubjectFilter(filter))
	return info.State, err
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
