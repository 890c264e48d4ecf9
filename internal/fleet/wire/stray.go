package wire

import (
	"bytes"
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/nats-io/nats.go/jetstream"
)

// JetStream sends its answer to whatever subject a request names, with the
// server's own rights. So a user who may not write to a stream can still have an
// answer stored there: a stray message. The lasting streams therefore keep a
// subject's earlier messages, readers pass over strays, and the leading
// coordinator deletes both the strays and the values that are out of date.

// answerOpenings are how JetStream's own answers begin.
var answerOpenings = []string{`{"type":"io.nats.`, `{"stream":`, `{"error":`, `{"server":`}

// stray tells the server's answers from what a Myrmex program has written. An
// answer is empty, or JSON, which may be compressed, or the copy of a stored
// message, which could hold anything but has a header that names its stream.
func (m message) stray() bool {
	if len(m.Data) == 0 || bytes.Contains(m.Header, []byte(jetstream.StreamHeader)) || bytes.Contains(m.Header, []byte("Content-Encoding")) {
		return true
	}
	if !strings.Contains(m.Subject, partSuffix+".") {
		return m.Data[0] == '{' // which is no format version
	}
	return slices.ContainsFunc(answerOpenings, func(opening string) bool { return bytes.HasPrefix(m.Data, []byte(opening)) })
}

// latest returns the last message that matches filter and is not stray, or ErrNotFound.
func (c *Conn) latest(ctx context.Context, stream Stream, filter string) (message, error) {
	value, _, err := c.latestAndLast(ctx, stream, filter)
	if err == nil && value.Sequence == 0 {
		err = ErrNotFound
	}
	return value, err
}

// latestAndLast also returns the sequence of the very last message. Where there
// is no such message, the sequence is 0.
func (c *Conn) latestAndLast(ctx context.Context, stream Stream, filter string) (value message, last uint64, err error) {
	value, err = c.askLeader(ctx, stream, query{Last: filter})
	if err != nil || !stream.lasting() || !value.stray() {
		return value, value.Sequence, ignoreNotFound(err)
	}
	value = message{}
	err = c.walk(ctx, stream, filter, 1, func(m message) {
		last = m.Sequence
		if !m.stray() {
			value = m
		}
	})
	return value, last, err
}

// walk visits the messages that match filter, from a sequence on.
func (c *Conn) walk(ctx context.Context, stream Stream, filter string, from uint64, visit func(message)) error {
	for {
		m, err := c.askLeader(ctx, stream, query{Next: filter, From: from})
		if err != nil {
			return ignoreNotFound(err)
		}
		visit(m)
		from = m.Sequence + 1
	}
}

// deleteStray only logs a failure, since this release's readers are not misled.
func (c *Conn) deleteStray(ctx context.Context, name Stream, m message) {
	err := c.manage(ctx, name, func(ctx context.Context, stream jetstream.Stream) error { return stream.DeleteMsg(ctx, m.Sequence) })
	c.log.Debug("deleting a stray message", "subject", m.Subject, "error", err)
}

// Tidy leaves each subject of a lasting stream with its latest value alone.
func (c *Conn) Tidy(ctx context.Context, stream Stream) error {
	info, err := c.info(ctx, stream)
	if err != nil || info.State.Msgs == info.State.NumSubjects {
		return err
	}
	subjects, err := c.subjects(ctx, stream, ">")
	for subject, count := range subjects {
		if count > 1 && ctx.Err() == nil {
			err = errors.Join(err, c.tidySubject(ctx, stream, subject))
		}
	}
	return err
}

func (c *Conn) tidySubject(ctx context.Context, stream Stream, subject string) error {
	value, last, err := c.latestAndLast(ctx, stream, subject)
	if err != nil {
		return err
	}
	if err := c.purgeBefore(ctx, stream, subject, value.Sequence); err != nil || last == value.Sequence {
		return err
	}
	return c.walk(ctx, stream, subject, 1, func(m message) {
		if m.stray() {
			c.deleteStray(ctx, stream, m)
		}
	})
}
