package wire

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/nats-io/nats.go/jetstream"
)

// Setup creates the streams, or brings them up to date. Their limits are left to SetCapacity.
func (c *Conn) Setup(ctx context.Context, replicas int) error {
	configs := streamConfigs()
	// One at a time, since a server lets simultaneous requests exceed the account's number of streams.
	for _, config := range configs {
		config.Replicas = replicas
		if c.Ephemeral() {
			config.Storage = jetstream.MemoryStorage
		} else if Stream(config.Name).lasting() {
			config.MaxMsgsPerSubject = -1
		}
		switch err := c.retry(ctx, func(ctx context.Context) error { return c.ensure(ctx, config) }); {
		case hasCode(err, tooManyStreams):
			return fmt.Errorf("the NATS account must allow %d streams for Myrmex: %w", len(configs), err)
		case err != nil:
			return fmt.Errorf("setting up stream %s: %w", config.Name, err)
		}
	}
	return nil
}

func streamConfigs() []jetstream.StreamConfig {
	jobs := valuesConfig(JobStream, Jobs, upkeep)
	jobs.RePublish = &jetstream.RePublish{Source: Jobs.subject(">"), Destination: Jobs.event(">")}
	return []jetstream.StreamConfig{jobs, valuesConfig(EpochStream, Checkpoints, States), valuesConfig(BlobStream, blobs), valuesConfig(ResultStream, Results, Previews)}
}

func valuesConfig(stream Stream, families ...Family) jetstream.StreamConfig {
	config := jetstream.StreamConfig{Name: string(stream), MaxMsgsPerSubject: 1}
	for _, f := range families {
		config.Subjects = append(config.Subjects, f.subject(">"))
		if f.limit > partSize {
			config.Subjects = append(config.Subjects, f.parts().subject(">"))
			config.AllowDirect = true
		}
	}
	return config
}

func (c *Conn) ensure(ctx context.Context, config jetstream.StreamConfig) error {
	stream, err := c.create(ctx, config)
	if errors.Is(err, jetstream.ErrStreamNameAlreadyInUse) {
		stream, err = c.js.Stream(ctx, config.Name)
		if err == nil {
			if merged, changed := merge(stream.CachedInfo().Config, config); changed {
				stream, err = c.js.UpdateStream(ctx, merged)
			}
		}
	}
	if err != nil {
		return err
	}
	c.streams.Store(Stream(config.Name), stream)
	return nil
}

// DeleteTaskQueue deletes the stream through which releases before protocol 3 gave out
// tasks. A leader of such a release needs it, so it is not for Setup to delete.
func (c *Conn) DeleteTaskQueue(ctx context.Context) error { return c.deleteStream(ctx, "MYRMEX_TASKS") }

func (c *Conn) deleteStream(ctx context.Context, name string) error {
	return c.retry(ctx, func(ctx context.Context) error {
		if err := c.js.DeleteStream(ctx, name); !errors.Is(err, jetstream.ErrStreamNotFound) {
			return err
		}
		return nil
	})
}

// merge adds what this release needs to a stream that exists. It takes no
// replica or subject away, so that no coordinator undoes what another needs.
func merge(has, needs jetstream.StreamConfig) (merged jetstream.StreamConfig, changed bool) {
	merged = has
	merged.Replicas, merged.MaxMsgsPerSubject = max(has.Replicas, needs.Replicas), needs.MaxMsgsPerSubject
	for _, subject := range needs.Subjects {
		if !slices.Contains(has.Subjects, subject) {
			merged.Subjects = append(merged.Subjects, subject)
		}
	}
	return merged, merged.Replicas != has.Replicas || merged.MaxMsgsPerSubject != has.MaxMsgsPerSubject || len(merged.Subjects) != len(has.Subjects)
}
